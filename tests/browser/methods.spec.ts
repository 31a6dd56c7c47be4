// SLI, simplifying, termination proofs, and the comparison of methods.

import type { Locator } from "@playwright/test";
import { expect, test } from "../support/fixtures";
import * as app from "../support/playground";

test("SLI shows its stages, with their changes marked", async ({ page }) => {
  await app.open(page, "#example=hur-5");
  await expect(page.getByRole("tab", { name: "Stages" })).toHaveCount(0);
  await app.press(page, "Slicing pair");
  await page.getByRole("radio", { name: /^SLI/ }).check();
  await page.keyboard.press("Escape");
  await expect(page.locator("footer")).toContainText("the same distribution");
  await expect(page.locator(".slice-text")).not.toContainText("Bernoulli(0.6)");
  await app.showView(page, "Stages");
  await page.getByRole("group", { name: "Stages" }).getByRole("button", { name: "OBS" }).click();
  await expect(page.locator(".stage ins")).toHaveText(["g = false;"]);
});

test("the dependence graph shows the v-structure that an observe opens", async ({ page }) => {
  await app.open(page, "#example=sli-stages");
  const named = (name: string): Locator =>
    page.locator(".variable", { hasText: new RegExp(`^${name}$`) });
  await expect(named("sprinkler")).toHaveClass("variable influencer");
  await expect(named("rain")).toHaveClass(/direct/);
  await expect(named("umbrella")).toHaveClass("variable");
  await expect(page.locator(".dependence.opened")).toHaveCount(2);
});

test("SLI refuses a goto, and points to the slicing pair", async ({ page }) => {
  await app.open(page, `${app.linkTo("x = 1;\ngoto done;\ndone: return x;")}&method=sli`, "error");
  await expect(page.locator(".fault")).toContainText("slicing pair");
});

test("simplifying leaves the student model a draw and a return, and says why", async ({ page }) => {
  await app.open(page, "#example=hur-5");
  await app.press(page, "Slicing pair");
  await page.getByRole("checkbox", { name: "Simplify first" }).check();
  await page.keyboard.press("Escape");
  await expect(page.locator(".slice-text")).toHaveText("l ~ Bernoulli(0.1); return l;");
  await app.expectResult(page, { false: "9/10", true: "1/10" });
  await app.showView(page, "Rewrites");
  await expect(page.locator(".rewrite", { hasText: "Line 12" }).locator("ins")).toContainText(
    "g = false",
  );
});

test("Compare sets the methods side by side, and switches between them", async ({ page }) => {
  await app.open(page, "#example=ab-p2&view=methods");
  const totals = page.locator(".methods .totals tr");
  await expect(totals.nth(1).locator("td")).toHaveText([
    "✓ same",
    "✓ same",
    "✓ same",
    "✗ differs",
    "✓ same",
  ]);
  await expect(totals.first().locator("td").nth(3)).toHaveText("2");
  await app.press(page, "Textbook slice");
  await app.expectPair(page, [1, 4], []);
});

test("a proof is told in Why, and a slice that rests on a promise is marked", async ({ page }) => {
  await app.open(page, "#example=ends-by-drift");
  await expect(page.locator(".termination strong")).toHaveText("terminates");
  await expect(page.locator(".assumption")).toHaveCount(0);
  await app.open(page, "#example=ends-on-trust");
  await expect(page.locator(".assumption")).toContainText("@terminates");
});
