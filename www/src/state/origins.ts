// The place in the PDDL that a row of a model comes from, by the names that the row holds.
//
// The ground task keeps no places, but it keeps the names of actions, facts and fluents as they were written.

import type { Row } from "../core/views.ts";
import type { Texts } from "../worker/protocol.ts";
import { withoutComments } from "./definitions.ts";

export interface Origin {
  file: keyof Texts;
  line: number;
  column: number;
}

/** The families whose rows come from a part of the problem, or of an action. */
const OF_INIT = /^initial_/;
const OF_GOAL = /goal/;
const OF_PRECONDITION = /condition$|^(need|worst|last_run|branch|persist|consume|count_(site|enough))/;
const OF_EFFECT = /effect$|^(product|conditional|cause|consequence|count_(sum|conditional))$/;

/** A ground name such as `(drive a b)`, and one that a column of an action holds. */
const NAMES = /\(([^\s()]+)/g;
const ACTIONS = /(?:\b[unb]\[|#)\(([^\s()]+)/g;

const heads = (text: string, pattern: RegExp) => [
  ...new Set([...text.matchAll(pattern)].map(([, head = ""]) => head)),
];

interface Word {
  text: string;
  offset: number;
}

/** The words of one top-level part of a definition, such as `(:goal …)`. */
interface Section {
  file: keyof Texts;
  words: Word[];
}

function sectionsOf(file: keyof Texts, text: string) {
  const sections: Section[] = [];
  let depth = 0;
  for (const { 0: word, index } of withoutComments(text).matchAll(/[()]|[^\s()]+/g)) {
    if (word === "(" && ++depth === 2) sections.push({ file, words: [] });
    else if (word === ")") depth--;
    else if (word !== "(" && depth >= 2)
      sections.at(-1)?.words.push({ text: word.toLowerCase(), offset: index });
  }
  return sections;
}

/** The first word of a part that is one of the names, or else the part's own keyword. */
function mention({ words }: Section, keyword: string, names: string[]) {
  const start = words.findIndex(({ text }) => text === keyword);
  if (start < 0) return undefined;
  const rest = words.slice(start + 1);
  const end = rest.findIndex(({ text }) => text.startsWith(":"));
  return rest.slice(0, end < 0 ? undefined : end).find(({ text }) => names.includes(text)) ?? words[start];
}

/** Reads the texts once, for any number of rows. A row that names nothing has no origin. */
export function originsIn(texts: Texts) {
  const sections = (["domain", "problem"] as const).flatMap((file) => sectionsOf(file, texts[file]));
  const section = (keyword: string, name?: string) =>
    sections.find(({ words }) => words[0]?.text === keyword && (!name || words[1]?.text === name));

  function find(family: string, { name, text }: Row): [Section | undefined, Word | undefined] {
    const [named, running] = [heads(name, NAMES), heads(text, ACTIONS)];
    const symbols = heads(`${name} ${text.replace(ACTIONS, "")}`, NAMES);
    const part = OF_INIT.test(family) ? ":init" : OF_GOAL.test(family) ? ":goal" : null;
    if (part) {
      const found = section(part);
      return [found, found && mention(found, part, symbols)];
    }
    const declares = (keyword: string, symbol: string) =>
      section(keyword)?.words.some((word) => word.text === symbol);
    const isSymbol = (head: string) => declares(":predicates", head) || declares(":functions", head);
    const own = named.find((head) => running.includes(head) || !isSymbol(head));
    const actor = own ?? (running.length === 1 ? running[0] : undefined);
    const action = actor === undefined ? undefined : section(":action", actor);
    if (action) {
      const keyword = OF_PRECONDITION.test(family) ? ":precondition" : OF_EFFECT.test(family) && ":effect";
      return [action, (keyword ? mention(action, keyword, symbols) : undefined) ?? action.words[1]];
    }
    const [symbol = ""] = symbols;
    const keyword = [":functions", ":predicates"].find((keyword) => declares(keyword, symbol)) ?? "";
    const declaration = section(keyword);
    return [declaration, declaration && mention(declaration, keyword, [symbol])];
  }

  return (family: string, row: Row): Origin | undefined => {
    const [found, word] = find(family, row);
    if (!found || !word) return undefined;
    const lines = texts[found.file].slice(0, word.offset).split(/\r\n?|\n/);
    return { file: found.file, line: lines.length, column: Array.from(lines.at(-1) ?? "").length + 1 };
  };
}
