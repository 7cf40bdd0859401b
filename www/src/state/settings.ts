// What a user chooses about a run, and how links, drafts and attributes spell it.
//
// A new setting goes in `Settings`, the default and the three functions that read and write it, and in the
// element's `observedAttributes`. Links, drafts, Share and embed.html then carry it.

import type { Engine, Heuristic, Options } from "../core/binding.ts";
import type { Texts } from "../worker/protocol.ts";

export const ENGINES: Record<Engine, string> = {
  auto: "Automatic",
  paper: "The paper",
  milp: "Strong MILP",
  search: "A* search",
};

export const HEURISTICS: Record<Heuristic, string> = {
  lmcut: "LM-cut",
  pdb: "pattern databases",
  blind: "blind",
  rmax: "rmax",
  lma: "landmarks",
  ip: "counting",
  "ip-prop": "counting, facts only",
};

export interface Settings {
  engine: Engine;
  heuristic: Heuristic;
  /** In seconds. */
  timeLimit: number;
}

export interface Work {
  texts: Texts;
  settings: Settings;
}

export const DEFAULT_SETTINGS: Settings = { engine: "auto", heuristic: "lmcut", timeLimit: 30 };
const LONGEST_LIMIT = 86_400;

/** Looks up a field of a link or a draft, or an attribute. */
export type Fields = (name: string) => string | null;

export const isKey = <T extends object>(table: T, key: string | null): key is keyof T & string =>
  key !== null && Object.hasOwn(table, key);

/** Takes what is valid from `get`, and the rest from `base`. */
export function readSettings(get: Fields, base = DEFAULT_SETTINGS): Settings {
  const [engine, heuristic, seconds] = [get("engine"), get("heuristic"), Number(get("time-limit"))];
  return {
    engine: isKey(ENGINES, engine) ? engine : base.engine,
    heuristic: isKey(HEURISTICS, heuristic) ? heuristic : base.heuristic,
    timeLimit: seconds > 0 ? Math.min(seconds, LONGEST_LIMIT) : base.timeLimit,
  };
}

export function writeSettings({ engine, heuristic, timeLimit }: Settings): Record<string, string> {
  return { engine, ...(engine === "search" && { heuristic }), "time-limit": String(timeLimit) };
}

export const sameSettings = (one: Settings, other: Settings) =>
  JSON.stringify(writeSettings(one)) === JSON.stringify(writeSettings(other));

/** A run keeps its time limit itself. */
export function optionsOf({ engine, heuristic }: Settings): Options {
  return { engine, ...(engine === "search" && { heuristic }) };
}
