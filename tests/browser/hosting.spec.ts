// The built site on hosts and in browsers that do it no favours.

import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "@playwright/test";
import { blockStorage, STRICT_POLICY, watchForFaults } from "../support/browser-limits";
import { expect, test } from "../support/fixtures";
import {
  editor,
  enterProgram,
  expectOutcome,
  expectState,
  linkTo,
  returning,
} from "../support/playground";
import { DIST, packed, releaseFolder } from "../support/tools";

const TOP_FILES = ["course.html", "embed.js", "index.html", "service-worker.js"];
const NEXT_RELEASE = "release-0123456789ab";

/** Proves that the open page's editor and workers are alive. */
async function expectToEvaluate(page: Page, value: number): Promise<void> {
  await enterProgram(page, returning(value));
  await expectOutcome(page, value);
}

async function waitUntilStored(page: Page): Promise<void> {
  await page.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");
}

/** Copies the site to `folder`, as the next release would differ from this one. */
function writeNextRelease(folder: string): string {
  const current = releaseFolder();
  cpSync(DIST, folder, { recursive: true });
  renameSync(join(folder, current), join(folder, NEXT_RELEASE));
  for (const name of TOP_FILES) {
    const path = join(folder, name);
    writeFileSync(path, readFileSync(path, "utf8").replaceAll(current, NEXT_RELEASE));
  }
  return folder;
}

/** The release folders from which the open page has loaded anything. */
async function releasesInUse(page: Page): Promise<string[]> {
  const addresses = await page.evaluate(() =>
    performance.getEntriesByType("resource").map(({ name }) => name),
  );
  return [...new Set(addresses.flatMap((address) => /release-\w+/.exec(address) ?? []))];
}

function cacheNames(page: Page): Promise<string[]> {
  return page.evaluate(() => caches.keys());
}

test("only the files that others link to are outside the release folder", () => {
  expect(readdirSync(DIST).sort()).toEqual([...TOP_FILES, releaseFolder()].sort());
});

test("the site works under any path, and asks for nothing outside it", async ({
  page,
  context,
  site,
}) => {
  site.options.base = "/~teacher/cs%20101/pslice/";
  const requested: string[] = [];
  context.on("request", (request) => requested.push(request.url()));
  await page.goto(`${site.url}index.html${linkTo(returning(1))}`);
  await expectOutcome(page, 1);
  await waitUntilStored(page);
  expect(requested.filter((url) => url.startsWith("http") && !url.startsWith(site.url))).toEqual(
    [],
  );
});

test("the site works where .wasm has the wrong MIME type", async ({ page, site }) => {
  site.options.types = { ".wasm": "text/plain" };
  await page.goto("./");
  await expectToEvaluate(page, 41);
});

test("the site works under a strict content security policy", async ({ page, context, site }) => {
  const faults = await watchForFaults(context);
  site.options.headers = { "Content-Security-Policy": STRICT_POLICY };
  await page.goto("./");
  await expectToEvaluate(page, 41);
  await waitUntilStored(page);
  expect(faults).toEqual([]);
});

test("a policy that forbids wasm gets a message that names the cure", async ({ page, site }) => {
  site.options.headers = { "Content-Security-Policy": "default-src 'self'" };
  await page.goto("./");
  await expect(page.getByRole("alert")).toContainText("wasm-unsafe-eval");
});

test("the site works where storage and service workers are blocked", async ({ page, context }) => {
  await blockStorage(context);
  const faults = await watchForFaults(context);
  await page.goto("./");
  await expectToEvaluate(page, 41);
  expect(faults).toEqual([]);
});

test("the site works offline after one visit", async ({ page, context, site }) => {
  site.options.base = "/pslice/";
  await page.goto(site.url);
  await waitUntilStored(page);
  await site.stop();
  await expectToEvaluate(page, 41);

  const later = await context.newPage();
  await later.goto(site.url + linkTo(returning(42)));
  await expectOutcome(later, 42);
});

test("a new release never mixes with an old one", async ({ page, context, site }, testInfo) => {
  await page.goto("./");
  await waitUntilStored(page);
  site.options.folder = writeNextRelease(testInfo.outputPath("next"));

  const newTab = await context.newPage();
  await newTab.goto(site.url);
  await expectToEvaluate(newTab, 41);
  expect(await releasesInUse(newTab)).toEqual([NEXT_RELEASE]);
  await expect
    .poll(() => newTab.evaluate(async () => (await navigator.serviceWorker.ready).waiting !== null))
    .toBe(true);

  // The server has dropped the old release, from which the old tab still starts its workers.
  await expectToEvaluate(page, 42);
  const oldWorker = `${releaseFolder()}/worker.js`;
  expect(await page.evaluate(async (path) => (await fetch(path)).ok, oldWorker)).toBe(true);
  expect(await releasesInUse(page)).toEqual([releaseFolder()]);

  await site.stop();
  await page.reload();
  await expectToEvaluate(page, 43);
  expect(await releasesInUse(page)).toEqual([NEXT_RELEASE]);
});

test("an old release is deleted once its tabs are closed, and no other cache is", async ({
  page,
  context,
  site,
}, testInfo) => {
  // A page of the same origin that the service worker does not control.
  const outside = await context.newPage();
  site.options.files = { "index.html": "<title>Home</title>" };
  await outside.goto(site.url);
  await outside.evaluate(async () => {
    await caches.open("another app");
  });

  site.options = { folder: DIST, base: "/pslice/" };
  await page.goto(site.url);
  await waitUntilStored(page);
  site.options.folder = writeNextRelease(testInfo.outputPath("next"));
  await page.reload();
  await expect.poll(() => cacheNames(outside)).toHaveLength(3);
  await page.close();
  await expect
    .poll(() => cacheNames(outside))
    .toEqual(["another app", expect.stringContaining(NEXT_RELEASE)]);
});

test("the unpacked archive is a working site", async ({ page, serve }, testInfo) => {
  const folder = testInfo.outputPath("unpacked");
  mkdirSync(folder, { recursive: true });
  execFileSync("tar", ["-xzf", packed(".tar.gz"), "--strip-components=1", "-C", folder]);
  await page.goto((await serve({ folder })).url);
  await expectState(page, "ready");
  await expect(editor(page)).toBeVisible();
});
