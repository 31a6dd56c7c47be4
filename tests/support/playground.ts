// Drives the playground through its stable attributes, in a page or in a frame.

import { inflateRawSync } from "node:zlib";
import { expect, type FrameLocator, type Locator, type Page } from "@playwright/test";

export type Surface = Page | FrameLocator;

/** Amtoft and Banerjee's P₁: Q = {1, 4} and Q₀ = {2, 3}. */
export const P1 = "x ~ UniformInt(0, 3);\ny ~ UniformInt(0, 3);\nobserve(y >= 2);\nreturn x;";

/** A program whose only outcome is `value`, so that its result tells it from any other. */
export function returning(value: number): string {
  return `x = ${value};\nreturn x;`;
}

/** The fragment that opens `source`. */
export function linkTo(source: string): string {
  return `#src=${encodeURIComponent(source)}`;
}

export function editor(surface: Surface): Locator {
  return surface.getByRole("textbox", { name: "Program", exact: true });
}

/** Replaces the program at one stroke, as pasting would. */
export async function enterProgram(page: Page, source: string): Promise<void> {
  await editor(page).click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(source);
}

export async function expectState(
  surface: Surface,
  state: "busy" | "ready" | "error",
): Promise<void> {
  await expect(surface.locator("[data-pslice-state]")).toHaveAttribute("data-pslice-state", state);
}

export async function expectOutcome(surface: Surface, value: number): Promise<void> {
  await expect(surface.locator(`[data-outcome="${value}"]`).first()).toBeAttached();
}

/** Opens a fragment in a newly loaded page, and waits for its reports. */
export async function open(
  page: Page,
  fragment: string,
  state: "ready" | "error" = "ready",
): Promise<void> {
  await page.goto("about:blank");
  await page.goto(`./${fragment}`);
  await expectState(page, state);
}

/** Opens the page's own address afresh, once that has caught up and holds `field`. */
export async function reopen(page: Page, field: string): Promise<void> {
  const screen = (): string => {
    const packed = page.url().split("#v1=")[1];
    return packed ? inflateRawSync(Buffer.from(packed, "base64url")).toString() : "";
  };
  await expect.poll(screen).toContain(field);
  await open(page, new URL(page.url()).hash);
}

export async function press(surface: Surface, name: string): Promise<void> {
  await surface.getByRole("button", { name, exact: true }).click();
}

export async function showView(surface: Surface, name: string): Promise<void> {
  const tab = surface.getByRole("tab", { name, exact: true });
  // Which views have a tab depends on the reports.
  await expect(surface.locator("[data-pslice-state=busy]")).toHaveCount(0);
  if (await tab.count()) {
    await tab.click();
  } else {
    await press(surface, "More");
    await press(surface, name);
  }
  await expectState(surface, "ready");
}

export function view(surface: Surface): Locator {
  return surface.getByRole("tabpanel");
}

export function node(surface: Surface, number: number): Locator {
  return surface.locator(`[data-node="${number}"]`);
}

export async function expectPair(surface: Surface, q: number[], q0: number[]): Promise<void> {
  const numbers = (set: string): Promise<number[]> =>
    surface
      .locator(`[data-node][data-set="${set}"]`)
      .evaluateAll((nodes) => nodes.map((found) => Number(found.getAttribute("data-node"))));
  await expect.poll(() => Promise.all([numbers("q"), numbers("q0")])).toEqual([q, q0]);
}

/** The program's result, from value to probability. */
export async function expectResult(
  surface: Surface,
  result: Record<string, string>,
): Promise<void> {
  const rows = (): Promise<unknown> =>
    surface
      .locator("[data-outcome]")
      .evaluateAll((found) =>
        Object.fromEntries(
          found.map((row) => [row.dataset.outcome ?? "", row.dataset.probability]),
        ),
      );
  await expect.poll(rows).toEqual(result);
}

/** The text of each row of a table, with a space between cells. */
export async function expectRows(table: Locator, rows: string[]): Promise<void> {
  const texts = (): Promise<string[]> =>
    table
      .locator("tbody tr")
      .evaluateAll((found) =>
        found.map((row) => [...row.children].map((cell) => cell.textContent).join(" ")),
      );
  await expect.poll(texts).toEqual(rows);
}

export async function dropFile(page: Page, name: string, content: Buffer): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    ([fileName, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], fileName));
      return transfer;
    },
    [name, [...content]] as const,
  );
  await editor(page).dispatchEvent("drop", { dataTransfer });
}
