// Links, the copied snippets and the single file.

import { pathToFileURL } from "node:url";

import { expect, test } from "./support/fixtures.ts";
import { Planner } from "./support/planner.ts";
import { counting } from "./support/tasks.ts";

const MARKUP = `</pre></script><img src=x onerror="alert(1)"> &lt; é😀`;
const task = counting(1, 3);
const marked = { ...task, domain: `; ${MARKUP}\n${task.domain}` };

async function shared(planner: Planner, what: string) {
  await planner.paste(marked, "search");
  await planner.field("Heuristic").selectOption("rmax");
  await planner.button("Share").click();
  await planner.root.page().context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await planner.button(`Copy ${what}`).click();
  await expect(planner.button("Copied")).toBeVisible();
  return planner.root.evaluate(() => navigator.clipboard.readText());
}

async function expectShared(planner: Planner) {
  await expect(planner.box("Domain")).toContainText(MARKUP);
  await expect(planner.field("Heuristic")).toHaveValue("rmax");
  await planner.solve("Optimal: cost 3");
  await expect(planner.root.locator("img[src]")).toHaveCount(0);
}

test("a link carries the task and the settings in its fragment", async ({ planner, page, site }) => {
  const link = await shared(planner, "link");
  expect(link.startsWith(`${site}#v=1&`)).toBe(true);
  await page.evaluate(() => [localStorage, sessionStorage].map((storage) => storage.clear()));
  await page.goto("about:blank");
  await page.goto(link);
  await expectShared(planner);
});

test("the copied snippet embeds the task, with markup kept as text", async ({ planner, page, course }) => {
  course.write({ "index.html": `<!doctype html><meta charset="utf-8">${await shared(planner, "snippet")}` });
  await page.goto(course.url);
  await expectShared(planner);
});

test("the copied iframe embeds the task", async ({ planner, page, course }) => {
  course.write({ "index.html": `<!doctype html>${await shared(planner, "iframe")}` });
  await page.goto(course.url);
  await expectShared(new Planner(page.frameLocator("iframe").locator("body")));
});

test("markup in a name stays text in messages and in the list of drafts", async ({ planner }) => {
  await planner.paste({
    ...task,
    problem: task.problem.replace("problem count", "problem <b>x").replace(">= (value c0)", ">= (<i>y c0)"),
  });
  await planner.solve(/^Error/);
  await expect(planner.field("Task")).toContainText("<b>x");
  await expect(planner.root.getByRole("list", { name: "Errors and warnings" })).toContainText(/<[bi]>/);
  await expect(planner.root.locator("b, .remarks i, .verdict i")).toHaveCount(0);
});

test("the single file works from disk, with no network", async ({ page, context }) => {
  const file = pathToFileURL("dist/milplan-offline.html").href;
  const requests: string[] = [];
  context.on("request", (request) => requests.push(request.url()));
  await context.setOffline(true);
  await page.goto(file);
  const planner = Planner.on(page);
  await planner.solve("Optimal: cost 10");
  await planner.view("Bounds");
  await expect(planner.root.getByRole("img", { name: "Envelope of (energy)" })).toBeVisible();
  await planner.button("Help").click();
  await planner.view("Glossary");
  await expect(page.getByRole("heading", { name: "Big-M" })).toBeAttached();
  expect(requests.filter((url) => !/^(blob|data):/.test(url))).toEqual([file]);
});
