// One node of branch-and-bound: how it was reached, why it ended as it did, and its relaxation.

import { number } from "../../format.ts";
import type { ModelHandle } from "../../state/models.ts";
import { useAnswer } from "../../ui/hooks.ts";
import { Prose } from "../../ui/Prose.tsx";
import { Card, Pending, Select } from "../../ui/widgets.tsx";
import { PictureGrid } from "../PictureGrid.tsx";
import { FATES, type Story } from "./story.ts";

/** Only the last branches of a longer path are listed. */
const LONGEST_PATH = 4;

interface Props {
  model: ModelHandle;
  story: Story;
  at: number;
  onPick: (column: number) => void;
}

export function NodeCard({ model, story, at, onPick }: Props) {
  const node = story.nodes[at];
  const isSolved = typeof node?.value === "number";
  const answer = useAnswer(
    async (signal) => (isSolved ? model.askSolver("picture", [model.source, { node: at }], signal) : null),
    [model, at, isSolved],
  );
  if (!node) return null;
  const path = story.path(at);
  const options = node.fractional.map(
    ([column, value]) => [column, `${story.nameOf(column)} = ${number(value, 3)}`] as const,
  );

  return (
    <Card title={`Node ${at + 1}`} note={FATES[node.fate].word} class="node-card">
      <div class="scroll" role="group" aria-label="The chosen node" aria-busy={answer.waiting} tabIndex={0}>
        {path.length > 0 && (
          <p class="caption muted">
            After {path.length > LONGEST_PATH && "…, "}
            <code>{path.slice(-LONGEST_PATH).join(", ")}</code>
          </p>
        )}
        <p class="caption">
          <Prose text={story.tell(at)} />
        </p>
        {node.branched_on !== null && options.length > 1 && (
          <p class="caption">
            <Select label="Branch on" value={node.branched_on} options={options} onChange={onPick} />
          </p>
        )}
        {isSolved && answer.value && <PictureGrid picture={answer.value} label="Relaxation" />}
        {isSolved && !answer.value && <Pending answer={answer} />}
      </div>
    </Card>
  );
}
