// Loads the release that is on the server now, whatever the browser has cached.
//
// The files that a page names, such as milplan.js, keep their names, so a browser may hold old copies. The
// parts that they load have a hash in their names, so an update removes them. milplan-parts.json, which is
// revalidated on each visit, has the names of today.

/** It changes when an older script can no longer start the parts: when their exports change. */
export const PARTS_VERSION = 1;
export const PARTS_FILE = "milplan-parts.json";

export type Part = "page" | "element";

/** For each part its module, and then those that it imports. */
export type Parts = { version: number } & Record<Part, string[]>;

/** A bundler gives its output other names, and brings its own copies of the parts. */
const isOnItsSite = () => /\/(milplan|loader|embed)\.js$/.test(new URL(import.meta.url).pathname);

const beside = (file: string) => new URL(file, import.meta.url).href;

async function listed<T>(part: Part) {
  const parts = (await (await fetch(beside(PARTS_FILE), { cache: "no-cache" })).json()) as Parts;
  if (parts.version !== PARTS_VERSION) throw new Error(`${PARTS_FILE} is of another version`);
  const [module] = await Promise.all(parts[part].map((file) => import(beside(file)) as Promise<unknown>));
  return module as T;
}

/** `own` imports the part that this script was built with, which serves when the list does not. */
export async function current<T>(part: Part, own: () => Promise<T>): Promise<T> {
  if (!isOnItsSite()) return own();
  try {
    return await listed<T>(part).catch(own);
  } catch (error) {
    // A reload does not renew a cached script, so this does.
    await fetch(import.meta.url, { cache: "reload" }).catch(() => undefined);
    throw error;
  }
}
