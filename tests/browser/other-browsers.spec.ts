// A short run in Firefox and in WebKit. The other specs run in Chromium alone.

import { writeFile } from "node:fs/promises";
import { element } from "../support/course-page";
import type { Driver } from "../support/drivers/driver";
import { startFirefox } from "../support/drivers/firefox";
import { startWebKit } from "../support/drivers/webkit";
import { expect, test } from "../support/fixtures";
import { linkTo, P1 } from "../support/playground";
import { firefoxPath, webKitDriverPath } from "../support/tools";

/** The status, each node's set, and the result, as one line. Runs in the page. */
function summary(): string {
  const all = (name: string): string =>
    Array.from(document.querySelectorAll(`[${name}]`), (each) => each.getAttribute(name)).join(" ");
  return [all("data-pslice-state"), all("data-set"), all("data-probability")].join(" | ");
}

/** How the graph is drawn. Runs in the page. */
function appearance(): { share: number; nodeHeight: number; fill: string } {
  const height = (selector: string): number =>
    document.querySelector(selector)?.getBoundingClientRect().height ?? NaN;
  const shape = document.querySelector('[data-node="1"] .pcfg-shape');
  return {
    share: height(".drawing > [aria-hidden]") / height(".viewport"),
    nodeHeight: height('[data-node="1"] .pcfg-shape'),
    fill: shape ? getComputedStyle(shape).fill : "",
  };
}

/** Expects a graph that can be read and fits its pane, with its first node in the colour of Q. */
async function expectGraph(driver: Driver, theme: "light" | "dark"): Promise<void> {
  const { share, nodeHeight, fill } = await driver.evaluate(appearance);
  expect(nodeHeight).toBeGreaterThan(24);
  expect(share).toBeGreaterThan(0.3);
  expect(share).toBeLessThanOrEqual(1);
  expect(fill).toBe(theme === "light" ? "rgb(230, 239, 252)" : "rgb(24, 42, 71)");
}

for (const [name, path, start] of [
  ["Firefox", firefoxPath(), startFirefox],
  ["WebKit", webKitDriverPath(), startWebKit],
] as const) {
  test(`${name} opens a link, edits, steps and embeds`, async ({ site, serve }, testInfo) => {
    test.skip(path === undefined, `${name} is not installed`);
    const driver = await start(path ?? "");
    const expectSummary = (expected: string): Promise<void> =>
      expect.poll(() => driver.evaluate(summary)).toBe(expected);
    const photograph = async (scene: string): Promise<void> => {
      await writeFile(testInfo.outputPath(`${scene}.png`), await driver.screenshot());
    };
    try {
      await driver.open(`${site.url}${linkTo(P1)}&theme=light`);
      await expectSummary("ready | q q0 q0 q | 1/4 1/4 1/4 1/4");
      await photograph("link");
      await expectGraph(driver, "light");

      // The click falls to the right of the third line, and so puts the cursor at its end.
      await driver.click(".cm-line:nth-child(3)");
      await driver.type(" x = x % 2;");
      await expectSummary("ready | q q0 q0 q q | 1/2 1/2");

      await driver.click('[aria-label="Step forward"]');
      await expect
        .poll(() => driver.evaluate(() => document.querySelector(".place")?.textContent))
        .toBe("step 1 of 5");
      await photograph("step");
      await expectGraph(driver, "light");

      const course = `<!doctype html><script src="${site.url}embed.js" defer></script>
        <main style="width: 700px">${element(P1, 'view="result" theme="dark"')}</main>`;
      await driver.open((await serve({ files: { "index.html": course } })).url);
      await expect(() =>
        driver.enterFrame(() =>
          document.querySelector("pslice-playground")?.shadowRoot?.querySelector(".live iframe"),
        ),
      ).toPass();
      await expectSummary("ready | q q0 q0 q | 1/4 1/4 1/4 1/4");
      await photograph("embed");
      await expectGraph(driver, "dark");
    } finally {
      await driver.close();
    }
  });
}
