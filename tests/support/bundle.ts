import { build } from "esbuild";
import { CHECKOUT } from "./tools";

/** Bundles a TypeScript file into a script, for tests of the bridge that run without the app. */
export async function bundle(entry: string): Promise<string> {
  const { outputFiles } = await build({
    absWorkingDir: CHECKOUT,
    entryPoints: [entry],
    bundle: true,
    write: false,
    alias: { "pslice-wasm/worker.js": "./tests/harness/stub-engine.ts" },
  });
  return outputFiles.map(({ text }) => text).join("");
}
