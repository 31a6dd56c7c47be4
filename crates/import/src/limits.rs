//! Bounds on what a short file can be translated into.

/// The most probabilities in a network, once `default` rows are written out.
pub const MAX_NETWORK_ENTRIES: usize = 2_000_000;

/// The most parents of one variable in a network. Each is a level of nesting.
pub const MAX_PARENTS: usize = 100;

/// The most operands and operators that are written twice, as a divisor is when it is tested for 0.
pub const MAX_COPIED_TERMS: usize = 1_000_000;

/// The most bits in the denominator of a network's probability: enough for any double in full.
pub const MAX_PROBABILITY_BITS: usize = 4096;
