// Everything that one planner on a page knows: the texts, the settings, the run and what is in focus.

import { batch, computed, signal } from "@preact/signals";

import type { Diagnostic } from "../core/report.ts";
import type { Assets } from "../worker/assets.ts";
import { Client } from "../worker/client.ts";
import { sameTexts, type Texts } from "../worker/protocol.ts";
import { Batch } from "./batch.ts";
import type { Comparison } from "./comparison.ts";
import { Exercise } from "./exercise.ts";
import { Focus } from "./focus.ts";
import { type Framing, NO_FRAMING, type View } from "./framing.ts";
import { Run } from "./run.ts";
import { DEFAULT_SETTINGS, sameSettings, type Settings, type Work } from "./settings.ts";
import { type Problem, Suite } from "./suite.ts";

const TYPING_PAUSE = 300;
/** Ending a worker costs its ground task, so a question that is no longer wanted may run on this long. */
const VIEW_GRACE = 500;

/** What the user did: typed, opened a file, changed a setting, or chose the engine. */
export type Edit = "text" | "file" | "settings" | "engine";

export class Workspace {
  readonly texts = signal<Texts>({ domain: "", problem: "" });
  readonly settings = signal(DEFAULT_SETTINGS);
  /** Counts the tasks loaded, so that an editor's undo never reaches into another task. */
  readonly generation = signal(0);
  /** Trouble that belongs to no run, such as a damaged link. */
  readonly notice = signal<string | null>(null);
  /** A place that the editors should show, and move the cursor to if `enter`. */
  readonly place = signal<{ file: string; line: number; column: number; enter: boolean } | null>(null);
  /** What the core said of the texts when it last checked this task. */
  readonly checked = signal<{ texts: Texts; diagnostics: Diagnostic[] } | null>(null);

  /** Change it with `frame`. */
  readonly framing = signal(NO_FRAMING);
  readonly panels = computed(() => this.framing.value.panels);
  readonly readOnly = computed(() => this.framing.value.readonly);
  /** The open tab. With none, or one that is not on offer, the first is open. */
  readonly view = signal<View | null>(null);
  readonly exercise = signal<Exercise | null>(null);
  /** Whether an exercise hides the solution. */
  readonly concealed = computed(() => this.exercise.value?.revealed.value === false);

  readonly run = signal<Run | null>(null);
  readonly comparison = signal<Comparison | null>(null);
  readonly suite = new Suite();
  /** The runs of Solve all. */
  readonly trial = signal<Batch | null>(null);
  readonly focus = new Focus(this.run);
  readonly ownPlan = signal("");
  /** The actions taken in the simulator, once it has been used. */
  readonly trail = signal<string[] | null>(null);

  /** The texts as of the last pause in typing. */
  readonly rested = signal(this.texts.value);
  /** The task that the results are about. */
  readonly subject = computed(() => this.run.value?.work.texts ?? this.rested.value);
  readonly stale = computed(() => !!this.run.value && !sameTexts(this.subject.value, this.texts.value));
  readonly batch = computed(() =>
    [this.comparison.value, this.trial.value].find((one) => one?.running.value),
  );
  readonly busy = computed(() => this.run.value?.phase.value === "running" || !!this.batch.value);

  // Separate workers for the editors, the views and LP relaxations, so that none waits for another or for a run.
  readonly checker: Client;
  readonly inspector: Client;
  readonly relaxer: Client;

  /** Called when the user changes the texts or the settings. */
  onEdit: (edit: Edit) => void = () => undefined;
  /** Called when a row of the suite is put in the editors. */
  onShow: (problem: Problem) => void = () => undefined;
  private typing: number | undefined;

  constructor(readonly assets: Assets) {
    this.checker = new Client(assets, VIEW_GRACE);
    this.inspector = new Client(assets, VIEW_GRACE);
    this.relaxer = new Client(assets, VIEW_GRACE);
  }

  get work(): Work {
    return { texts: this.texts.value, settings: this.settings.value };
  }

  load({ texts, settings }: Work) {
    this.stop();
    batch(() => {
      this.settings.value = settings;
      this.suite.shown.value = null;
      if (this.view.value === "problems") this.view.value = null;
      this.replace(texts, null);
    });
  }

  /** Applies the fields that are given. Giving an exercise starts it afresh. */
  frame(fields: Partial<Framing>) {
    const { view, horizon, exercise } = fields;
    batch(() => {
      this.framing.value = { ...this.framing.value, ...fields };
      if (view) this.view.value = view;
      if (horizon !== undefined) this.focus.asked.value = horizon;
      if (exercise !== undefined) this.exercise.value = exercise && new Exercise(exercise);
      if (exercise) this.view.value = "exercise";
    });
  }

  /** Takes the texts of opened files. */
  open(texts: Partial<Texts>) {
    if (texts.problem !== undefined) this.suite.shown.value = null;
    this.edit(texts, "file");
  }

  edit(texts: Partial<Texts>, edit: Edit = "text") {
    this.texts.value = { ...this.texts.value, ...texts };
    this.suite.edit(this.texts.value);
    clearTimeout(this.typing);
    this.typing = window.setTimeout(() => (this.rested.value = this.texts.value), TYPING_PAUSE);
    this.onEdit(edit);
  }

  configure(settings: Partial<Settings>, edit: Edit = settings.engine ? "engine" : "settings") {
    this.settings.value = { ...this.settings.value, ...settings };
    this.onEdit(edit);
  }

  /** Joins work under way, continues a paused run if nothing has changed, and otherwise starts one. */
  async advance(until: "done" | "stepped") {
    const run = this.run.value;
    if (run?.phase.value === "running") return run.advance(until);
    if (this.busy.value) return;
    if (!run?.open || this.stale.value || run.work.settings !== this.settings.value) return this.start(until);
    this.focus.row.value = null;
    return run.advance(until);
  }

  /** Starts a run in place of the one on show. */
  start(until: "done" | "stepped", settings = this.settings.value) {
    const texts = sameTexts(this.subject.value, this.texts.value) ? this.subject.value : this.texts.value;
    const run = new Run(this.assets, { texts, settings }).allowHelpers();
    run.keep();
    return batch(() => {
      this.showRun(run);
      if (this.suite.shown.value) this.suite.shown.value.lastRun.value = run;
      return run.advance(until);
    });
  }

  /** Puts a run in the banner and the views. The one before ends, unless a batch is still at it. */
  showRun(run: Run | null) {
    const before = this.run.value;
    if (before && before !== run && !this.batch.value?.runs.includes(before)) before.release();
    this.run.value = run;
    this.focus.row.value = null;
  }

  /** The report of a run that no view shows, on what is left of a task after some actions. */
  async solveAside(texts: Texts, after: string[], signal: AbortSignal, timeLimit = 10) {
    signal.throwIfAborted();
    const run = new Run(this.assets, { texts, settings: { ...DEFAULT_SETTINGS, timeLimit } }, after);
    const stop = () => run.stop();
    signal.addEventListener("abort", stop);
    await run.advance("done");
    signal.removeEventListener("abort", stop);
    stop();
    signal.throwIfAborted();
    const report = run.report.value;
    const fault = run.failure.value ?? report?.error?.message;
    if (!report || fault !== undefined) throw new Error(fault);
    return report;
  }

  openSuite(problems: Problem[], first = problems.find(({ fault }) => !fault)) {
    this.stop();
    batch(() => {
      this.suite.problems.value = problems;
      this.view.value = "problems";
      if (first) this.showProblem(first);
    });
  }

  showProblem(problem: Problem) {
    this.comparison.value?.stop();
    batch(() => {
      this.suite.shown.value = problem;
      this.replace(problem.texts.value, problem.run.value);
      this.onShow(problem);
    });
  }

  /** Solves the problems that have no result under these settings. If all have one, it solves all again. */
  solveAll() {
    if (this.busy.value) return;
    const settings = this.settings.value;
    const readable = this.suite.problems.value.filter(({ fault }) => !fault);
    const left = readable.filter(({ run: { value: run } }) => {
      return (
        !run || !["done", "expired"].includes(run.phase.value) || !sameSettings(run.work.settings, settings)
      );
    });
    batch(() => {
      const runs = (left.length > 0 ? left : readable).map(({ texts, lastRun }) => {
        return (lastRun.value = new Run(this.assets, { texts: texts.value, settings }).allowHelpers());
      });
      if (this.suite.shown.value) this.showRun(this.suite.shown.value.run.value);
      this.trial.value = new Batch(runs);
      void this.trial.value.start();
    });
  }

  stop() {
    batch(() => {
      for (const work of [this.run, this.comparison, this.trial]) work.value?.stop();
    });
  }

  close() {
    this.stop();
    this.run.value?.release();
    for (const client of [this.checker, this.inspector, this.relaxer]) client.close();
  }

  /** Forgets all that was about the task before. */
  private replace(texts: Texts, run: Run | null) {
    const { horizon, exercise } = this.framing.value;
    clearTimeout(this.typing);
    this.showRun(run);
    this.texts.value = this.rested.value = texts;
    this.comparison.value = this.place.value = this.trail.value = this.checked.value = null;
    this.generation.value++;
    this.focus.clear();
    this.frame({ horizon, exercise });
  }
}
