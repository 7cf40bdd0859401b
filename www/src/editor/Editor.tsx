// One CodeMirror editor, kept in step with one of the workspace's texts.

import { Annotation, Compartment, EditorState, StateEffect } from "@codemirror/state";
import { EditorView, lineNumbers, placeholder } from "@codemirror/view";
import type { ComponentChildren } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";

import type { Diagnostic } from "../core/report.ts";
import type { Workspace } from "../state/workspace.ts";
import { useWorkspace } from "../ui/hooks.ts";
import type { Texts } from "../worker/protocol.ts";
import { colours } from "./colours.ts";
import { theme } from "./theme.ts";
import { offsetOf, underline } from "./underlines.ts";

type File = keyof Texts;
const LABELS = { domain: "Domain", problem: "Problem" };
const fromOutside = Annotation.define<true>();
const access = new Compartment();
/** An insertion of more characters than this was pasted or opened, and not typed. */
const LONGEST_TYPED = 40;
/** Editors whose last change was typing. Their first error may be far away, and the cursor must stay in view. */
const typedIn = new WeakSet<EditorView>();

/** Not CodeMirror's `scrollIntoView`, which would also move the page around the editor. */
function scrollTo(view: EditorView, offset: number) {
  const box = view.scrollDOM;
  const { top, bottom } = view.lineBlockAt(offset);
  if (top < box.scrollTop || bottom > box.scrollTop + box.clientHeight)
    box.scrollTop = top - box.clientHeight / 2;
  const left = view.lineWrapping
    ? 0
    : (offset - view.state.doc.lineAt(offset).from) * view.defaultCharacterWidth;
  // The line must be drawn before there is anything to scroll sideways to.
  requestAnimationFrame(
    () => (box.scrollLeft = left > 0.7 * box.clientWidth ? left - box.clientWidth / 2 : 0),
  );
}

function createView(host: HTMLElement, workspace: Workspace, file: File) {
  let shown = workspace.texts.peek()[file];
  const view: EditorView = new EditorView({
    // In a shadow root CodeMirror needs no <style> element, which a strict security policy forbids.
    parent: host.shadowRoot ?? host.attachShadow({ mode: "open" }),
    doc: shown,
    extensions: [
      [lineNumbers(), colours, theme],
      placeholder(`Type, paste or drop a PDDL ${file}.`),
      access.of([]),
      EditorView.contentAttributes.of({ "aria-label": LABELS[file], tabindex: "0" }),
      EditorView.updateListener.of(({ docChanged, changes, state, transactions }) => {
        if (!docChanged) return;
        typedIn.add(view);
        changes.iterChangedRanges(
          (_from, _to, start, end) => end - start > LONGEST_TYPED && typedIn.delete(view),
        );
        if (transactions.some((change) => change.annotation(fromOutside))) return;
        shown = state.doc.toString();
        workspace.edit({ [file]: shown });
      }),
    ],
  });

  let loading: Promise<void> | undefined;
  const equip = () =>
    (loading ??= import("./editing.ts").then(
      ({ editing }) =>
        view.dispatch({ effects: StateEffect.appendConfig.of(editing(() => workspace.texts.peek())) }),
      // Plain typing works without it.
      () => (loading = undefined),
    ));
  view.contentDOM.addEventListener("focus", () => void equip());

  // Waits for the history, so that the change can be undone.
  const follow = async () => {
    await equip();
    const text = workspace.texts.peek()[file];
    if (text === shown) return;
    shown = text;
    view.dispatch({
      changes: { from: 0, to: view.state.doc.length, insert: text },
      annotations: fromOutside.of(true),
    });
  };
  const generation = workspace.generation.peek();
  const unsubscribe = workspace.texts.subscribe(({ [file]: text }) => {
    if (text !== shown && generation === workspace.generation.peek()) void follow();
  });
  return { view, unsubscribe };
}

interface Props {
  file: File;
  /** Absent while the text is ahead of the last check. The old marks then move with it. */
  diagnostics: Diagnostic[] | undefined;
  wrap: boolean;
  /** Of the height that the two editors have. */
  share: number;
  /** Beside the heading. */
  children?: ComponentChildren;
}

export function Editor({ file, diagnostics, wrap, share, children }: Props) {
  const workspace = useWorkspace();
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>();
  const [readOnly, place] = [workspace.readOnly.value, workspace.place.value];

  useLayoutEffect(() => {
    if (!host.current) return;
    const { view, unsubscribe } = createView(host.current, workspace, file);
    editor.current = view;
    return () => {
      unsubscribe();
      view.destroy();
    };
  }, [workspace, file]);

  useLayoutEffect(() => {
    const effects = access.reconfigure([
      EditorState.readOnly.of(readOnly),
      wrap ? EditorView.lineWrapping : [],
    ]);
    editor.current?.dispatch({ effects });
  }, [readOnly, wrap]);

  useEffect(() => {
    const [view, own] = [editor.current, diagnostics?.filter((one) => one.file === file)];
    if (!view || !own) return;
    void underline(view, own);
    const error = own.find(({ severity }) => severity === "error");
    if (error?.line && !(view.hasFocus && typedIn.has(view)))
      scrollTo(view, offsetOf(view.state.doc, error.line, error.column ?? 1));
  }, [diagnostics, file]);

  useEffect(() => {
    const view = editor.current;
    if (!view || place?.file !== file) return;
    const anchor = offsetOf(view.state.doc, place.line, place.column);
    if (place.enter) {
      view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { yMargin: 40 }) });
      view.focus();
    } else scrollTo(view, anchor);
    workspace.place.value = null;
  }, [place, file]);

  return (
    <div class={`card editor ${file}`} data-file={file} style={{ "--share": share }}>
      <h2>
        {LABELS[file]} {readOnly && <span class="tag">read-only</span>}
      </h2>
      {children}
      <div class="text" ref={host} />
    </div>
  );
}
