// The pool of workers, with a stub for the engine.

import type { Page } from "@playwright/test";
import { bundle } from "../support/bundle";
import { expect, test } from "../support/fixtures";

const EMPTY_WASM_MODULE = new Uint8Array([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]);

function ask(page: Page, request: string): Promise<string> {
  return page.evaluate((text) => window.ask(text), request);
}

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

test("simultaneous requests get a worker each, and share one download", async ({ page, site }) => {
  const replies = await page.evaluate(() => Promise.all(["a", "b", "c"].map(window.ask)));
  expect(replies).toEqual(["a 1", "b 1", "c 1"]);
  expect(site.requests.filter((path) => path === "/worker.wasm")).toHaveLength(1);
});

test("a worker is used again, unless its memory has grown large", async ({ page }) => {
  expect(await ask(page, "a")).toBe("a 1");
  expect(await ask(page, "grow")).toBe("grow 2");
  expect(await ask(page, "b")).toBe("b 1");
});

test("cancelling ends an endless job, and a spare worker takes the next", async ({ page }) => {
  await ask(page, "a");
  const [busy] = page.workers();
  const closed = new Promise((resolve) => busy?.on("close", resolve));
  const spare = page.waitForEvent("worker");
  await page.evaluate(() => {
    new window.Job("spin", reportError, reportError).cancel();
  });
  await Promise.all([closed, spare]);
  expect(await ask(page, "b")).toBe("b 1");
  expect(page.workers()).toEqual([await spare]);
});

for (const [request, message] of [
  ["trap", "the analysis crashed (RuntimeError: unreachable)"],
  ["grow trap", "the analysis ran out of memory, at 537 MB"],
  ["recurse", "the analysis ran out of stack"],
] as const) {
  test(`the page is told that ${message}, and a new worker takes over`, async ({ page }) => {
    await ask(page, "a");
    expect(await ask(page, request)).toBe(message);
    expect(await ask(page, "b")).toBe("b 1");
  });
}

for (const [what, file, contents, reason] of [
  ["a missing engine", "worker.wasm", null, " (the server answered 404)"],
  ["a damaged engine", "worker.wasm", "<html>", " (WebAssembly.compile"],
  ["a missing script", "worker.js", null, ""],
] as const) {
  test(`${what} is named in the failure of each request`, async ({ page, site }) => {
    site.options.files = { ...site.options.files, [file]: contents };
    await page.reload();
    for (const request of ["a", "b"]) {
      expect(await ask(page, request)).toContain(`${file} could not be loaded${reason}`);
    }
  });
}
