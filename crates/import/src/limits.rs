//! Bounds on what a short file can be translated into.

/// The most probabilities in a network, once `default` rows are written out.
pub const MAX_NETWORK_ENTRIES: usize = 2_000_000;

/// The most parents of one variable in a network. Each is a level of nesting.
pub const MAX_PARENTS: usize = 100;
