/** What the page sends a worker once, besides its requests: the engine, or why there is none. */
export type Setup = { module: WebAssembly.Module } | { failure: string };
