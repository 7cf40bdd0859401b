// Goes through the nodes of a tree in the order of their visit, one at a time or by itself.

import { useEffect, useState } from "preact/hooks";

import { whole } from "../../format.ts";

/** In milliseconds. A large tree plays faster, so that it ends within about `WHOLE_PLAY`. */
const SLOWEST = 900;
const FASTEST = 60;
const WHOLE_PLAY = 30_000;

/** The node that is chosen, and the last one that has been visited. At first that is the whole tree. */
export function useCursor(total: number) {
  const [{ wanted, until }, set] = useState({ wanted: 0, until: Infinity });
  const last = Math.min(until, total - 1);
  return {
    total,
    last,
    chosen: Math.min(wanted, last),
    choose: (node: number) => set({ wanted: node, until }),
    /** Shows the tree as it was just after this node's visit. */
    visit: (node: number) => set({ wanted: node, until: node }),
    showAll: (node = wanted) => set({ wanted: node, until: Infinity }),
  };
}

export type Cursor = ReturnType<typeof useCursor>;

export function Player({ cursor, noun }: { cursor: Cursor; noun: string }) {
  const { total, last, chosen, visit, showAll } = cursor;
  const [playing, setPlaying] = useState(false);
  const end = total - 1;

  useEffect(() => {
    if (!playing) return undefined;
    const pause = Math.min(Math.max(WHOLE_PLAY / total, FASTEST), SLOWEST);
    const next = Math.min(last + Math.max(1, Math.round((total * pause) / WHOLE_PLAY)), end);
    const timer = setTimeout(
      () => (last === end ? setPlaying(false) : visit(next)),
      last === end ? 0 : pause,
    );
    return () => clearTimeout(timer);
  }, [playing, last, total]);

  const go = (node: number) => {
    setPlaying(false);
    if (node >= 0 && node <= end) visit(node);
  };
  const play = () => {
    if (!playing && last === end) visit(0);
    setPlaying(!playing);
  };
  // The buttons are not `disabled` at the ends, which would throw the keyboard's focus off them.
  return (
    <div class="player tools">
      <button aria-label={`Previous ${noun}`} aria-disabled={chosen === 0} onClick={() => go(chosen - 1)}>
        ‹
      </button>
      <button class="play" onClick={play}>
        {playing ? "Pause" : "Play"}
      </button>
      <button aria-label={`Next ${noun}`} aria-disabled={chosen === end} onClick={() => go(chosen + 1)}>
        ›
      </button>
      <input
        type="range"
        aria-label={`Visited ${noun}s`}
        min={1}
        max={total}
        value={last + 1}
        onInput={({ currentTarget }) => go(currentTarget.valueAsNumber - 1)}
      />
      <span class="muted">
        {whole(last + 1)} of {whole(total)}
      </span>
      <button
        aria-disabled={last === end}
        onClick={() => {
          setPlaying(false);
          showAll();
        }}
      >
        Whole tree
      </button>
    </div>
  );
}
