// What every screen must pass. A test that calls this needs `bypassCSP`.

import { expect, type Page } from "@playwright/test";
import axe from "axe-core";

export async function expectAccessible(page: Page) {
  if (await page.evaluate("!window.axe")) await page.evaluate(`${axe.source}; null`);
  // Every rule runs. Describing each node that passes would take longer than the rules do.
  const violations = await page.evaluate<axe.Result[]>(
    `axe.run({ resultTypes: ["violations"] }).then((results) => results.violations)`,
  );
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBeLessThanOrEqual(0);
}
