// Answers the page's requests with the binding, and keeps the last task and model for the next one.

import type { Binding, Session } from "../core/binding.ts";
import type { ModelSpec } from "../core/views.ts";
import { MEMORY_LIMIT, type Service, type Texts } from "./protocol.ts";

const VIEW_OPTIONS = { time_limit: 10, memory_limit: MEMORY_LIMIT };

/** Remembers one value, and frees it when other arguments come. */
function keepLast<Args extends unknown[], T extends { free(): void }>(make: (...args: Args) => T) {
  let last: { key: string; value: T } | undefined;
  return (...args: Args) => {
    const key = JSON.stringify(args);
    if (last?.key !== key) {
      last?.value.free();
      last = undefined; // `make` may throw.
      last = { key, value: make(...args) };
    }
    return last.value;
  };
}

export function serve(binding: Binding): Service {
  const task = keepLast(({ domain, problem }: Texts) => new binding.Task(domain, problem, VIEW_OPTIONS));
  const model = keepLast((texts: Texts, spec: ModelSpec) => task(texts).model(spec));
  let session: Session | undefined;

  return {
    check: ({ domain, problem }) => binding.check(domain, problem),
    decode: (bytes) => binding.decode(bytes),

    begin({ domain, problem }, options) {
      session?.free();
      session = undefined; // The constructor may throw.
      session = new binding.Session(domain, problem, { ...options, memory_limit: MEMORY_LIMIT });
    },
    advance(milliseconds) {
      if (!session) throw new Error("The planner was restarted, and the run is lost.");
      return { state: session.advance(milliseconds), report: session.report() };
    },

    bounds: (texts, horizon) => task(texts).bounds(horizon),
    cell: (texts, variable, step) => task(texts).cell(variable, step),
    validate: (texts, plan) => task(texts).validate(plan),
    moves: ({ domain, problem }, plan, filter) => binding.moves(domain, problem, plan, filter, VIEW_OPTIONS),
    fit: (texts, horizon) => task(texts).fit(horizon),
    summary: (texts, spec) => model(texts, spec).summary(),
    rows: (texts, spec, family, offset, count) => model(texts, spec).rows(family, offset, count),
    relaxation: (texts, spec) => model(texts, spec).relaxation(),
    export: (texts, spec, format) => model(texts, spec)[format](),
  };
}
