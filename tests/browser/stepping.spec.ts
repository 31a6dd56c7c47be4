// The Step view.

import type { Locator, Page } from "@playwright/test";
import { expect, test } from "../support/fixtures";
import * as app from "../support/playground";

function place(page: Page): Locator {
  return page.locator(".player .place");
}

test("the player plays, pauses, goes back and scrubs", async ({ page }) => {
  await page.clock.install();
  await app.open(page, "#example=ab-p1&view=step");
  await page.clock.pauseAt(Date.now() + 600_000);
  await app.press(page, "Play");
  await expect(place(page)).toHaveText("step 1 of 4");
  await page.clock.runFor(2_000);
  await expect(place(page)).toHaveText("step 2 of 4");
  await app.press(page, "Pause");
  await page.clock.runFor(10_000);
  await expect(place(page)).toHaveText("step 2 of 4");
  await app.press(page, "Step back");
  await expect(place(page)).toHaveText("step 1 of 4");

  await app.press(page, "Speed 1×");
  await app.press(page, "Play");
  await page.clock.runFor(1_000);
  await expect(place(page)).toHaveText("step 3 of 4");
  await page.getByRole("slider").fill("4");
  await expect(page.locator('[data-account="returned"]')).toHaveText("returned 1/2");
  await expect(page.getByRole("button", { name: "Play" })).toBeVisible();
});

test("an assignment merges stores, and its bars fly to their new rows", async ({ page }) => {
  await app.open(page, "#example=tour-mass&step=2");
  await expect(page.locator(".function")).toHaveText("assignx = x * x");
  const rows = ["-1 1/4 ·", "0 1/4 1/4", "1 1/4 1/2", "2 1/4 ·", "4 · 1/4"];
  await app.expectRows(page.locator(".tables"), rows);
  const piece = page.locator("tbody tr").nth(2).locator(".piece").first();
  await expect(piece).toHaveCSS("animation-name", "fly");
  // Held at its start, the piece lies on the bar of the store −1 that it comes from.
  const [start, source] = await piece.evaluate((element) => {
    element.style.animationDuration = "1000000s";
    element.style.animationName = "none";
    element.getBoundingClientRect();
    element.style.animationName = "fly";
    const bar = document.querySelector(".tables tbody .before .track > span");
    return [element, bar].map((found) => found?.getBoundingClientRect());
  });
  expect(start?.x).toBeCloseTo(source?.x ?? NaN, 0);
  expect(start?.y).toBeCloseTo(source?.y ?? NaN, 0);
});

test("tokens split at a branch, wait at its postdominator, and drain at an observe", async ({
  page,
}) => {
  await app.open(page, "#example=ab-p3&view=step&step=2");
  await expect(page.locator(".token.passing.on-true")).toHaveText("1/2");
  await expect(page.locator(".token.passing.on-false")).toHaveText("1/2");
  await expect(page.locator(".token.waiting")).toHaveText("1/2");
  await app.node(page, 4).click();
  await expect(page.locator(".token.rejected")).toHaveText("−3/8");
  await expect(page.locator(".token.waiting")).toHaveText("5/8");
  await app.press(page, "Step forward");
  await expect(page.locator(".function .name")).toHaveText("merge");
  await expect(page.locator(".token")).toHaveText(["5/8"]);
});

test("a loop shows its rounds converging, and jumps to its exact limit", async ({ page }) => {
  await app.open(page, "#example=ab-p4-random&view=step&step=10");
  await expect(page.locator(".rounds li .amount")).toHaveText(["0", "1/8", "7/32", "37/128"]);
  await app.press(page, "Jump to the limit");
  await expect(page.locator(".function .name")).toHaveText("limit");
  await expect(page.locator(".rounds .limit .amount")).toHaveText("1/2");

  await app.open(page, "#example=ab-p4-stuck&view=step&step=4");
  await app.press(page, "Jump to the limit");
  await expect(page.locator('[data-account="diverged"]')).toHaveText("diverged 1/2");
});

test("a round's figure shows only once all of that round's mass is out", async ({ page }) => {
  await app.open(page, "#example=die-from-coins&view=step&step=30");
  await expect(page.locator(".rounds h3")).toHaveText("In loop 3: round 5");
  await expect(page.locator(".rounds li .amount")).toHaveText(["0", "0", "3/4", "3/4"]);
  await app.press(page, "Step forward");
  await expect(page.locator(".rounds li .amount").nth(4)).toHaveText("15/16");
});

test("the user picks variables, as a joint table or as marginals", async ({ page }) => {
  await app.open(page, "#example=ab-p2&view=step&step=3");
  await expect(page.locator(".tables tbody tr")).toHaveCount(16);
  await app.press(page, "Marginals");
  await expect(page.locator(".tables table")).toHaveCount(2);
  await app.press(page, "Variables");
  await page.getByRole("checkbox", { name: "y" }).check();
  await app.expectRows(page.locator(".tables"), ["0 1/4 ·", "1 1/4 ·", "2 1/4 1/16", "3 1/4 1/8"]);
});

test("the slice runs in step, and the grid shows independence", async ({ page }) => {
  await app.open(page, "#example=ab-p1&view=step&step=3");
  await app.press(page, "Slice alongside");
  const lane = page.locator(".slice-lane");
  await expect(lane).toContainText("does not have this node");
  await app.expectRows(lane, ["0 1/4 1/4", "1 1/4 1/4", "2 1/4 1/4", "3 1/4 1/4"]);
  const grid = page.locator(".independence");
  const rows = [0, 1, 2, 3].map((x) => `${x} 1/16 1/16 1/8`);
  await app.expectRows(grid, [...rows, "sum 1/4 1/4 1/2"]);
  await expect(grid).toContainText("✓ Independent");
});

test("pointing at a node, a line or a step lights up the other two", async ({ page }) => {
  await app.open(page, "#example=ab-p1&view=step&step=1");
  const slider = await page.getByRole("slider").boundingBox();
  const ways = [
    (): Promise<void> => app.node(page, 3).hover(),
    (): Promise<void> => page.locator(".cm-line").nth(2).hover(),
    (): Promise<void> =>
      page.getByRole("slider").hover({ position: { x: 0.75 * (slider?.width ?? 0), y: 10 } }),
  ];
  for (const point of ways) {
    await page.locator("h1").hover();
    await expect(page.locator(".halo.pointed")).toHaveCount(0);
    await point();
    await expect(page.locator(".cm-line-pointed")).toHaveText("observe(y >= 2);");
    await expect(page.locator(".halo.pointed")).toHaveCount(1);
    await expect(page.locator(".tick.lit")).toHaveAttribute("style", "--at: 0.75");
  }
});

test("with reduced motion nothing is animated, and every mass still shows", async ({ page }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await app.open(page, "#example=ab-p1&view=step&step=2");
  await app.press(page, "Step forward");
  await expect(page.locator(".token.rejected")).toHaveCSS("animation-name", "none");
  await expect(page.locator(".piece").first()).toHaveCSS("animation-name", "none");
  await expect(page.locator(".token.resting")).toHaveText("1/2");
});

test("a table of 100,000 stores is summarised, and says so", async ({ page }) => {
  const wide = "x ~ UniformInt(1, 400); y ~ UniformInt(1, 250); return 1000 * x + y;";
  await app.open(page, app.linkTo(wide));
  await expect(app.view(page)).toContainText("99800 lighter values are not listed");
  await app.showView(page, "Step");
  await app.node(page, 2).click();
  await expect(page.locator(".tables .rest")).toContainText(/100\d{3} lighter stores/);
  expect(await page.locator(".tables tbody tr").count()).toBeLessThan(60);
});

test("steps go into a call, over it or out of it, and show the stack", async ({ page }) => {
  const source =
    "proc roll(sides) {\n  d ~ UniformInt(1, sides);\n  return d;\n}\na = roll(2);\nb = roll(2);\nreturn a + b;";
  await app.open(page, `${app.linkTo(source)}&view=step`);
  const stack = app.view(page).getByRole("list", { name: "Call stack" }).getByRole("listitem");
  await app.press(page, "Step over");
  await expect(app.view(page)).toContainText("returns d from roll, into a");
  await app.press(page, "Step into");
  await expect(stack).toHaveText(["program", "roll, from line 6"]);
  await expect(app.view(page)).toContainText("splits every store");
  await app.press(page, "Step out");
  await expect(stack).toHaveCount(0);
  await expect(app.view(page)).toContainText("Node 5 returns.");
});
