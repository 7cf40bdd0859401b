// The assets of the site: files beside this script.

import { XzReadableStream } from "xz-decompress";

import { type Assets, scriptUrl } from "./assets.ts";

/** The build gives it a hash, so that no cache pairs this script with the worker of another release. */
declare const WORKER_FILE: string;

// Bundlers recognise this form, and copy the files. The module comes packed with xz, which takes a
// quarter less than a server's gzip.
const packed = new URL("./milplan.wasm.xz", import.meta.url);
const plain = new URL("./milplan.wasm", import.meta.url);
const worker = new URL(WORKER_FILE, import.meta.url);

let compiled: Promise<WebAssembly.Module> | undefined;
let loader: string | undefined;

/** A cached copy may be of an earlier release, so it serves unchecked only when the server is out of reach. */
async function download(url: URL) {
  const response = await fetch(url, { cache: "no-cache" }).catch(() => fetch(url));
  if (!response.ok) throw new Error(`${url.href} answered ${response.status}`);
  return response;
}

async function unpacked() {
  const { body } = await download(packed);
  if (!body) throw new Error(`${packed.href} is empty`);
  return new Response(new XzReadableStream(body)).arrayBuffer();
}

async function compile() {
  // Some hosts refuse a type of file that they do not know, and some answer with a page of their own.
  return WebAssembly.compile(await unpacked().catch(async () => (await download(plain)).arrayBuffer()));
}

export const hosted: Assets = {
  site: plain.href.replace(/[^/]*$/, ""),

  module: () =>
    (compiled ??= compile().catch((error: unknown) => {
      compiled = undefined;
      throw error;
    })),

  spawn() {
    if (worker.origin === self.origin) return new Worker(worker);
    // A worker must start from the page's own origin, but it may then import from any other.
    loader ??= scriptUrl(`importScripts(${JSON.stringify(worker.href)})`);
    return new Worker(loader);
  },
};
