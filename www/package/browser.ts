// The package's entry point in browsers. Its types are also those of the entry point for Node.

import { Engine } from "./engine.js";
import type { FactorOptions, FactorResult, SampleOptions, SampleResult } from "./sampling.js";
import type { RunOptions, RunResult, SliceOptions, SliceResult } from "./types.js";

export { ProgramError } from "./program-error.js";
export type * from "./sampling.js";
export type * from "./types.js";

const engine = new Engine(async (): Promise<ArrayBuffer> => {
  // Bundlers know this form, and copy the file.
  const response = await fetch(new URL("./engine.wasm", import.meta.url));
  if (!response.ok) throw new Error(`The server answered ${response.status} for ${response.url}.`);
  return response.arrayBuffer();
});

/** Finds the statements that the program's result depends on. Rejects with a `ProgramError`. */
export function slice(source: string, options: SliceOptions = {}): Promise<SliceResult> {
  return engine.slice(source, options);
}

/** Works out the distribution of the program's result. Rejects with a `ProgramError`. */
export function run(source: string, options: RunOptions = {}): Promise<RunResult> {
  return engine.run(source, options);
}

/** Finds the factors of the program's density, and their network. Rejects with a `ProgramError`. */
export function factor(source: string, options: FactorOptions = {}): Promise<FactorResult> {
  return engine.factor(source, options);
}

/** Estimates the distribution of the result by Metropolis–Hastings. Rejects with a `ProgramError`. */
export function sample(source: string, options: SampleOptions = {}): Promise<SampleResult> {
  return engine.sample(source, options);
}
