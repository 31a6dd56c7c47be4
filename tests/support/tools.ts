// Where the tests find the build's output and other programs. `cargo xtask test` names the programs
// in the environment; the fallbacks are for running one spec by hand.

import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const CHECKOUT: string = fileURLToPath(new URL("../..", import.meta.url));

/** The site under test. */
export const DIST: string = process.env.PSLICE_DIST ?? join(CHECKOUT, "dist");

function find(names: string[], extraFolders: string[] = []): string | undefined {
  const folders = [...extraFolders, ...(process.env.PATH ?? "").split(delimiter)];
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

export function chromiumPath(): string | undefined {
  return process.env.PSLICE_CHROMIUM ?? find(["chromium", "chromium-browser", "google-chrome"]);
}

export function firefoxPath(): string | undefined {
  return process.env.PSLICE_FIREFOX ?? find(["firefox-esr", "firefox"]);
}

export function webKitDriverPath(): string | undefined {
  const hasDisplay = find(["Xvfb"]) !== undefined;
  return process.env.PSLICE_WEBKIT_DRIVER ?? (hasDisplay ? find(["WebKitWebDriver"]) : undefined);
}

export function mdbookPath(): string {
  const cache = process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache");
  const path = process.env.PSLICE_MDBOOK ?? find(["mdbook"], [join(cache, "pslice/tools/bin")]);
  if (path === undefined) throw new Error("mdbook is missing: `cargo xtask test` installs it.");
  return path;
}

/** The site's archive or the npm package, by the end of its name. */
export function packed(extension: ".tar.gz" | ".tgz"): string {
  const folder = join(CHECKOUT, "target/packages");
  const name = existsSync(folder) && readdirSync(folder).find((file) => file.endsWith(extension));
  if (!name) throw new Error("Nothing is packed: run `cargo xtask dist --dev --pack`.");
  return join(folder, name);
}

/** The name of the one release folder in a built site. */
export function releaseFolder(site: string = DIST): string {
  const name = readdirSync(site).find((entry) => entry.startsWith("release-"));
  if (name === undefined) throw new Error(`${site} holds no release folder.`);
  return name;
}
