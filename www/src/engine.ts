// The page's side of the workers.

import { compileWasm, releaseFile } from "./release";
import type { Setup } from "./worker/messages";

let compiled: Promise<WebAssembly.Module> | undefined;

/** The engine, compiled once: every edit may start a new worker, so starting must be cheap. */
export function engineModule(): Promise<WebAssembly.Module> {
  return (compiled ??= compileWasm("worker.wasm"));
}

/** Starts a worker that answers each posted string with a string, or else fires `error`. */
export function spawnWorker(): Worker {
  const worker = new Worker(releaseFile("worker.js"));
  const setUp = (setup: Setup): void => {
    worker.postMessage(setup);
  };
  engineModule()
    .then((module) => {
      setUp({ module });
    })
    .catch((error: unknown) => {
      setUp({ failure: String(error) });
    });
  return worker;
}
