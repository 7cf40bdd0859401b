// Which task the page shows: an example, a link, a file, a skeleton or a draft. Editing any but the last starts
// a new draft, and so does opening a file, so nothing that is loaded ever overwrites the user's work.

import { batch, signal } from "@preact/signals";

import { messageOf } from "../format.ts";
import { nameAfter } from "../state/definitions.ts";
import { type Draft, Drafts, stored } from "../state/drafts.ts";
import { type Example, EXAMPLES } from "../state/examples.ts";
import { type Framing, NO_FRAMING } from "../state/framing.ts";
import { exampleLink, readLink } from "../state/link.ts";
import { sameSettings, type Work } from "../state/settings.ts";
import type { Edit, Workspace } from "../state/workspace.ts";
import { sameTexts, type Texts } from "../worker/protocol.ts";
import { SKELETON } from "./skeleton.ts";

const LAST_SHOWN = "milplan:shown";

export type Shown =
  | { kind: "example"; work: Example }
  | { kind: "draft"; work: Draft }
  | { kind: "file"; work: Work; name: string }
  | { kind: "link" | "new"; work: Work };

export function keyOf(shown: Shown) {
  if (shown.kind === "example") return `example:${shown.work.name}`;
  return shown.kind === "draft" ? `draft:${shown.work.id}` : shown.kind;
}

const domainName = ({ domain, problem }: Texts) =>
  (nameAfter("domain", domain) ?? nameAfter("domain", problem))?.toLowerCase();

export class Library {
  private readonly store = new Drafts("milplan:draft:");
  readonly drafts = signal(this.store.all());
  readonly shown = signal<Shown>({ kind: "example", work: EXAMPLES[0] });
  /** Whether the user chose the engine. One that came with a task is for that task's domain only. */
  private chosen = false;
  private domain: string | undefined;

  constructor(private readonly workspace: Workspace) {
    workspace.onEdit = (edit) => this.keep(edit);
    workspace.onShow = ({ name }) => {
      this.meet(true);
      this.shown.value = { kind: "file", work: workspace.work, name };
      this.writeAddress();
    };
    // A tab comes back to its own task, and a new tab to the one shown last in any.
    const last = stored(() => sessionStorage.getItem(LAST_SHOWN) ?? localStorage.getItem(LAST_SHOWN));
    this.choose(last ?? "");
    if (last && !location.hash) this.writeAddress();
    addEventListener("hashchange", () => void this.followLink());
    addEventListener("storage", () => (this.drafts.value = this.store.all()));
  }

  async followLink() {
    try {
      const link = await readLink(location.hash);
      if (!link) return;
      const example = EXAMPLES.find(({ name }) => name === link.example);
      this.show(
        example ? { kind: "example", work: example } : { kind: "link", work: link },
        link,
        link.framing,
      );
      this.chosen = !!example && example.settings.engine !== link.settings.engine;
    } catch (error) {
      this.workspace.notice.value = messageOf(error);
    }
  }

  /** Follows a link of the lesson. A run on the same task stays, since one exercise goes on from another. */
  async visit(fragment: string) {
    const { workspace } = this;
    const link = await readLink(fragment);
    const example = EXAMPLES.find(({ name }) => name === link?.example);
    if (!link || !example) return;
    const framing = { ...link.framing, present: workspace.framing.value.present };
    const isSame =
      sameTexts(link.texts, workspace.texts.value) && sameSettings(link.settings, workspace.settings.value);
    batch(() => {
      this.shown.value = { kind: "example", work: example };
      if (isSame && !workspace.stale.value) workspace.frame(framing);
      else this.show(this.shown.value, link, framing);
    });
    this.remember();
  }

  /** Shows the user's choice from the list. */
  pick(key: string) {
    this.choose(key);
    this.remember();
  }

  rename(name: string) {
    if (this.shown.value.kind === "draft") this.save({ name: name.trim() || undefined }, true);
  }

  removeShown() {
    const shown = this.shown.value;
    if (shown.kind === "draft") this.store.remove(shown.work.id);
    this.drafts.value = this.store.all();
    this.pick("");
  }

  private choose(key: string) {
    const all: Shown[] = [
      { kind: "new", work: SKELETON },
      ...EXAMPLES.map((work): Shown => ({ kind: "example", work })),
      ...this.store.all().map((work): Shown => ({ kind: "draft", work })),
    ];
    const shown = all.find((shown) => keyOf(shown) === key) ?? { kind: "example", work: EXAMPLES[0] };
    const draft = shown.kind === "draft" ? shown.work : undefined;
    const { present } = this.workspace.framing.value;
    this.show(shown, shown.work, {
      ...(draft?.framing ?? NO_FRAMING),
      present: present && shown.kind !== "new",
    });
    this.chosen = draft?.chosen ?? false;
  }

  private show(shown: Shown, work: Work, framing: Framing) {
    batch(() => {
      this.shown.value = shown;
      this.workspace.frame(framing);
      this.workspace.load(work);
    });
    this.chosen = false;
    this.domain = domainName(work.texts);
  }

  /** A new domain leaves behind the engine and the question that came with the old one. */
  private meet(isFile: boolean) {
    const { workspace } = this;
    const name = domainName(workspace.texts.value);
    const isOtherFile = isFile && workspace.texts.value.domain !== this.shown.value.work.texts.domain;
    if (name === undefined || (name === this.domain && !isOtherFile)) return;
    this.domain = name;
    workspace.frame({ ...NO_FRAMING, present: workspace.framing.value.present });
    if (!this.chosen && workspace.settings.value.engine !== "auto")
      workspace.settings.value = { ...workspace.settings.value, engine: "auto" };
  }

  private keep(edit: Edit) {
    const shown = this.shown.value;
    if (edit === "engine") this.chosen = true;
    if (edit === "text" || edit === "file") this.meet(edit === "file");
    if (shown.kind === "draft" || !sameTexts(this.workspace.texts.value, shown.work.texts))
      this.save({}, edit !== "file");
    else if (shown.kind === "example") this.writeAddress();
  }

  /** With `inPlace`, a draft on show is updated. Otherwise it stays, beside a new one. */
  private save(fields: Partial<Draft>, inPlace: boolean) {
    const [shown, { work }] = [this.shown.value, this.workspace];
    const before = shown.kind === "draft" && inPlace ? shown.work : undefined;
    // If another tab has changed this draft, both versions are kept.
    const ours = before && this.store.get(before.id)?.saved === before.saved;
    const id = ours ? before.id : crypto.getRandomValues(new Uint32Array(2)).join("-");
    const own = { name: before?.name, chosen: this.chosen, framing: this.framing };
    const draft = { ...work, ...own, ...fields, id, saved: Date.now() };
    const warning = this.store.save(draft);
    if (warning) this.workspace.notice.value = warning;
    this.drafts.value = [draft, ...this.drafts.value.filter((other) => other.id !== id)];
    this.shown.value = { kind: "draft", work: draft };
    this.remember();
  }

  /** What a reload should bring back. An exercise whose solution has been shown is over. */
  private get framing(): Framing {
    const { framing, concealed } = this.workspace;
    return { ...framing.value, present: false, exercise: concealed.value ? framing.value.exercise : null };
  }

  private remember() {
    const key = keyOf(this.shown.value);
    stored(() => [sessionStorage, localStorage].map((storage) => storage.setItem(LAST_SHOWN, key)));
    this.writeAddress();
  }

  /** An example's address is its link. Any other task has none, or a reload would show the link before it. */
  private writeAddress() {
    const [shown, { settings }] = [this.shown.value, this.workspace];
    const fragment = shown.kind === "example" ? exampleLink(shown.work, settings.value, this.framing) : "";
    if (location.hash !== fragment)
      stored(() => history.replaceState(null, "", location.href.replace(/#.*|$/, fragment)));
  }
}
