//! Bounds on the work of densities and of the sampler.

/// The most statements in one run. A small `if` with all that it holds counts as one.
pub const MAX_RUN_LENGTH: u32 = 1_000_000;

/// The most steps that one run may take.
pub const MAX_RUN_STEPS: u64 = 30_000_000;

/// The steps that the search for one chain's start may take.
pub const START_STEPS: u64 = 2 * MAX_RUN_STEPS;

/// The most statements that unrolling may make.
pub const MAX_UNROLLED: usize = 20_000;

/// The most different results that are counted one by one.
pub const MAX_OUTCOMES: usize = 1_000;

/// The most parts of a tuple or list that get an estimate each.
pub const MAX_PARTS: usize = 12;
