// Follows docs/lesson.md in Help, by its own links, and checks its answers against the page.

import type { Locator, Page } from "@playwright/test";

import { expect, test } from "./support/fixtures.ts";
import { Planner } from "./support/planner.ts";
import { example } from "./support/tasks.ts";

/** Exercise `number`, or its answer. */
function item(page: Page, number: number, within: string) {
  const start = [1, 3, 6, 9, 11].findLast((first) => first <= number) ?? 1;
  return page.locator(`.help ${within} > ol[start="${start}"] > li`).nth(number - start);
}

/** Opens an exercise, and expects its printed answer to hold `answer`. */
async function begin(page: Page, number: number, answer: string, link = 0) {
  await expect(item(page, number, "details")).toContainText(answer);
  await item(page, number, ".prose").getByRole("link").nth(link).click();
  return new Planner(page.getByRole("main"));
}

async function stepUntil(planner: Planner, verdict: string) {
  for (let rows = await planner.iterations.count(); (await planner.status.textContent()) !== verdict;) {
    await planner.button("Step").click();
    await expect(planner.iterations).toHaveCount(++rows);
    await expect(planner.status).not.toContainText("Solving");
  }
}

const family = (planner: Planner, number: string) => planner.root.locator("details", { hasText: number });
const unfold = (rows: Locator) => rows.locator(".paper-number").click();

test.beforeEach(({ planner }) => planner.button("Help").click());

test("1 and 2: horizons", async ({ page }) => {
  const planner = await begin(page, 1, "four actions");
  await planner.field("Your horizon").fill("3");
  await planner.check(/no plan fits in 3 steps/);
  await planner.field("Your horizon").fill("4");
  await planner.check(/^Right/);
  await planner.button("Show the solution").click();
  await expect(planner.card("Plan").first()).toContainText("7 actions in 4 steps");

  await begin(page, 2, "mutex rows (19)");
  await unfold(family(planner, "(19)"));
  const rows = family(planner, "(19)").getByRole("definition");
  await expect(
    rows.filter({ hasText: "pump east roof" }).filter({ hasText: "pump west roof" }).first(),
  ).toContainText("≤ 1");
});

test("3 to 5: bounds and big-Ms", async ({ page }) => {
  const planner = await begin(page, 3, "It is 6.");
  await planner.field("Lower bound of (position) at t = 4").fill("−6");
  await planner.field("Upper bound of (position) at t = 4").fill("10");
  await planner.check(/1 of 2 bounds are right.\s+The upper bound of \(position\) at t = 4 is below 10/);
  await planner.field("Upper bound of (position) at t = 4").fill("6");
  await planner.check(/^Right/);

  await begin(page, 4, "20 − 81 = −61");
  await planner.button("[1, 81]").click();
  await expect(page.locator(".big-ms li", { hasText: "precondition of (wait-overnight)" })).toContainText(
    "= −61",
  );
  await planner.field("Tightened").check();
  await expect(planner.table("Bounds").getByRole("cell").nth(4)).toHaveText("[1, 60]");

  await begin(page, 5, "from 0.021 to 0.0021");
  await planner.solve("Optimal: cost 7");
  const experiment = (name: string) =>
    planner.table("Experiments").getByRole("row", { name }).getByRole("cell");
  await planner.field("Big-Ms").selectOption({ label: "× 10" });
  await expect(experiment("× 10").nth(1)).toHaveText(/^0\.0021/);
  await expect(experiment("The run").nth(1)).toHaveText(/^0\.021/);
  await planner.field("Big-Ms").selectOption({ label: "× 0.1" });
  await expect(experiment("× 0.1").last()).toHaveText("none");
});

test("6 to 8: the proof", async ({ page }) => {
  const planner = await begin(page, 6, "The lower bound is 10");
  await stepUntil(planner, "Paused: best cost 14");
  await expect(planner.iterations.last().getByRole("cell")).toContainText(["Horizon", "4", "10", "14"]);

  await begin(page, 7, "6 steps of one action each");
  await planner.button("Step").click();
  await expect(planner.iterations.last().getByRole("cell")).toContainText(["Proof", "6", "10", "10"]);
  await expect(planner.root.locator(".verdict .detail")).toContainText("known since iteration 1");

  await begin(page, 8, "5 above the optimum");
  await planner
    .box("Your actions")
    .fill("(call-helicopter) (clear-meadow) (land-helicopter) (airlift wood) (airlift tea) (airlift flour)");
  await planner.check(/5 \(50%\) above the optimum/);
});

test("9 and 10: landmarks and relevance", async ({ page }) => {
  const planner = await begin(page, 9, "3.5. Half of (heat-oven) is enough to run half of (bake) twice");
  const relaxation = page.locator(".tiles div", { hasText: "LP relaxation" }).locator("strong");
  await expect(relaxation).toHaveText("4");
  await planner.field("Landmarks").uncheck();
  await expect(relaxation).toHaveText("3.5");
  const shares = (name: string) =>
    planner.table("Relaxation").getByRole("row", { name }).getByRole("cell").filter({ hasText: /\d/ });
  await expect(shares("(heat-oven)")).toHaveText(["0.5"]);
  await expect(shares("(bake)")).toHaveText(["0.5", "0.5"]);

  await begin(page, 10, "(play-radio) and (sweep)");
  await unfold(family(planner, "(22)"));
  await expect(family(planner, "(22)").getByRole("definition")).toHaveText([/play-radio.*= 0/, /sweep.*= 0/]);
  await planner.field("Relevance").uncheck();
  await expect(family(planner, "(22)")).toBeHidden();
});

test("11 and 12: beyond horizons", async ({ page }) => {
  const planner = await begin(page, 11, "at cost 3");
  await planner.solve("Unsolvable");
  await planner.box("Problem").fill(example("stamps").problem.replace("17", "18"));
  await planner.solve("Optimal: cost 3");

  // Who wins is a matter of time, which no test measures. Each winner does reach its verdict.
  await begin(page, 12, "search wins");
  await expect(planner.button("Run all methods")).toBeVisible();
  await planner.solve("Optimal: cost 9");
  await begin(page, 12, "counting does not", 1);
  await expect(planner.box("Domain")).toContainText("sandbags");
  const { domain, problem } = example("sandbags");
  await planner.paste({
    domain: domain.replace(" 50)", " 5000)"),
    problem: problem.replace(" 40)", " 5000)"),
  });
  await planner.solve("Optimal: cost 10001");
});

test("in Present, what the lesson points at fits 1280 by 720", async ({ planner, page }) => {
  await page.setViewportSize({ width: 1280, height: 720 });
  await planner.button("Present").click();
  const show = async (number: number) => {
    if (await page.locator(".help").isHidden()) await planner.button("Help").click();
    await begin(page, number, "");
    await planner.button("Close").click();
  };
  const expectWhole = async (...parts: Locator[]) => {
    for (const part of parts) await expect(part).toBeInViewport({ ratio: 0.99 });
  };

  await show(4);
  await planner.button("[1, 81]").click();
  await expectWhole(
    planner.field("Tightened"),
    page.locator(".big-ms li", { hasText: "precondition of (wait-overnight)" }),
  );
  await show(5);
  await planner.solve("Optimal: cost 7");
  await expectWhole(planner.field("Big-Ms"), page.getByRole("treeitem").first());
  await show(6);
  await planner.solve("Optimal: cost 10");
  await expectWhole(
    page.locator(".intro"),
    planner.iterations.nth(-2),
    planner.iterations.last(),
    planner.card("Closing the gap"),
    planner.plan.first(),
  );
  await show(8);
  await expectWhole(planner.box("Your actions"));
  await show(9);
  await planner.field("Landmarks").uncheck();
  await expectWhole(
    page.locator(".tiles"),
    planner.table("Relaxation").getByRole("row", { name: "(heat-oven)" }),
  );
  await show(12);
  await expectWhole(planner.table("Comparison"));
});
