// A worker that runs the engine: one string out for each string in, in order.

import startEngine, { answer } from "pslice-wasm/worker.js";
import type { Setup } from "./messages";

let state: "loading" | "ready" | "broken" = "loading";
const waiting: string[] = [];

function fail(error: unknown): void {
  // A trap leaves the engine's memory in an unknown state, so no later answer could be trusted.
  state = "broken";
  // Unlike a rejected promise, this fires `error` on the page's `Worker`.
  reportError(error);
}

function answerWaiting(): void {
  try {
    for (const request of waiting.splice(0)) postMessage(answer(request));
  } catch (error) {
    fail(error);
  }
}

async function load(setup: Setup): Promise<void> {
  if ("failure" in setup) throw new Error(`The engine did not load: ${setup.failure}`);
  await startEngine({ module_or_path: setup.module });
  state = "ready";
  answerWaiting();
}

addEventListener("message", ({ data }: MessageEvent<string | Setup>): void => {
  if (typeof data !== "string") {
    load(data).catch(fail);
  } else if (state === "broken") {
    fail(new Error("The engine has stopped."));
  } else {
    waiting.push(data);
    if (state === "ready") answerWaiting();
  }
});

addEventListener("messageerror", (): void => {
  fail(new Error("The engine could not be passed to its worker."));
});
