// The core's formulas, with `_{…}` and `^{…}` set as subscripts and superscripts.

import { Symbols } from "../ui/Prose.tsx";

export function Formula({ text }: { text: string }) {
  // Names are in parentheses and may hold an underscore, but never a brace.
  const parts = text.split(/([_^]\{[^}]*\}|(?<=\b[Mm])\^\w(?=_))/);
  return (
    <span class="formula">
      {parts.map((part, at) => {
        if (at % 2 === 0) return <Symbols text={part} />;
        const inner = part.slice(1).replace(/[{}]/g, "");
        return part.startsWith("_") ? <sub>{inner}</sub> : <sup>{inner}</sup>;
      })}
    </span>
  );
}
