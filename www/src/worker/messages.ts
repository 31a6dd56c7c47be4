/** What the page sends a worker: the compiled engine once, and requests as JSON, one at a time. */
export type Incoming = WebAssembly.Module | string;

/** Why a request got no reply, in words for the user. */
export interface Failure {
  message: string;
  hint: string;
}

/** A worker's answer to a request. After a failure the worker must not be used again. */
export type Outcome = { reply: string; memoryBytes: number } | Failure;
