// The views of a run, as tabs. The overview holds the three that matter most; the others load when opened.

import { useId } from "preact/hooks";

import { useWorkspace } from "../ui/hooks.ts";
import { Tabs } from "../ui/Tabs.tsx";
import { tabsOf } from "./tabs.ts";

export function Results() {
  const workspace = useWorkspace();
  const id = useId();
  const tabs = tabsOf(workspace);
  const open = tabs.find(({ view }) => view === workspace.view.value) ?? tabs[0];
  if (!open) return null;
  // These follow the editors, and the table of problems outlives the task that one of its rows opens.
  const isLive = ["exercise", "simulator", "problems"].includes(open.view);
  const task = open.view === "problems" ? "" : workspace.generation.value;

  return (
    <>
      <Tabs
        label="Views"
        tabs={tabs}
        open={open}
        controls={id}
        onChoose={({ view }) => (workspace.view.value = view)}
      />
      <div
        key={`${open.view} ${task}`}
        id={id}
        role="tabpanel"
        aria-label={`${open.title} view`}
        class={`view ${workspace.stale.value && !isLive ? "stale" : ""}`}
      >
        <open.Content />
      </div>
    </>
  );
}
