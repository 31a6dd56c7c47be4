// The graph as the browser draws it. Its geometry is checked by the core's tests.

import { readdirSync } from "node:fs";
import type { Page } from "@playwright/test";
import { expect, test } from "../support/fixtures";
import * as app from "../support/playground";

/** The text, in the real font, that leaves its node's outline. */
async function clippedText(page: Page): Promise<string[]> {
  await page.evaluate(() => document.fonts.ready);
  return page.locator(".pcfg-node").evaluateAll((nodes) =>
    nodes.flatMap((node) => {
      const shape = node.querySelector<SVGGeometryElement>(".pcfg-shape");
      const texts = [...node.querySelectorAll<SVGTextElement>(".pcfg-text, .pcfg-number")];
      const fits = (text: SVGTextElement): boolean => {
        const { x, y, width, height } = text.getBBox();
        return [x, x + width].every((end) =>
          shape?.isPointInFill(new DOMPoint(end, y + height / 2)),
        );
      };
      return texts.length
        ? texts.filter((text) => !fits(text)).map((text) => text.textContent)
        : ["no text"];
    }),
  );
}

test("no text leaves its node, in the gallery or with awkward names", async ({ page }) => {
  const examples = readdirSync("static/examples").map(
    (file) => `#example=${file.replace(".pslice", "")}`,
  );
  const awkward = [
    'größe = "確率プログラム WWWWWWWWWW";',
    `${"long_name_".repeat(9)} = 1;`,
    `if (${"1 + ".repeat(40)}1 > 0) skip;`,
  ].join("\n");
  await app.open(page, "");
  for (const fragment of [app.linkTo(awkward), ...examples]) {
    await page.goto(`./${fragment}`);
    await expect(page).toHaveURL(/#v1=/);
    await app.expectState(page, "ready");
    expect(await clippedText(page), fragment).toEqual([]);
  }
});

test("the graph fits its pane, and zooms and pans", async ({ page }) => {
  await app.open(page, "#example=hur-5");
  const pane = page.locator(".viewport");
  const overflow = (): Promise<number> => pane.evaluate((it) => it.scrollHeight - it.clientHeight);
  expect(await overflow()).toBe(0);
  for (let times = 0; times < 3; times++) await app.press(page, "Zoom in");
  await expect.poll(overflow).toBeGreaterThan(300);

  const top = (): Promise<number> => pane.evaluate((it) => it.scrollTop);
  const before = await top();
  await pane.hover();
  await page.mouse.down();
  const box = await pane.boundingBox();
  await page.mouse.move((box?.x ?? 0) + 200, (box?.y ?? 0) + (box?.height ?? 0) / 2 - 100, {
    steps: 4,
  });
  await page.mouse.up();
  expect(await top()).toBeCloseTo(before + 100, -1);
  await expect(page.getByRole("tab", { name: "Result" })).toHaveAttribute("aria-selected", "true");
  await app.press(page, "Fit the pane");
  await expect.poll(overflow).toBe(0);
});

test("the graph has a text form", async ({ page }) => {
  await app.open(page, "#example=ab-p3");
  await app.press(page, "Show the graph as text");
  await expect(page.locator(".listing tbody tr").nth(1)).toHaveText(
    "Q2if (x >= 2)3 if true, 5 if false",
  );
});

test("a program of 2,000 nodes is folded, says so, and opens where it is clicked", async ({
  page,
}) => {
  const block = "if (x > 3) { x = 0; } else { x = x + flip(1/2); }\n";
  await app.open(page, app.linkTo(`x = 0;\n${block.repeat(500)}return x;`));
  await expect(page.locator(".legend")).toContainText("2002 nodes are too many to draw");
  expect(await page.locator(".pcfg-node").count()).toBeLessThan(100);
  const fold = page.locator(".pcfg-node", { hasText: "nodes" }).last();
  const first = Number(/nodes (\d+)/.exec((await fold.textContent()) ?? "")?.[1]);
  await fold.click();
  await expect(app.node(page, first)).toBeInViewport();
  await expect(app.node(page, 2)).toHaveCount(0);
});
