// An exercise: the student's answer, the judgement of it, and then the way to the solution.

import { batch } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";

import type { Bounds } from "../core/views.ts";
import { highest, lowest, messageOf } from "../format.ts";
import type { Attempt, Judgement } from "../state/attempt.ts";
import type { Exercise } from "../state/exercise.ts";
import { EXERCISES } from "../state/framing.ts";
import { askedCells, judgeCells, judgeHorizon, judgeNoPlan, judgePlan, readCells } from "../state/judge.ts";
import { useAnswer, useWorkspace } from "../ui/hooks.ts";
import { Message } from "../ui/Prose.tsx";
import { Card, Hint, Pending } from "../ui/widgets.tsx";

const DEFAULT_HORIZON = 4;
/** Beside the columns that are asked for, the table shows this many from the start. */
const MOST_COLUMNS = 12;

interface FormProps {
  exercise: Exercise;
  hand: (answer: Attempt["answer"], judge: (signal: AbortSignal) => Promise<Judgement> | Judgement) => void;
}

function Form({
  onSubmit,
  children,
  other,
}: {
  onSubmit: () => void;
  children: ComponentChildren;
  other?: ComponentChildren;
}) {
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit();
      }}
    >
      {children}
      <div class="tools">
        {/* A sandboxed frame submits no form, though it does click this button on Enter. */}
        <button
          class="primary"
          onClick={(event) => {
            event.preventDefault();
            if (event.currentTarget.form?.reportValidity()) onSubmit();
          }}
        >
          Check
        </button>
        {other}
      </div>
    </form>
  );
}

/** The props of an input whose text the exercise keeps. */
const field = ({ typed }: Exercise, name: string) => ({
  "aria-label": name,
  required: true,
  value: typed.value[name] ?? "",
  onInput: ({ currentTarget }: { currentTarget: HTMLInputElement }) => {
    typed.value = { ...typed.value, [name]: currentTarget.value };
  },
});

function NoPlan({ hand }: FormProps) {
  const workspace = useWorkspace();
  return (
    <button type="button" onClick={() => hand(null, (signal) => judgeNoPlan(workspace, signal))}>
      There is no plan
    </button>
  );
}

function PlanForm(props: FormProps) {
  const workspace = useWorkspace();
  const [plan, cheapest] = [workspace.ownPlan.value, props.exercise.kind === "cheapest"];
  const simulator = workspace.panels.value.includes("simulator")
    ? ", or build the plan in the Simulator"
    : "";
  return (
    <Form
      onSubmit={() => props.hand(plan, (signal) => judgePlan(workspace, plan, cheapest, signal))}
      other={<NoPlan {...props} />}
    >
      <Hint>{`Type one action a line${simulator}.`}</Hint>
      <textarea
        aria-label="Your actions"
        placeholder="(action arguments)"
        rows={8}
        required
        spellcheck={false}
        value={plan}
        onInput={({ currentTarget }) => (workspace.ownPlan.value = currentTarget.value)}
      />
    </Form>
  );
}

function HorizonForm(props: FormProps) {
  const workspace = useWorkspace();
  const input = field(props.exercise, "Your horizon");
  const guess = Number(input.value);
  return (
    <Form
      onSubmit={() => props.hand(guess, (signal) => judgeHorizon(workspace, guess, signal))}
      other={<NoPlan {...props} />}
    >
      <Hint>What is the least horizon in which a plan fits? Actions share a step unless they are mutex.</Hint>
      <label class="field">
        Your horizon <input type="number" min={0} max={10_000} {...input} />
      </label>
    </Form>
  );
}

function BoundsForm({ exercise, hand, bounds }: FormProps & { bounds: Bounds }) {
  const asked = askedCells(useWorkspace().framing.value.cells, bounds);
  const nameOf = (end: string, variable: string, step: number) =>
    `${end} bound of ${variable} at t = ${step}`;
  const isAsked = (name: string, at: number) =>
    asked.some(({ variable, step }) => variable === name && step === at);
  const steps = Array.from({ length: bounds.horizon + 1 }, (_, step) => step).filter(
    (at) => at < MOST_COLUMNS || asked.some(({ step }) => step === at || step === at + 1),
  );
  const rows = bounds.variables.filter(
    ({ name }, row) => row < MOST_COLUMNS || asked.some(({ variable }) => variable === name),
  );
  if (asked.length === 0)
    return <Hint>This task has no numeric variable that changes, so there is no table to fill in.</Hint>;

  const check = () => {
    const answers = asked.map(({ variable, step }) => {
      const [min = "", max = ""] = ["Lower", "Upper"].map(
        (end) => exercise.typed.value[nameOf(end, variable, step)],
      );
      return { variable, step, min, max };
    });
    hand(answers, () => judgeCells(answers, bounds));
  };
  return (
    <Form onSubmit={check}>
      <Hint>
        The bound table ignores preconditions. A bound moves by all constant effects toward it at once, or to
        the extreme that a linear effect can set, whichever goes further.
      </Hint>
      <div class="scroll">
        <table aria-label="Bounds to fill in">
          <thead>
            <tr>
              <th scope="col">Variable</th>
              {steps.map((step) => (
                <th scope="col">t = {step}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map(({ name, min, max }) => (
              <tr>
                <th scope="row">
                  <code>{name}</code>
                </th>
                {steps.map((step) =>
                  isAsked(name, step) ? (
                    <td>
                      [<input {...field(exercise, nameOf("Lower", name, step))} />,{" "}
                      <input {...field(exercise, nameOf("Upper", name, step))} />]
                    </td>
                  ) : (
                    <td>{`[${lowest(min[step] ?? null, 4)}, ${highest(max[step] ?? null, 4)}]`}</td>
                  ),
                )}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </Form>
  );
}

function LoadedBoundsForm(props: FormProps) {
  const { inspector, rested, framing } = useWorkspace();
  const [task, named] = [rested.value, readCells(framing.value.cells).map(({ step }) => step)];
  const horizon = Math.max(framing.value.horizon ?? (named.length > 0 ? 1 : DEFAULT_HORIZON), 1, ...named);
  const answer = useAnswer((signal) => inspector.call("bounds", [task, horizon], signal), [task, horizon]);
  return answer.value ? <BoundsForm {...props} bounds={answer.value} /> : <Pending answer={answer} />;
}

const FORMS = { plan: PlanForm, cheapest: PlanForm, horizon: HorizonForm, bounds: LoadedBoundsForm };

function Feedback({ attempt: { attempt, correct, message } }: { attempt: Attempt }) {
  const [tone, word] =
    correct === null ? ["partial", "Undecided"] : correct ? ["proved", "Right"] : ["fault", "Not yet"];
  return (
    <div class={`verdict ${tone}`}>
      <strong>{word}</strong>
      <p class="figures">Attempt {attempt}</p>
      <p class="detail">
        <Message text={message} />
      </p>
    </div>
  );
}

function ExerciseCard({ exercise }: { exercise: Exercise }) {
  const workspace = useWorkspace();
  const [busy, setBusy] = useState(false);
  const leaving = useMemo(() => new AbortController(), []);
  useEffect(() => () => leaving.abort(), []);
  const last = exercise.last.value;

  const hand: FormProps["hand"] = (answer, judge) => {
    if (busy) return;
    setBusy(true);
    void (async () => judge(leaving.signal))()
      .catch((error: unknown) => ({
        correct: null,
        message: `That could not be judged: ${messageOf(error)}`,
        cost: null,
      }))
      .then((judgement) => {
        if (!leaving.signal.aborted) exercise.record(answer, judgement);
        setBusy(false);
      });
  };
  const reveal = () => {
    const { view, horizon } = workspace.framing.value;
    batch(() => {
      exercise.revealed.value = true;
      workspace.view.value = view ?? (exercise.kind === "bounds" ? "bounds" : "iterations");
      const last = Math.max(...readCells(workspace.framing.value.cells).map(({ step }) => step), 0);
      if (exercise.kind === "bounds")
        workspace.focus.asked.value = Math.max(horizon ?? DEFAULT_HORIZON, last);
    });
    void workspace.advance("done");
  };
  const Answer = FORMS[exercise.kind];

  return (
    <Card
      title={EXERCISES[exercise.kind]}
      note={!last && "The solution is hidden until you have tried."}
      class="exercise"
      tools={last && !exercise.revealed.value && <button onClick={reveal}>Show the solution</button>}
    >
      <Answer exercise={exercise} hand={hand} />
      <div class="feedback" role="group" aria-label="Feedback" aria-live="polite">
        {busy ? <Hint>Judging your answer…</Hint> : last && <Feedback attempt={last} />}
      </div>
    </Card>
  );
}

export function ExerciseView() {
  const exercise = useWorkspace().exercise.value;
  return <div class="stack">{exercise && <ExerciseCard key={exercise} exercise={exercise} />}</div>;
}
