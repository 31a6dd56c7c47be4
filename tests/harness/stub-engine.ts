// Stands in for the worker's glue, since no request is meant to make the real engine trap.

export default function start(): Promise<void> {
  return Promise.resolve();
}

export function answer(request: string): string {
  if (request === "trap") throw new WebAssembly.RuntimeError("unreachable");
  return request.toUpperCase();
}
