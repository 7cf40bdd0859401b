// The site on hosts that refuse files, cache them, and are updated.

import { once } from "node:events";
import { cpSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";

import type { Page } from "@playwright/test";
import sirv from "sirv";

import { PARTS_FILE } from "../src/worker/current.ts";
import { NOTICES_FILE } from "../tools/notices.ts";
import { test as base, expect } from "./support/fixtures.ts";
import { Planner } from "./support/planner.ts";

type Answer = (response: ServerResponse) => ServerResponse;

interface Host {
  folder: string;
  url: string;
  requests: string[];
  /** By the end of a path, what the host says in place of the file. */
  answers: Map<string, Answer>;
}

const test = base.extend<{ host: Host }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  host: async ({}, use, info) => {
    const folder = info.outputPath("site");
    cpSync("dist", folder, { recursive: true });
    const files = sirv(folder, { dev: true, etag: true });
    const [requests, answers] = [[] as string[], new Map<string, Answer>()];
    const server = createServer((request, response) => {
      const path = request.url ?? "";
      requests.push(path);
      for (const [end, answer] of answers) if (path.endsWith(end)) return void answer(response);
      response.setHeader("Access-Control-Allow-Origin", "*");
      response.setHeader("Cache-Control", "max-age=86400");
      files(request, response, () => void response.writeHead(404, { "Cache-Control": "no-store" }).end());
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    const url = `http://localhost:${(server.address() as AddressInfo).port}/`;
    await use({ folder, url, requests, answers });
    server.close().closeAllConnections();
  },
});

const notFound: Answer = (response) => response.writeHead(404).end();

/** A release in which every hash differs. */
function update({ folder }: Host) {
  const renamed = (text: string) => text.replace(/milplan-([A-Z\d]{8}|worker-\w{8})\.js/g, "new-$&");
  for (const name of readdirSync(folder).filter((name) => /\.(js|json)$|^index\.html$/.test(name))) {
    writeFileSync(join(folder, name), renamed(readFileSync(join(folder, name), "utf8")));
    renameSync(join(folder, name), join(folder, renamed(name)));
  }
}

const coursePage = ({ url }: Host) => `<!doctype html><script type="module" src="${url}milplan.js"></script>
  <milplan-planner domain-src="${url}examples/hut/domain.pddl" problem-src="${url}examples/hut/problem.pddl">
  </milplan-planner>`;

/** It loads a module that a first look does not. */
async function openModel(page: Page) {
  await Planner.on(page).view("Model");
  await expect(page.getByRole("heading", { name: /^Constraints/ })).toBeVisible();
}

const REFUSALS: Record<string, Answer> = {
  "with 404": notFound,
  "by dropping the connection": (response) => response.destroy(),
  "half way": (response) => response.end(readFileSync("dist/milplan.wasm.xz").subarray(0, 100_000)),
  "with a page of its own": (response) => response.end("<!doctype html><title>Not here</title>"),
};

for (const [how, answer] of Object.entries(REFUSALS)) {
  test(`a host that refuses .xz files ${how} serves the plain module`, async ({ page, host }) => {
    host.answers.set(".xz", answer);
    await page.goto(host.url);
    await Planner.on(page).solve("Optimal: cost 10");
    expect(host.requests).toContain("/milplan.wasm");
  });
}

test("a host that serves neither module is named, and is asked again", async ({ page, host }) => {
  host.answers.set(".xz", (response) => response.end("no archive")).set(".wasm", notFound);
  await page.goto(host.url);
  await Planner.on(page).solve(/milplan\.wasm answered 404/);
  host.answers.clear();
  await Planner.on(page).solve("Optimal: cost 10");
});

test("a cached page loads the new release after an update, with no reload", async ({ page, host }) => {
  await page.goto(host.url);
  await Planner.on(page).solve("Optimal: cost 10");
  await page.goto("about:blank");
  update(host);
  host.requests.length = 0;
  await page.goto(host.url);
  await Planner.on(page).solve("Optimal: cost 10");
  await openModel(page);
  expect(host.requests).toContain("/milplan.wasm.xz");
  expect(host.requests).not.toContain("/loader.js");
  expect(host.requests).not.toContain("/milplan.wasm");
});

test("a cached element on another site loads the new release", async ({ page, host, course }) => {
  course.write({ "index.html": coursePage(host) });
  await page.goto(course.url);
  await Planner.on(page).solve("Optimal: cost 10");
  update(host);
  host.requests.length = 0;
  await page.reload();
  await Planner.on(page).solve("Optimal: cost 10");
  await openModel(page);
  expect(host.requests).not.toContain("/milplan.js");
});

test("a page that is open during an update asks for a reload, which works", async ({ page, host }) => {
  await page.goto(host.url);
  const planner = Planner.on(page);
  await planner.solve("Optimal: cost 10");
  update(host);
  await planner.view("Model");
  await expect(page.getByRole("tabpanel")).toContainText("reload the page");
  await page.reload();
  await openModel(page);
});

test("a worker that is gone asks for a reload", async ({ page, host }) => {
  const worker = readdirSync(host.folder).find((name) => name.startsWith("milplan-worker"));
  host.answers.set(`/${worker}`, notFound);
  await page.goto(host.url);
  await Planner.on(page).solve(/reload the page/);
});

test("without the list of parts the site works, and a reload recovers it", async ({ page, host }) => {
  host.answers.set(PARTS_FILE, notFound).set("/", (response) => {
    response.setHeader("Content-Type", "text/html");
    return response.end(`<!doctype html><p id="loading"></p><script type="module" src="loader.js"></script>`);
  });
  // Only the script gets into the cache, as when a first visit is cut short.
  await page.goto(`${host.url}loader.js`);
  update(host);
  await page.goto(host.url);
  await expect(page.locator("#loading")).toContainText("reload the page");
  await page.reload();
  await Planner.on(page).solve("Optimal: cost 10");
});

test("the site and the single file hold the licences of what they bundle", () => {
  const notices = readFileSync(`dist/${NOTICES_FILE}`, "utf8");
  for (const name of ["preact", "@codemirror/view", "style-mod", "d3-scale", "xz-decompress", "microlp"]) {
    expect(notices).toMatch(new RegExp(`^${name} [\\d.]+: `, "m"));
  }
  expect(notices).not.toMatch(/^(esbuild|clap|syn) /m);
  expect(notices).toContain(readFileSync("node_modules/d3-scale/LICENSE", "utf8").trim());
  expect(notices).toContain("walloc (c) 2020 Igalia");
  const escaped = notices.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  expect(readFileSync("dist/milplan-offline.html", "utf8").includes(escaped)).toBe(true);
});
