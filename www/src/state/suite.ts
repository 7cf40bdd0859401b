// The problem files that are open, each with its domain and its latest run.

import { batch, computed, type Signal, signal } from "@preact/signals";

import { sameTexts, type Texts } from "../worker/protocol.ts";
import type { Run } from "./run.ts";

export class Problem {
  readonly texts: Signal<Texts>;
  readonly lastRun = signal<Run | null>(null);
  /** The last run, unless a text has changed since. */
  readonly run = computed(() => {
    const run = this.lastRun.value;
    return run && sameTexts(run.work.texts, this.texts.value) ? run : null;
  });

  /** A file with a `fault` could not be read, and has no text. */
  constructor(
    readonly name: string,
    texts: Texts,
    readonly fault?: string,
  ) {
    this.texts = signal(texts);
  }
}

export class Suite {
  readonly problems = signal<Problem[]>([]);
  /** The one whose texts are in the editors. */
  readonly shown = signal<Problem | null>(null);

  /** Follows the editors. A changed domain is changed for every problem that shares it. */
  edit(texts: Texts) {
    const shown = this.shown.value;
    if (!shown) return;
    const before = shown.texts.value.domain;
    batch(() => {
      for (const problem of texts.domain === before ? [] : this.problems.value) {
        const own = problem.texts.value;
        if (own.domain === before) problem.texts.value = { ...own, domain: texts.domain };
      }
      shown.texts.value = texts;
    });
  }
}
