// The shape of a tree that is too large for its box, in a strip above it. A click goes to the nearest node.

import type { Placed } from "./layout.ts";

const TONES = ["infeasible", "pruned", "pruned_by_parent", "incumbent"];

interface Props {
  visited: Placed[];
  /** The whole tree's extent, in places and in levels. */
  size: [number, number];
  toneOf: (node: number) => string;
  chosen: number;
  onChoose: (node: number) => void;
}

export function TreeMap({ visited, size: [width, height], toneOf, chosen, onChoose }: Props) {
  const at = ({ x, depth }: Placed) => `${x + 0.5},${depth + 0.5}`;
  // A line of no length with round ends is a dot that keeps its size, however the strip is stretched.
  const dots = (test: (node: number) => boolean) =>
    visited.map((one) => (test(one.node) ? `M${at(one)}h0` : "")).join("");

  const pick = ({ currentTarget, clientX, clientY }: MouseEvent) => {
    const box = (currentTarget as Element).getBoundingClientRect();
    const distance = ({ x, depth }: Placed) =>
      Math.hypot(
        box.left + ((x + 0.5) * box.width) / width - clientX,
        box.top + ((depth + 0.5) * box.height) / height - clientY,
      );
    onChoose(visited.reduce((best, one) => (distance(one) < distance(best) ? one : best)).node);
  };

  return (
    <svg
      class="tree-map"
      viewBox={`0 0 ${width} ${height}`}
      preserveAspectRatio="none"
      aria-hidden="true"
      onClick={pick}
    >
      <path
        class="edges"
        d={visited.map((one) => (one.parent ? `M${at(one.parent)}L${at(one)}` : "")).join("")}
      />
      <path class="chosen" d={dots((node) => node === chosen)} />
      {TONES.map((tone) => (
        <path class={tone} d={dots((node) => toneOf(node) === tone)} />
      ))}
    </svg>
  );
}
