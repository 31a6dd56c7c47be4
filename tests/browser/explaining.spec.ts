// The Why, Algorithm and Try it views, criteria and overlays.

import { expect, test } from "../support/fixtures";
import * as app from "../support/playground";

test("Why tells and lights the chain that keeps a node", async ({ page }) => {
  await app.open(page, "#example=ab-p2");
  await app.node(page, 3).click();
  await expect(page.locator(".reason > p")).toHaveText([
    "Observe 3 stays because it reads x from node 1, which the result needs too.",
    "Node 1 stays because node 4 reads x from it.",
    "Node 4 is End. It gives the result, so every slice keeps it.",
  ]);
  await expect(
    page.locator('.arc.strong[data-arc="1 3"], .arc.strong[data-arc="1 4"]'),
  ).toHaveCount(2);
  await app.press(page, "Show every node");
  await expect(page.locator(".reason")).toHaveCount(4);
});

test("Why gives a loop's verdict", async ({ page }) => {
  await app.open(page, "#example=ab-p4-random&view=why&node=4");
  await expect(page.locator(".termination strong")).toHaveText("terminates");
  await app.open(page, "#example=ab-p4-stuck&view=why&node=4");
  await expect(page.locator(".termination")).toContainText(
    "may diverge A run that gets here where y is 0",
  );
});

test("a node and its variables become the criterion", async ({ page }) => {
  await app.open(page, "#example=ab-p1");
  await app.node(page, 3).click();
  await app.press(page, "y");
  await app.expectPair(page, [2, 3, 4], []);
  await app.showView(page, "Result");
  await app.expectResult(page, { 2: "1/2", 3: "1/2" });
  await app.press(page, "Slice for the result");
  await app.expectPair(page, [1, 4], [2, 3]);
});

test("Algorithm follows Examples 7.7, 7.10 and 7.13 on P₄", async ({ page }) => {
  await app.open(page, "#example=ab-p4-stuck&view=algorithm");
  const told: string[] = [];
  const count = Number(await page.getByRole("slider").getAttribute("max"));
  for (let move = 1; move <= count; move++) {
    await app.press(page, "Step forward");
    await expect(page.locator(".place")).toHaveText(`move ${move} of ${count}`);
    await expect(page.locator(".routine [aria-current]")).toHaveCount(1);
    told.push(await page.locator(".told > p").innerText());
    if (told.at(-1)?.startsWith("PNV?({2, 4, 5})")) {
      await app.expectPair(page, [2, 4, 5], []);
      await expect(page.locator(".halo.wrong")).toHaveCount(1);
    }
  }
  expect(
    told.flatMap((sentence) => /\S+\(.*\) returns (∅|\{.*?\})/.exec(sentence)?.[0] ?? []),
  ).toEqual([
    "PNV?({1, 6}) returns ∅",
    "LWS({6}) returns {1, 6}",
    "PNV?({2, 4, 5}) returns {3}",
    "PNV?({1, 2, 3, 4, 5}) returns ∅",
    "LWS({4}) returns {1, 2, 3, 4, 5}",
  ]);
  await app.expectPair(page, [1, 2, 3, 4, 5, 6], []);
});

test("Try it names the failing condition and shows the wrong distribution", async ({ page }) => {
  await app.open(page, "#example=ab-p2&view=try");
  await app.expectPair(page, [], []);
  await expect(page.locator(".slice-text")).toHaveCount(0);
  for (const number of [1, 4]) await app.node(page, number).click();
  await expect(page.locator(".judgement")).toContainText("Condition 3 fails");
  for (const number of [2, 2, 3, 3]) await app.node(page, number).click();
  await expect(page.locator(".judgement")).toContainText("observe 3 reads x from node 1");
  await app.expectRows(page.locator(".distributions"), [
    "0 0 1/4",
    "1 0 1/4",
    "2 1/3 1/4",
    "3 2/3 1/4",
  ]);
  for (const name of ["Node 2", "Node 3"]) {
    await page
      .getByRole("radiogroup", { name })
      .getByRole("radio", { name: "Q", exact: true })
      .check();
  }
  await expect(page.locator(".judgement")).toContainText("its Q is the least");
});

test("Try it tells a valid pair from the least", async ({ page }) => {
  await app.open(page, "#example=ab-p1&view=try");
  for (const number of [1, 2, 3, 4]) await app.node(page, number).click();
  await expect(page.locator(".judgement")).toContainText("Q could do with 2 nodes fewer");
});

test("each overlay draws the paper's facts about P₄", async ({ page }) => {
  await app.open(page, "#example=ab-p4-count");
  await app.press(page, "Overlays");
  for (const box of await page.locator(".overlays input").all()) await box.check();
  const arcs = (kind: string): Promise<(string | null)[]> =>
    page
      .locator(`.arc.${kind}`)
      .evaluateAll((all) => all.map((arc) => arc.getAttribute("data-arc")).sort());
  expect(await arcs("data")).toEqual(["1 3", "1 6", "2 4", "2 5", "5 4", "5 5"]);
  expect(await arcs("control")).toEqual(["3 4", "4 4", "4 5"]);
  expect(await arcs("postdominator")).toEqual(["3 6", "4 6"]);
  await expect(page.locator(".tag.relevant")).toHaveText(["", "x", "x", "x", "x", "x"]);
  await expect(page.locator(".tag.visible")).toHaveText(Array<string>(4).fill("next 6"));
});
