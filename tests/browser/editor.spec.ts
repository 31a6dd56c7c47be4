// The editor bridge on its own, in the site's styles.

import type { Page } from "@playwright/test";
import { bundle } from "../support/bundle";
import { accessibilityViolations, expect, test } from "../support/fixtures";
import { editor, P1 } from "../support/playground";
import { releaseFolder } from "../support/tools";

const P1_MARKS = [
  { line: 1, set: "q" },
  { line: 2, set: "q0" },
  { line: 3, set: "out" },
];

test.beforeEach(async ({ page, site }) => {
  site.options.files = {
    "editor.js": await bundle("tests/harness/editor.ts"),
    "editor.html": `<!doctype html><html lang="en"><title>Editor</title>
      <link rel="stylesheet" href="${releaseFolder()}/page.css">
      <style>html, body { height: auto; overflow: visible } main { display: block; height: 3000px }</style>
      <main><h1>Editor</h1><div id="pane" style="height: 240px"></div><button>Next</button></main>
      <script src="editor.js"></script>`,
  };
  await page.goto("editor.html");
});

type Setter = "setText" | "setMarks" | "setDiagnostics" | "setLit";

/** Calls a method as Rust does: with text, or with JSON. */
async function call(page: Page, method: Setter, argument: string | object): Promise<void> {
  const text = typeof argument === "string" ? argument : JSON.stringify(argument);
  await page.evaluate(
    ([method, text]) => {
      window.editor[method](text);
    },
    [method, text] as const,
  );
}

async function reveal(page: Page, line: number, column: number): Promise<void> {
  await page.evaluate(
    (at) => {
      window.editor.reveal(at.line, at.column);
    },
    { line, column },
  );
}

function calls(page: Page): Promise<Window["calls"]> {
  return page.evaluate(() => window.calls);
}

async function lastChange(page: Page): Promise<string | undefined> {
  return (await calls(page)).changes.at(-1);
}

test("setText is silent, and can be undone", async ({ page }) => {
  await editor(page).pressSequentially("x = 1;");
  await call(page, "setText", P1);
  await expect(page.locator(".cm-line")).toHaveText(P1.split("\n"));
  expect(await lastChange(page)).toBe("x = 1;");
  await page.keyboard.press("ControlOrMeta+z");
  await expect(editor(page)).toHaveText("x = 1;");
});

test("a read-only editor takes no typing", async ({ page }) => {
  await call(page, "setText", "skip;");
  await page.evaluate(() => {
    window.editor.setReadOnly(true);
  });
  await editor(page).pressSequentially("abc\n");
  await expect(editor(page)).toHaveText("skip;");
  expect((await calls(page)).changes).toEqual([]);
});

test("both the standard spelling and the papers' are highlighted", async ({ page }) => {
  const source =
    'x := Random(ψ₄) # if\nObserve(flip(0.5) ∧ True) /* a\nb */ beta = "if"; größe ~ beta(0..n)';
  await call(page, "setText", source);
  await expect(page.locator(".cm-keyword")).toHaveText(["Random", "Observe", "∧"]);
  await expect(page.locator(".cm-builtin")).toHaveText(["ψ₄", "flip", "beta"]);
  await expect(page.locator(".cm-literal")).toHaveText(["0.5", "True", '"if"', "0"]);
  await expect(page.locator(".cm-comment")).toHaveText(["# if", "/* a", "b */"]);
});

test("blocks indent by four spaces, and labels do not", async ({ page }) => {
  await editor(page).pressSequentially(
    "a:\nwhile (x) { // }\nif (y) {\nz = 1;\n}\n}\nif x:\nz = 2",
  );
  expect(await lastChange(page)).toBe(
    "a:\nwhile (x) { // }\n    if (y) {\n        z = 1;\n    }\n}\nif x:\n    z = 2",
  );
});

test("Enter between braces opens a block", async ({ page }) => {
  await call(page, "setText", "  if (x) {}");
  await reveal(page, 1, 11);
  await page.keyboard.press("Enter");
  expect(await lastChange(page)).toBe("  if (x) {\n      \n  }");
});

test("a shortcut comments a line out, and Tab leaves the editor", async ({ page }) => {
  await editor(page).pressSequentially("x = 1;");
  await page.keyboard.press("ControlOrMeta+/");
  expect(await lastChange(page)).toBe("// x = 1;");
  await page.keyboard.press("Tab");
  await expect(page.getByRole("button", { name: "Next" })).toBeFocused();
});

test("Enter takes a completion only once one is chosen", async ({ page }) => {
  const option = page.getByRole("option", { name: "Bernoulli" });
  await editor(page).pressSequentially("ber");
  await expect(option).toBeVisible();
  await page.keyboard.press("Enter");
  expect(await lastChange(page)).toBe("ber\n");

  await page.keyboard.type("ber");
  await expect(option).toBeVisible();
  // CodeMirror ignores keys for a moment after the list opens, and such an arrow closes it.
  await expect(async () => {
    if (!(await option.isVisible())) await page.keyboard.press("Control+Space");
    await option.hover({ timeout: 1000 });
    await page.keyboard.press("ArrowDown");
    await expect(option).toHaveAttribute("aria-selected", "true", { timeout: 1000 });
  }).toPass();
  await page.keyboard.press("Enter");
  expect(await lastChange(page)).toBe("ber\nBernoulli");
});

test("hover help is plain text, also for another spelling", async ({ page }) => {
  await call(page, "setText", "c ~ flip(1/2);");
  await page.locator(".cm-builtin").hover();
  await expect(page.locator(".cm-help")).toHaveText("Bernoulli(p)A <b>coin</b>.");
});

test("badges follow their lines, and report clicks and pointing", async ({ page }) => {
  await call(page, "setText", P1);
  await call(page, "setMarks", [...P1_MARKS, { line: 1, set: "out" }, { line: 99, set: "q" }]);
  await expect(page.locator(".cm-badge")).toHaveText(["Q", "Q₀", "–"]);
  await reveal(page, 2, 1);
  await page.keyboard.press("Enter");
  await expect(page.locator(".cm-line-dropped")).toHaveText("observe(y >= 2);");

  await page.locator(".cm-badge-q0").click();
  await page.locator(".cm-line").first().hover();
  await page.getByRole("button").hover();
  expect(await calls(page)).toMatchObject({ picks: [3], points: [3, 1, null] });
});

test("diagnostics count code points, and stale ones are clamped", async ({ page }) => {
  await call(page, "setText", 's = "😀😀" + oops;');
  const problem = { message: "<i>Unset</i>.", hint: "Set it.", severity: "error" };
  await call(page, "setDiagnostics", [
    { ...problem, line: 1, column: 12, endLine: 1, endColumn: 16 },
    { ...problem, line: 7, column: 3, endLine: 9, endColumn: 0 },
  ]);
  await expect(page.locator(".cm-lintRange-error")).toHaveText("oops");
  await expect(page.locator(".cm-lintPoint-error")).toHaveCount(1);
  await page.locator(".cm-lintRange-error").hover();
  await expect(page.locator(".cm-problem")).toHaveText("<i>Unset</i>.Set it.");
});

test("a current line scrolls the editor and not the page", async ({ page }) => {
  await call(page, "setText", Array.from({ length: 300 }, (_, n) => `x = ${n + 1};`).join("\n"));
  await page.evaluate(() => {
    scrollTo(0, 40);
  });
  await call(page, "setLit", { pointed: [199], current: [200] });
  await expect(page.locator(".cm-line-current")).toHaveText("x = 200;");
  await expect(page.locator(".cm-line-current")).toBeInViewport();
  await expect(page.locator(".cm-line-pointed")).toHaveText("x = 199;");
  expect(await page.evaluate(() => scrollY)).toBe(40);
});

test("a dropped file is left to the app", async ({ page }) => {
  const fileReads = await editor(page).evaluate((content) => {
    let reads = 0;
    FileReader.prototype.readAsText = (): void => {
      reads++;
    };
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File(["skip;"], "a.pslice"));
    content.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    return reads;
  });
  expect(fileReads).toBe(0);
  expect(await calls(page)).toMatchObject({ changes: [], drops: 1 });
});

for (const colorScheme of ["light", "dark"] as const) {
  test(`axe finds nothing wrong in the ${colorScheme} theme`, async ({ page }) => {
    await page.emulateMedia({ colorScheme });
    await call(page, "setText", `${P1}\n${"// A note\n".repeat(30)}`);
    await call(page, "setMarks", P1_MARKS);
    await call(page, "setLit", { pointed: [1], current: [2] });
    expect(await accessibilityViolations(page)).toEqual([]);
  });
}
