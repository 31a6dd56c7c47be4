// Lets a test put requests to the engine as the app does.

import { Job } from "../../www/src/engine";

declare global {
  interface Window {
    Job: typeof Job;
    /** The reply to a request, or else the message of its failure. */
    ask: (request: string) => Promise<string>;
  }
}

window.Job = Job;
window.ask = (request) => new Promise((resolve) => new Job(request, resolve, resolve));
