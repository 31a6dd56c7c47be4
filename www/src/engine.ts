// The page's side of the workers.

import { compileWasm, releaseFile } from "./release";
import { secondStage } from "./staging";
import type { Setup } from "./worker/messages";

/** The engine, compiled once: every edit may start a new worker, so starting must be cheap. */
export const engineModule: Promise<WebAssembly.Module> = secondStage.then(() =>
  compileWasm("worker.wasm"),
);

/** Starts a worker that answers each posted string with a string, or else fires `error`. */
export function spawnWorker(): Worker {
  return spawn("worker.js", engineModule);
}

function spawn(script: string, engine: Promise<WebAssembly.Module>): Worker {
  const worker = new Worker(releaseFile(script));
  const setUp = (setup: Setup): void => {
    worker.postMessage(setup);
  };
  engine
    .then((module) => {
      setUp({ module });
    })
    .catch((error: unknown) => {
      setUp({ failure: String(error) });
    });
  return worker;
}
