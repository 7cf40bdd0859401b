// Where one cell of the bound table comes from, and what depends on it.

import type { Side } from "../core/views.ts";
import { count, number } from "../format.ts";
import { useAnswer, useWorkspace } from "../ui/hooks.ts";
import { Prose } from "../ui/Prose.tsx";
import { Pending } from "../ui/widgets.tsx";
import { Formula } from "./Formula.tsx";

function SideNote({ title, side }: { title: string; side: Side }) {
  const { value, formula, tightened, actions, more_actions } = side;
  return (
    <div class="side">
      <h4>{title}</h4>
      <p>
        <Formula text={formula} />
      </p>
      <ul>
        {actions.map(({ name, effect, amount, kind, decisive }) => (
          <li class={decisive ? undefined : "muted"}>
            <code>{name}</code> {effect}
            {kind === "sets" && `, which reaches ${amount === null ? "any value" : number(amount)}`}
            {!decisive && " (not the extreme)"}
          </li>
        ))}
        {more_actions > 0 && <li class="muted">and {count(more_actions, "more action")}</li>}
      </ul>
      {tightened !== null && tightened !== value && (
        <p class="muted">
          <Prose text={`Preconditions and mutexes tighten it to ${number(tightened)}.`} />
        </p>
      )}
    </div>
  );
}

export function CellNote({ variable, step }: { variable: string; step: number }) {
  const { inspector, subject } = useWorkspace();
  const task = subject.value;
  const answer = useAnswer(
    (signal) => inspector.call("cell", [task, variable, step], signal),
    [task, variable, step],
  );
  const cell = answer.value;
  if (!cell) return <Pending answer={answer} />;

  return (
    <div class="cell-note scroll" role="group" aria-label="The chosen cell" tabIndex={0}>
      <h3>
        <code>{cell.variable}</code> at t = {cell.step}
      </h3>
      <SideNote title="At most" side={cell.max} />
      <SideNote title="At least" side={cell.min} />
      <div class="side big-ms">
        <h4>
          <Prose text="Big-Ms" />
        </h4>
        <ul>
          {cell.big_ms.map(({ symbol, paper, row, formula, value }) => (
            <li>
              <Formula text={`${symbol} = ${formula} = ${value === null ? "∞" : number(value)}`} />
              <span class="muted">
                <span class="tag">{paper}</span> {row}
              </span>
            </li>
          ))}
          {cell.big_ms.length === 0 && (
            <li class="muted">None: no condition or linear effect uses this cell.</li>
          )}
          {cell.more_big_ms > 0 && <li class="muted">and {cell.more_big_ms} more</li>}
        </ul>
      </div>
    </div>
  );
}
