// The playground inside another origin's page.

import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { blockStorage, STRICT_POLICY, watchForFaults } from "../support/browser-limits";
import {
  codeBlock,
  element,
  embedEvents,
  embeds,
  frameOf,
  setProgram,
  test,
} from "../support/course-page";
import { accessibilityViolations, expect } from "../support/fixtures";
import {
  editor,
  expectOutcome,
  expectState,
  linkTo,
  P1,
  returning,
  expectPair,
  node,
  press,
} from "../support/playground";
import { DIST, mdbookPath } from "../support/tools";

test("an embed reports its result and its slice", async ({ page, openCourse }) => {
  await openCourse(element(P1, 'view="graph"'));
  const frame = frameOf(embeds(page));
  await expect(frame.locator('[data-node][data-set="q0"]')).toHaveCount(2);
  await expect
    .poll(async () => (await embedEvents(page)).at(-1))
    .toMatchObject({
      type: "pslice-result",
      detail: {
        result: { exact: true, mass: { returned: "1/2", rejected: "1/2" } },
        slice: { nodes: [{ set: "q" }, { set: "q0" }, { set: "q0" }, { set: "q" }] },
      },
    });
});

test("an embed takes a property and an assumption", async ({ page, openCourse }) => {
  const attributes = 'view="graph" method="abstract" property="x:sign" assume="y != 0 && y >= 0"';
  await openCourse(element("input y = 1; x = y; x = x + 1; return x;", attributes));
  await expectPair(frameOf(embeds(page)), [1, 3], []);
  await setProgram(embeds(page), "input y = 1; skip; x = y; x = x + 1; return x;");
  await expectPair(frameOf(embeds(page)), [2, 4], []);
});

test("the host can set the program, and hears of errors", async ({ page, openCourse }) => {
  await openCourse(element(returning(1), 'view="result"'));
  await expectOutcome(frameOf(embeds(page)), 1);
  await setProgram(embeds(page), returning(2));
  await expectOutcome(frameOf(embeds(page)), 2);
  await setProgram(embeds(page), "x = 1;\nreturn x +* 2;");
  await expect
    .poll(async () => (await embedEvents(page)).at(-1))
    .toMatchObject({
      type: "pslice-error",
      detail: { errors: [{ line: 2 }] },
    });
});

test("the app takes a program from its parent alone", async ({ page, openCourse }) => {
  await openCourse(element(returning(1), 'view="result"'));
  const frame = frameOf(embeds(page));
  await expectOutcome(frame, 1);
  await frame.locator("html").evaluate(async (_, source) => {
    const delivered = new Promise((resolve) => {
      addEventListener("message", resolve);
    });
    window.postMessage({ pslice: "program", source }, "*");
    await delivered;
    await new Promise(requestAnimationFrame);
  }, returning(666));
  await expect(editor(frame)).toContainText("x = 1;");
  await expectState(frame, "ready");
  expect(JSON.stringify(await embedEvents(page))).not.toContain("666");
});

test("an embed fits its content in a 700 px column", async ({ page, openCourse }) => {
  await openCourse(element(P1, 'view="result"'));
  const frame = frameOf(embeds(page));
  await expectOutcome(frame, 3);
  const overflow = (): Promise<number> =>
    frame
      .locator("html")
      .evaluate((root) => Math.max(root.scrollHeight - innerHeight, root.scrollWidth - innerWidth));
  await expect.poll(overflow).toBeLessThanOrEqual(0);
  await expect(page.locator("iframe")).toHaveAttribute("style", /height/);
});

test("an embed leaves the host's address, history, styles and scrolling alone", async ({
  page,
  openCourse,
}) => {
  await openCourse(`<h1>Notes</h1>${element(P1, 'view="step" step="3"')}<div class="gap"></div>`);
  const hostState = (): Promise<object> =>
    page.evaluate(() => ({
      address: location.href,
      entries: history.length,
      sheets: document.styleSheets.length + document.adoptedStyleSheets.length,
      focus: document.activeElement?.tagName,
      scrollY,
    }));
  await page.evaluate(() => {
    scrollTo(0, 20);
  });
  const before = await hostState();
  await expectState(frameOf(embeds(page)), "ready");
  await setProgram(embeds(page), `${"skip;\n".repeat(40)}${returning(7)}`);
  await expect.poll(async () => JSON.stringify(await embedEvents(page))).toContain("x = 7");
  expect(await hostState()).toEqual(before);
});

test("an embed's link opens its current program in the playground", async ({
  page,
  context,
  openCourse,
}) => {
  await openCourse(element(returning(1), 'view="result"'));
  const frame = frameOf(embeds(page));
  await expectOutcome(frame, 1);
  await editor(frame).fill(returning(2));
  await expectOutcome(frame, 2);
  const opened = context.waitForEvent("page");
  await frame.getByRole("link", { name: "Open in the playground" }).click();
  const playground = await opened;
  await expect(editor(playground)).toContainText("x = 2;");
  expect(playground.url()).not.toContain("?embed");
});

test("a read-only embed cannot be edited", async ({ page, openCourse }) => {
  await openCourse(element(P1, "readonly"));
  await expect(editor(frameOf(embeds(page)))).toHaveAttribute("aria-readonly", "true");
});

test("an exercise hides its answer from the reader and the host", async ({ page, openCourse }) => {
  await openCourse(element(P1, 'id="exercise" exercise') + element(P1, 'id="plain"'));
  const frame = frameOf(page.locator("#exercise"));
  await expectState(frame, "ready");
  await expect
    .poll(() => embedEvents(page))
    .toContainEqual(expect.objectContaining({ from: "plain" }));
  await expect(frame.locator('[data-node][data-set="q0"], .cm-badge-q0')).toHaveCount(0);
  expect((await embedEvents(page)).filter(({ from }) => from === "exercise")).toEqual([]);
});

test("solving an exercise tells the host, and asking for the answer does not", async ({
  page,
  openCourse,
}) => {
  await openCourse(element(P1, 'id="asked" exercise') + element(P1, 'id="solved" exercise'));
  const asked = frameOf(page.locator("#asked"));
  await press(asked, "Show the answer");
  await expectPair(asked, [1, 4], [2, 3]);

  await page.locator("#solved").scrollIntoViewIfNeeded();
  const solved = frameOf(page.locator("#solved"));
  for (const number of [1, 4, 2, 2, 3, 3]) await node(solved, number).click();
  await expect(solved.locator(".judgement")).toContainText("Solved");
  await expect
    .poll(async () => (await embedEvents(page)).filter(({ type }) => type === "pslice-solved"))
    .toEqual([{ type: "pslice-solved", from: "solved", detail: { q: [1, 4], q0: [2, 3] } }]);
});

test("a program's text stays text", async ({ page, context, openCourse }) => {
  const faults = await watchForFaults(context);
  const line = `s = "</pre><script>throw 1</script><img id='made' src=x> 100% a_b &view=why #=1+1";`;
  await openCourse(codeBlock(`${line}\nreturn s;`, 'data-view="result"'));
  const frame = frameOf(embeds(page));
  await expect(frame.locator(".cm-line").first()).toHaveText(line);
  await expect(frame.locator("[data-outcome]").first()).toHaveAttribute("data-outcome", /<script>/);
  await expect(frame.locator("#made")).toHaveCount(0);
  await expect(page.locator("#made")).toHaveCount(0);
  expect(faults).toEqual([]);
});

test("of twenty embeds only the near ones load, and each shows its own program", async ({
  page,
  openCourse,
}) => {
  test.slow();
  const values = Array.from({ length: 20 }, (_, index) => 100 + index);
  await openCourse(values.map((value) => element(returning(value), 'view="result"')).join(""));
  await expectOutcome(frameOf(embeds(page).first()), 100);
  expect(await page.locator("iframe").count()).toBeLessThanOrEqual(10);
  for (const [index, value] of values.entries()) {
    await embeds(page).nth(index).scrollIntoViewIfNeeded();
    await expectOutcome(frameOf(embeds(page).nth(index)), value);
  }
});

test("an embed works without reaching for storage", async ({ page, context, openCourse }) => {
  const touched = await blockStorage(context);
  await openCourse(element(returning(1), 'view="result"'));
  const frame = frameOf(embeds(page));
  await editor(frame).fill(returning(2));
  await expectOutcome(frame, 2);
  expect(touched).toEqual([]);
});

test("an embed works when both origins have strict policies", async ({
  page,
  context,
  openCourse,
  site,
}) => {
  const faults = await watchForFaults(context);
  site.options.headers = { "Content-Security-Policy": STRICT_POLICY };
  await openCourse(element(returning(5), 'view="result"'), {
    "Content-Security-Policy": `default-src 'self'; script-src ${site.origin}; frame-src ${site.origin}`,
  });
  await expectOutcome(frameOf(embeds(page)), 5);
  await expect(embeds(page).locator("pre")).toBeHidden();
  expect(faults).toEqual([]);
});

test("a plain iframe of a link works without the script", async ({ page, serve, site }) => {
  const address = `${site.url}?embed${linkTo(returning(5))}&amp;view=result`;
  const host = await serve({
    files: { "index.html": `<iframe src="${address}" width="700" height="500"></iframe>` },
  });
  await page.goto(host.url);
  await expectOutcome(page.frameLocator("iframe"), 5);
});

test("the sample course page works", async ({ page }) => {
  await page.goto("course.html");
  await expect(embeds(page)).toHaveCount(4);
  for (const embed of await embeds(page).all()) {
    await embed.scrollIntoViewIfNeeded();
    await expectState(frameOf(embed), "ready");
  }
  await expect(page.locator("#belief")).toContainText("9/14");
  await page.getByRole("button", { name: "3 heads" }).click();
  await expect(page.locator("#belief")).toContainText("729/854");
});

test("the sample course page is accessible as text, before any frame loads", async ({
  page,
  site,
}) => {
  site.options.files = { "embed.js": null };
  await page.goto("course.html");
  await expect(page.locator("pre").first()).toContainText("observe(y >= 2);");
  expect(await accessibilityViolations(page)).toEqual([]);
});

test("a fenced block in an mdBook becomes a playground", async ({ page, serve }, testInfo) => {
  const book = testInfo.outputPath("book");
  const write = (name: string, text: string): void => {
    writeFileSync(join(book, name), text);
  };
  mkdirSync(join(book, "theme"), { recursive: true });
  cpSync(DIST, join(book, "src/pslice"), { recursive: true });
  write("book.toml", '[book]\ntitle = "Notes"\n');
  // The same line as in docs/teaching/instructors.md.
  write("theme/head.hbs", '<script src="{{ path_to_root }}pslice/embed.js" defer></script>\n');
  write("src/SUMMARY.md", "- [Slicing](week/slicing.md)\n");
  mkdirSync(join(book, "src/week"));
  const fence = "```";
  write(
    "src/week/slicing.md",
    `# Slicing\n\n${fence}pslice\n${P1}\n${fence}\n\n${element(returning(5), 'view="result"')}\n`,
  );
  execFileSync(mdbookPath(), ["build", book], { stdio: "pipe" });

  const host = await serve({ folder: join(book, "book"), base: "/notes/" });
  await page.goto(`${host.url}week/slicing.html`);
  await expect(frameOf(embeds(page).first()).locator(".cm-line")).toHaveText(P1.split("\n"));
  await expectState(frameOf(embeds(page).first()), "ready");
  await embeds(page).last().scrollIntoViewIfNeeded();
  await expectOutcome(frameOf(embeds(page).last()), 5);
});
