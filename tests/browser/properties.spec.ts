// Abstract slices: choosing a property, the agreements, the verdict and the explorer.

import type { Locator, Page } from "@playwright/test";
import { accessibilityViolations, expect, test } from "../support/fixtures";
import * as app from "../support/playground";

const DICE =
  "b ~ UniformInt(0, 2);\nc ~ UniformInt(1, 4);\nobserve(c > 1);\nd = 2 * c + b;\nreturn d;";
const POSITIVE = "input y = 2;\nx = y;\nx = x + 1;\nreturn x;";

function list(page: Page, name: string): Locator {
  return page.getByRole("combobox", { name, exact: true });
}

function line(page: Page, text: string): Locator {
  return page.locator(".agreed", { has: page.locator(".statement", { hasText: text }) });
}

test("a property is picked, and the slice, the result and the address follow", async ({ page }) => {
  await app.open(page, app.linkTo(DICE));
  await expect(page.getByRole("tab", { name: "Properties" })).toHaveCount(0);
  await app.press(page, "Slicing pair");
  await page.getByRole("radio", { name: /^Abstract slice/ }).check();
  await page.keyboard.press("Escape");
  await app.expectPair(page, [1, 2, 3, 4, 5], []);
  await app.press(page, "Add a property");
  await expect(list(page, "Variable")).toHaveValue("d");
  await app.expectPair(page, [1, 4, 5], [2, 3]);
  await expect(page.locator("footer")).toContainText("3/4 × slice: the same distribution of the");

  await list(page, "Property").selectOption("mod3");
  await app.expectPair(page, [1, 2, 3, 4, 5], []);
  await list(page, "Property").selectOption("parity");
  await app.showView(page, "Result");
  await app.expectResult(page, { even: "2/3", odd: "1/3" });
  await expect(app.view(page)).toContainText("The distribution of the parity of d");

  await app.reopen(page, "d:parity");
  await expect(page.locator(".criterion")).toContainText("d:parity");
  await app.press(page, "Slice for the result");
  await app.expectPair(page, [1, 2, 3, 4, 5], []);
});

test("each line has its agreement, and each erased one its rule", async ({ page }) => {
  await app.open(page, "#example=abstract-null");
  await expect(line(page, "n = n * 2").locator(".entries")).toHaveText("{n:zero}");
  await expect(line(page, "n = n * 2")).toContainText("PP-ASSIGN It does not change the zeroness");
  await expect(line(page, "x.size = n")).toContainText("PP-FASSIGN");
  await app.node(page, 2).click();
  await expect(page.locator(".reason.selected")).toContainText("goes by PP-ASSIGN");
});

test("removing one property leaves the other in its row", async ({ page }) => {
  await app.open(
    page,
    `${app.linkTo(DICE)}&method=abstract&property=d:sign,b:mod7&view=properties`,
  );
  await list(page, "Property").first().selectOption("zero");
  await page.getByRole("button", { name: "Remove this property" }).first().click();
  await expect(list(page, "Property")).toHaveValue("mod7");
  await expect(list(page, "Variable")).toHaveValue("b");
});

test("an assumption erases more, and inputs outside it get no verdict", async ({ page }) => {
  await app.open(page, `${app.linkTo(POSITIVE)}&method=abstract&property=x:sign&view=properties`);
  const assume = page.getByRole("textbox", { name: "Assume of the inputs" });
  await app.expectPair(page, [1, 2, 3], []);
  await assume.pressSequentially("y > 0");
  await app.expectPair(page, [1, 3], []);
  await expect(page.locator(".assumption")).toContainText("y > 0");
  await expect(page.locator("footer")).toContainText("the same distribution");

  await assume.fill("x > 0");
  await expect(page.locator(".fault")).toContainText("may read only inputs");
  await assume.fill("y > 5");
  await app.showView(page, "Result");
  await expect(app.view(page)).toContainText("do not meet the assumption");
  await expect(page.locator(".verdict")).toHaveText("");
});

test("the explorer gives dependences, and the domain that EDEP leaves", async ({ page }) => {
  await app.open(page, "#example=abstract-parity");
  const answer = page.locator(".explorer [role=status]");
  await expect(answer).toContainText("Without x, EDEP leaves the parity");
  await page.getByRole("textbox", { name: "given" }).fill("x > 0 && y > 0");
  await expect(answer).toContainText("may depend on y.");
  await page.getByRole("textbox", { name: "of", exact: true }).fill("x * (x + 1)");
  await list(page, "Property to explore").selectOption("parity");
  await expect(answer).toContainText("it is always even");
  expect(await accessibilityViolations(page)).toEqual([]);
  await page.getByRole("textbox", { name: "of", exact: true }).fill("x +");
  await expect(answer).toContainText("expected a value");
  await app.expectState(page, "ready");
});

test("the element to share carries the properties and assumptions", async ({ page }) => {
  const options = "method=abstract&property=x%3Aparity&assume=n%20%3E%200";
  await app.open(page, `${app.linkTo("input n = 1; x = n + 2; return x;")}&${options}`);
  await app.press(page, "Share");
  await expect(page.getByRole("textbox", { name: "Element" })).toHaveValue(
    /method="abstract" property="x:parity" assume="n &gt; 0">/,
  );
});
