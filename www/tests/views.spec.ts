// The bound table, the plan and the model.

import { csv } from "../src/ui/output.ts";
import { expect, test } from "./support/fixtures.ts";
import { counting, walking } from "./support/tasks.ts";

test("a cell of the bound table shows its formula, its actions and its big-Ms", async ({ planner }) => {
  await planner.field("Task").selectOption("example:yeast");
  await planner.view("Bounds");
  await planner.field("Horizon").fill("6");
  await planner.button("[1, 81]").click();
  const note = planner.root.getByRole("group", { name: "The chosen cell" });
  await expect(note.locator(".formula").first()).toContainText(/27.*= 81/);
  await expect(note).toContainText("(wait-overnight)");
  await expect(note.locator(".big-ms")).toContainText("(14)");

  await expect(planner.table("Bounds").getByRole("cell").last()).toHaveText("[1, 729]");
  await planner.field("Tightened").check();
  await expect(planner.table("Bounds").getByRole("cell").last()).toHaveText("[1, 60]");
  expect(await planner.download(planner.button("CSV"))).toContain('"(grams)",6,1,729,1,60\r\n');
});

test("an envelope holds the tightened bounds and the plan inside the paper's, and downloads as SVG", async ({
  planner,
  page,
}) => {
  await planner.field("Task").selectOption("example:tanks");
  await planner.solve("Optimal: cost 7");
  await planner.view("Bounds");
  const chart = planner.root.getByRole("img", { name: "Envelope of (level east)" });
  await expect(chart.locator(".dot").first()).toBeVisible();
  const nested = await chart.evaluate((svg) => {
    const box = (mark: string) =>
      svg.querySelector<SVGPathElement>(`:scope > ${mark}`)?.getBBox() ?? new DOMRect();
    const inside = (inner: DOMRect, outer: DOMRect) =>
      inner.height > 0 &&
      inner.y >= outer.y - 0.01 &&
      inner.y + inner.height <= outer.y + outer.height + 0.01;
    return inside(box(".line"), box(".tightened")) && inside(box(".tightened"), box(".paper"));
  });
  expect(nested).toBe(true);

  const file = await planner.download(planner.button("SVG"));
  const titles = await page.evaluate((file) => {
    const svg = new DOMParser().parseFromString(file, "image/svg+xml");
    return [...svg.querySelectorAll(".title[fill^=rgb]")].map((title) => title.textContent);
  }, file);
  expect(titles.sort()).toEqual(["(level east)", "(level roof)", "(level west)"]);
});

test("runs of one action fold, and a plan copies and downloads whole", async ({ planner, page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await planner.field("Task").selectOption("example:sandbags");
  await planner.solve("Optimal: cost 81");
  await expect(planner.plan).toHaveText(["(load) × 40", "(drive)", "(unload) × 40"]);
  await expect(planner.table("Bounds")).toContainText("(on-dyke)");

  const file = `${"(load)\n".repeat(40)}(drive)\n${"(unload)\n".repeat(40)}; cost = 81 (unit cost)\n`;
  expect(await planner.download(planner.button("Download"))).toBe(file);
  await planner.button("Copy").click();
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe(file);

  await planner.view("Plan");
  await expect(planner.root.getByRole("img", { name: "Timeline" }).getByText("× 40")).toHaveCount(2);
  await planner.field("Fold").uncheck();
  await expect(planner.plan).toHaveCount(81);
});

test("the plan view shows parallel steps, each state with its changes, and plots", async ({ planner }) => {
  await planner.field("Task").selectOption("example:bakery");
  await planner.solve("Optimal: cost 4");
  await planner.view("Plan");
  const timeline = planner.root.getByRole("img", { name: "Timeline" });
  await expect(timeline.locator(".column")).toHaveCount(3);
  await expect(timeline.locator(".bar")).toHaveCount(4);

  const state = planner.root.getByRole("group", { name: "State" });
  await planner.plan.filter({ hasText: "(bake)" }).click();
  await expect(state).toContainText("(rolls) 0 → 12");
  await expect(state).toContainText("− (shaped)");
  await planner.field("Actions applied").press("Home");
  await expect(state).toContainText("(rolls) = 0");
  await expect(planner.root.getByRole("img", { name: /^Plot of (metric|\(rolls\))$/ })).toHaveCount(2);
  expect(await planner.download(planner.card("Timeline").getByRole("button", { name: "SVG" }))).toContain(
    "(heat-oven)",
  );
});

test("a student's plan is shown where it fails, or with its distance from the optimum", async ({
  planner,
}) => {
  await planner.solve("Optimal: cost 10");
  await planner.view("Plan");
  const check = async (plan: string, judgement: RegExp) => {
    await planner.box("Your actions").fill(plan);
    await planner.button("Check").click();
    await expect(planner.root.locator(".judgement")).toHaveText(judgement);
  };
  await check("(carry wood)\n(carry flour)\n(carry tea)", /^Not valid.*\(carry flour\).*mule-down/);
  await expect(planner.plan.last()).toHaveText("(carry flour) fails");
  await check("(carry wood)", /^Not valid.*goal/i);

  const flown =
    "(call-helicopter) (clear-meadow) (land-helicopter) (airlift wood) (airlift tea) (carry flour)";
  await check(flown.replaceAll(") ", ")\n"), /^Valid: cost 14\. That is 4 \(40%\) above the optimum of 10/);
  await check("(carry wood)\n(walk-down)\n(carry flour)\n(walk-down)\n(carry tea)", /That is optimal/);
});

test("the model lists its families, and shows what landmarks and relevance are worth", async ({
  planner,
}) => {
  await planner.field("Task").selectOption("example:bakery");
  await planner.view("Model");
  const tile = (name: string) => planner.root.locator(".tiles div", { hasText: name }).first();
  await expect(tile("LP relaxation").locator("strong")).toHaveText("4");

  const landmarks = planner.root.locator("details", { hasText: "(21)" });
  await landmarks.locator("summary").click();
  await expect(landmarks.getByRole("definition").filter({ hasText: "(bake)" })).toContainText("≥ 1");

  await planner.field("Landmarks").uncheck();
  await expect(tile("LP relaxation")).toContainText(/ 4 with both on/);
  await expect(landmarks).toBeHidden();
  await planner.field("Landmarks").check();
  await planner.field("Relevance").uncheck();
  await expect(tile("Rows")).toContainText(/\d with both on/);

  expect(await planner.download(planner.button("LP"))).toMatch(/^Minimize/im);
  expect(await planner.download(planner.button("MPS"))).toMatch(/^ROWS/m);
});

test("a table of 500 variables by 300 steps draws only what is in view", async ({ planner, page }) => {
  await planner.paste(counting(500, 1));
  await planner.view("Bounds");
  await planner.field("Horizon").fill("300");
  const table = planner.table("Bounds");
  await expect(table).toHaveAttribute("aria-colcount", "302");
  await expect(table).toHaveAttribute("aria-rowcount", "501");

  await planner.root.locator(".scroll.grid").evaluate((box) => box.scrollTo(1e6, 1e6));
  await expect(table.locator("[aria-rowindex='501'] [aria-colindex='302']")).toHaveText("[0, 300]");
  expect(await table.getByRole("cell").count()).toBeLessThan(600);

  await table.getByRole("button").last().click();
  await page.keyboard.press("Home");
  await page.keyboard.press("ArrowRight");
  await expect(table.locator("button:focus")).toHaveText("[0, 1]");
  await expect(table.locator("button:focus")).toBeInViewport();
});

test("a plan of 5,000 actions draws only what is in view", async ({ planner }) => {
  await planner.paste(walking(5000), "search");
  await planner.field("Heuristic").selectOption("blind");
  await planner.solve("Optimal: cost 5000");
  await planner.view("Plan");
  await expect(planner.root.getByRole("group", { name: "State" })).toBeVisible();
  await planner.root.locator(".plan-list").evaluate((box) => box.scrollTo(0, 1e6));
  await expect(planner.plan.last()).toHaveAttribute("data-number", "5000");
  expect(await planner.plan.count()).toBeLessThan(50);
  await planner.plan.last().click();
  await expect(planner.root.getByRole("group", { name: "State" })).toContainText("(paces) 4999 → 5000");
});

test("no CSV cell becomes a formula, and numbers stay numbers", () => {
  expect(csv([["=1+1", " @x", "-y", 'a "b", c', -3, null]])).toBe(
    `"'=1+1","' @x","'-y","a ""b"", c",-3,\r\n`,
  );
});

test("the gap chart's legend stays whole beside long costs", async ({ planner }) => {
  await planner.paste(
    {
      domain: `(define (domain dear) (:requirements :action-costs) (:predicates (bought)) (:functions (total-cost))
        (:action buy :effect (and (bought) (increase (total-cost) 123456789))))`,
      problem: `(define (problem one) (:domain dear) (:init) (:goal (bought)) (:metric minimize (total-cost)))`,
    },
    "auto",
  );
  await planner.solve("Optimal: cost 123456789");
  const chart = planner.root.getByRole("img", { name: /^Chart: the optimal cost/ });
  const overhang = await chart
    .getByText("gap", { exact: true })
    .evaluate(
      (text) =>
        text.getBoundingClientRect().right - (text.closest("svg")?.getBoundingClientRect().right ?? 0),
    );
  expect(overhang).toBeLessThanOrEqual(0);
});
