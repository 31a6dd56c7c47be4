// Measures the built site in Chromium, and prints the table for docs/internals/performance.md.
//
// PSLICE_BASELINE may name the folder of another built site, which then gets a column of its own.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { type Browser, chromium, type Page } from "@playwright/test";
import { enterProgram, expectState, linkTo, press } from "../tests/support/playground";
import { StaticHost } from "../tests/support/static-host";
import { chromiumPath, DIST } from "../tests/support/tools";

const ROUNDS = 3;
const EDITS_A_ROUND = 15;
const PLAYING_MS = 6_000;

declare global {
  interface Window {
    askedAt: number;
  }
}

/** Milliseconds from the request that follows the pause in typing, to the frame that shows each. */
interface EditTimes {
  picture: number;
  result: number;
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

/** Opens a fragment as a first visit would, but with no service worker to fetch the rest. */
async function open(browser: Browser, host: StaticHost, fragment: string): Promise<Page> {
  const viewport = { width: 1440, height: 900 };
  const page = await browser.newPage({ viewport, serviceWorkers: "block" });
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
  await page.goto(host.url + fragment);
  await expectState(page, "ready");
  return page;
}

async function timeEdit(page: Page, mark: number): Promise<EditTimes> {
  const timing = await page.evaluateHandle((text) => {
    const frameAfter = (isShown: () => boolean): Promise<number> =>
      new Promise((resolve) => {
        const observer = new MutationObserver(() => {
          if (!isShown()) return;
          observer.disconnect();
          requestAnimationFrame(() => {
            setTimeout(() => {
              resolve(performance.now() - window.askedAt);
            });
          });
        });
        const watched = { childList: true, subtree: true, attributeFilter: ["data-pslice-state"] };
        observer.observe(document.body, watched);
      });
    const hasPicture = (): boolean =>
      document.querySelector('[data-node="1"]')?.textContent.includes(text) ?? false;
    const hasResult = (): boolean =>
      hasPicture() && document.querySelector("[data-pslice-state=ready]") !== null;
    return { done: Promise.all([frameAfter(hasPicture), frameAfter(hasResult)]) };
  }, `total = ${mark}`);
  await enterProgram(page, program(mark));
  const [picture, result] = await timing.evaluate(({ done }) => done);
  return { picture, result };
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

/** The gzipped size of all that a first visit fetches, fonts included. */
async function firstDownload(browser: Browser, host: StaticHost, folder: string): Promise<number> {
  host.requests.length = 0;
  const page = await open(browser, host, "");
  await page.evaluate(async () => {
    await document.fonts.ready;
  });
  await page.close();
  const files = [...new Set(host.requests)].map((path) => (path === "/" ? "index.html" : path));
  return files.reduce((sum, file) => sum + gzipSync(readFileSync(join(folder, file))).length, 0);
}

function median(numbers: number[]): number {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1] ?? NaN;
}

const browser = await chromium.launch({
  executablePath: chromiumPath(),
  args: ["--disable-background-networking", "--disable-component-update", "--disable-sync"],
});
const folders = process.env.PSLICE_BASELINE ? [DIST, process.env.PSLICE_BASELINE] : [DIST];
const sites = await Promise.all(
  folders.map(async (folder) => ({
    folder,
    host: await StaticHost.start({ folder }),
    edits: [] as EditTimes[],
  })),
);

// The sites take turns, so that a change in the machine's load falls on both.
for (let round = 0; round < ROUNDS; round++) {
  for (const { host, edits } of sites) {
    const page = await open(browser, host, linkTo(program(0)));
    for (let edit = 1; edit <= EDITS_A_ROUND; edit++) edits.push(await timeEdit(page, 100 + edit));
    await page.close();
  }
}

const columns: Record<string, string>[] = [];
for (const { folder, host, edits } of sites) {
  const time = (until: keyof EditTimes): string =>
    `${median(edits.map((edit) => edit[until])).toFixed(0)} ms`;
  const page = await open(browser, host, "#example=ab-p1&view=step");
  const frames = await framesPerSecond(page);
  await page.close();
  const kilobytes = Math.round((await firstDownload(browser, host, folder)) / 1000);
  await host.stop();
  columns.push({
    "From an edit of a 100-node program to its picture": time("picture"),
    "From that edit to its result": time("result"),
    "Frames a second while P₁ plays": frames.toFixed(0),
    "Download before the first result": `${kilobytes.toLocaleString("en")} KB`,
  });
}
await browser.close();

const rows = [
  ["page", ...["measured", "baseline"].slice(0, columns.length)],
  ["---", ...columns.map(() => "--:")],
  ...Object.keys(columns[0] ?? {}).map((label) => [label, ...columns.map((each) => each[label])]),
];
console.log(rows.map((row) => `| ${row.join(" | ")} |\n`).join(""));
