// The `test` that every spec imports. With it, `page.goto("./#src=…")` opens the built site.

import { AxeBuilder } from "@axe-core/playwright";
import { test as base, expect, type Page } from "@playwright/test";
import { type HostOptions, StaticHost } from "./static-host";
import { DIST } from "./tools";

export { expect };

interface Fixtures {
  /** Starts another host, which stops when the test ends. */
  serve: (options: HostOptions) => Promise<StaticHost>;
  /** The host of the built site. */
  site: StaticHost;
}

export const test = base.extend<Fixtures>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from the pattern.
  serve: async ({}, use) => {
    const hosts: StaticHost[] = [];
    await use(async (options) => {
      const host = await StaticHost.start(options);
      hosts.push(host);
      return host;
    });
    await Promise.all(hosts.map((host) => host.stop()));
  },
  site: async ({ serve }, use) => {
    await use(await serve({ folder: DIST }));
  },
  baseURL: async ({ site }, use) => {
    await use(site.url);
  },
});

/** What axe-core finds wrong with the page, as one line for each element. */
export async function accessibilityViolations(page: Page): Promise<string[]> {
  const { violations } = await new AxeBuilder({ page }).analyze();
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}
