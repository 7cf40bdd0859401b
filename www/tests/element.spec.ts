// <milplan-planner>, always on another origin than its script.

import type { MilplanPlanner } from "../src/element/milplan.ts";
import { expect, test } from "./support/fixtures.ts";
import { Planner } from "./support/planner.ts";
import { counting, example, marketSplit } from "./support/tasks.ts";

const HEAD = `<!doctype html><script type="module" src="https://example.org/milplan/milplan.js"></script>`;
const tanks = example("tanks");
const FILES = { "domain.pddl": tanks.domain, "problem.pddl": tanks.problem };
const element = (attributes = "") =>
  `<milplan-planner domain-src="domain.pddl" problem-src="problem.pddl" ${attributes}></milplan-planner>`;

test("several planners share a page, and none loads anything heavy until it is seen", async ({
  page,
  course,
}) => {
  const { domain, problem } = counting(1, 2);
  const inline = `<milplan-planner><script type="text/plain" slot="domain">${domain}</script>
    <pre slot="problem">${problem}</pre></milplan-planner>`;
  course.write({ ...FILES, "index.html": `${HEAD}<div style="height: 3000px"></div>${element()}${inline}` });
  const requests: string[] = [];
  page.on("request", (request) => requests.push(request.url().replace(/.*\//, "")));
  await page.goto(course.url, { waitUntil: "networkidle" });
  expect(requests.join()).not.toMatch(/wasm|worker|pddl/);
  // A full Chromium also asks for favicon.ico, which the headless shell does not.
  const loaded = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
  expect(loaded.filter((name) => !name.endsWith("/favicon.ico")).length).toBeLessThanOrEqual(4);

  for (const [at, cost] of [7, 2].entries()) {
    const planner = new Planner(page.locator("milplan-planner").nth(at));
    await planner.root.scrollIntoViewIfNeeded();
    await planner.solve(`Optimal: cost ${cost}`);
  }
  await expect(page.getByRole("status")).toHaveText(["Optimal: cost 7", "Optimal: cost 2"]);
  expect(requests.filter((name) => name.includes(".wasm"))).toHaveLength(1);
});

test("attributes choose the engine, the panels and read-only text, also later", async ({ page, course }) => {
  course.write({
    ...FILES,
    "index.html": HEAD + element('engine="paper" panels="editors iterations plan" readonly'),
  });
  await page.goto(course.url);
  const planner = Planner.on(page);
  await expect(planner.field("Engine")).toHaveValue("paper");
  await expect(page.getByRole("tab")).toHaveText(["Overview", "Plan"]);
  await expect(planner.table("Bounds")).toBeHidden();
  await planner.box("Domain").press("x");
  await planner.solve("Optimal: cost 7");

  await page.locator("milplan-planner").evaluate((element) => element.setAttribute("panels", "bounds"));
  await expect(planner.table("Bounds")).toBeVisible();
  await expect(planner.box("Domain")).toBeHidden();
});

test("a script can set the texts, run the planner and hear its events", async ({ page, course }) => {
  course.write({ "index.html": `${HEAD}<milplan-planner engine="paper"></milplan-planner>` });
  await page.goto(course.url);
  const { heard, stepped, solved } = await page.evaluate(async (texts) => {
    const planner = Object.assign(
      document.querySelector("milplan-planner") ?? document.createElement("milplan-planner"),
      texts,
    );
    const heard: string[] = [];
    document.addEventListener("milplan-iteration", ({ detail }) => heard.push(detail.kind));
    document.addEventListener("milplan-result", ({ detail }) => heard.push(detail.status));
    document.addEventListener("milplan-change", ({ detail }) => heard.push(detail.problem));
    const stepped = await planner.step();
    heard.length = 0;
    const solved = await planner.solve();
    planner.problem = "; changed";
    await new Promise((resolve) => setTimeout(resolve));
    return { heard, stepped, solved };
  }, tanks);
  expect(stepped?.iterations).toHaveLength(1);
  expect(solved?.cost).toBe(7);
  expect(heard).toEqual([
    ...(solved?.iterations.slice(1).map(({ kind }) => kind) ?? []),
    "optimal",
    "; changed",
  ]);
});

test("a script's calls take effect in order, also while the planner is loading", async ({ page, course }) => {
  course.write({ ...FILES, "index.html": `${HEAD}<div hidden>${element()}</div>` });
  await page.goto(course.url);
  const { stopped, costs, domain } = await page.locator("milplan-planner").evaluate(
    async (planner: MilplanPlanner, texts) => {
      const first = planner.solve();
      planner.stop();
      Object.assign(planner, texts);
      const stopped = await first;
      const reports = await Promise.all([planner.step(), planner.solve()]);
      return { stopped, costs: reports.map((report) => report?.cost), domain: planner.domain };
    },
    counting(1, 2),
  );
  expect(stopped).toBeNull();
  expect(costs).toEqual([2, 2]);
  expect(domain).toBe(counting(1, 2).domain);
});

test("the report of a stopped run says that it was interrupted", async ({ page, course }) => {
  course.write({ "index.html": `${HEAD}<milplan-planner></milplan-planner>` });
  await page.goto(course.url);
  const [heard, promised] = await page
    .locator("milplan-planner")
    .evaluate((planner: MilplanPlanner, texts) => {
      planner.addEventListener("milplan-iteration", () => planner.stop());
      const heard = new Promise((resolve) => {
        planner.addEventListener("milplan-result", ({ detail }) => resolve(detail));
      });
      return Promise.all([heard, Object.assign(planner, texts).solve()]);
    }, marketSplit());
  expect(promised).toMatchObject({ limit: "interrupted", current: null });
  expect(heard).toEqual(promised);
});

test("styles cross the element's border in neither direction", async ({ page, course }) => {
  const styles =
    "<style>body { color: red; font: italic 40px serif; letter-spacing: 9px } button { display: none }</style>";
  course.write({ ...FILES, "index.html": `${HEAD}${styles}<h2 class="card">Ours</h2>${element()}` });
  await page.goto(course.url);
  const planner = Planner.on(page);
  await planner.solve("Optimal: cost 7");
  await expect(planner.status).toHaveCSS("font-style", "normal");
  await expect(planner.status).toHaveCSS("letter-spacing", "normal");
  await expect(page.getByRole("heading", { name: "Ours" })).toHaveCSS("display", "block");
  expect(await page.evaluate(() => document.styleSheets.length + document.adoptedStyleSheets.length)).toBe(1);
});

test("a missing file is named in the element and in an event", async ({ page, course }) => {
  const listen = `<script>addEventListener("milplan-error", (event) => document.title = event.detail.message)</script>`;
  course.write({ "domain.pddl": tanks.domain, "index.html": HEAD + listen + element() });
  await page.goto(course.url);
  await expect(page.getByRole("alert")).toContainText("problem.pddl: the server answered 404");
  await expect(page).toHaveTitle(/problem\.pddl/);
});

test("a reader's edits are kept under the draft attribute, and the original can be restored", async ({
  page,
  course,
}) => {
  course.write({ ...FILES, "index.html": HEAD + element('draft="week-1"') });
  await page.goto(course.url);
  const planner = Planner.on(page);
  await planner.paste(counting(1, 2));
  await page.reload();
  await planner.solve("Optimal: cost 2");
  await planner.button("Restore the original").click();
  await planner.solve("Optimal: cost 7");

  // A reader who has changed no text gets the author's corrections.
  await planner.field("Engine").selectOption("search");
  course.write({ "problem.pddl": `; corrected\n${tanks.problem}` });
  await page.reload();
  await expect(planner.box("Problem")).toContainText("; corrected");
});
