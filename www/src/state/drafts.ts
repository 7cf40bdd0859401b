// The user's own work in the browser's storage. Each draft has a key of its own, so tabs do not collide.
//
// Version 1 is the JSON object { version: 1, domain, problem, settings, saved }, with the settings under
// their attribute names. It may also have a `name`, a `framing` under the attribute names, and `chosen`.
// A draft of any other version is never shown, changed or removed.

import { type Framing, NO_FRAMING, readFraming, writeFraming } from "./framing.ts";
import { readSettings, type Work, writeSettings } from "./settings.ts";

const VERSION = 1;
const STORAGE_REFUSED = "This browser refuses to store your draft, so a reload would lose it.";
const TAKEN = "A newer version of milplan keeps its draft here, so a reload would lose your changes.";

export interface Draft extends Work {
  id: string;
  /** When it was last changed. */
  saved: number;
  name?: string;
  /** Whether the user chose the engine. */
  chosen?: boolean;
  /** From the link that it began as. */
  framing?: Framing;
}

/** Storage may be full, or forbidden as in a sandboxed frame. */
export function stored<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

function parse(id: string, json: string | null): Draft | undefined {
  const fields = JSON.parse(json ?? "") as Record<string, unknown>;
  const { version, domain, problem, saved, name, chosen } = fields;
  if (version !== VERSION || typeof domain !== "string" || typeof problem !== "string") return undefined;
  const within = (key: string) => {
    const inner = new URLSearchParams(fields[key] as Record<string, string> | undefined);
    return (name: string) => inner.get(name);
  };
  return {
    id,
    texts: { domain, problem },
    settings: readSettings(within("settings")),
    framing: readFraming(within("framing")),
    saved: Number(saved),
    name: typeof name === "string" ? name : undefined,
    chosen: chosen === true,
  };
}

export class Drafts {
  /** What storage refused, kept for as long as the page lives. */
  private readonly unsaved = new Map<string, Draft>();

  constructor(private readonly prefix: string) {}

  get(id: string) {
    return this.unsaved.get(id) ?? stored(() => parse(id, localStorage.getItem(this.prefix + id)));
  }

  /** The newest first. */
  all() {
    const keys = stored(() => Object.keys(localStorage)) ?? [];
    const ids = keys.filter((key) => key.startsWith(this.prefix)).map((key) => key.slice(this.prefix.length));
    return [...new Set([...ids, ...this.unsaved.keys()])]
      .flatMap((id) => this.get(id) ?? [])
      .sort((one, other) => other.saved - one.saved);
  }

  /** Gives a warning for the user if the draft will not survive a reload. */
  save(draft: Draft) {
    const { id, texts, saved, name, chosen } = draft;
    const [settings, framing] = [writeSettings(draft.settings), writeFraming(draft.framing ?? NO_FRAMING)];
    const json = JSON.stringify({ version: VERSION, ...texts, settings, saved, name, chosen, framing });
    this.unsaved.set(id, draft);
    if (this.isForeign(id)) return TAKEN;
    stored(() => {
      localStorage.setItem(this.prefix + id, json);
      this.unsaved.delete(id);
    });
    return this.unsaved.has(id) ? STORAGE_REFUSED : undefined;
  }

  remove(id: string) {
    this.unsaved.delete(id);
    if (!this.isForeign(id)) stored(() => localStorage.removeItem(this.prefix + id));
  }

  private isForeign(id: string) {
    const json = stored(() => localStorage.getItem(this.prefix + id));
    return !!json && !stored(() => parse(id, json));
  }
}
