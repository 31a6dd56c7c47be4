// Typing a program, and reading its slice and its result.

import { expect, test } from "../support/fixtures";
import * as app from "../support/playground";

const UNIFORM = { 0: "1/4", 1: "1/4", 2: "1/4", 3: "1/4" };
const RUNAWAY = "x = 0;\nwhile (true) { x = x + 1; }\nreturn x;";

test("typing P₁ gives its slicing pair, and the observe leaves mass 1/2", async ({ page }) => {
  await app.open(page, app.linkTo(app.returning(7)));
  await app.editor(page).click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type(app.P1);
  await app.expectPair(page, [1, 4], [2, 3]);
  await app.expectResult(page, UNIFORM);
  await expect(page.locator(".cm-badge-q0:visible")).toHaveCount(2);
  await expect(page.locator(".slice-text")).toHaveText("x ~ UniformInt(0, 3); return x;");
  await expect(page.locator("footer")).toContainText("original = 1/2 × slice");

  await app.showView(page, "Step");
  for (let step = 0; step < 3; step++) await app.press(page, "Step forward");
  await expect(app.view(page)).toContainText("Observe 3 keeps the stores where y >= 2");
  await expect(page.locator('[data-account="live"]')).toHaveText("live 1/2");
  await expect(page.locator('[data-account="rejected"]')).toHaveText("rejected 1/2");
});

test("an edit cancels a runaway program", async ({ page }) => {
  await app.open(page, "");
  await app.enterProgram(page, RUNAWAY);
  await expect(app.node(page, 2)).toContainText("while (true)");
  await app.enterProgram(page, app.returning(5));
  await app.expectResult(page, { 5: "1" });
  await app.expectState(page, "ready");
});

test("a runaway program ends with its mass accounted for", async ({ page }) => {
  await app.open(page, app.linkTo(RUNAWAY));
  await expect(app.view(page)).toContainText("No run return");
  await expect(page.locator('[data-account="returned"]')).toHaveText("returned 0");
});

test("stopping long work keeps its bounds", async ({ page }) => {
  const slow = "c ~ Bernoulli(1/4); x = 0; while (c && x != -1) { x = x + 1; } return c;";
  await page.goto(`./${app.linkTo(slow)}`);
  // The button is there only for as long as the work takes, so it is pressed the moment it shows.
  await page.waitForFunction(() => {
    const stop = document.querySelector<HTMLElement>(".refining button");
    stop?.click();
    return stop;
  });
  await app.expectState(page, "ready");
  await expect(page.locator(".refining")).toHaveCount(0);
  await app.expectResult(page, { false: "3/4" });
  await expect(page.locator("[data-outcome]")).toHaveAttribute("data-upper", "1");
});

test("a fault is shown at its place, over the last good picture", async ({ page }) => {
  await app.open(page, app.linkTo(app.P1));
  await app.enterProgram(page, "größe ~ Bernouli(1/2);\nreturn größe;");
  await app.expectState(page, "error");
  await expect(page.locator(".fault")).toContainText("did you mean Bernoulli?");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("Bernouli");
  await expect(page.locator(".graph-body.stale [data-node]")).toHaveCount(4);
  await page.keyboard.press("ControlOrMeta+z");
  await app.expectState(page, "ready");
  await expect(page.locator(".fault, .stale, .cm-lintRange-error")).toHaveCount(0);
});

test("a program that fails still slices, and shows no result", async ({ page }) => {
  await app.open(page, app.linkTo("y ~ UniformInt(0, 2);\nz = 1 / y;\nreturn y;"), "error");
  await app.expectPair(page, [1, 3], []);
  await expect(app.view(page)).toContainText("division by zero, where y is 0");
  await app.expectResult(page, {});
});

test("where c is 0, the page says that only the slice has a result", async ({ page }) => {
  await app.open(page, app.linkTo("x ~ flip(1/3); y = 1; observe(y == 2); return x;"));
  await expect(app.view(page)).toContainText("every run is rejected");
  await expect(app.view(page)).toContainText(
    "The slice has a result although the original has none",
  );
});

test("the textbook slice gets P₂ and P₃ wrong", async ({ page }) => {
  await app.open(page, "#example=ab-p2");
  const rows = ["0 0 0 1/4", "1 0 0 1/4", "2 1/3 1/3 1/4", "3 2/3 2/3 1/4"];
  await app.expectRows(page.locator(".distributions"), rows);
  await app.expectResult(page, { 2: "1/3", 3: "2/3" });
  await expect(page.locator("tfoot .agreement")).toHaveText(["✓ the same", "✗ different"]);

  await app.open(page, "#example=ab-p3");
  await app.press(page, "Slicing pair");
  await page.getByRole("radio", { name: "Textbook slice" }).check();
  await app.expectPair(page, [1, 5], []);
  await expect(page.locator("footer")).toContainText("another distribution");
});

test("a loop stays when proofs are switched off", async ({ page }) => {
  await app.open(page, "#example=ab-p4-random");
  await app.expectPair(page, [1, 6], []);
  await app.press(page, "Slicing pair");
  await page.getByRole("checkbox", { name: "Prove that loops end" }).uncheck();
  await app.expectPair(page, [1, 2, 3, 4, 5, 6], []);
});

test("a long fraction is a decimal until it is clicked", async ({ page }) => {
  await app.open(page, app.linkTo("return flip(1000000/3000001);"));
  const row = page.locator('[data-outcome="true"]');
  await row.getByRole("button", { name: "≈0.3333" }).first().click();
  await expect(row).toContainText("1000000/3000001");
});

test("the tour goes from what a slice is to a loop in disguise", async ({ page }) => {
  await app.open(page, "");
  await app.press(page, "Tour");
  const lesson = page.locator(".lesson");
  await expect(lesson).toContainText("What is a slice?");
  await app.expectPair(page, [1, 4, 5], []);
  while (await lesson.getByRole("button", { name: "Next" }).count()) await app.press(page, "Next");
  await expect(lesson).toContainText("A loop is an observe in disguise");
  await app.expectResult(page, { 2: "1/2", 3: "1/2" });
});

test("the menu opens an example, with its credit", async ({ page }) => {
  await app.open(page, "");
  await app.press(page, "Examples");
  await app.press(page, "Monty Hall");
  await app.expectResult(page, { 1: "1/3", 2: "2/3" });
  await expect(page.locator(".lesson")).toContainText("Steve Selvin");
});

test("the language reference is a click away", async ({ page }) => {
  await app.open(page, "");
  await app.press(page, "Language reference");
  await expect(page.getByRole("dialog")).toContainText("Categorical");
  await page.keyboard.press("Escape");
  await expect(page.getByRole("dialog")).toHaveCount(0);
});
