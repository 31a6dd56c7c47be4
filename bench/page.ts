// Measures the built site in Chromium, and prints the table for docs/internals/performance.md.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { chromium, type Page } from "@playwright/test";
import { enterProgram, expectState, linkTo, press } from "../tests/support/playground";
import { StaticHost } from "../tests/support/static-host";
import { chromiumPath, DIST, FIRST_STAGE, releaseFolder } from "../tests/support/tools";

const EDITS = 15;
const PLAYING_MS = 6_000;

declare global {
  interface Window {
    askedAt: number;
  }
}

/** 100 nodes: draws, branches, loops and observes, with `mark` in the first. */
function program(mark: number): string {
  const part = (index: number): string => {
    const [x, y] = [`x${index}`, `y${index}`];
    return `${x} ~ UniformInt(0, 3);\n${y} = 0;
if (${x} >= 2) { while (${y} < 3) { ${y} ~ UniformInt(0, 3); } }
observe(${x} != 1);\ntotal = total + ${index % 2 ? x : "1"};\n`;
  };
  return `total = ${mark};\n${Array.from({ length: 14 }, (_, index) => part(index)).join("")}return total;`;
}

/** From the request that follows the pause in typing, to the frame after its picture. */
async function editMilliseconds(page: Page, mark: number): Promise<number> {
  const timing = await page.evaluateHandle(
    (text) => ({
      done: new Promise<number>((resolve) => {
        const observer = new MutationObserver(() => {
          if (!document.querySelector('[data-node="1"]')?.textContent.includes(text)) return;
          observer.disconnect();
          requestAnimationFrame(() => {
            setTimeout(() => {
              resolve(performance.now() - window.askedAt);
            });
          });
        });
        observer.observe(document.body, { childList: true, subtree: true });
      }),
    }),
    `total = ${mark}`,
  );
  await enterProgram(page, program(mark));
  const milliseconds = await timing.evaluate(({ done }) => done);
  await expectState(page, "ready");
  return milliseconds;
}

async function framesPerSecond(page: Page): Promise<number> {
  await press(page, "Play");
  return page.evaluate(async (duration) => {
    const start = await new Promise(requestAnimationFrame);
    let [frames, now] = [0, start];
    for (; now - start < duration; frames++) now = await new Promise(requestAnimationFrame);
    return (1000 * frames) / (now - start);
  }, PLAYING_MS);
}

function kilobytes(names: readonly string[]): string {
  const paths = ["index.html", ...names.map((name) => join(releaseFolder(), name))];
  const sizes = paths.map((path) => gzipSync(readFileSync(join(DIST, path))).length);
  return `${Math.round(sizes.reduce((a, b) => a + b) / 1000)} KB`;
}

const host = await StaticHost.start({ folder: DIST });
const browser = await chromium.launch({
  executablePath: chromiumPath(),
  args: ["--disable-background-networking", "--disable-component-update", "--disable-sync"],
});
const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
await page.addInitScript(() => {
  window.Worker = class extends Worker {
    override postMessage(message: unknown): void {
      if (typeof message === "string" && message.includes('"task":{"picture"')) {
        window.askedAt = performance.now();
      }
      super.postMessage(message);
    }
  };
});
await page.goto(host.url + linkTo(program(0)));
await expectState(page, "ready");
const times: number[] = [];
for (let mark = 101; mark <= 100 + EDITS; mark++) times.push(await editMilliseconds(page, mark));
const median = times.sort((a, b) => a - b)[EDITS >> 1] ?? NaN;

await page.goto(`${host.url}#example=ab-p1&view=step`);
await expectState(page, "ready");
const frames = await framesPerSecond(page);
await browser.close();
await host.stop();

console.log(`| page | measured |
|---|--:|
| From an edit of a 100-node program to its picture | ${median.toFixed(0)} ms |
| Frames a second while P₁ plays | ${frames.toFixed(0)} |
| Download before the first picture | ${kilobytes(FIRST_STAGE)} |
| With the editor and the whole engine | ${kilobytes([...FIRST_STAGE, "editor.js", "worker.js", "worker.wasm"])} |
`);
