// Many problems as a table. Each row draws itself, so that one run's progress does not redraw the others.

import { useComputed } from "@preact/signals";
import { useMemo } from "preact/hooks";

import { count, duration, number } from "../format.ts";
import type { Problem } from "../state/suite.ts";
import { useWorkspace } from "../ui/hooks.ts";
import { OpenButton } from "../ui/OpenButton.tsx";
import { Message } from "../ui/Prose.tsx";
import { Card, Select, TableHead, usePage } from "../ui/widgets.tsx";
import { TIME_LIMITS, timeLimits, verdictOf } from "../ui/wording.ts";
import { CsvButton, idleReason } from "./outcomes.tsx";
import { Overview } from "./Overview.tsx";

const ROWS_A_PAGE = 500;
const HEADINGS = ["Problem", "Verdict", "Cost", "Lower bound", "Time"];

const figure = (value: number | null | undefined) => (typeof value === "number" ? number(value, 9) : "");

function Row({ problem }: { problem: Problem }) {
  const workspace = useWorkspace();
  const chosen = useComputed(() => workspace.suite.shown.value === problem).value;
  const { name, fault } = problem;
  const run = problem.run.value;
  const [idle, report] = [idleReason(run), run?.report.value];
  const { tone, headline } = fault
    ? { tone: "fault", headline: `Error: ${fault}` }
    : run && !idle
      ? verdictOf(run)
      : { tone: "", headline: idle ?? "" };
  return (
    <tr class={chosen ? "chosen" : undefined} onClick={() => !fault && workspace.showProblem(problem)}>
      <th scope="row">
        <button class="quiet" aria-current={chosen} disabled={!!fault}>
          {name}
        </button>
      </th>
      <td class={tone ? `outcome ${tone}` : "muted"}>
        <Message text={headline.replace(/(: | best )cost \S+$/, "")} />
      </td>
      <td class="number">{figure(report?.cost)}</td>
      <td class="number">{figure(report?.lower_bound)}</td>
      <td class="number">{report && duration(report.seconds)}</td>
    </tr>
  );
}

function Tally() {
  const { suite } = useWorkspace();
  const tally = useComputed(() => {
    const counts = new Map<string, number>();
    for (const { fault, run } of suite.problems.value) {
      const phase = run.value?.phase.value;
      const ended = phase === "done" || phase === "expired" ? run.value?.report.value?.status : undefined;
      const status = fault || phase === "failed" ? "error" : ended;
      if (status) counts.set(status, (counts.get(status) ?? 0) + 1);
    }
    const parts = [...counts].map(([status, times]) =>
      status === "error" ? count(times, status) : `${times} ${status}`,
    );
    return [count(suite.problems.value.length, "problem"), ...parts].join(" · ");
  });
  return <p class="hint">{tally}</p>;
}

function Tools() {
  const workspace = useWorkspace();
  const { suite } = workspace;
  const { timeLimit } = workspace.settings.value;
  const close = () => {
    workspace.trial.value?.stop();
    [suite.problems.value, suite.shown.value] = [[], null];
  };
  return (
    <>
      <Select
        label="Each gets"
        value={timeLimit}
        options={timeLimits([...TIME_LIMITS, timeLimit])}
        onChange={(timeLimit) => workspace.configure({ timeLimit })}
      />
      <button class="primary" aria-disabled={workspace.busy.value} onClick={() => workspace.solveAll()}>
        Solve all
      </button>
      <CsvButton
        subject="problem"
        rows={() => suite.problems.value.map(({ name, run, fault }) => ({ name, run: run.value, fault }))}
      />
      <OpenButton folder />
      <button onClick={close}>Close the table</button>
    </>
  );
}

function ShownRun() {
  const { suite, generation, run } = useWorkspace();
  return suite.shown.value && run.value && <Overview key={generation.value} />;
}

export function ProblemsView() {
  const problems = useWorkspace().suite.problems.value;
  const rows = useMemo(() => problems.map((problem) => <Row key={problem} problem={problem} />), [problems]);
  const { shown, pager } = usePage(rows, ROWS_A_PAGE, "problems");
  return (
    <div class="stack">
      <Card
        title="Problems"
        class="problems"
        tools={
          <>
            {pager}
            <Tools />
          </>
        }
      >
        <div class="scroll" tabIndex={0}>
          <table aria-label="Problems">
            <TableHead headings={HEADINGS} />
            <tbody>{shown}</tbody>
          </table>
        </div>
        <Tally />
      </Card>
      <ShownRun />
    </div>
  );
}
