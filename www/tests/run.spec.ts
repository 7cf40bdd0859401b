// Solve, Step and Stop, the iterations, and what happens when the planner fails.

import { chromium } from "@playwright/test";

import { chromiumOptions } from "../tools/browsers.ts";
import { expect, test } from "./support/fixtures.ts";
import { Planner } from "./support/planner.ts";
import { counting, example, marketSplit, vast } from "./support/tasks.ts";

/** The status in the first task after a click on Stop, which cannot have waited for the worker. */
const statusOnStop = (planner: Planner) =>
  planner.button("Stop").evaluate(async (button: HTMLElement) => {
    button.click();
    await new Promise((resolve) => setTimeout(resolve));
    return document.querySelector("[role=status]")?.textContent;
  });

test("a pasted task is stepped and solved, and its plan and bounds can be read", async ({ planner }) => {
  await planner.paste(example("cart"), "paper");
  for (const rows of [1, 2]) {
    await planner.button("Step").click();
    await expect(planner.iterations).toHaveCount(rows);
    await expect(planner.status).toHaveText("Paused: no plan yet");
  }
  await planner.solve("Optimal: cost 7");
  await expect(planner.plan.filter({ hasText: "(roll)" }).first()).toBeVisible();
  const speed = planner.table("Bounds").getByRole("row", { name: "(speed)" }).getByRole("cell");
  await expect(speed.nth(2)).toHaveText("[−2, 2]");

  await expect(planner.iterations.last()).toContainText(/is optimal/);
  await expect(planner.root.getByRole("img", { name: "between 7 and 7" })).toBeVisible();
});

test("choosing an iteration shows its horizon and its plan in the other views", async ({ planner }) => {
  await planner.solve("Optimal: cost 10");
  await expect(planner.plan.filter({ hasText: "airlift" })).toHaveCount(0);

  // With no row chosen, the model is that of the last row.
  const [rows = ""] = (await planner.iterations.last().locator("small").innerText()).split(" ");
  await planner.view("Model");
  await expect(planner.root.locator(".tiles strong").first()).toHaveText(rows);
  await planner.view("Overview");

  const first = planner.iterations.filter({ has: planner.root.page().locator(".badge.plan") }).first();
  const horizon = await first.getByRole("cell").nth(2).innerText();
  await first.click();
  await expect(planner.table("Bounds").getByRole("columnheader").last()).toHaveText(`t = ${horizon}`);
  await expect(planner.plan.filter({ hasText: "airlift" }).first()).toBeVisible();
  await planner.view("Model");
  await expect(planner.field("Horizon")).toHaveValue(horizon);
});

test("results are marked stale while the text differs", async ({ planner, page }) => {
  await planner.solve("Optimal: cost 10");
  await planner.box("Problem").focus();
  await expect(page.locator(".cm-matchingBracket").first()).toBeVisible();
  await page.keyboard.press("Space");
  await expect(planner.status).toContainText("stale");
  await page.keyboard.press("Control+z");
  await expect(planner.status).toHaveText("Optimal: cost 10");
});

test("a long run shows its effort and gap live, leaves the views free, and stops with its best plan", async ({
  planner,
}) => {
  await planner.paste(marketSplit(), "auto");
  await planner.field("Time limit").selectOption("300");
  await planner.solve("Solving… best cost 1000");
  await expect(planner.root.locator(".verdict")).toContainText(/lower bound \d+, gap \d+/);
  await expect(planner.root.locator(".verdict .detail")).toContainText(/[1-9][\d,]* (node|state)/);

  await planner.field("Horizon").fill("2");
  await expect(planner.table("Bounds").getByRole("columnheader").last()).toHaveText("t = 2");

  expect(await statusOnStop(planner)).toBe("Stopped. Feasible: cost 1000");
  await expect(planner.plan).toHaveText(["(give-up)"]);
});

test("Stop also ends work that cannot pause", async ({ planner, page }) => {
  await planner.paste(vast);
  await planner.solve(/^Solving/);
  expect(await statusOnStop(planner)).toBe("Stopped: no plan found");
  await planner.paste(counting(1, 2));
  await planner.solve("Optimal: cost 2");
  // Only the editors' worker, the views' and that of the run on show are left.
  await expect.poll(() => page.workers().length).toBe(3);
});

test("the time limit ends a run with an honest verdict", async ({ planner }) => {
  await planner.paste(marketSplit(), "search");
  await planner.field("Time limit").selectOption("1");
  await planner.solve(/^(Feasible: cost 1000|Unknown: no plan found)$/);
  await expect(planner.root.locator(".verdict .detail")).toContainText(/time/i);
  await expect(planner.iterations.filter({ hasText: "A* search" }).first()).toBeAttached();
});

test("after a worker crashes the page says so, keeps the text, and solves again", async ({
  planner,
  page,
}) => {
  await planner.paste(marketSplit(), "auto");
  await planner.solve("Solving… best cost 1000");
  for (const worker of page.workers()) {
    await worker.evaluate(() => self.reportError(new Error("boom"))).catch(() => undefined);
  }
  await expect(planner.status).toContainText("The planner crashed");
  await expect(planner.box("Domain")).toContainText("(domain split)");
  await expect(planner.plan).toHaveText(["(give-up)"]);
  await planner.paste(counting(1, 2));
  await planner.solve("Optimal: cost 2");
});

test("after memory runs out the page says so, keeps the text, and solves again", async ({ site }) => {
  const args = [...chromiumOptions.args, "--js-flags=--wasm-max-mem-pages=400"];
  const browser = await chromium.launch({ ...chromiumOptions, args });
  const page = await browser.newPage();
  await page.goto(site);
  const planner = Planner.on(page);
  await planner.paste(vast);
  await planner.solve(/out of memory/);
  await expect(planner.box("Domain")).toContainText("(domain vast)");
  await planner.paste(counting(1, 2));
  await planner.solve("Optimal: cost 2");
  await expect(planner.table("Bounds")).toContainText("(value c0)");
  await browser.close();
});

test("a planner that could not be fetched is fetched again by the next Solve", async ({ page, site }) => {
  await page.route("**/milplan.wasm*", (route) => route.abort());
  await page.goto(site);
  const planner = Planner.on(page);
  await planner.solve(/could not be loaded/);
  await page.unrouteAll();
  await planner.solve("Optimal: cost 10");
  await expect(planner.table("Bounds")).toContainText("(energy)");
});

test("Compare runs every method, and shows verdict, effort and time side by side", async ({ planner }) => {
  await planner.paste(counting(2, 3));
  await planner.view("Compare");
  await planner.field("Each gets").selectOption("60");
  await planner.button("Run all methods").click();
  const rows = planner.table("Comparison").locator("tbody tr");
  await expect(rows).toHaveText(Array<RegExp>(9).fill(/Optimal: cost 3.*\d m?s$/));
  await expect(rows.filter({ hasText: "A*, blind" })).toContainText(/\d states/);
  await expect(rows.filter({ hasText: "The paper" })).toContainText(/\d models/);

  expect(await planner.download(planner.button("CSV"))).toMatch(
    /^"A\*, pattern databases","optimal",3,"3",3,.*"pdb",60,/m,
  );
  await rows.filter({ hasText: "A*, blind" }).getByRole("button").click();
  await expect(planner.iterations.last()).toContainText("A* search");
  await expect(planner.field("Heuristic")).toHaveValue("blind");
});
