// The tests open what is in dist/ and target/packages/: `cargo xtask test` builds both first.

import { defineConfig } from "@playwright/test";
import { chromiumPath } from "./tests/support/tools";

export default defineConfig({
  testDir: "tests/browser",
  outputDir: "target/playwright",
  fullyParallel: true,
  workers: 2,
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  // Generous, as these only catch a hang: no test measures time.
  timeout: 300_000,
  expect: { timeout: 120_000 },
  use: {
    viewport: { width: 1440, height: 900 },
    screenshot: "only-on-failure",
    launchOptions: {
      executablePath: chromiumPath(),
      args: ["--disable-background-networking", "--disable-component-update", "--disable-sync"],
    },
  },
});
