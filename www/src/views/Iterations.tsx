// What each iteration did and learned, as a table and as a chart.

import { useEffect, useRef } from "preact/hooks";

import { GapChart } from "../charts/GapChart.tsx";
import { SaveCharts } from "../charts/SaveCharts.tsx";
import type { Iteration } from "../core/report.ts";
import { duration, highest, lowest, whole } from "../format.ts";
import { useWorkspace } from "../ui/hooks.ts";
import { Alias, Prose } from "../ui/Prose.tsx";
import { Card, Hint, usePage } from "../ui/widgets.tsx";
import { conclusionOf, effortOf, kindOf } from "../ui/wording.ts";

const ROWS_A_PAGE = 200;
const HEADINGS = ["#", "Kind", "T", "What it learned", "Lower", "Upper", "Time"];
/** The headings and kinds that stand for a term of the glossary. */
const TERMS: Partial<Record<string, string>> = {
  T: "horizon",
  proof: "proof model",
  Lower: "lower bound",
  Upper: "upper bound",
};

interface RowProps {
  iteration: Iteration;
  index: number;
  /** For the last iteration of a run that ends in a proof. */
  conclusion: string | null;
  live: boolean;
  /** Whether an earlier row is of the same kind. */
  resumes: boolean;
}

function Row({ iteration, index, conclusion, live, resumes }: RowProps) {
  const { focus } = useWorkspace();
  const { horizon, variables, rows, nodes, outcome, summary, lower_bound, upper_bound, seconds } = iteration;
  const chosen = focus.row.value === index;
  const work = [
    variables > 0 && `${whole(rows)} × ${whole(variables)}`,
    nodes > 0 && effortOf(iteration, resumes),
  ];
  return (
    <tr
      class={chosen ? "chosen" : undefined}
      onClick={live ? undefined : () => focus.choose(chosen ? null : index)}
    >
      <td>
        <button
          class={`badge ${live ? "live" : outcome}`}
          aria-label={`Iteration ${index + 1}`}
          aria-pressed={chosen}
          disabled={live}
        >
          {index + 1}
        </button>
      </td>
      <td class="kind">
        <Alias
          text={kindOf(iteration)}
          term={TERMS[iteration.kind] ?? kindOf(iteration)}
          repeated={resumes}
        />
        <small title={variables > 0 ? "Rows × columns of the model" : undefined}>
          <Prose text={work.filter(Boolean).join(", ")} repeated={resumes} />
        </small>
      </td>
      <td class="number">{horizon}</td>
      <td class="sentence">
        <Prose text={live ? "Under way…" : summary} repeated={resumes} />{" "}
        {conclusion && <strong>{conclusion}</strong>}
      </td>
      <td class="number lower">{lowest(lower_bound, 6)}</td>
      <td class="number upper">{highest(upper_bound, 6)}</td>
      <td class="number muted">{duration(seconds)}</td>
    </tr>
  );
}

export function Iterations() {
  const { run, focus } = useWorkspace();
  const report = run.value?.report.value;
  const finished = report?.iterations ?? [];
  const current = run.value?.open ? report?.current : null;
  const all = current ? [...finished, current] : finished;
  const chosen = focus.row.value;
  const { shown, pager } = usePage([...all.entries()], ROWS_A_PAGE, "rows", chosen ?? all.length - 1);

  const scroller = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const box = scroller.current;
    const row = box?.querySelector<HTMLElement>(chosen === null ? "tbody tr:last-child" : ".chosen");
    if (!box || !row) return;
    const end = row.offsetTop + row.offsetHeight;
    // Not scrollIntoView, which would also move the page around an embedded planner.
    if (end > box.scrollTop + box.clientHeight || row.offsetTop < box.scrollTop)
      box.scrollTop = end - box.clientHeight;
  }, [all.length, finished.length, chosen]);

  return (
    <div class="iterations">
      <Card title="Iterations" tools={pager}>
        <div class="scroll" ref={scroller} tabIndex={0}>
          <table aria-label="Iterations">
            <thead>
              <tr>
                {HEADINGS.map((heading) => (
                  <th scope="col">
                    <Alias text={heading} term={TERMS[heading] ?? ""} />
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {shown.map(([index, iteration]) => (
                <Row
                  key={index}
                  iteration={iteration}
                  index={index}
                  resumes={all.findIndex(({ kind }) => kind === iteration.kind) < index}
                  live={iteration === current}
                  conclusion={
                    report && index === finished.length - 1 ? conclusionOf(report, iteration) : null
                  }
                />
              ))}
            </tbody>
          </table>
          {all.length === 0 && (
            <Hint>
              Each model that the planner solves gets a row here. Choose a row to see its horizon and its
              plan.
            </Hint>
          )}
        </div>
      </Card>
      <Card title="Closing the gap" tools={all.length > 0 && <SaveCharts name="gap" />}>
        {all.length > 0 ? (
          <GapChart
            iterations={all}
            chosen={chosen}
            onChoose={(row) => focus.choose(row < finished.length ? row : null)}
          />
        ) : (
          <Hint>A plan is optimal when its cost meets the lower bound.</Hint>
        )}
      </Card>
    </div>
  );
}
