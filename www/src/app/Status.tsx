// The verdict, the reason for it, and the effort so far.

import type { Report } from "../core/report.ts";
import { count, duration, number } from "../format.ts";
import { useWorkspace } from "../ui/hooks.ts";
import { Message, Prose } from "../ui/Prose.tsx";
import { effortOf, gapOf, kindOf, verdictBefore, verdictOf } from "../ui/wording.ts";
import { NextMoves } from "./NextMoves.tsx";

function underWay(report: Report | null | undefined) {
  if (!report) return "Reading and grounding the task.";
  const { current } = report;
  if (!current) return "Preparing the next iteration.";
  return `${kindOf(current)}${current.horizon === null ? "" : `, T = ${current.horizon}`}: ${effortOf(current)}`;
}

function figures(report: Report) {
  const { status, metric, cost, iterations, seconds } = report;
  return [
    status === "feasible" || status === "unknown" ? gapOf(report) : null,
    metric !== null && metric !== cost ? `metric ${number(metric)}` : null,
    count(iterations.length, "iteration"),
    duration(seconds),
  ];
}

export function Status() {
  const workspace = useWorkspace();
  const run = workspace.run.value;
  const report = run?.report.value;
  const stale = workspace.stale.value;
  const before = verdictBefore(
    { ...workspace.work, texts: workspace.rested.value },
    workspace.checked.value?.diagnostics,
  );
  const { tone, headline, detail } = run ? verdictOf(run) : before;
  const newError = stale && before.tone === "fault" ? before.detail : null;
  const Detail = tone === "fault" || newError ? Message : Prose;

  // Figures that change many times a second stay outside the role, or a screen reader would never rest.
  return (
    <div class={`verdict ${stale ? "partial" : tone}`}>
      <p role="status">
        <Message text={headline} />
        {stale && <span class="tag"> stale: the text has changed</span>}
      </p>
      {report && report.status !== "error" && (
        <p class="figures">
          <Prose text={figures(report).filter(Boolean).join(" · ")} />
        </p>
      )}
      <p class="detail">
        <Detail text={newError ?? (tone === "working" ? underWay(report) : (detail ?? ""))} />
      </p>
      <NextMoves />
    </div>
  );
}
