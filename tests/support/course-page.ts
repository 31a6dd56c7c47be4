// Pages that embed the playground from another origin.

import type { FrameLocator, Locator, Page } from "@playwright/test";
import { test as base } from "./fixtures";

export interface EmbedEvent {
  type: string;
  /** The id of the element that fired it. */
  from: string;
  detail: unknown;
}

declare global {
  interface Window {
    embedEvents: EmbedEvent[];
  }
}

export type PlaygroundElement = HTMLElement & { program: string };

interface Fixtures {
  /** Opens a page with this body and the embed script, on an origin other than the site's. */
  openCourse: (body: string, headers?: Record<string, string>) => Promise<void>;
}

function recordEmbedEvents(): void {
  window.embedEvents = [];
  for (const type of ["pslice-result", "pslice-error", "pslice-solved"]) {
    document.addEventListener(type, (event) => {
      const { detail, target } = event as CustomEvent<unknown>;
      window.embedEvents.push({ type, from: (target as Element).id, detail });
    });
  }
}

export const test = base.extend<Fixtures>({
  openCourse: async ({ page, serve, site }, use) => {
    await page.addInitScript(recordEmbedEvents);
    await use(async (body, headers) => {
      const files = {
        "course.css": "main { width: 700px; margin: auto } .gap { height: 5000px }",
        "index.html": `<!doctype html><html lang="en"><title>Course</title>
          <link rel="stylesheet" href="course.css">
          <script src="${site.url}embed.js" defer></script>
          <main>${body}</main>`,
      };
      await page.goto((await serve({ files, headers })).url);
    });
  },
});

export function escapeHtml(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
}

export function element(source: string, attributes = ""): string {
  return `<pslice-playground ${attributes}><pre>${escapeHtml(source)}</pre></pslice-playground>`;
}

export function codeBlock(source: string, attributes = ""): string {
  return `<pre><code class="language-pslice" ${attributes}>${escapeHtml(source)}</code></pre>`;
}

export function embeds(page: Page): Locator {
  return page.locator("pslice-playground");
}

export function frameOf(embed: Locator): FrameLocator {
  return embed.locator("iframe").contentFrame();
}

/** The program and options in the address of an embed's frame. */
export async function frameOptions(embed: Locator): Promise<Record<string, string>> {
  const { hash } = new URL((await embed.locator("iframe").getAttribute("src")) ?? "");
  return Object.fromEntries(new URLSearchParams(hash.slice(1)));
}

export function embedEvents(page: Page): Promise<EmbedEvent[]> {
  return page.evaluate(() => window.embedEvents);
}

export async function setProgram(embed: Locator, source: string): Promise<void> {
  await embed.evaluate((playground: PlaygroundElement, source) => {
    playground.program = source;
  }, source);
}

/** Posts messages to the host page from inside an embed's frame, as the app would. */
export async function postFromFrame(embed: Locator, ...messages: unknown[]): Promise<void> {
  await frameOf(embed)
    .locator("html")
    .evaluate((_, messages) => {
      for (const message of messages) window.parent.postMessage(message, "*");
    }, messages);
}
