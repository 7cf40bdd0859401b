// The licence notices of all that the site bundles: npm packages, and the crates in the WebAssembly module.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

export const NOTICES_FILE = "THIRD-PARTY-NOTICES.txt";

const LICENCE_FILE = /^(licen[cs]e|unlicense|copying|copyright|notice)/i;
/** The licences whose terms the notices hold anyway, as they are milplan's. */
const OWN_LICENCE = /^(MIT|Apache-2\.0)( OR (MIT|Apache-2\.0))?$/;
const WASM_BUILD = ["--locked", "--no-default-features", "--features=browser"];
const WASM_TARGET = "wasm32-unknown-unknown";

interface Package {
  name: string;
  version: string;
  license: string | null;
  authors: string[];
  texts: string[];
}

const read = (path: string) => readFileSync(path, "utf8");

function licenceTexts(folder: string) {
  const files = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile());
  const names = files.map(({ name }) => name).filter((name) => LICENCE_FILE.test(name));
  return names.sort().map((name) => read(join(folder, name)));
}

function npmPackages(inputs: string[]): Package[] {
  const packages = new Map<string, Package>();
  for (const input of [...new Set(inputs)].sort()) {
    const folder = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0];
    if (!folder) continue;
    const { name, version, license, author } = JSON.parse(read(join(folder, "package.json"))) as Package & {
      author?: string | { name: string };
    };
    const authors = author ? [typeof author === "string" ? author : author.name] : [];
    const found = packages.get(folder) ?? { name, version, license, authors, texts: licenceTexts(folder) };
    // A package credits the code that it bundles itself in a comment of this form.
    found.texts.push(...(/^\/\*![^]*?\*\//.exec(read(input)) ?? []));
    packages.set(folder, found);
  }
  return [...packages.values()];
}

function crates(): Package[] {
  const cargo = (...args: string[]) =>
    execFileSync("cargo", [...args, ...WASM_BUILD], { cwd: "..", encoding: "utf8", maxBuffer: Infinity });
  const tree = cargo("tree", "--edges=normal,no-proc-macro", "--prefix=none", `--target=${WASM_TARGET}`);
  const [, ...linked] = tree.split("\n").map((line) => line.split(" ").slice(0, 2).join(" "));
  const { packages } = JSON.parse(
    cargo("metadata", "--format-version=1", `--filter-platform=${WASM_TARGET}`),
  ) as { packages: (Package & { manifest_path: string })[] };
  return packages
    .filter(({ name, version }) => linked.includes(`${name} v${version}`))
    .map((crate) => ({ ...crate, texts: licenceTexts(dirname(crate.manifest_path)) }));
}

/** `inputs` are the files that the bundler read. A text that several packages share stands once. */
export function notices(inputs: string[]) {
  const index = ["The Rust standard library: MIT OR Apache-2.0, by The Rust Project Developers"];
  const sections = new Map<string, { text: string; owners: Set<string> }>();
  const add = (owner: string, text: string) => {
    const words = text.trim().split(/\s+/).join(" ");
    const section = sections.get(words) ?? { text: text.trimEnd(), owners: new Set() };
    sections.set(words, section);
    section.owners.add(owner);
  };
  for (const file of ["../LICENSE-MIT", "../LICENSE-APACHE"]) add("milplan", read(file));
  for (const { name, version, license, authors, texts } of [...npmPackages(inputs), ...crates()]) {
    if (texts.length === 0 && !OWN_LICENCE.test(license ?? "")) {
      throw new Error(`${name} has no licence file, and the notices lack the terms of ${license}`);
    }
    index.push(`${name} ${version}: ${license}${authors.length > 0 ? `, by ${authors.join(", ")}` : ""}`);
    for (const text of texts) add(`${name} ${version}`, text);
  }
  const rule = "=".repeat(80);
  const parts = [
    "milplan holds the software below. Where one has no text of its own here, the terms of its licence\n" +
      "are those that stand under milplan's name, with its own authors as the copyright holders.",
    index.join("\n"),
    ...[...sections.values()].map(({ text, owners }) => `${rule}\n${[...owners].join("\n")}\n\n${text}`),
  ];
  return `${parts.join("\n\n")}\n`;
}
