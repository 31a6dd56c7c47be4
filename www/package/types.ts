// Values and numbers are strings in the language's spelling, such as "3/16" or "(1, true)", so
// that they stay exact. Later versions may add fields.

export interface SliceOptions {
  /**
   * `pair`, the default, and `sli` keep the distribution. `weak` is the textbook slice, `strong`
   * keeps nontermination too, and `abstract` keeps `properties`.
   */
  method?: "pair" | "sli" | "weak" | "strong" | "abstract";
  /** Rewrites the program before taking its slicing pair. */
  simplify?: boolean;
  /** `prove`, the default, drops loops that provably end; `keep` assumes that none does. */
  loops?: "prove" | "keep";
  /** The line to slice at, in place of the program's result. */
  at?: number;
  /** The variables to slice for. */
  vars?: readonly string[];
  /** For `abstract`: variables with the properties to keep, as in `"d:parity"`. */
  properties?: readonly string[];
  /** For `abstract`: conditions that the inputs meet, as in `"y > 0"`. */
  assume?: readonly string[];
}

export interface SliceNode {
  /** Nodes are numbered from 1 in source order. */
  id: number;
  line: number;
  text: string;
  /** The slice keeps `q`. `q0` only scales the result, and `out` has no bearing on it. */
  set: "q" | "q0" | "out";
}

export interface SliceResult {
  method: string;
  nodes: SliceNode[];
  /** The slice as a program that runs. */
  program: string;
  /** The number of nodes in that program. */
  size: number;
  /** What `simplify` changed. An empty `after` means that the node was dropped. */
  rewrites?: { node: number; line: number; before: string; after: string; reason: string }[];
  /** What the slice assumes: each dropped loop's `@terminates` promise, and `assume`. */
  assumptions?: { node: number; line: number; sentence: string }[];
}

export interface RunOptions {
  /** Values for the program's `input`s. A string is read as source text: `"1/3"`, `"[1, 2]"`. */
  inputs?: Readonly<Record<string, string | number | boolean>>;
  /** How much work to spend before settling for bounds. */
  budget?: number;
}

/** Where the probability mass went. The four parts sum to 1. */
export interface Masses {
  returned: string;
  rejected: string;
  diverged: string;
  unexplored: string;
}

/** A program's distribution. If some mass is unexplored, each probability has only bounds. */
export type RunResult = {
  mass: Masses;
  /**
   * The mean of a numeric result, given that the program returns, such as `"-7/2"`. Booleans count
   * as 0 and 1. It and the variance are here only where they are exact.
   */
  mean?: string;
  variance?: string;
  /** Set where the masses are the slice's, since what it leaves out has no exact mass. */
  masses_of_slice?: true;
  /** Why there is no result or only bounds, or which lines were not checked for failures. */
  note?: string;
} & (
  | { exact: true; outcomes: { value: string; mass: string; probability: string }[] }
  | { exact: false; outcomes: { value: string; mass: string; lower: string; upper: string }[] }
);

/** A fault in a program. Lines and columns count from 1. */
export interface Fault {
  line: number;
  column: number;
  message: string;
  /** Set if the program is valid but has no exact result, so that it must be sampled. */
  needs_sampling?: true;
}
