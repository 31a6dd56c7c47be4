import type { Fault } from "./types.js";

/** The error for a program that has a fault, fails when it runs, or exceeds a limit. */
export class ProgramError extends Error {
  override readonly name = "ProgramError";

  constructor(readonly errors: readonly Fault[]) {
    super(errors.map(({ line, column, message }) => `${line}:${column}: ${message}`).join("\n"));
  }
}
