// A bar between two parts, which a pointer or the arrow keys move.

const [LEAST, MOST, NUDGE] = [15, 85, 3];

interface Props {
  label: string;
  /** A `vertical` bar moves sideways. */
  orientation: "vertical" | "horizontal";
  /** The first part's share, in percent. */
  share: number;
  /** Where the two parts begin and end, in the window's pixels. */
  span: (bar: HTMLElement) => [number, number];
  onChange: (share: number) => void;
}

export function Splitter({ label, orientation, share, span, onChange }: Props) {
  const move = (to: number) => onChange(Math.round(10 * Math.min(Math.max(to, LEAST), MOST)) / 10);
  return (
    <div
      class="splitter"
      role="separator"
      aria-label={label}
      aria-orientation={orientation}
      aria-valuenow={Math.round(share)}
      tabIndex={0}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={({ currentTarget, pointerId, clientX, clientY }) => {
        if (!currentTarget.hasPointerCapture(pointerId)) return;
        const [start, end] = span(currentTarget);
        move((100 * ((orientation === "vertical" ? clientX : clientY) - start)) / (end - start));
      }}
      onKeyDown={(event) => {
        const by = { ArrowLeft: -NUDGE, ArrowUp: -NUDGE, ArrowRight: NUDGE, ArrowDown: NUDGE }[event.key];
        if (by === undefined) return;
        event.preventDefault();
        move(share + by);
      }}
    />
  );
}
