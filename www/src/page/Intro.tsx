// What the task on show is: an example's idea, or where a draft is kept.

import { shorten } from "../format.ts";
import { nameAfter } from "../state/definitions.ts";
import type { Draft } from "../state/drafts.ts";
import { useWorkspace } from "../ui/hooks.ts";
import { Prose } from "../ui/Prose.tsx";
import type { Library } from "./library.ts";

const LONGEST_NAME = 60;
/** Enough to hold a problem's first line, after its comments. */
const OPENING = 10_000;

export const titleOf = ({ texts, name }: Draft) =>
  shorten(
    name ?? nameAfter("problem", texts.problem.slice(0, OPENING)) ?? "untitled",
    name ? LONGEST_NAME : 30,
  );

function DraftIntro({ library, draft }: { library: Library; draft: Draft }) {
  return (
    <div class="intro draft">
      <input
        key={draft.id}
        type="text"
        aria-label="Draft name"
        placeholder="Name this draft"
        maxLength={LONGEST_NAME}
        defaultValue={draft.name ?? ""}
        onInput={({ currentTarget }) => library.rename(currentTarget.value)}
      />
      <button class="quiet" onClick={() => library.pick("new")}>
        New task
      </button>
      <button
        class="quiet"
        onClick={() => confirm(`Delete the draft “${titleOf(draft)}”?`) && library.removeShown()}
      >
        Delete draft
      </button>
      <p class="muted">Saved in this browser as you type, and listed under Task.</p>
    </div>
  );
}

export function Intro({ library }: { library: Library }) {
  const shown = library.shown.value;
  const { framing, concealed } = useWorkspace();
  const { heading, question, present, readonly } = framing.value;
  // A lecturer's words take the place of ours, and an example's idea would give an exercise away.
  if (shown.kind === "example" && !question && !concealed.value) {
    return (
      <p class="intro">
        {!heading && <strong>{shown.work.title}.</strong>} <Prose text={shown.work.idea} />
      </p>
    );
  }
  if (present || readonly || shown.kind === "example") return null;
  if (shown.kind === "draft") return <DraftIntro library={library} draft={shown.work} />;
  if (heading || question) return null;
  const [title, note] = {
    link: ["A task from a link", "If you edit it, it becomes a new draft in this browser."],
    new: ["A new task", "Change this skeleton or paste over it, and it becomes a draft in this browser."],
    file: [
      shown.kind === "file" ? shown.name : "",
      "An edit counts for Solve all, and the file on disk stays as it is.",
    ],
  }[shown.kind];
  return (
    <p class="intro">
      <strong>{title}.</strong> {note}
    </p>
  );
}
