// One run of the planner, driven a slice at a time so that it can be watched and stopped.
//
// The time limit is kept here and not in the core. At the limit the run merely gets no further slice, so it
// can be given more time and go on where it was.

import { batch, type Signal, signal } from "@preact/signals";

import type { Options } from "../core/binding.ts";
import type { Report } from "../core/report.ts";
import { messageOf } from "../format.ts";
import type { Assets } from "../worker/assets.ts";
import { Client } from "../worker/client.ts";
import type { Method, Service, Slice } from "../worker/protocol.ts";
import { interrupted, outOfTime } from "./endings.ts";
import { optionsOf, type Work } from "./settings.ts";
import { roomForWorkers, Team } from "./team.ts";

const SLICE = 50;
/** With `SLICE` to answer in and this much grace, even work that cannot pause is over within 200 ms. */
const STOP_GRACE = 120;
/** Work that cannot pause, such as grounding, is waited for this many seconds past the time limit. */
const OVERRUN = 0.5;
/** It then goes on for this many, in case the user gives it more time, before its worker is ended. */
const PATIENCE = 10;
/** Most runs are over in this many seconds, and would only lose by starting helpers. */
const MOMENT = 0.3;

export const RUN_IS_GONE = "This run has given its memory back, so its models and states are gone.";

export type Phase = "running" | "paused" | "done" | "expired" | "stopped" | "failed";

export class Run {
  readonly phase = signal<Phase>("paused");
  readonly report = signal<Report | null>(null);
  readonly failure = signal<string | null>(null);
  /** In seconds, with all that was added. */
  readonly limit: Signal<number>;
  /** Whether it has expired and its worker is still there, so that `extend` can go on with it. */
  readonly resumable = signal(false);
  /** The reports that brought a new best plan, by its cost. */
  readonly plans = new Map<number, Report>();

  private readonly stopper = new AbortController();
  /** A worker of its own, so that a run leaves neither memory nor a crash to the next. */
  private readonly client: Client;
  /** Whether the worker outlives the run, for the views to `ask`. */
  private kept = false;
  private mayRecruit = false;
  private team: Team | undefined;
  private isWaiting = false;
  private questions: Promise<unknown> = Promise.resolve();
  private begun = false;
  private slicing = false;
  private until: "done" | "stepped" = "done";
  private working = Promise.resolve();
  /** The last report as the core gave it. */
  private latest: Report | null = null;
  /** The slice whose answer has not been read. */
  private pending: Promise<Slice> | undefined;

  /** With `after`, it solves the task that is left after those actions. `wishes` forbid or require some. */
  constructor(
    private readonly assets: Assets,
    readonly work: Work,
    private readonly after?: string[],
    private readonly wishes: Pick<Options, "forbid" | "require"> = {},
  ) {
    this.client = new Client(assets, STOP_GRACE);
    this.limit = signal(work.settings.timeLimit);
  }

  get open() {
    return this.phase.value === "running" || this.phase.value === "paused";
  }

  /**
   * Works to the end of the run, or of one iteration. Work under way goes on to the later of the two ends.
   * It never rejects: see `failure`.
   */
  advance(until: "done" | "stepped") {
    const paused = this.phase.value === "paused";
    if (paused || until === "done") this.until = until;
    if (paused) this.working = this.drive();
    return this.working;
  }

  /** Doubles the limit of a run that is `resumable`, and goes on with it. */
  extend() {
    if (!this.resumable.value) return this.working;
    return batch(() => {
      this.limit.value *= 2;
      this.resumable.value = false;
      this.report.value = this.latest;
      this.phase.value = "paused";
      return this.advance("done");
    });
  }

  /** Keeps the worker, with the run's models and states, until `release`. */
  keep() {
    this.kept = true;
  }

  /** Lets it take more workers, once it has lasted a moment and is not being stepped. */
  allowHelpers() {
    this.mayRecruit = true;
    return this;
  }

  /** Ends the run, and frees its worker. */
  release() {
    this.kept = false;
    this.stop();
  }

  /**
   * Asks the run's own worker. A question that is withdrawn is dropped if it still waits, and is otherwise
   * answered, since ending the worker would lose the run.
   */
  ask<M extends Method>(method: M, args: Parameters<Service[M]>, signal?: AbortSignal) {
    const answer = this.questions.then(() => {
      signal?.throwIfAborted();
      if (!this.client.isAlive) throw new Error(RUN_IS_GONE);
      return this.client.call(method, args);
    });
    this.questions = answer.catch(() => undefined);
    return answer;
  }

  /** Ends a run that is open, and frees the worker of one that has expired, unless it is kept. */
  stop() {
    this.resumable.value = false;
    this.team?.close();
    if (this.phase.value !== "running") this.rest();
    if (!this.open) return;
    batch(() => {
      this.report.value &&= interrupted(this.report.value);
      this.phase.value = "stopped";
    });
    this.stopper.abort();
  }

  private get secondsLeft() {
    return this.limit.value - (this.report.value?.seconds ?? 0);
  }

  private async drive() {
    this.phase.value = "running";
    try {
      // The download and the worker's start are no part of the time limit.
      if (!this.begun) await this.client.call("decode", [new Uint8Array()], this.stopper.signal);
      let state;
      do state = await this.slice();
      while ((state === "paused" || state === "stepped") && state !== this.until && this.mayGoOn);
      if (state === "done" && this.open) this.phase.value = "done";
      else if (state !== "overdue" && this.mayGoOn) this.phase.value = "paused";
      else if (this.open) this.expire();
    } catch (error) {
      if (this.open) {
        batch(() => {
          this.failure.value = messageOf(error);
          this.phase.value = "failed";
        });
      }
    }
    this.team?.pause();
    if (!this.open && !this.resumable.value) this.rest();
  }

  /** A worker that is still at a slice would keep a core busy. */
  private rest() {
    this.team?.close();
    if (!this.kept || this.slicing || this.failure.value !== null) this.client.close();
  }

  private get mayGoOn() {
    return this.open && this.secondsLeft > 0;
  }

  private async slice() {
    let timer: number | undefined;
    const overdue = new Promise<null>((resolve) => {
      timer = window.setTimeout(() => resolve(null), (Math.max(this.secondsLeft, 0) + OVERRUN) * 1000);
    });
    const answer = await Promise.race([(this.pending ??= this.askForSlice()), overdue]).finally(() =>
      clearTimeout(timer),
    );
    // The run's end has been announced by then, and its report must not change afterwards.
    this.stopper.signal.throwIfAborted();
    if (!answer) return "overdue";

    const { state, report } = answer;
    this.pending = undefined;
    this.isWaiting = answer.isWaiting;
    this.team?.tell(answer.bulletins);
    if (report.cost !== null && !this.plans.has(report.cost)) this.plans.set(report.cost, report);
    this.report.value = this.latest = report;
    return state;
  }

  private askForSlice() {
    this.slicing = true;
    return this.sendSlice().finally(() => (this.slicing = false));
  }

  private async sendSlice() {
    const { client, work, stopper } = this;
    const options = {
      ...optionsOf(work.settings),
      ...this.wishes,
      after: this.after?.join("\n"),
      keeps_expansions: this.kept,
    };
    if (!this.begun) await client.call("begin", [work.texts, options], stopper.signal);
    this.begun = true;
    if (this.mayRecruit && this.until === "done" && (this.latest?.seconds ?? 0) >= MOMENT) {
      this.mayRecruit = false;
      const size = await client.call("lead", [roomForWorkers()], stopper.signal);
      stopper.signal.throwIfAborted();
      this.team = new Team(this.assets, work.texts, { ...options, keeps_expansions: false }, size);
      this.team.tell([]);
    }
    const length = Math.min(SLICE, this.secondsLeft * 1000);
    const start = performance.now();
    const news = (await this.team?.collect(this.isWaiting ? length : 0)) ?? [];
    const waited = this.isWaiting ? performance.now() - start : 0;
    return client.call("advance", [length, news, waited], stopper.signal);
  }

  private expire() {
    batch(() => {
      this.report.value = outOfTime(this.latest, this.limit.value);
      this.resumable.value = true;
      this.phase.value = "expired";
    });
    if (!this.pending) return;
    const reaper = setTimeout(() => this.resumable.value && this.stop(), PATIENCE * 1000);
    void this.pending.catch(() => (this.resumable.value = false)).then(() => clearTimeout(reaper));
  }
}
