// The package's entry point in Node, which cannot fetch a file.

import { readFile } from "node:fs/promises";
import type * as api from "./browser.js";
import { Engine } from "./engine.js";

export { ProgramError } from "./program-error.js";

const engine = new Engine(
  async () => new Uint8Array(await readFile(new URL("./engine.wasm", import.meta.url))),
);

export const slice: typeof api.slice = (source, options) => engine.slice(source, options ?? {});
export const run: typeof api.run = (source, options) => engine.run(source, options ?? {});
export const factor: typeof api.factor = (source, options) => engine.factor(source, options ?? {});
export const sample: typeof api.sample = (source, options) => engine.sample(source, options ?? {});
