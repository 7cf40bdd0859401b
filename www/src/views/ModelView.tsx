// The model of the horizon in focus, by family of constraints, and what its optional parts are worth.

import { useEffect, useMemo, useState } from "preact/hooks";

import type { Family, ModelSpec, Relaxation } from "../core/views.ts";
import { count, messageOf, number, whole } from "../format.ts";
import { findSymbols, repetitions } from "../ui/glossary.ts";
import { useAnswer, useWorkspace } from "../ui/hooks.ts";
import { download } from "../ui/output.ts";
import { Prose, Symbols } from "../ui/Prose.tsx";
import { Card, Check, Hint, Pager, Pending } from "../ui/widgets.tsx";
import { HorizonField } from "./HorizonField.tsx";

const ROWS_A_PAGE = 50;
const OPTIONAL = { landmarks: "Landmarks", relevance: "Relevance" };

function Rows({ spec, family }: { spec: ModelSpec; family: Family }) {
  const { inspector, subject } = useWorkspace();
  const task = subject.value;
  const [wanted, setPage] = useState(0);
  const page = Math.min(wanted, Math.floor((family.rows - 1) / ROWS_A_PAGE));
  const answer = useAnswer(
    (signal) => inspector.call("rows", [task, spec, family.key, page * ROWS_A_PAGE, ROWS_A_PAGE], signal),
    [task, spec, family.key, page],
  );
  if (!answer.value) return <Pending answer={answer} />;
  const isRepeated = repetitions(findSymbols);
  return (
    <>
      <dl class="scroll rows" tabIndex={0}>
        {answer.value.map(({ name, text }) => (
          <div>
            <dt>{name}</dt>
            <dd>
              <Symbols text={text} repeated={isRepeated(text)} />
            </dd>
          </div>
        ))}
      </dl>
      <Pager noun="rows" total={family.rows} size={ROWS_A_PAGE} page={page} onChange={setPage} />
    </>
  );
}

function FamilyRows({ spec, family }: { spec: ModelSpec; family: Family }) {
  const [open, setOpen] = useState(false);
  return (
    <details class="family" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        <span class="paper-number">{family.paper}</span>
        <span class="purpose">
          <strong>{family.key.replace(/[-_]/g, " ")}</strong> <Prose text={family.purpose} repeated />
        </span>
        <span class="muted">{count(family.rows, "row")}</span>
      </summary>
      {open && family.rows > 0 && <Rows spec={spec} family={family} />}
    </details>
  );
}

/** A model's size comes at once, and its relaxation when the solver is done. */
function useFigures(spec: ModelSpec | null) {
  const { inspector, relaxer, subject } = useWorkspace();
  const task = subject.value;
  const summary = useAnswer(
    async (signal) => spec && inspector.call("summary", [task, spec], signal),
    [task, spec],
  );
  const relaxation = useAnswer(
    async (signal) => spec && relaxer.call("relaxation", [task, spec], signal),
    [task, spec],
  );
  return { summary, relaxation, lp: relaxation.waiting ? null : (relaxation.value ?? null) };
}

const relaxed = ({ status, value }: Relaxation) => (value === null ? status : number(value, 6));

function Figure({
  name,
  value,
  otherwise,
}: {
  name: string;
  value: string;
  otherwise: string | null | undefined;
}) {
  return (
    <div>
      <dt>
        <Prose text={name} />
      </dt>
      <dd>
        <strong>{value}</strong>
        {otherwise && <small>{otherwise === value ? " no change" : ` ${otherwise} with both on`}</small>}
      </dd>
    </div>
  );
}

export function ModelView() {
  const { inspector, subject, focus, notice, run } = useWorkspace();
  const [horizon, iteration] = [focus.horizon.value, focus.iteration.value ?? focus.lastModel.value];
  const [without, setWithout] = useState<string[]>([]);
  const [sequential, setSequential] = useState(iteration?.kind === "proof");
  const [tight, setTight] = useState(false);
  // The switches start as the iteration in focus had them, so that the model is the one in its row.
  useEffect(() => {
    setSequential(iteration?.kind === "proof");
    setTight(typeof iteration?.horizon === "number" && run.value?.work.settings.engine !== "paper");
  }, [iteration?.kind]);

  const spec = useMemo(
    () => ({ horizon, without, sequential, tight }),
    [horizon, without, sequential, tight],
  );
  const { summary, relaxation, lp } = useFigures(spec);
  const full = useFigures(useMemo(() => (without.length > 0 ? { ...spec, without: [] } : null), [spec]));
  const [model, other] = [summary.value, without.length > 0 ? full.summary.value : null];

  const save = (format: "lp" | "mps") =>
    inspector.call("export", [subject.value, spec, format]).then(
      (text) => download(`model-${horizon}.${format}`, "text/plain", text),
      (error: unknown) => (notice.value = messageOf(error)),
    );
  const tools = (
    <>
      <HorizonField />
      {(["lp", "mps"] as const).map((format) => (
        <button
          title={`Download as ${format.toUpperCase()}`}
          disabled={!model}
          onClick={() => void save(format)}
        >
          {format.toUpperCase()}
        </button>
      ))}
    </>
  );

  return (
    <div class="stack">
      <Card title="Model" tools={tools}>
        <div class="tools switches">
          {Object.entries(OPTIONAL).map(([key, label]) => (
            <Check
              label={label}
              on={!without.includes(key)}
              onChange={(on) => setWithout(on ? without.filter((off) => off !== key) : [...without, key])}
            />
          ))}
          <Check label="One action at a time, as in the proof" on={sequential} onChange={setSequential} />
          <Check label="Tightened, as in the strong engine" on={tight} onChange={setTight} />
        </div>
        {model ? (
          <dl class="tiles" aria-busy={summary.waiting}>
            <Figure name="Rows" value={whole(model.rows)} otherwise={other && whole(other.rows)} />
            <Figure name="Columns" value={whole(model.columns)} otherwise={other && whole(other.columns)} />
            <Figure
              name="Integer columns"
              value={whole(model.integer_columns)}
              otherwise={other && whole(other.integer_columns)}
            />
            <Figure
              name="LP relaxation"
              value={lp ? relaxed(lp) : relaxation.error ? "unknown" : "…"}
              otherwise={lp && other && full.lp && relaxed(full.lp)}
            />
          </dl>
        ) : (
          <Pending answer={summary} />
        )}
        {model && (
          <Hint>
            {relaxation.error ??
              "The LP relaxation lets actions run in fractions. The closer it comes to the optimal cost, the less the solver has to branch. Landmarks and relevance add rows that keep an optimal plan."}
          </Hint>
        )}
      </Card>
      {model && (
        <Card title="Constraints, with the paper's numbers">
          {model.families.map((family) => (
            <FamilyRows key={family.key} spec={spec} family={family} />
          ))}
        </Card>
      )}
    </div>
  );
}
