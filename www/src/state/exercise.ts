// A student's way through an exercise. The judging is in judge.ts, which loads with the exercise's view.

import { signal } from "@preact/signals";

import type { Attempt, Judgement } from "./attempt.ts";
import type { ExerciseKind } from "./framing.ts";

export class Exercise {
  readonly last = signal<Attempt | null>(null);
  readonly revealed = signal(false);
  /** What is typed in each field, which outlives a visit to another tab. */
  readonly typed = signal<Partial<Record<string, string>>>({});

  constructor(readonly kind: ExerciseKind) {}

  record(answer: Attempt["answer"], judgement: Judgement) {
    const attempt = (this.last.value?.attempt ?? 0) + 1;
    this.last.value = { exercise: this.kind, attempt, answer, ...judgement };
  }
}
