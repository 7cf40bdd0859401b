// Has the core check the texts at each pause in typing, for the editors and the banner. It draws nothing.

import { useAnswer, useWorkspace } from "../ui/hooks.ts";

export function Checker() {
  const { rested, checker, checked, generation } = useWorkspace();
  const texts = rested.value;
  useAnswer(
    async (signal) => {
      try {
        const diagnostics = await checker.call("check", [texts], signal);
        if (!signal.aborted) checked.value = { texts, diagnostics };
      } catch (error) {
        // Solve will say why the planner does not work.
        if (!signal.aborted) checked.value = { texts, diagnostics: [] };
        throw error;
      }
    },
    [texts, generation.value],
  );
  return null;
}
