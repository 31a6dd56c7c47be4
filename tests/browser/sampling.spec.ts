// The Factors and Sample views, and the estimate that stands in for an exact result.

import { readFileSync } from "node:fs";
import type { Locator, Page } from "@playwright/test";
import { accessibilityViolations, expect, test } from "../support/fixtures";
import * as app from "../support/playground";

function program(name: string): string {
  return readFileSync(`tests/cases/addresses/${name}.pslice`, "utf8");
}

function figure(page: Page, name: string): Locator {
  return page.locator(".figures div", { has: page.getByText(name, { exact: true }) }).locator("dd");
}

function entry(page: Page, address: string): Locator {
  return page.getByRole("textbox", { name: address, exact: true });
}

test("a continuous model gets an estimate that is marked as one", async ({ page }) => {
  await app.open(page, app.linkTo(program("normal-mean")));
  await expect(page.locator(".estimate")).toContainText(/An estimate.*Line 2.*Normal/);
  await expect(figure(page, "mean")).toHaveText(/^1\.(49|50)\d ± 0\.00\d$/);
  await expect(page.getByRole("img", { name: /histogram/ })).toBeVisible();
  await expect(page.locator("[data-probability], .fault:not(:empty)")).toHaveCount(0);

  await app.enterProgram(page, app.P1);
  await app.expectOutcome(page, 3);
  await expect(page.locator(".estimate")).toHaveCount(0);
});

test("a seed gives the same chain as in the command, and a link holds it", async ({ page }) => {
  const source = program("every-family");
  const expected = /samples: (.+)/.exec(source)?.[1] ?? "";
  await app.open(page, `${app.linkTo(source)}&view=sample`);
  await expect(figure(page, "effective samples")).toHaveText(expected);

  await app.press(page, "New seed");
  await expect(page).toHaveURL(/#v1=/);
  await expect(figure(page, "effective samples")).not.toHaveText(expected);
  await app.expectState(page, "ready");
  const other = await figure(page, "effective samples").innerText();
  await app.open(page, new URL(page.url()).hash);
  await expect(figure(page, "effective samples")).toHaveText(other);
});

test("original and slice are plotted against the exact result", async ({ page }) => {
  await app.open(page, "#example=bench-burglar");
  await expect(page.locator(".distributions")).toContainText("where the exact result has 0.8");
  await expect(page.locator(".chain")).toHaveCount(4);
  await expect(page.getByRole("img", { name: /divergence/ })).toContainText(/original.*slice/);
});

test("chains that disagree, and a missing start, are said", async ({ page }) => {
  const stuck = "a ~ Normal(0, 1); b ~ Normal(0, 1); observe(abs(a - b) < 0.0001); return a;";
  await app.open(page, app.linkTo(stuck));
  await expect(app.view(page)).toContainText("The chains disagree");
  await app.open(page, app.linkTo("x ~ Normal(0, 1);\nobserve(x == 1);\nreturn x;"), "error");
  await expect(app.view(page)).toContainText("no start of positive density");
});

test("an edit of the trace marks the factors that it changes", async ({ page }) => {
  await app.open(page, "#example=bc-figure-1");
  await expect(page.locator(".address")).toHaveText(['"b"', '"s"', '"mu"', '"x"']);
  await entry(page, '"s"').fill("");
  await expect(page.locator(".density")).toContainText('line 2 reads the address "s"');
  await page.keyboard.type("1/2");
  await expect(entry(page, '"s"')).toHaveValue("1/2");
  const changed = page.locator(".factor.changed .number");
  await expect(changed).toHaveText(["2", "6"]);
  await expect(page.locator(".factor.changed").first()).toContainText("→ 0.5413");

  await entry(page, '"x"').fill("(");
  await expect(page.locator(".density")).toContainText("cannot be used");
  await app.expectState(page, "ready");
  await app.press(page, "Undo my edits");
  await expect(page.locator(".density")).toContainText("the product of the factors");
  await expect(changed).toHaveCount(0);
});

test("a vertex and its statement light each other up", async ({ page }) => {
  await app.open(page, "#example=bc-hurricane");
  await expect(page.locator(".factor")).toHaveCount(9);
  await page.locator(".address", { hasText: "D0" }).hover();
  await expect(page.locator(".factor.lit")).toContainText('d0 = sample("D0"');
  await app.node(page, 1).hover();
  await expect(page.locator(".address.lit")).toHaveText('"F"');
});

test("unrolling makes the mixture a Bayesian network, and a link holds it", async ({ page }) => {
  await app.open(page, "#example=bc-mixture");
  await expect(app.view(page)).toContainText("A Markov network");
  await page.getByRole("checkbox", { name: /Unroll/ }).check();
  await entry(page, '"z_1"').fill("7");
  await expect(app.view(page)).toContainText("A Bayesian network");
  await expect(page.locator(".density")).toHaveText(/: 0$/);
  await expect(page).toHaveURL(/#v1=/);
  await expect(async () => {
    const other = await page.context().newPage();
    await app.open(other, new URL(page.url()).hash);
    await expect(entry(other, '"z_1"')).toHaveValue("7", { timeout: 500 });
    await expect(other.locator(".factor")).toHaveCount(11);
  }).toPass();
});

test("the user's text stays text, and a program without draws has neither view", async ({
  page,
}) => {
  const source = 'x = sample("<img src=x>", {"<b>a</b>": 1/2, "b": 1/2}); return x;';
  for (const view of ["factors", "sample"]) {
    await app.open(page, `${app.linkTo(source)}&view=${view}`);
    await expect(app.view(page)).toContainText("<b>a</b>");
    await expect(app.view(page).locator("img, b")).toHaveCount(0);
  }
  await app.open(page, app.linkTo(app.returning(1)));
  await expect(page.getByRole("tab").last()).toHaveText("Compare");
  await expect(page.getByRole("button", { name: "More" })).toHaveCount(0);
});

for (const [colorScheme, width] of [
  ["light", 1440],
  ["dark", 360],
] as const) {
  test(`axe finds nothing in these views, in ${colorScheme} at ${width} px`, async ({ page }) => {
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    await page.setViewportSize({ width, height: 800 });
    for (const name of ["bc-mixture", "bench-burglar", "bench-halo"]) {
      await app.open(page, `#example=${name}`);
      if (name === "bc-mixture") await entry(page, '"mu_0"').fill("1");
      await app.expectState(page, "ready");
      expect(await accessibilityViolations(page), name).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    }
  });
}

test("steps that meet a continuous draw lead on to the estimate", async ({ page }) => {
  await app.open(page, `${app.linkTo(program("normal-mean"))}&view=step`);
  const ending = app.view(page).locator(".callout");
  await expect(ending).toContainText(/The exact steps end at line 2\..*Normal/);
  await expect(ending).not.toHaveClass(/bad/);
  await app.press(page, "See the result");
  await expect(page.locator(".estimate")).toContainText("An estimate, by sampling");
});
