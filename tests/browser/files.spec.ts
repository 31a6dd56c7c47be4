// Exports, and opening, dropping and saving programs.

import { readFile } from "node:fs/promises";
import type { Page } from "@playwright/test";
import { expect, test } from "../support/fixtures";
import * as app from "../support/playground";

const AWKWARD = 'a_b ~ {"=1+1": 1/4, "<script>100%\\"": 3/4};\nnoise = 1;\nreturn a_b;';

async function exported(page: Page, item: string): Promise<Buffer> {
  await app.press(page, "Export");
  const [download] = await Promise.all([page.waitForEvent("download"), app.press(page, item)]);
  return readFile(await download.path());
}

test("the graph exports in four formats, with the user's text as text", async ({ page }) => {
  await app.open(page, app.linkTo(AWKWARD));
  const svg = await page.evaluate(
    (markup) => {
      const parsed = new DOMParser().parseFromString(markup, "image/svg+xml");
      return {
        intruders: parsed.querySelectorAll("script, parsererror").length,
        text: parsed.documentElement.textContent,
      };
    },
    String(await exported(page, "SVG")),
  );
  expect(svg.intruders).toBe(0);
  expect(svg.text).toContain("<script>100%");
  expect(String(await exported(page, "DOT"))).toContain("digraph");
  expect(String(await exported(page, "TikZ"))).toContain("\\begin{tikzpicture}");

  const png = await exported(page, "PNG");
  expect(png.subarray(1, 4).toString()).toBe("PNG");
  const colours = await page.evaluate(
    async (bytes) => {
      const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
      const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
      context?.drawImage(image, 0, 0);
      const pixels = context?.getImageData(0, 0, image.width, image.height).data.buffer;
      return new Set(new Uint32Array(pixels ?? new ArrayBuffer(0))).size;
    },
    [...png],
  );
  expect(colours).toBeGreaterThan(20);
});

test("a large graph's PNG stays within the canvas that iOS allows", async ({ page }) => {
  const branch = "if (total == 0) { total = total + 1; } else { total = total - 1; }\n";
  await app.open(page, app.linkTo(`total = 0;\n${branch.repeat(45)}return total;`));
  const png = await exported(page, "PNG");
  const area = png.readUInt32BE(16) * png.readUInt32BE(20);
  expect(area).toBeLessThanOrEqual(4096 * 4096);
  expect(area).toBeGreaterThan(4000 * 4000);
});

test("a PNG that the browser cannot make is reported", async ({ page }) => {
  await app.open(page, app.linkTo(AWKWARD));
  await page.evaluate(() => {
    HTMLCanvasElement.prototype.toDataURL = (): string => "data:,";
  });
  await app.press(page, "Export");
  await app.press(page, "PNG");
  await expect(page.getByRole("alert")).toContainText("could not make so large an image");
});

test("the distribution exports as CSV and JSON, and the program and slice as files", async ({
  page,
}) => {
  await app.open(page, app.linkTo(AWKWARD));
  expect(String(await exported(page, "CSV")).split("\r\n")[2]).toBe('"""=1+1""",0.25,0.25,1,4');
  expect(JSON.parse(String(await exported(page, "JSON")))).toMatchObject({
    exact: true,
    outcomes: [{ probability: "3/4" }, { value: '"=1+1"', probability: "1/4" }],
  });
  expect(String(await exported(page, "Save the program"))).toBe(AWKWARD);
  expect(String(await exported(page, "Save the slice"))).toBe(
    `${AWKWARD.replace("noise = 1;\n", "")}\n`,
  );
});

test("exporting a faulty program says why it cannot", async ({ page }) => {
  await app.open(page, app.linkTo("return nothing;"), "error");
  await app.press(page, "Export");
  await app.press(page, "SVG");
  await expect(page.getByRole("alert")).toContainText("Nothing was exported: nothing is never set");
});

test("a file opens from the picker and by a drop", async ({ page }) => {
  await app.open(page, "");
  await app.press(page, "Export");
  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    app.press(page, "Open a file…"),
  ]);
  await chooser.setFiles({
    name: "a.pslice",
    mimeType: "text/plain",
    buffer: Buffer.from(app.returning(11)),
  });
  await app.expectOutcome(page, 11);
  await app.dropFile(page, "b.pslice", Buffer.from(app.returning(12)));
  await app.expectOutcome(page, 12);
  await expect(page.locator(".cm-line")).toHaveText(app.returning(12).split("\n"));
});
