// What a strict browser or host takes away from the playground.

import type { BrowserContext } from "@playwright/test";

/** The policy that docs/teaching/instructors.md gives for the playground's own host. */
export const STRICT_POLICY =
  "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; " +
  "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:";

/**
 * Makes every kind of storage throw, as a browser that blocks cookies does. The list that it
 * returns fills with the kinds that a page or frame reaches for.
 */
export async function blockStorage(context: BrowserContext): Promise<string[]> {
  const touched: string[] = [];
  context.on("console", (message) => {
    if (message.text().startsWith("blocked ")) touched.push(message.text());
  });
  await context.addInitScript(() => {
    const block = (owner: object, name: string): void => {
      const get = (): never => {
        console.debug(`blocked ${name}`);
        throw new DOMException("Access is denied.", "SecurityError");
      };
      Object.defineProperty(owner, name, { get });
    };
    for (const name of ["localStorage", "sessionStorage", "indexedDB", "caches"])
      block(window, name);
    block(navigator, "serviceWorker");
  });
  return touched;
}

/** A list that fills with uncaught errors and with breaches of a content security policy. */
export async function watchForFaults(context: BrowserContext): Promise<string[]> {
  const faults: string[] = [];
  context.on("weberror", (error) => faults.push(error.error().message));
  await context.addInitScript(() => {
    addEventListener("securitypolicyviolation", ({ violatedDirective, blockedURI }) => {
      reportError(new Error(`${violatedDirective} blocked ${blockedURI}`));
    });
  });
  return faults;
}
