import { expect, test } from "../support/fixtures";
import { editor, expectState } from "../support/playground";
import { releaseFolder } from "../support/tools";

test("the page starts, with its editor and an answer from a worker", async ({ page }) => {
  const errors: Error[] = [];
  page.on("pageerror", (error) => errors.push(error));
  await page.goto("./");
  await expectState(page, "ready");
  await expect(editor(page)).toContainText("return");
  expect(errors).toEqual([]);
});

for (const module of ["app.wasm", "worker.wasm", "editor.js"]) {
  test(`the page says so when ${module} cannot be loaded`, async ({ page, site }) => {
    site.options.files = { [`${releaseFolder()}/${module}`]: null };
    await page.goto("./");
    await expect(page.getByRole("alert").filter({ hasText: "could not start" })).toBeVisible();
    await expect(page.getByText("Loading pslice")).toHaveCount(0);
  });
}

test.describe("without JavaScript", () => {
  test.use({ javaScriptEnabled: false });

  test("the page says what it needs", async ({ page }) => {
    await page.goto("./");
    await expect(page.locator("noscript p")).toBeVisible();
    await expect(page.locator(".boot-loading")).toBeHidden();
  });
});
