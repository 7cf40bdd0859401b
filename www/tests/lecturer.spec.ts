// Questions and exercises, from Share to a student's attempts.

import type { Attempt } from "../src/state/attempt.ts";
import { expectAccessible } from "./support/axe.ts";
import { expect, test } from "./support/fixtures.ts";
import { Planner } from "./support/planner.ts";

const QUESTION = `Is it **tight**?\n\n- See \`(grams)\`\n\n<img src=x onerror="alert(1)"> [a](javascript:alert(1)) &lt;`;
const FLOWN =
  "(call-helicopter) (clear-meadow) (land-helicopter) (airlift wood) (airlift tea) (airlift flour)";

test("Share previews a question and a view, and the link, the snippet and the iframe all carry them", async ({
  planner,
  page,
  course,
}) => {
  await planner.field("Task").selectOption("example:yeast");
  await expect(page).toHaveURL(/#v=1&example=yeast$/);
  await planner.button("Share").click();
  const share = new Planner(page.getByRole("dialog"));
  await expect(share.box("Question")).toHaveValue(/^The paper's table ignores/);
  await share.box("Title").fill("Week <b>3");
  await share.box("Question").fill(QUESTION);
  await share.root.getByRole("combobox", { name: "Opens on" }).selectOption("bounds");
  await share.field("At horizon").fill("6");
  await share.root.getByRole("checkbox", { name: "Compare" }).uncheck();
  for (const name of ["Start in Present", "Read-only text"]) await share.field(name).check();
  await expect(share.root.locator(".preview")).toContainText(/Week <b>3.*\[1, 729\]/s);

  const [link = "", snippet = "", iframe = ""] = await Promise.all(
    ["link", "snippet", "iframe"].map((name) => share.box(name).inputValue()),
  );
  course.write({ "snippet.html": `<!doctype html><meta charset="utf-8">${snippet}`, "iframe.html": iframe });
  for (const url of [`${course.url}snippet.html`, `${course.url}iframe.html`, link]) {
    await page.goto(url);
    const root = url.endsWith("iframe.html") ? page.frameLocator("iframe").locator("body") : planner.root;
    const question = root.getByRole("region", { name: "Question" });
    await expect(question.getByRole("heading")).toHaveText("Week <b>3");
    await expect(question.locator("strong, li code")).toHaveText(["tight", "(grams)"]);
    await expect(question).toContainText(QUESTION.slice(QUESTION.indexOf("<img")));
    await expect(question.locator("img, a")).toHaveCount(0);
    await expect(root.getByRole("tab", { selected: true })).toHaveText("Bounds");
    await expect(root.getByRole("columnheader").last()).toHaveText("t = 6");
    await expect(root.getByRole("tab", { name: "Compare" }).or(root.getByRole("textbox"))).toHaveCount(0);
  }
  await planner.button("Present").click();
  await expect(planner.card("Domain")).toContainText("read-only");
});

test.describe(() => {
  test.use({ bypassCSP: true });

  test("an exercise hides the solution until a try, and says how far each attempt is", async ({
    page,
    site,
  }) => {
    await page.goto(`${site}#v=1&example=hut&exercise=cheapest`);
    const planner = Planner.on(page);
    await expect(page.getByRole("tab")).toHaveText(["Exercise", "Simulator"]);
    await expect(
      planner.button("Solve").or(planner.button("Show the solution")).or(page.locator(".intro")),
    ).toHaveCount(0);

    await planner.box("Your actions").fill("(carry wood) (carry tea)");
    await planner.check(/^Not yet.*\(carry tea\).*\(mule-down\) is false/);
    await planner.box("Your actions").fill(FLOWN);
    await planner.check(/^Not yet.*cost 15\. That is 5 \(50%\) above the optimum/);
    await planner.button("There is no plan").click();
    await expect(page.getByRole("group", { name: "Feedback" })).toHaveText(/^Not yet.*There is a plan/);
    await expectAccessible(page);

    await planner.view("Simulator");
    for (const [at, action] of [
      "(carry wood)",
      "(walk-down)",
      "(carry tea)",
      "(walk-down)",
      "(carry flour)",
    ].entries()) {
      await planner.button(action).click();
      await expect(page.getByRole("tabpanel")).toContainText(new RegExp(`${at + 1} actions? taken`));
    }
    await expect(page.getByRole("tabpanel")).not.toContainText("finish");
    await planner.button("Use as my answer").click();
    await planner.check(/^RightAttempt 4.*That is optimal/);
    await planner.button("Show the solution").click();
    await expect(planner.status).toHaveText("Optimal: cost 10");
  });
});

test("any valid plan answers `plan`, and a proof answers for a task with none", async ({ page, site }) => {
  await page.goto(`${site}#v=1&example=hut&exercise=plan`);
  const planner = Planner.on(page);
  await planner.box("Your actions").fill(FLOWN);
  await planner.check(/^Right.*cost 15/);
  await page.goto(`${site}#v=1&example=stamps&exercise=plan`);
  await expect(planner.box("Domain")).toContainText("stamps");
  await planner.button("There is no plan").click();
  await expect(page.getByRole("group", { name: "Feedback" })).toHaveText(/^RightAttempt 1There is no plan/);
});

test("a sandboxed iframe posts each attempt to the page around it", async ({ page, course }) => {
  course.write({
    "index.html": `<!doctype html><script>heard = []; addEventListener("message", ({ data }) => heard.push(data))</script>
      <iframe sandbox="allow-scripts" width="900" height="700" src="https://example.org/milplan/embed.html#v=1&example=tanks&exercise=horizon"></iframe>`,
  });
  await page.goto(course.url);
  const planner = new Planner(page.frameLocator("iframe").locator("body"));
  await planner.field("Your horizon").fill("5");
  await planner.check(/Too many: a plan fits in 5 steps, but one also fits in 4/);
  const detail: Partial<Attempt> = { exercise: "horizon", attempt: 1, answer: 5, correct: false };
  await expect.poll(() => page.evaluate("heard")).toMatchObject([{ type: "milplan-attempt", detail }]);
});

test("a student's edit of a linked task keeps the question, and another domain drops it", async ({
  page,
  site,
}) => {
  await page.goto(`${site}#v=1&example=cart&question=Park+it.`);
  const planner = Planner.on(page);
  await planner.box("Problem").fill("; mine");
  await expect(page).toHaveURL(site);
  await page.reload();
  await expect(page.getByRole("region", { name: "Question" })).toHaveText("Park it.");
  await planner.box("Domain").fill("(define (domain other))");
  await expect(page.getByRole("region", { name: "Question" })).toBeHidden();
});
