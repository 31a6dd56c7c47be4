// The options and results of `factor` and `sample`. Later versions may add fields.

import type { RunOptions } from "./types.js";

export interface FactorOptions extends Pick<RunOptions, "inputs"> {
  /** Writes out the loops of a fixed count first, for finer factors. */
  unroll?: boolean;
  /** Values for addresses, read as `inputs` are. With any, the result has a density. */
  trace?: RunOptions["inputs"];
}

export interface Factor {
  line: number;
  text: string;
  /** The address expression. An observe has none. */
  address?: string;
  /** The lines of the sample statements in its provenance. */
  depends_on: number[];
  /** All the addresses that it is a function of. */
  addresses: string[];
  /** On the trace. */
  value?: string;
}

export interface FactorResult {
  network: "bayesian" | "markov";
  factors: Factor[];
  /** In a Bayesian network, from parent to child. Absent where they are too many. */
  edges?: [string, string][];
  /** A decimal. For a trace there is either this, or the reason why it is `undefined`. */
  density?: string;
  log_density?: number;
  undefined?: string;
}

export interface SampleOptions extends Pick<RunOptions, "inputs"> {
  /** Over all chains. The default is 100,000. */
  samples?: number;
  /** The same seed gives the same samples. The default is 1. */
  seed?: number;
}

export interface Moments {
  mean: number;
  variance: number;
  /** The standard error of the mean. */
  error?: number;
}

/** It has the moments where the result is a number. */
export interface SampleResult extends Partial<Moments> {
  samples: number;
  /** The effective sample size and R-hat, unless every sample is the same. */
  ess?: number;
  r_hat?: number;
  /** Where the result is a tuple or list of numbers. */
  parts?: Moments[];
  /** Where the results are few and hold no float. */
  outcomes?: { value: string; probability: number }[];
  /** Reasons not to trust the estimate. */
  warnings: string[];
  note: string;
}
