// What the Model and Solver views share: the choice of an iteration, and the way on when its run is gone.

import type { Iteration } from "../core/report.ts";
import { RUN_IS_GONE } from "../state/run.ts";
import { type Answer, useWorkspace } from "../ui/hooks.ts";
import { Pending, Select } from "../ui/widgets.tsx";
import { effortOf, kindOf } from "../ui/wording.ts";

/** The value of the option that is no iteration. */
const NO_ROW = -1;

function titleOf(iteration: Iteration, row: number) {
  const horizon = iteration.horizon === null ? "" : ` ${iteration.horizon}`;
  return `${row + 1}: ${kindOf(iteration)}${horizon}${iteration.nodes > 0 ? `, ${effortOf(iteration)}` : ""}`;
}

interface Props {
  row: number | null;
  /** An option after the iterations, which stands for no row. */
  other?: { title: string; onChoose: () => void };
}

export function RowPicker({ row, other }: Props) {
  const { run, focus } = useWorkspace();
  const iterations = run.value?.report.value?.iterations ?? [];
  if (iterations.length === 0) return null;
  const options = iterations.map((iteration, at): [number, string] => [at, titleOf(iteration, at)]);
  if (other || row === null) options.push([NO_ROW, other?.title ?? "none"]);
  return (
    <Select
      label="Iteration"
      value={row ?? NO_ROW}
      options={options}
      onChange={(row) => (row === NO_ROW && other ? other.onChoose() : focus.choose(row < 0 ? null : row))}
    />
  );
}

/** Stands in for an answer from a run's own worker. Only the run last started here still has one. */
export function PendingOnRun({ answer }: { answer: Answer<unknown> }) {
  const workspace = useWorkspace();
  const again = () => void workspace.start("done", workspace.run.value?.work.settings);
  return (
    <>
      <Pending answer={answer} />
      {answer.error === RUN_IS_GONE && (
        <p class="hint">
          <button disabled={workspace.busy.value} onClick={again}>
            Run it again
          </button>
        </p>
      )}
    </>
  );
}
