// What the page and a worker say to each other: one request, then one reply.

import type { Options, Session } from "../core/binding.ts";
import type { Diagnostic, Iteration, Report, Validation } from "../core/report.ts";
import type { Bounds, Cell, ModelSpec, ModelSummary, Moves, Relaxation, Row } from "../core/views.ts";

export interface Texts {
  domain: string;
  problem: string;
}

/** A question about a task carries the task, so a new worker can take over from one that was ended. */
export interface Service {
  check(task: Texts): Diagnostic[];
  decode(bytes: Uint8Array): string;

  begin(task: Texts, options: Options): void;
  advance(milliseconds: number): { state: ReturnType<Session["advance"]>; report: Report };

  bounds(task: Texts, horizon: number): Bounds;
  cell(task: Texts, variable: string, step: number): Cell;
  validate(task: Texts, plan: string): Validation;
  moves(task: Texts, plan: string, filter: string): Moves;
  fit(task: Texts, horizon: number): Iteration;
  summary(task: Texts, spec: ModelSpec): ModelSummary;
  rows(task: Texts, spec: ModelSpec, family: string, offset: number, count: number): Row[];
  relaxation(task: Texts, spec: ModelSpec): Relaxation;
  export(task: Texts, spec: ModelSpec, format: "lp" | "mps"): string;
}

export type Method = keyof Service;
export type Request = { module: WebAssembly.Module; method: Method; args: unknown[] };

/** After a `crash` the planner's memory cannot be trusted. A `refusal` is an ordinary answer. */
export type Reply = { value: unknown } | { refusal: string } | { crash: string };

/** A browser tab that takes much more than this is likely to be killed, with no chance to say why. */
export const MEMORY_LIMIT = 2 ** 30;

export const sameTexts = (one: Texts, other: Texts) =>
  one.domain === other.domain && one.problem === other.problem;
