// A worker that runs the engine: one outcome for each request.

import startEngine, { answer } from "pslice-wasm/worker.js";
import type { Incoming, Outcome } from "./messages";
import { explainTrap } from "./traps";

let receiveModule: (module: WebAssembly.Module) => void;

/** A request may arrive before the engine does, and then waits for this. */
const engine = new Promise<WebAssembly.Module>((resolve) => {
  receiveModule = resolve;
}).then((module) => startEngine({ module_or_path: module }));

function outcomeOf(request: string, memory: WebAssembly.Memory): Outcome {
  try {
    return { reply: answer(request), memoryBytes: memory.buffer.byteLength };
  } catch (error) {
    return explainTrap(error, memory);
  }
}

// Unlike a rejected promise, a reported error fires `error` on the page's `Worker`.
engine.catch(reportError);

addEventListener("message", ({ data }: MessageEvent<Incoming>): void => {
  if (typeof data !== "string") {
    receiveModule(data);
    return;
  }
  void engine.then(({ memory }) => {
    postMessage(outcomeOf(data, memory));
  });
});

addEventListener("messageerror", (): void => {
  reportError(new Error("the browser could not pass the engine to a worker"));
});
