// Programs with procedures: regions, calling contexts, and weak against strong.

import type { Locator, Page } from "@playwright/test";
import { accessibilityViolations, expect, test } from "../support/fixtures";
import * as app from "../support/playground";

const CONTEXTS = "#example=calling-contexts";

function heading(page: Page): Locator {
  return page.getByRole("button", { name: "Procedure given(a, b)" });
}

function row(page: Page, statement: string): Locator {
  return page.locator(".context tbody tr", { hasText: statement });
}

test("a procedure is a region that each call enters and leaves", async ({ page }) => {
  await app.open(page, CONTEXTS);
  await expect(page.locator(".pcfg-title")).toHaveText("given(a, b)");
  await expect(page.locator(".pcfg-call")).toHaveCount(4);
  await app.expectPair(page, [3, 4, 6, 7, 8, 1, 2], [5]);
  await expect(page.locator(".slice-text")).toContainText("proc given_2(a)");
  await expect(page.locator("footer")).toContainText("the same distribution");
  await app.press(page, "Show the graph as text");
  await expect(page.locator(".listing")).toContainText("into given(a, b)");
});

test("a region folds by pointer and by keyboard, and the address keeps that", async ({ page }) => {
  await app.open(page, CONTEXTS);
  await page.locator(".pcfg-heading").click();
  await expect(app.node(page, 1)).toHaveCount(0);
  await expect(heading(page)).toHaveAttribute("aria-expanded", "false");
  await app.reopen(page, '"folded":["given(a, b)"]');
  await expect(page.locator(".pcfg-node", { hasText: "nodes 1–2" })).toBeVisible();
  await page.getByRole("button", { name: /^Node 8/ }).focus();
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await expect(app.node(page, 1)).toBeVisible();
  await expect(heading(page)).toBeFocused();
});

test("each calling context has its own relevant variables", async ({ page }) => {
  await app.open(page, CONTEXTS);
  await app.press(page, "y = given(x, x)");
  await expect(row(page, "observe(b)").locator(".relevant")).toHaveText("a, b");
  await app.press(page, "Main program");
  await app.press(page, "z = given(u, w)");
  await expect(row(page, "observe(b)").locator(".relevant")).toHaveText("a");
  await expect(app.node(page, 1)).toHaveAttribute("data-set", "q0");
  await app.reopen(page, '"context":[7]');
  await expect(app.view(page)).toContainText("the slice passes a to given");
});

test("the strong slice says what it keeps that the weak one drops", async ({ page }) => {
  await app.open(page, "#example=weak-and-strong");
  await expect(page.locator(".reason code").first()).toHaveText("while (n % 2 == 0)");
  await expect(page.locator("footer")).toContainText("the same distribution");
  await app.press(page, "Strong slice");
  await page.getByRole("radio", { name: /^Textbook/ }).check();
  await app.expectPair(page, [4, 5, 7], []);
  await expect(page.locator("footer")).toContainText("another distribution");
});

test("a reason leads across a call, and a criterion can stand in a procedure", async ({ page }) => {
  await app.open(page, `${CONTEXTS}&view=why&node=1`);
  await expect(page.locator(".reason.selected")).toContainText("the parameter node of call 6");
  const variables = page.getByRole("group", { name: "Variables to slice for" }).getByRole("button");
  await expect(variables).toHaveText(["a", "b"]);
  await variables.last().click();
  await expect(page.locator(".slice-text")).toContainText("record = b;");
});

test("a step inside a procedure lights its node and carries its mass", async ({ page }) => {
  await app.open(page, `${CONTEXTS}&view=step`);
  await app.node(page, 1).click();
  await expect(page.locator(".token.rejected")).toHaveCount(1);
  const top = async (shape: Locator): Promise<number> => (await shape.boundingBox())?.y ?? NaN;
  const [halo, observe] = [page.locator(".halo.current"), app.node(page, 1).locator(".pcfg-shape")];
  expect(Math.abs((await top(halo)) - (await top(observe)))).toBeLessThan(10);
});

test("a condition with no probability slices, though it has no result", async ({ page }) => {
  const source = "x = 0;\ny = 0;\nif (*) {\n  x = 1;\n}\nreturn x;";
  await app.open(page, `${app.linkTo(source)}&method=strong`, "error");
  await app.expectPair(page, [1, 3, 4, 5], []);
});

for (const [colorScheme, width] of [
  ["light", 1440],
  ["dark", 360],
] as const) {
  test(`axe finds nothing in contexts, in ${colorScheme} at ${width} px`, async ({ page }) => {
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    await page.setViewportSize({ width, height: 800 });
    for (const fragment of [CONTEXTS, "#example=weak-and-strong", `${CONTEXTS}&view=graph`]) {
      await app.open(page, fragment);
      expect(await accessibilityViolations(page), fragment).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    }
  });
}
