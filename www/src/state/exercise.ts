// A student's way through an exercise. The judging is in judge.ts, which loads with the exercise's view.

import { signal } from "@preact/signals";

import type { ExerciseKind } from "./framing.ts";

export interface CellAnswer {
  variable: string;
  step: number;
  /** As typed. */
  min: string;
  max: string;
}

export interface Judgement {
  /** `null` if the planner could not tell within its limits. */
  correct: boolean | null;
  message: string;
  /** The cost of a valid plan. */
  cost: number | null;
}

/** The `detail` of the event `milplan-attempt`. */
export interface Attempt extends Judgement {
  exercise: ExerciseKind;
  /** From 1. */
  attempt: number;
  /** A plan's text, a horizon or cells. `null` is the claim that no plan exists. */
  answer: string | number | CellAnswer[] | null;
}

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
