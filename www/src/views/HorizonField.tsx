// The horizon that the bound table and the model share.

import { useState } from "preact/hooks";

import { useWorkspace } from "../ui/hooks.ts";

export function HorizonField({ value: shown }: { value?: number }) {
  const { focus } = useWorkspace();
  /** What is typed and not yet a horizon, such as nothing at all. */
  const [partial, setPartial] = useState<string>();
  return (
    <label class="field">
      Horizon
      <input
        type="number"
        min={0}
        max={1_000_000}
        required
        value={partial ?? shown ?? focus.horizon.value}
        onInput={({ currentTarget: { validity, value } }) => {
          setPartial(validity.valid ? undefined : value);
          if (validity.valid) focus.asked.value = Number(value);
        }}
        onBlur={() => setPartial(undefined)}
      />
    </label>
  );
}
