// A model that a view looks at, with the workers that can answer for it.

import type { Experiment } from "../core/solver.ts";
import type { ModelSpec } from "../core/views.ts";
import type { Client } from "../worker/client.ts";
import type { ModelSource } from "../worker/protocol.ts";
import type { Run } from "./run.ts";
import type { Workspace } from "./workspace.ts";

export interface ModelHandle {
  source: ModelSource;
  ask: Client["call"];
  /** For questions that solve a relaxation. */
  askSolver: Client["call"];
}

/** The model that an iteration solved, or an experiment on it. */
export function modelOfRow(run: Run, iteration: number, experiment: Experiment | null = null): ModelHandle {
  const ask = run.ask.bind(run);
  return { source: { iteration, experiment }, ask, askSolver: ask };
}

/** A horizon model that no run has solved. */
export function modelOfSpec({ inspector, relaxer, subject }: Workspace, spec: ModelSpec): ModelHandle {
  return {
    source: { texts: subject.value, spec },
    ask: inspector.call.bind(inspector),
    askSolver: relaxer.call.bind(relaxer),
  };
}
