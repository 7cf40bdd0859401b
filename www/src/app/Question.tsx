// The heading and the question that a link or an element carries.

import { useWorkspace } from "../ui/hooks.ts";
import { lazy } from "../ui/Lazy.tsx";

const SimpleText = lazy(async () => (await import("../ui/Markdown.tsx")).SimpleText);

export function Question() {
  const { heading, question } = useWorkspace().framing.value;
  if (!heading && !question) return null;
  return (
    <section class="question scroll" aria-label="Question" tabIndex={0}>
      {heading && <h2>{heading}</h2>}
      {question && <SimpleText text={question} />}
    </section>
  );
}
