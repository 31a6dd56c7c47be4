// The bridge to the workers, with a stub for the engine.

import { bundle } from "../support/bundle";
import { expect, test } from "../support/fixtures";

const EMPTY_WASM_MODULE = new Uint8Array([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]);

test.beforeEach(async ({ page, site }) => {
  site.options = {
    files: {
      "index.html": '<!doctype html><script src="harness.js"></script>',
      "harness.js": await bundle("tests/harness/workers.ts"),
      "worker.js": await bundle("www/src/worker/main.ts"),
      "worker.wasm": EMPTY_WASM_MODULE,
    },
  };
  await page.goto("./");
});

test("requests sent before a worker is ready are answered in order", async ({ page }) => {
  expect(await page.evaluate(() => window.converse(["a", "b", "c"], 3))).toEqual(["A", "B", "C"]);
});

test("all workers share one download of the engine", async ({ page, site }) => {
  const ask = (): Promise<string[][]> =>
    Promise.all(["a", "b", "c"].map((x) => window.converse([x], 1)));
  expect(await page.evaluate(ask)).toEqual([["A"], ["B"], ["C"]]);
  expect(site.requests.filter((path) => path === "/worker.wasm")).toHaveLength(1);
});

test("a trap is an error event, and a new worker works", async ({ page }) => {
  expect(await page.evaluate(() => window.converse(["a", "trap", "b"], 2))).toEqual(["A", "error"]);
  expect(await page.evaluate(() => window.converse(["b"], 1))).toEqual(["B"]);
});

for (const [what, file, contents] of [
  ["a missing engine", "worker.wasm", null],
  ["a damaged engine", "worker.wasm", "<html>"],
  ["a missing script", "worker.js", null],
] as const) {
  test(`${what} is an error event`, async ({ page, site }) => {
    site.options.files = { ...site.options.files, [file]: contents };
    expect(await page.evaluate(() => window.converse(["a"], 1))).toEqual(["error"]);
  });
}
