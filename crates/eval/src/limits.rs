//! Bounds on values, so that no program can exhaust the stack or the memory.

/// The most items in a list or tuple, those of inner ones included, and the most bytes in a string.
pub const MAX_VALUE_SIZE: usize = 1_000_000;

/// How deeply lists and tuples may nest inside each other.
pub const MAX_VALUE_DEPTH: usize = pslice_syntax::limits::MAX_NESTING;

/// The most values that one finite draw may have.
pub const MAX_DRAW_WIDTH: usize = 1_000_000;

/// The largest count, rate or shape of a sampled distribution. Past it a log-density has no
/// digits left.
pub const MAX_PARAMETER: f64 = 1e12;
