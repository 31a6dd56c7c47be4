// The glue that wasm-bindgen writes. It is declared here so that types can be checked without a
// wasm build; xtask tells esbuild where the files are.

declare module "pslice-wasm/app.js" {
  /** Instantiates the app and runs its `main`. */
  export default function start(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
}

declare module "pslice-wasm/worker.js" {
  export default function start(options: {
    module_or_path: WebAssembly.Module;
  }): Promise<{ memory: WebAssembly.Memory }>;
  export function answer(request: string): string;
}

declare module "pslice-wasm/worker-factory.js" {
  /** A copy of the worker's glue that has no instance yet. */
  export default function createGlue(): typeof import("pslice-wasm/worker.js");
}
