// Drives the playground through its stable attributes, in a page or in a frame.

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
