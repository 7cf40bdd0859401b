// A tree of nodes or of states, drawn. The keys are those of any tree: up and down, and left and right to fold.

import { useLayoutEffect, useMemo, useState } from "preact/hooks";

import { whole } from "../../format.ts";
import { useSize } from "../../ui/hooks.ts";
import { childrenOf, firstFolded, place, type Placed, sizesBelow } from "./layout.ts";
import { TreeMap } from "./TreeMap.tsx";

/** In ems: the width of a place, with and without names, and the heights of a level and of a node. */
const WIDTH = { named: 10.5, plain: 4.6 };
const LEVEL = 3.7;
const HEIGHT = 2.5;
const MARGIN = 0.6;

/** How one node looks. */
export interface Look {
  /** What leads to it: a name, which may be cut short, and then a few characters that never are. */
  name: string;
  choice: string;
  text: string;
  /** The CSS class of its fate. */
  tone: string;
  /** All of it, in a sentence. */
  label: string;
}

interface Props {
  label: string;
  parents: (number | null)[];
  lookOf: (node: number) => Look;
  named: boolean;
  /** The nodes after this one have not been visited yet. */
  last: number;
  chosen: number;
  onChoose: (node: number) => void;
}

export function Tree({ label, parents, lookOf, named, last, chosen, onChoose }: Props) {
  const children = useMemo(() => childrenOf(parents), [parents]);
  const folded = useMemo(() => firstFolded(children), [children]);
  const sizes = useMemo(() => sizesBelow(parents, last), [parents, last]);
  const [toggled, setToggled] = useState(new Map<number, boolean>());
  useLayoutEffect(() => setToggled(new Map()), [parents]);

  const above = new Set<number>();
  for (let node = parents[chosen] ?? null; node !== null; node = parents[node] ?? null) above.add(node);
  const isUnfolded = (node: number) => above.has(node) || (toggled.get(node) ?? node < folded);
  const toggle = (node: number) => setToggled(new Map(toggled).set(node, !isUnfolded(node)));

  // Nodes that are still to come keep their places, so that nothing moves as the tree grows.
  const placed = place(children, isUnfolded);
  const drawn = placed.filter(({ parent }) => (parent?.node ?? 0) <= last);
  const visited = drawn.filter(({ node }) => node <= last);
  const pitch = named ? WIDTH.named : WIDTH.plain;
  const [middle, top] = [({ x }: Placed) => (x + 0.5) * pitch, ({ depth }: Placed) => MARGIN + depth * LEVEL];
  const width = placed.reduce((most, { x }) => Math.max(most, x + 1), 0) * pitch;
  const height = placed.reduce((most, one) => Math.max(most, top(one)), 0) + LEVEL;
  const edges = (ends: Placed[]) =>
    ends.map(
      (end) => end.parent && `M${middle(end.parent)},${top(end.parent) + HEIGHT}L${middle(end)},${top(end)}`,
    );

  const { ref: box, width: room, em } = useSize();
  useLayoutEffect(() => {
    const scroller = box.current;
    const item = scroller?.querySelector<HTMLElement>("[aria-selected=true]");
    if (!scroller || !item) return;
    // Not scrollIntoView, which would also move the page around an embedded planner.
    const { offsetTop: y, offsetWidth, offsetHeight } = item;
    const x = item.offsetLeft + ((item.offsetParent as HTMLElement | null)?.offsetLeft ?? 0);
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = scroller;
    if (x < scrollLeft || x + offsetWidth > scrollLeft + clientWidth)
      scroller.scrollLeft = x - (clientWidth - offsetWidth) / 2;
    if (y < scrollTop || y + 2 * offsetHeight > scrollTop + clientHeight)
      scroller.scrollTop = y - clientHeight / 2;
    if (scroller.matches(":focus-within")) item.focus({ preventScroll: true });
  }, [chosen, parents, named, toggled]);

  const onKeyDown = (event: KeyboardEvent) => {
    const at = visited.findIndex(({ node }) => node === chosen);
    const canFold = (sizes[chosen] ?? 0) > 0;
    const go = (target: Placed | null | undefined) => target && onChoose(target.node);
    const keys: Partial<Record<string, () => unknown>> = {
      ArrowDown: () => go(visited[at + 1]),
      ArrowUp: () => go(visited[at - 1]),
      ArrowRight: () => canFold && (isUnfolded(chosen) ? go(visited[at + 1]) : toggle(chosen)),
      ArrowLeft: () => (canFold && isUnfolded(chosen) ? toggle(chosen) : go(visited[at]?.parent)),
      Enter: () => canFold && toggle(chosen),
      Home: () => go(visited[0]),
      End: () => go(visited.at(-1)),
    };
    const act = keys[event.key];
    if (!act || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    act();
  };

  function item(one: Placed) {
    const { node, parent, depth } = one;
    const { name, choice, text, tone, label } = lookOf(node);
    const style = { left: `${middle(one) - pitch / 2}em`, top: `${top(one)}em`, width: `${pitch}em` };
    const head = (
      <small>
        {named && <span class="name">{name}</span>}
        {choice}
      </small>
    );
    if (node > last)
      return (
        <div key={node} class="node open" style={style} aria-hidden="true">
          <div>{head}open</div>
        </div>
      );
    const [size, isFolded] = [sizes[node] ?? 0, !isUnfolded(node)];
    const siblings = (parent && children[parent.node]?.filter((other) => other <= last)) ?? [node];
    return (
      <div
        key={node}
        class={`node ${tone}`}
        style={style}
        role="treeitem"
        title={label}
        aria-label={size > 0 && isFolded ? `${label} ${whole(size)} more below.` : label}
        aria-level={depth + 1}
        aria-setsize={siblings.length}
        aria-posinset={siblings.indexOf(node) + 1}
        aria-expanded={size > 0 ? !isFolded : undefined}
        aria-selected={node === chosen}
        tabIndex={node === chosen ? 0 : -1}
        onClick={() => {
          if (size > 0 && (isFolded || node === chosen)) toggle(node);
          onChoose(node);
        }}
      >
        <div>
          {head}
          {text}
        </div>
        {size > 0 && isFolded && <span class="tag">+{whole(size)}</span>}
      </div>
    );
  }

  const path = visited.filter(({ node }) => node === chosen || above.has(node));
  return (
    <>
      {room > 0 && width * em > room && (
        <TreeMap
          visited={visited}
          size={[width / pitch, Math.floor(height / LEVEL)]}
          toneOf={(node) => lookOf(node).tone}
          chosen={chosen}
          onChoose={onChoose}
        />
      )}
      <div class="scroll tree-box" ref={box} key="box">
        <div class="tree" style={{ width: `${width}em`, height: `${height}em` }}>
          <svg viewBox={`0 0 ${width} ${height}`} aria-hidden="true">
            <path d={edges(drawn).join("")} />
            <path class="chosen" d={edges(path).join("")} />
          </svg>
          <div role="tree" aria-label={label} onKeyDown={onKeyDown}>
            {drawn.map(item)}
          </div>
        </div>
      </div>
    </>
  );
}
