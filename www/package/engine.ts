// Puts requests to the same wasm module that the playground's workers run.

import createGlue from "pslice-wasm/worker-factory.js";
import { ProgramError } from "./program-error.js";
import type { Fault, RunOptions, RunResult, SliceOptions, SliceResult } from "./types.js";

interface Results {
  slice: SliceResult;
  run: RunResult;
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

  async run(source: string, { inputs = {}, budget }: RunOptions): Promise<RunResult> {
    const spelled = Object.entries(inputs).map(([name, value]) => [name, String(value)] as const);
    return this.#ask("run", source, { inputs: Object.fromEntries(spelled), budget });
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
  ): Promise<Results[Task]> {
    // The likeliest slip is a file read without an encoding.
    if (typeof source !== "string") throw new TypeError("The program must be a string.");

    // Each call gets an instance of its own, which is cheap. So one submission that crashes the
    // engine, or fills its memory, cannot spoil the next.
    const glue = createGlue();
    await glue.default({ module_or_path: await (this.#module ??= this.#compile()) });
    const text = glue.answer(JSON.stringify({ source, settings, task }));

    const reply = JSON.parse(text) as Partial<Results> & { errors?: Fault[] };
    const results: Partial<Results> = reply;
    const result = results[task];
    if (result === undefined) throw new ProgramError(reply.errors ?? []);
    return result;
  }
}
