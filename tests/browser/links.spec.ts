// The address, drafts, and Share.

import { readFileSync } from "node:fs";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { Page } from "@playwright/test";
import { expect, test } from "../support/fixtures";
import * as app from "../support/playground";

interface GoldenLink {
  fragment: string;
  screen: { source: string };
  shows: { q: number[]; q0: number[]; tab: string; text: string };
}

const GOLDEN = JSON.parse(readFileSync("tests/golden-links.json", "utf8")) as GoldenLink[];

/** What a link holds, unpacked by Node and not by us. */
function screenIn(link: string): unknown {
  const packed = /#v1=([\w-]+)$/.exec(link)?.[1];
  return packed && JSON.parse(inflateRawSync(Buffer.from(packed, "base64url")).toString());
}

async function expectAddress(page: Page, screen: Record<string, unknown>): Promise<void> {
  await expect.poll(() => screenIn(page.url()) ?? {}).toMatchObject(screen);
}

async function writeDraft(page: Page, value: number): Promise<void> {
  await app.enterProgram(page, app.returning(value));
  await expectAddress(page, { source: app.returning(value) });
}

test("every golden link shows what it always did", async ({ page }) => {
  for (const { fragment, screen, shows } of GOLDEN) {
    await app.open(page, fragment);
    await expect(page.locator(".cm-line").first()).toHaveText(screen.source.split("\n")[0] ?? "");
    await app.expectPair(page, shows.q, shows.q0);
    await expect(page.getByRole("tab", { selected: true })).toHaveText(shows.tab);
    await expect(page.locator("[data-pslice-state]")).toContainText(shows.text);
  }
});

test("the address reproduces the screen, and adds nothing to the history", async ({ page }) => {
  await app.open(page, "");
  const entries = await page.evaluate(() => history.length);
  await app.enterProgram(page, `${app.P1} // mine`);
  await app.showView(page, "Try it");
  for (const number of [1, 2, 2]) await app.node(page, number).click();
  await app.showView(page, "Step");
  await app.node(page, 3).click();
  await app.press(page, "Slicing pair");
  await page.getByRole("checkbox", { name: "Prove that loops end" }).uncheck();
  const screen = { loops: "keep", view: "step", node: 3, step: 3, q: [1], q0: [2] };
  await expectAddress(page, { source: `${app.P1} // mine`, ...screen });
  expect(await page.evaluate(() => history.length)).toBe(entries);

  await page.reload();
  await expect(page.locator(".place")).toHaveText("step 3 of 4");
  await expect(page.locator(".notice")).toHaveCount(0);
  await app.showView(page, "Try it");
  await app.expectPair(page, [1], [2]);
  await page.goBack();
  await expect(page).toHaveURL("about:blank");
});

test("a draft comes back without a link, gives way to one, and can be had back", async ({
  page,
}) => {
  await app.open(page, "");
  await writeDraft(page, 41);
  await app.open(page, "");
  await app.expectOutcome(page, 41);

  await app.open(page, app.linkTo(app.returning(42)));
  await app.expectOutcome(page, 42);
  await app.press(page, "Restore my draft");
  await app.expectOutcome(page, 41);

  // Editing a linked program makes a second draft, and leaves the first alone.
  await app.open(page, app.linkTo(app.returning(42)));
  await writeDraft(page, 43);
  await writeDraft(page, 44);
  await app.press(page, "Examples");
  await expect(page.locator(".item.draft")).toHaveText(["x = 44; return x;", "x = 41; return x;"]);
  await page.locator(".item.draft").last().click();
  await app.expectOutcome(page, 41);
});

test("drafts stored in the first format open", async ({ page }) => {
  await page.addInitScript(() => {
    localStorage.setItem("pslice.drafts.v1", '["x = 9;\\nreturn x;"]');
  });
  await app.open(page, "");
  await app.expectOutcome(page, 9);
});

test("a bad link says what is wrong with it, and loses no draft", async ({ page }) => {
  await app.open(page, "");
  await writeDraft(page, 41);
  const whole = GOLDEN[0]?.fragment ?? "";
  const bomb = deflateRawSync(`{"source":"${" ".repeat(64 << 20)}"}`).toString("base64url");
  const cases = [
    [whole.slice(0, -20), "cut off"],
    [`${whole.slice(0, 40)}!${whole.slice(41)}`, "mangled"],
    [whole.replace("v1", "v2"), "newer release"],
    [`#v1=${bomb}`, "size limit"],
    ["#example=<b>nope</b>", "no example called “<b>nope</b>”"],
  ] as const;
  for (const [fragment, complaint] of cases) {
    await app.open(page, fragment);
    await expect(page.getByRole("alert")).toContainText(complaint);
    await app.expectOutcome(page, 41);
  }
});

test("Share copies the link, and its snippets keep the program as text", async ({
  page,
  context,
  serve,
}) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  const value = '"</pre><script>made=1</script> & 100% _```"';
  const source = `return ${value};`;
  await app.open(page, `${app.linkTo(source)}&loops=keep`);
  await app.press(page, "Share");
  await expect(page.locator(".share")).toContainText("Link copied.");
  const link = await page.evaluate(() => navigator.clipboard.readText());
  expect(screenIn(link)).toMatchObject({ source, loops: "keep" });

  const snippet = (name: string): Promise<string> =>
    page.getByRole("textbox", { name }).inputValue();
  expect(await snippet("Markdown")).toContain(`\`\`\`\`pslice\n${source}\n\`\`\`\`\n`);
  const snippets = [await snippet("Element"), await snippet("Frame")];
  expect(snippets[0]).toContain('<pslice-playground loops="keep">');
  for (const markup of snippets) {
    const host = await serve({ files: { "index.html": `<!doctype html>${markup}` } });
    await page.goto(host.url);
    const outcome = page.frameLocator("iframe").locator("[data-outcome]");
    await expect(outcome).toHaveAttribute("data-outcome", value);
    expect(await page.evaluate(() => "made" in window)).toBe(false);
  }
});
