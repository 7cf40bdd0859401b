// Where the nodes of a tree go. Subtrees are pushed together until their outlines touch, and a parent stands
// over the middle of its children. In a large tree it stands over the first, so that a dive stays in view.
// A node is its number, and a parent's number is below its children's.

/** About this many nodes are drawn before the user unfolds any. */
const MOST_UNFOLDED = 250;
/** A tree of more nodes than this counts as large. */
const MOST_CENTRED = 30;

export interface Placed {
  node: number;
  parent: Placed | null;
  /** In places, from the left edge. */
  x: number;
  depth: number;
}

/** The least and the greatest x of a subtree at each depth, the deepest first, relative to its root. */
type Outline = { left: number; right: number }[];

export function childrenOf(parents: (number | null)[]) {
  const children = parents.map((): number[] => []);
  for (const [node, parent] of parents.entries()) if (parent !== null) children[parent]?.push(node);
  return children;
}

/** The nodes below this number start unfolded: the earliest, as many as can be drawn. */
export function firstFolded(children: number[][]) {
  let drawn = 1;
  const first = children.findIndex((own, node) => (drawn += own.length) > MOST_UNFOLDED && node > 0);
  return first < 0 ? children.length : first;
}

/** How many of the nodes up to `last` lie below each node. */
export function sizesBelow(parents: (number | null)[], last: number) {
  const sizes = parents.map(() => 0);
  for (let node = Math.min(last, parents.length - 1); node > 0; node--) {
    const parent = parents[node] ?? 0;
    sizes[parent] = (sizes[parent] ?? 0) + (sizes[node] ?? 0) + 1;
  }
  return sizes;
}

/** Moves `next` to the right of `all`, merges the two outlines, and says how far it went. */
function pushBeside(all: Outline, next: Outline): [Outline, number] {
  let shift = 0;
  for (let depth = 1; depth <= Math.min(all.length, next.length); depth++)
    shift = Math.max(shift, (all.at(-depth)?.right ?? 0) + 1 - (next.at(-depth)?.left ?? 0));
  const merged = Array.from({ length: Math.max(all.length, next.length) }, (_, at) => {
    const [one, other] = [all.at(-at - 1), next.at(-at - 1)];
    return {
      left: one?.left ?? (other?.left ?? 0) + shift,
      right: other ? other.right + shift : (one?.right ?? 0),
    };
  });
  return [merged.reverse(), shift];
}

/** The nodes that no folded node hides, each before its subtree. */
export function place(children: number[][], isUnfolded: (node: number) => boolean) {
  const below = (node: number) => (isUnfolded(node) ? (children[node] ?? []) : []);
  const placed: Placed[] = [];
  const waiting: Placed[] = [{ node: 0, parent: null, x: 0, depth: 0 }];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    placed.push(next);
    for (const node of below(next.node).toReversed())
      waiting.push({ node, parent: next, x: 0, depth: next.depth + 1 });
  }

  const [outlines, offsets] = [new Map<number, Outline>(), new Map<number, number>()];
  for (const { node } of placed.toReversed()) {
    let [all, shift]: [Outline, number] = [[], 0];
    for (const child of below(node)) {
      [all, shift] = pushBeside(all, outlines.get(child) ?? []);
      outlines.delete(child);
      offsets.set(child, shift);
    }
    const middle = children.length > MOST_CENTRED ? 0 : shift / 2;
    for (const child of below(node)) offsets.set(child, (offsets.get(child) ?? 0) - middle);
    const centred = all.map(({ left, right }) => ({ left: left - middle, right: right - middle }));
    outlines.set(node, [...centred, { left: 0, right: 0 }]);
  }

  const leftmost = (outlines.get(0) ?? []).reduce((least, { left }) => Math.min(least, left), 0);
  for (const one of placed) one.x = one.parent ? one.parent.x + (offsets.get(one.node) ?? 0) : -leftmost;
  return placed;
}
