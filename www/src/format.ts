// Numbers and words for people.

const MINUS = "−";

/** At most `digits` significant digits, though a whole number of moderate size is never rounded. */
export function number(value: number, digits = 12) {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(digits));
  const text =
    size >= 10 ** (digits + 3) || (size > 0 && size < 1e-4)
      ? rounded.toExponential().replace("e+", "e")
      : String(Number.isInteger(value) ? value : rounded);
  return text.replace(/^-/, MINUS);
}

export const lowest = (value: number | null, digits?: number) =>
  value === null ? `${MINUS}∞` : number(value, digits);
export const highest = (value: number | null, digits?: number) =>
  value === null ? "∞" : number(value, digits);

export const whole = (value: number) => value.toLocaleString("en-US");

export const count = (amount: number, noun: string) => `${whole(amount)} ${noun}${amount === 1 ? "" : "s"}`;

export function duration(seconds: number) {
  if (seconds < 0.0005) return "< 1 ms";
  return seconds < 0.9995 ? `${Math.round(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`;
}

export function percent(part: number, total: number) {
  return `${number((100 * part) / Math.abs(total), 2)}%`;
}

export const shorten = (text: string, length: number) =>
  text.length > length ? `${text.slice(0, length - 1)}…` : text;

/** What Chromium, Firefox and Safari say of a module that they could not fetch. */
const FAILED_IMPORT = /dynamically imported module|Importing a module script failed/;
const RELOAD = "A part of milplan could not be fetched. If it has been updated, reload the page.";

export function messageOf(error: unknown) {
  if (error instanceof TypeError && FAILED_IMPORT.test(error.message)) return RELOAD;
  return error instanceof Error ? error.message : String(error);
}
