// Why no plan fits in a horizon: in the model of the chosen iteration, or in the paper's model of any length.

import { useEffect, useState } from "preact/hooks";

import type { Question } from "../../core/explanation.ts";
import type { Run } from "../../state/run.ts";
import { useAnswer, useWorkspace } from "../../ui/hooks.ts";
import { Card, Hint, Pending } from "../../ui/widgets.tsx";
import { Lines } from "./Lines.tsx";

/** In seconds. */
const TIME = 8;

function Conflict({ run, question }: { run: Run; question: Question }) {
  const answer = useAnswer((signal) => run.ask("explain", [question, TIME], signal), [question]);
  if (answer.waiting || !answer.value) return <Pending answer={answer} />;
  const [section] = answer.value.sections;
  if (!section) return <Hint>The chosen iteration did not rule out a horizon.</Hint>;
  return (
    <>
      <h3>{section.title}</h3>
      <Lines {...section} />
    </>
  );
}

export function HorizonCard({ run }: { run: Run }) {
  const { focus } = useWorkspace();
  const [row, asked] = [focus.row.value, focus.asked.value];
  const [horizon, setHorizon] = useState(
    String(asked ?? Math.max(1, (focus.plan.value?.steps.length ?? 4) - 1)),
  );
  const [question, setQuestion] = useState<Question>();
  useEffect(() => {
    if (row !== null && focus.iteration.value?.horizon !== null) setQuestion({ iteration: row });
  }, [row]);

  const form = (
    <form
      class="tools"
      onSubmit={(event) => {
        event.preventDefault();
        setQuestion({ horizon: Number(horizon) });
      }}
    >
      <label class="field">
        Parallel steps
        <input
          type="number"
          min={0}
          max={1000}
          required
          value={horizon}
          onInput={({ currentTarget }) => setHorizon(currentTarget.value)}
        />
      </label>
      <button>Find the conflict</button>
    </form>
  );
  return (
    <Card title="Why not fewer steps?" tools={form}>
      {question ? (
        <Conflict run={run} question={question} />
      ) : (
        <Hint>
          If no plan fits in a horizon, a few rows of its model are to blame. Choose a number of steps to see
          them.
        </Hint>
      )}
    </Card>
  );
}
