// The element's events. They bubble, also out of a shadow root.

import type { Iteration, Report } from "../core/report.ts";
import type { Attempt } from "../state/attempt.ts";

/** The `detail` of each event. */
export interface MilplanEvents {
  "milplan-ready": { domain: string; problem: string };
  "milplan-change": { domain: string; problem: string };
  "milplan-iteration": Iteration;
  "milplan-result": Report;
  "milplan-attempt": Attempt;
  "milplan-error": { message: string };
}

type Events = { [Name in keyof MilplanEvents]: CustomEvent<MilplanEvents[Name]> };

declare global {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it merges into the DOM's own
  interface GlobalEventHandlersEventMap extends Events {}
}

/** Listeners run afterwards, so that they may call the element without being part of an update. */
export function emit<Name extends keyof MilplanEvents>(
  host: Element,
  name: Name,
  detail: MilplanEvents[Name],
) {
  queueMicrotask(() => host.dispatchEvent(new CustomEvent(name, { detail, bubbles: true, composed: true })));
}
