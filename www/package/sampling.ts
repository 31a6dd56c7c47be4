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
  /** The factor's value on the trace. */
  value?: string;
}

export interface FactorResult {
  network: "bayesian" | "markov";
  factors: Factor[];
  /** The network's edges, from parent to child if it is Bayesian. Absent if there are too many. */
  edges?: [string, string][];
  /** The trace's density, as a decimal. If it has none, the field `undefined` says why. */
  density?: string;
  log_density?: number;
  undefined?: string;
}

export interface SampleOptions extends Pick<RunOptions, "inputs"> {
  /** The number of samples, over all chains. The default is 100,000. */
  samples?: number;
  /** The random seed. The same seed gives the same samples. The default is 1. */
  seed?: number;
}

export interface Moments {
  mean: number;
  variance: number;
  /** The standard error of the mean. */
  error?: number;
}

/** An estimate of the program's result. It has moments if the result is a number. */
export interface SampleResult extends Partial<Moments> {
  samples: number;
  /** The effective sample size and R-hat, unless every sample is the same. */
  ess?: number;
  r_hat?: number;
  /** The moments of each element, if the result is a tuple or list of numbers. */
  parts?: Moments[];
  /** Each result with its estimated probability, if the results are few and hold no float. */
  outcomes?: { value: string; probability: number }[];
  /** Reasons not to trust the estimate. */
  warnings: string[];
  note: string;
}
