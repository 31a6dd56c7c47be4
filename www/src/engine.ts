// Puts requests to the engine, in a pool of workers.

import { compileWasm, reasonOf, releaseFile } from "./release";
import type { Failure, Outcome } from "./worker/messages";

const MAX_IDLE_WORKERS = 3;

/** A wasm memory never shrinks, so a worker whose memory has grown past this is not kept. */
const MAX_IDLE_BYTES = 128e6;

/** The engine, compiled once for all workers. */
export const engineModule: Promise<WebAssembly.Module> = compileWasm("worker.wasm");

/** The last worker to finish is the next to be used, as it remembers the latest program. */
let idle: Worker[] = [];

function spawn(): Worker {
  const worker = new Worker(releaseFile("worker.js"));
  worker.addEventListener("error", (event) => {
    event.preventDefault();
    idle = idle.filter((other) => other !== worker);
  });
  engineModule.then(
    (module) => {
      worker.postMessage(module);
    },
    (error: unknown) => worker.dispatchEvent(new ErrorEvent("error", { message: reasonOf(error) })),
  );
  return worker;
}

/** Terminates a worker. If no other is idle it starts one, so that the next request need not wait. */
function retire(worker: Worker): void {
  worker.terminate();
  if (idle.length === 0) idle.push(spawn());
}

function notStarted(event: Event): Failure {
  // For a script that could not be fetched, browsers give no message.
  const reason = (event as Partial<ErrorEvent>).message || "worker.js could not be loaded";
  return {
    message: `the engine did not start: ${reason}`,
    hint: "check your connection and reload the page",
  };
}

/** A request under way. One of its callbacks is called once, unless it is cancelled first. */
export class Job {
  #worker: Worker | undefined;

  constructor(
    request: string,
    onReply: (json: string) => void,
    onFailure: (message: string, hint: string) => void,
  ) {
    const worker = (this.#worker = idle.pop() ?? spawn());
    const finish = (outcome: Outcome): void => {
      this.#detach();
      if ("reply" in outcome) {
        if (outcome.memoryBytes > MAX_IDLE_BYTES || idle.length >= MAX_IDLE_WORKERS) retire(worker);
        else idle.push(worker);
        onReply(outcome.reply);
      } else {
        worker.terminate();
        onFailure(outcome.message, outcome.hint);
      }
    };
    worker.onmessage = ({ data }: MessageEvent<Outcome>): void => {
      finish(data);
    };
    worker.onerror = (event): void => {
      finish(notStarted(event));
    };
    worker.postMessage(request);
  }

  /** A busy worker cannot be interrupted, so to cancel its job is to terminate it. */
  cancel(): void {
    if (this.#worker) retire(this.#worker);
    this.#detach();
  }

  #detach(): void {
    if (this.#worker) this.#worker.onmessage = this.#worker.onerror = null;
    this.#worker = undefined;
  }
}
