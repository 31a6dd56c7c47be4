// Every view in both themes and at both sizes, and from the keyboard alone.

import type { Page } from "@playwright/test";
import { accessibilityViolations, expect, test } from "../support/fixtures";
import * as app from "../support/playground";

const SCREENS: readonly string[] = [
  "#example=ab-p2",
  "#example=ab-p2&view=graph",
  "#example=ab-p1&view=step&step=3",
  "#example=ab-p4-random&view=step&step=10",
  "#example=ab-p4-stuck&view=why&node=4",
  "#example=ab-p4-stuck&view=algorithm&step=13",
  "#example=tour-try",
  "#example=sli-stages&step=1",
  "#example=simplify-pin",
  "#example=methods-compared",
  "#example=abstract-dice",
];

for (const [colorScheme, width] of [
  ["light", 1440],
  ["dark", 1440],
  ["light", 360],
  ["dark", 360],
] as const) {
  test(`axe finds nothing, and nothing overflows, in ${colorScheme} at ${width} px`, async ({
    page,
  }) => {
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    await page.setViewportSize({ width, height: 800 });
    for (const fragment of SCREENS) {
      await app.open(page, fragment);
      if (fragment.includes("try")) await page.getByRole("radio").first().check();
      if (width < 600 && fragment === SCREENS[0]) {
        expect(await accessibilityViolations(page), "the program's pane").toEqual([]);
        await app.press(page, "Explore");
      }
      await app.expectState(page, "ready");
      expect(await accessibilityViolations(page), fragment).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    }
  });
}

test("axe finds nothing in the menus, the reference, a fault or an embed", async ({ page }) => {
  await app.open(page, "");
  for (const name of [
    "Examples",
    "Slicing pair",
    "Share",
    "Export",
    "Overlays",
    "Language reference",
  ]) {
    await app.press(page, name);
    expect(await accessibilityViolations(page), name).toEqual([]);
    await page.keyboard.press("Escape");
  }
  await app.open(page, app.linkTo("x = ;"), "error");
  expect(await accessibilityViolations(page)).toEqual([]);
  await app.open(page, "?embed#example=ab-p1&view=slice");
  expect(await accessibilityViolations(page)).toEqual([]);
});

test("at 360 px the panes are tabs", async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await app.open(page, "");
  await expect(app.editor(page)).toBeVisible();
  await expect(app.node(page, 1)).toBeHidden();
  await app.press(page, "Graph");
  await expect(app.node(page, 1)).toBeInViewport();
  await app.press(page, "Explore");
  await expect(page.locator("[data-outcome]").first()).toBeInViewport();
});

async function tabTo(page: Page, name: RegExp): Promise<void> {
  const focused = (): Promise<string> =>
    page.evaluate(
      () =>
        document.activeElement?.getAttribute("aria-label") ??
        document.activeElement?.textContent ??
        "",
    );
  for (let presses = 0; presses < 60 && !name.test(await focused()); presses++) {
    await page.keyboard.press("Tab");
  }
  expect(await focused()).toMatch(name);
}

test("the keyboard alone opens an example, asks why, and steps", async ({ page }) => {
  await app.open(page, "");
  await tabTo(page, /^Examples$/);
  await page.keyboard.press("Enter");
  await tabTo(page, /^P₂/);
  await page.keyboard.press("Enter");
  await app.expectPair(page, [1, 2, 3, 4], []);

  await tabTo(page, /^Node 1: x ~ UniformInt\(0, 3\), in Q\. Goes to 2$/);
  for (const key of ["ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
  await expect(page.locator(".reason.selected")).toContainText("Observe 3 stays");

  await tabTo(page, /^Why$/);
  await page.keyboard.press("ArrowLeft");
  await expect(page.locator(".place")).toHaveText("step 0 of 4");
  await tabTo(page, /^Step forward$/);
  for (const key of ["Enter", "ArrowRight", "ArrowRight"]) await page.keyboard.press(key);
  await expect(page.locator('[data-account="live"]')).toHaveText("live 3/16");
});

test("the theme follows the system until it is switched", async ({ page }) => {
  await page.emulateMedia({ colorScheme: "dark" });
  await app.open(page, "");
  await expect(page.locator("body")).toHaveCSS("background-color", "rgb(20, 24, 31)");
  await app.press(page, "Switch between light and dark");
  await expect(page.locator("body")).toHaveCSS("background-color", "rgb(255, 255, 255)");
});
