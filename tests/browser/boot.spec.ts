import { statSync } from "node:fs";
import { join } from "node:path";
import type { Route } from "@playwright/test";
import { expect, test } from "../support/fixtures";
import { editor, expectState } from "../support/playground";
import { DIST, releaseFolder } from "../support/tools";

test("the page starts, with its editor and an answer from a worker", async ({ page }) => {
  const errors: Error[] = [];
  page.on("pageerror", (error) => errors.push(error));
  await page.goto("./");
  await expectState(page, "ready");
  await expect(editor(page)).toContainText("return");
  expect(errors).toEqual([]);
});

test("while the engine loads, the page shows its frame, the program and the progress", async ({
  page,
}) => {
  const held = new Promise<Route>((resolve) => void page.route("**/worker.wasm", resolve));
  await page.goto("./", { waitUntil: "commit" });
  await expect(editor(page)).toContainText("observe(y >= 2);");
  await expectState(page, "busy");
  const bar = page.getByRole("progressbar", { name: "Loading the engine" });
  const size = (name: string): number => statSync(join(DIST, releaseFolder(), name)).size;
  await expect(bar).toHaveJSProperty("value", size("app.wasm"));
  await expect(bar).toHaveJSProperty("max", size("app.wasm") + size("worker.wasm"));

  await (await held).continue();
  await expectState(page, "ready");
  await expect(bar).toHaveCount(0);
});

for (const module of ["app.wasm", "worker.wasm"]) {
  test(`the page says so when ${module} cannot be loaded`, async ({ page, site }) => {
    site.options.files = { [`${releaseFolder()}/${module}`]: null };
    await page.goto("./");
    await expect(page.getByRole("alert")).toContainText(
      `could not start. ${module} could not be loaded (the server answered 404)`,
    );
    await expect(page.locator(".boot-loading, .boot-progress")).toHaveCount(0);
  });
}

test("the page says so when worker.js cannot be loaded", async ({ page, site }) => {
  site.options.files = { [`${releaseFolder()}/worker.js`]: null };
  await page.goto("./");
  await expect(page.locator(".fault")).toContainText("worker.js could not be loaded");
});

test("the page says so when its own module traps", async ({ page }) => {
  await page.goto("./");
  await expectState(page, "ready");
  await page.evaluate(() => {
    reportError(new WebAssembly.RuntimeError("unreachable"));
  });
  await expect(page.getByRole("alert")).toContainText("The page crashed (unreachable)");
});

test.describe("without JavaScript", () => {
  test.use({ javaScriptEnabled: false });

  test("the page says what it needs", async ({ page }) => {
    await page.goto("./");
    await expect(page.locator("noscript p")).toBeVisible();
    await expect(page.locator(".boot-loading")).toBeHidden();
  });
});
