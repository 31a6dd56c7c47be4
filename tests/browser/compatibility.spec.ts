// The site uses nothing that the oldest browsers in package.json's `browserslist` lack. esbuild
// sees to the syntax of scripts, and these tests to the rest.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { lackingInCss, lackingInImports, lackingInScripts } from "../support/features";
import { expect, test } from "../support/fixtures";
import { open } from "../support/playground";
import { CHECKOUT, DIST, releaseFolder } from "../support/tools";

/** Findings that do no harm. */
const HARMLESS: readonly RegExp[] = [
  // Other fonts follow it in each stack.
  /font-family\.ui-monospace/,
  // CodeMirror switches this off, and a browser that lacks it has nothing to switch off.
  /overflow-anchor/,
  // Without it a scroll bar shows.
  /scrollbar-width/,
  // esbuild adds the prefixed form.
  /user-select/,
  // The app imports our editor's method of this name, and not a browser's.
  /\.destroy$/,
];

function needed(features: string[]): string[] {
  return features.filter((feature) => !HARMLESS.some((pattern) => pattern.test(feature)));
}

function released(name: string): Buffer<ArrayBuffer> {
  return readFileSync(join(DIST, releaseFolder(), name));
}

test("the checks notice features that are too new", () => {
  const css = "a:has(b) { --ink: light-dark(red, tan); top: 1lh; text-wrap: balance; left: 1cqw }";
  expect(lackingInCss(css)).toEqual(
    expect.arrayContaining([
      "css.selectors.has",
      "css.types.color.light-dark",
      "css.types.length.lh",
      "css.properties.text-wrap",
    ]),
  );

  const config = test.info().outputPath("tsconfig.json");
  writeFileSync(config, '{ "compilerOptions": { "types": [] }, "files": ["new.ts"] }');
  writeFileSync(
    test.info().outputPath("new.ts"),
    'URL.parse(""); document.body.showPopover(); requestIdleCallback(() => document.body.click());',
  );
  expect(lackingInScripts(config).sort()).toEqual([
    "api.HTMLElement.showPopover",
    "api.URL.parse_static",
    "api.Window.requestIdleCallback",
  ]);
});

test("the style sheets, the editor's and the graph's among them, suit the oldest browsers", async ({
  page,
}) => {
  await open(page, "#example=ab-p1&view=step");
  const added = await page.evaluate(() => [
    ...Array.from(document.querySelectorAll("style"), (style) => style.textContent),
    ...Array.from(
      document.querySelectorAll("[style]"),
      (at) => `a{${at.getAttribute("style") ?? ""}}`,
    ),
  ]);
  // An exported SVG has the graph's style sheet too.
  expect(added.join("")).toMatch(/\.cm-badge.*\.pcfg-shape/s);
  const sheets = [...added, String(released("page.css")), String(released("course.css"))];
  expect(needed(lackingInCss(sheets.join("\n")))).toEqual([]);
});

for (const project of ["www", "www/src/worker"]) {
  test(`the scripts in ${project} suit the oldest browsers`, () => {
    expect(needed(lackingInScripts(join(CHECKOUT, project, "tsconfig.json")))).toEqual([]);
  });
}

for (const name of ["app.wasm", "worker.wasm"]) {
  test(`${name} suits the oldest browsers`, async () => {
    expect(needed(lackingInImports(await WebAssembly.compile(released(name))))).toEqual([]);

    const { default: binaryen } = await import("binaryen");
    const { Features } = binaryen;
    const module = binaryen.readBinary(released(name));
    // The extensions of wasm that Chrome 111, Firefox 115 and Safari 16.4 all have, and Rust uses.
    module.setFeatures(
      Features.BulkMemory |
        Features.BulkMemoryOpt |
        Features.CallIndirectOverlong |
        Features.Multivalue |
        Features.MutableGlobals |
        Features.NontrappingFPToInt |
        Features.ReferenceTypes |
        Features.SignExt,
    );
    expect(module.validate()).toBeTruthy();
    module.dispose();
  });
}
