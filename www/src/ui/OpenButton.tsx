// Opens PDDL files from disk, or all those of a folder.

import { useRef } from "preact/hooks";

import { openFiles } from "../state/files.ts";
import { useWorkspace } from "./hooks.ts";

export function OpenButton({ folder = false }: { folder?: boolean }) {
  const workspace = useWorkspace();
  const input = useRef<HTMLInputElement>(null);
  const onClick = () => {
    if (!input.current) return;
    input.current.webkitdirectory = folder;
    input.current.click();
  };
  return (
    <>
      <button
        title="A domain and one or many problems. Files and folders can also be dropped on the page"
        onClick={onClick}
      >
        {folder ? "Open a folder" : "Open files"}
      </button>
      <input
        ref={input}
        type="file"
        multiple
        hidden
        onChange={({ currentTarget }) => {
          void openFiles(workspace, [...(currentTarget.files ?? [])]);
          currentTarget.value = "";
        }}
      />
    </>
  );
}
