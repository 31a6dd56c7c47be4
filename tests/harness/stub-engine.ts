// Stands in for the worker's glue, since no request is meant to make the real engine trap.

const MAX_PAGES = 8192;
const memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES });
let requests = 0;

export default function start(): Promise<{ memory: WebAssembly.Memory }> {
  return Promise.resolve({ memory });
}

function recurse(): number {
  return recurse() + 1;
}

/** Acts on each word of the request, and replies with it and the number of requests so far. */
export function answer(request: string): string {
  for (const word of request.split(" ")) {
    if (word === "grow") memory.grow(MAX_PAGES - 2);
    if (word === "trap") throw new WebAssembly.RuntimeError("unreachable");
    if (word === "recurse") recurse();
    while (word === "spin");
  }
  return `${request} ${++requests}`;
}
