// Puts requests to the same wasm module that the playground's workers run.

import createGlue from "pslice-wasm/worker-factory.js";
import { ProgramError } from "./program-error.js";
import type { FactorOptions, FactorResult, SampleOptions, SampleResult } from "./sampling.js";
import type { Fault, RunOptions, RunResult, SliceOptions, SliceResult } from "./types.js";

interface Results {
  slice: SliceResult;
  run: RunResult;
  factor: FactorResult;
  sample: SampleResult;
}

/** Converts each value to a string, which the engine reads as source text. */
function spelled(values: RunOptions["inputs"] = {}): Record<string, string> {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, String(value)]));
}

export class Engine {
  #module: Promise<WebAssembly.Module> | undefined;

  constructor(private readonly readWasm: () => Promise<BufferSource>) {}

  async slice(
    source: string,
    { method, simplify, loops, at, vars, properties, assume }: SliceOptions,
  ): Promise<SliceResult> {
    return this.#ask("slice", source, { method, simplify, loops, at, vars, properties, assume });
  }

  async run(source: string, { inputs, budget }: RunOptions): Promise<RunResult> {
    return this.#ask("run", source, { inputs: spelled(inputs), budget });
  }

  async factor(source: string, { inputs, unroll, trace }: FactorOptions): Promise<FactorResult> {
    return this.#ask(
      "factor",
      source,
      { inputs: spelled(inputs) },
      { unroll, trace: spelled(trace) },
    );
  }

  async sample(source: string, { inputs, samples, seed }: SampleOptions): Promise<SampleResult> {
    return this.#ask("sample", source, { inputs: spelled(inputs) }, { samples, seed });
  }

  async #compile(): Promise<WebAssembly.Module> {
    try {
      return await WebAssembly.compile(await this.readWasm());
    } catch (error) {
      // A failed download should not fail every later call.
      this.#module = undefined;
      throw error;
    }
  }

  async #ask<Task extends keyof Results>(
    task: Task,
    source: unknown,
    settings: object,
    options?: object,
  ): Promise<Results[Task]> {
    // The likeliest slip is a file read without an encoding.
    if (typeof source !== "string") throw new TypeError("The program must be a string.");

    // Each call gets an instance of its own, which is cheap. So one submission that crashes the
    // engine, or fills its memory, cannot spoil the next.
    const glue = createGlue();
    await glue.default({ module_or_path: await (this.#module ??= this.#compile()) });
    const asked = options === undefined ? task : { [task]: options };
    const text = glue.answer(JSON.stringify({ source, settings, task: asked }));

    const reply = JSON.parse(text) as Partial<Results> & { errors?: Fault[] };
    const results: Partial<Results> = reply;
    const result = results[task];
    if (result === undefined) throw new ProgramError(reply.errors ?? []);
    return result;
  }
}
