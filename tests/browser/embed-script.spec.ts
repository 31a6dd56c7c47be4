// embed.js on its own. The frames hold an empty page, and the tests speak for the app.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import {
  codeBlock,
  element,
  embedEvents,
  embeds,
  frameOf,
  frameOptions,
  type PlaygroundElement,
  postFromFrame,
  setProgram,
  test,
} from "../support/course-page";
import { expect } from "../support/fixtures";
import { P1 } from "../support/playground";
import { DIST } from "../support/tools";

/** Shows each message that it gets. */
const STUB_APP = `<!doctype html><body><script>
  onmessage = ({ data }) => document.body.append(JSON.stringify(data));
</script>`;

const SOLVED = { pslice: "solved", q: [1, 4], q0: [2, 3] };

test.beforeEach(({ site }) => {
  site.options.files = { "index.html": STUB_APP };
});

test("embed.js is under 5 KB gzipped", () => {
  expect(gzipSync(readFileSync(join(DIST, "embed.js"))).length).toBeLessThan(5000);
});

test("attributes become the frame's address", async ({ page, openCourse, site }) => {
  site.options.base = "/tools/pslice/";
  const attributes =
    'view="step" method="weak" loops="keep" theme="dark" step="3" readonly exercise';
  await openCourse(element("return 1 + 1;", `${attributes} title="Sums"`));
  await expect(page.locator("iframe")).toHaveAttribute(
    "src",
    `${site.url}?embed#src=return%201%20%2B%201%3B` +
      "&view=step&method=weak&loops=keep&theme=dark&step=3&readonly&exercise",
  );
  await expect(page.locator("iframe")).toHaveAttribute("title", "Sums");
});

test("an example's name stands in for a program, and cannot add options", async ({
  page,
  openCourse,
}) => {
  await openCourse(element("", 'example="p1&exercise" view="why"'));
  expect(await frameOptions(embeds(page))).toEqual({ example: "p1&exercise", view: "why" });
});

const NESTED = "if (c)\n    x = 1;\nreturn x;";
const MARKUP: Record<string, string> = {
  "an indented element": element("\n    if (c)\n        x = 1;\n    return x;\n  "),
  "an element without <pre>": `<pslice-playground>${NESTED}</pslice-playground>`,
  "an element that Markdown put in a paragraph": `<p>${element(NESTED)}</p>`,
  "a plain code block": codeBlock(`${NESTED}\n`),
  "a box with a copy button": `<div class="language-pslice"><pre><button>Copy</button><code>${NESTED}</code></pre></div>`,
  "a block with <br>": `<pre class="language-pslice"><code class="language-pslice">${NESTED.replaceAll("\n", "<br>")}</code></pre>`,
};
for (const [what, markup] of Object.entries(MARKUP)) {
  test(`the program is read from ${what}`, async ({ page, openCourse }) => {
    await openCourse(`${markup}<p>Inline <code class="language-pslice">skip;</code></p>`);
    await expect(embeds(page)).toHaveCount(1);
    expect(await frameOptions(embeds(page))).toEqual({ src: NESTED });
  });
}

test("elements and code blocks added later are upgraded", async ({ page, openCourse }) => {
  await openCourse("");
  await page.locator("main").evaluate(
    (main, markup) => {
      main.append(document.createRange().createContextualFragment(markup));
    },
    `${element("return 1;")}<section>${codeBlock("return 2;", 'data-view="slice" data-readonly')}</section>`,
  );
  expect(await frameOptions(embeds(page).first())).toEqual({ src: "return 1;" });
  expect(await frameOptions(embeds(page).last())).toEqual({
    src: "return 2;",
    view: "slice",
    readonly: "",
  });
});

test("the script may be loaded twice, early, and after a program was set", async ({
  page,
  openCourse,
  site,
}) => {
  await openCourse(`<script src="${site.url}embed.js"></script>${element("return 1;", 'id="early"')}
    <script>early.program = "return 2;"</script>`);
  expect(await frameOptions(embeds(page))).toEqual({ src: "return 2;" });
  await postFromFrame(embeds(page), { pslice: "ready" });
  await setProgram(embeds(page), "return 3;");
  await expect(frameOf(embeds(page)).locator("body")).toContainText("return 3;");
});

test("an embed loads only when scrolled near", async ({ page, openCourse }) => {
  await openCourse(`${element(P1)}<div class="gap"></div>${element(P1)}`);
  await expect(embeds(page).first().locator("iframe")).toBeAttached();
  await expect(embeds(page).last().locator("iframe")).toHaveCount(0);
  await embeds(page).last().scrollIntoViewIfNeeded();
  await expect(embeds(page).last().locator("iframe")).toBeAttached();
});

test("the text shows until the frame is ready, and the frame takes the height it asks for", async ({
  page,
  openCourse,
}) => {
  await openCourse(element(P1));
  await expect(page.locator("iframe")).toBeAttached();
  await expect(page.locator("pre")).toBeVisible();
  const nonsense = [
    null,
    "size",
    { pslice: "size", height: "9px" },
    { pslice: "size", height: -1 },
  ];
  await postFromFrame(embeds(page), { pslice: "size", height: 233.2 }, ...nonsense, {
    pslice: "ready",
  });
  await expect(page.locator("pre")).toBeHidden();
  expect(await embeds(page).boundingBox()).toMatchObject({ width: 700, height: 234 });
});

test("a program set while the frame loads is sent once it is ready", async ({
  page,
  openCourse,
}) => {
  await openCourse(element(P1));
  await expect(page.locator("iframe")).toBeAttached();
  expect(await embeds(page).evaluate((embed: PlaygroundElement) => embed.program)).toBe(P1);
  await setProgram(embeds(page), "return 1;");
  await setProgram(embeds(page), "return 2;");
  await expect(frameOf(embeds(page)).locator("script")).toBeAttached();
  await postFromFrame(embeds(page), { pslice: "ready" });
  await expect(frameOf(embeds(page)).locator("body")).toHaveText(
    '{"pslice":"program","source":"return 2;"}',
  );
});

test("changing an attribute reloads the frame without adding to the history", async ({
  page,
  openCourse,
}) => {
  await openCourse(element(P1));
  await expect(page.locator("iframe")).toBeAttached();
  const entries = await page.evaluate(() => history.length);
  await embeds(page).evaluate((embed) => {
    embed.setAttribute("theme", "dark");
  });
  await expect(page.locator("iframe")).toHaveAttribute("src", /&theme=dark$/);
  await expect(frameOf(embeds(page)).locator("script")).toBeAttached();
  expect(await page.evaluate(() => history.length)).toBe(entries);
});

test("a frame's messages become events of its own element alone", async ({ page, openCourse }) => {
  await openCourse(element(P1, 'id="first"') + element(P1, 'id="second"'));
  await expect(page.locator("iframe")).toHaveCount(2);
  const errors = [{ line: 1, column: 2, message: "No." }];
  await postFromFrame(
    page.locator("#second"),
    { pslice: "result", result: null, slice: { method: "pair" } },
    { pslice: "error", errors },
    SOLVED,
  );
  await expect
    .poll(() => embedEvents(page))
    .toEqual([
      {
        type: "pslice-result",
        from: "second",
        detail: { result: null, slice: { method: "pair" } },
      },
      { type: "pslice-error", from: "second", detail: { errors } },
      { type: "pslice-solved", from: "second", detail: { q: [1, 4], q0: [2, 3] } },
    ]);
});

test("messages from another window or another origin are ignored", async ({
  page,
  openCourse,
  serve,
  site,
}) => {
  await openCourse(`${element(P1)}<iframe id="sibling" src="${site.url}"></iframe>`);
  const stranger = await serve({ files: { "index.html": "<h1>Elsewhere</h1>" } });
  // Added after the element's own listener, so it runs after that one has had its turn.
  await expect(frameOf(embeds(page)).locator("script")).toBeAttached();
  await page.evaluate(() => {
    addEventListener("message", () => {
      document.body.append("[heard]");
    });
  });

  const post = (_: Element, message: object): void => {
    window.parent.postMessage(message, "*");
  };
  await page.locator("html").evaluate(post, SOLVED);
  // The right origin, but not the element's frame.
  await page.frameLocator("#sibling").locator("html").evaluate(post, SOLVED);
  // The element's frame, but no longer the playground.
  await embeds(page)
    .locator("iframe")
    .evaluate((frame: HTMLIFrameElement, url) => {
      frame.src = url;
    }, stranger.url);
  await frameOf(embeds(page)).getByRole("heading").evaluate(post, SOLVED);

  await expect(page.locator("body")).toContainText("[heard][heard][heard]");
  expect(await embedEvents(page)).toEqual([]);
});
