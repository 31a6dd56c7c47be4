// Files as people save them, other tools' files, and the limits.

import { expect, test } from "../support/fixtures";
import * as app from "../support/playground";

const NETWORK = `network lawn {}
variable Rain { type discrete [ 2 ] { yes, no }; }
variable Wet { type discrete [ 2 ] { yes, no }; }
probability ( Rain ) { table 0.2, 0.8; }
probability ( Wet | Rain ) { (yes) 0.9, 0.1; (no) 0.1, 0.9; }`;

test("a file gives the same result however it was saved", async ({ page }) => {
  const program = (value: number): string => `größe = ${value};\nreturn größe;\n`;
  const savings: ((text: string) => Buffer)[] = [
    (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`),
    (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
    (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
    (text) => Buffer.from(text.replaceAll("\n", "\r"), "latin1"),
    (text) => Buffer.from(`\`\`\`pslice\n\t${text.replaceAll(" ", "\u00A0\u200B")}\`\`\`\n`),
  ];
  await app.open(page, "");
  for (const [index, save] of savings.entries()) {
    await app.dropFile(page, "program.pslice", save(program(100 + index)));
    await app.expectResult(page, { [100 + index]: "1" });
    await expect(app.node(page, 2)).toContainText("return größe");
  }
});

test("a pasted prob-slicer program keeps its meaning, and converts", async ({ page }) => {
  await app.open(page, "");
  await app.enterProgram(
    page,
    "n :~ unif[1, 3];\nif n = 9 then n := 0; else skip; end\nreturn n / 2;",
  );
  await expect(page.locator(".lesson")).toContainText("Read as a prob-slicer file");
  await app.expectResult(page, { 0: "1/3", 1: "2/3" });
  await app.press(page, "Convert to pslice");
  await expect(app.editor(page)).toContainText("floor(n / 2)");
  await app.expectState(page, "ready");
  await app.expectResult(page, { 0: "1/3", 1: "2/3" });
});

test("a dropped pGCL file runs", async ({ page }) => {
  await app.open(page, "");
  await app.dropFile(page, "coin.pgcl", Buffer.from("nat x\n{ x := 5 } [1/3] { skip }\n?Pr[x]\n"));
  await app.expectResult(page, { 0: "2/3", 5: "1/3" });
});

test("a network gets pickers for its query and evidence", async ({ page }) => {
  await app.open(page, "");
  await app.enterProgram(page, NETWORK);
  await page.getByRole("combobox", { name: "Add to the query" }).selectOption("Rain");
  await app.expectResult(page, { '"yes"': "1/5", '"no"': "4/5" });
  await page.getByRole("combobox", { name: "Add evidence" }).selectOption("Wet");
  await app.expectResult(page, { '"yes"': "9/13", '"no"': "4/13" });
  await page.getByRole("combobox", { name: "State of Wet" }).selectOption("no");
  await app.expectResult(page, { '"yes"': "1/37", '"no"': "36/37" });
  await app.enterProgram(page, app.returning(3));
  await app.expectResult(page, { 3: "1" });
});

const PAST_A_LIMIT: Record<string, [source: string, complaint: string, slices: boolean]> = {
  "200,000 nested brackets": [
    `return ${"(".repeat(200_000)}1${")".repeat(200_000)};`,
    "nesting limit",
    false,
  ],
  "a draw of 10^15 values": ["x ~ UniformInt(0, 10^15);\nreturn x;", "width limit", true],
  "a loop that squares a number": [
    "x = 2;\nwhile (x > 0) { x = x * x; }\nreturn x;",
    "size limit",
    true,
  ],
  "a list that doubles": [
    "x = [1];\nwhile (len(x)) { x = [x, x]; }\nreturn x;",
    "size limit",
    true,
  ],
};

for (const [name, [source, complaint, slices]] of Object.entries(PAST_A_LIMIT)) {
  test(`${name} is refused by name, and the text stays`, async ({ page }) => {
    await app.open(page, app.linkTo(source), "error");
    await expect(page.locator(".fault")).toContainText(complaint);
    await expect(app.editor(page)).toContainText(source.slice(0, 6));
    await expect(app.node(page, 1)).toHaveCount(slices ? 1 : 0);
  });
}

test("a file past the source limit is refused, and the program stays", async ({ page }) => {
  await app.open(page, app.linkTo(app.returning(8)));
  await page.locator("input[type=file]").setInputFiles({
    name: "huge.pslice",
    mimeType: "text/plain",
    buffer: Buffer.alloc(24 << 20, "skip;\n"),
  });
  await expect(page.getByRole("alert")).toContainText("size limit");
  await app.expectResult(page, { 8: "1" });
});

const WITHIN_THE_LIMITS: Record<string, string> = {
  "a sum of 300,000 terms": `return ${"0+".repeat(300_000)}1;`,
  "280 nested brackets": `x = 0; return ${"(x + 1 * ".repeat(280)}1${")".repeat(280)};`,
  "280 nested calls and lists": `return ${"len([".repeat(140)}1${"])".repeat(140)};`,
  "280 nested blocks": `x = 0;\n${"if (x < 1) {\n".repeat(140)}${"while (x < 1) {\n".repeat(140)}x = 1;${"}".repeat(280)}\nreturn x;`,
  "3,000 else-ifs": `x = 0; if (x) x = 2; ${"else if (x) x = 2; ".repeat(3_000)} else x = 1; return x;`,
};

for (const [name, source] of Object.entries(WITHIN_THE_LIMITS)) {
  test(`${name} fit the worker's stack`, async ({ page }) => {
    await app.open(page, app.linkTo(source));
    await app.expectResult(page, { 1: "1" });
    await app.showView(page, "Compare");
    await expect(page.locator(".methods .totals tr").nth(1)).toContainText("✓ same");
  });
}
