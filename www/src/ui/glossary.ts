// The entries of docs/glossary.md, and where their names stand in a text.

import source from "../../../docs/glossary.md" with { type: "text" };

/** Its words are in nearly every sentence, so they are not marked where they stand. */
const UNMARKED_SECTION = "Basics";

export interface Entry {
  name: string;
  /** With backticks and asterisks. */
  meaning: string;
}

const [words, symbols] = [new Map<string, Entry>(), new Map<string, Entry>()];

for (const section of source.split(/^## /m).filter((text) => !text.startsWith(UNMARKED_SECTION))) {
  for (const [, heading = "", meaning = ""] of section.matchAll(/^### (.+)\s+([^#]+)/gm)) {
    const names = heading.split(", ");
    const entry = { name: names[0] ?? "", meaning: meaning.trim().replace(/\s+/g, " ") };
    if (heading.startsWith("`")) symbols.set(heading.slice(1, -1), entry);
    else for (const name of names) words.set(name.toLowerCase(), entry);
  }
}

const longestFirst = [...words.keys()].sort((one, other) => other.length - one.length);
const anyWord = longestFirst.map((word) => word.replaceAll("*", "\\*")).join("|");
/** A name of the task stands in parentheses, and is passed over even if it is spelt like a term. */
const WORD = new RegExp(`\\([^()]*\\)|(?<![\\w-])(${anyWord})s?(?![\\w-])`, "gi");
/** A column before its index, a bound at the end of the text before its subscript, and the paper's own signs. */
const SYMBOL = /((?<![\w-])(?:[a-z]+(?=\[)|[Mm]$|I(?=\(v\)))|ā|a̲|Σ k)/g;

export interface Piece {
  text: string;
  entry?: Entry;
}

function split(text: string, pattern: RegExp, lookUp: (name: string) => Entry | undefined) {
  const pieces: Piece[] = [];
  let end = 0;
  for (const { 0: found, 1: name, index } of text.matchAll(pattern)) {
    const entry = name === undefined ? undefined : lookUp(name);
    if (!entry || pieces.some((piece) => piece.entry === entry)) continue;
    pieces.push({ text: text.slice(end, index) }, { text: found, entry });
    end = index + found.length;
  }
  return [...pieces, { text: text.slice(end) }];
}

/** The text in pieces, with an entry for the first use of each term. */
export const findWords = (text: string) => split(text, WORD, (name) => words.get(name.toLowerCase()));
export const findSymbols = (text: string) => split(text, SYMBOL, (name) => symbols.get(name));

/** Tells of each text in turn whether all its terms stood in those before. */
export function repetitions(find: (text: string) => Piece[]) {
  const seen = new Set<Entry | undefined>([undefined]);
  return (text: string) => {
    const before = seen.size;
    for (const { entry } of find(text)) seen.add(entry);
    return seen.size === before;
  };
}
