// Lets a test talk to workers as the app does.

import { spawnWorker } from "../../www/src/engine";
import { beginSecondStage } from "../../www/src/staging";

declare global {
  interface Window {
    /** Posts all requests to a new worker at once. Gives the first `count` events that come back. */
    converse: (requests: string[], count: number) => Promise<string[]>;
  }
}

window.converse = (requests, count) =>
  new Promise((resolve) => {
    beginSecondStage();
    const worker = spawnWorker();
    const events: string[] = [];
    const record = (event: Event): void => {
      events.push(event instanceof MessageEvent ? String(event.data) : event.type);
      if (events.length === count) resolve([...events]);
    };
    worker.addEventListener("message", record);
    worker.addEventListener("error", record);
    for (const request of requests) worker.postMessage(request);
  });
