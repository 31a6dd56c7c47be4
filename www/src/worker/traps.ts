// Explains why the engine stopped in the middle of a request.

import type { Failure } from "./messages";

const PAGE_BYTES = 65_536;

/** How Chrome and Safari, and how Firefox, report that the call stack is full. */
const STACK_OVERFLOW = /call stack|too much recursion/i;

/**
 * Whether a trap was for lack of memory: a failed allocation and a panic are the same trap. A
 * growing list asks for twice its size, so memory is the cause if it cannot double. The engine is
 * of no further use, so trying does no harm.
 */
function isExhausted(memory: WebAssembly.Memory): boolean {
  try {
    memory.grow(memory.buffer.byteLength / PAGE_BYTES);
    return false;
  } catch {
    return true;
  }
}

export function explainTrap(error: unknown, memory: WebAssembly.Memory): Failure {
  if (STACK_OVERFLOW.test(String(error))) {
    return {
      message: "the analysis ran out of stack",
      hint: "nest the program less deeply, or use the `pslice` command",
    };
  }
  const megabytes = Math.round(memory.buffer.byteLength / 1e6);
  if (isExhausted(memory)) {
    return {
      message: `the analysis ran out of memory, at ${megabytes} MB`,
      hint: "try a smaller program, or use the `pslice` command",
    };
  }
  return {
    message: `the analysis crashed (${String(error)})`,
    hint: "this is a bug in pslice and not in your program; please report it, with this page's link",
  };
}
