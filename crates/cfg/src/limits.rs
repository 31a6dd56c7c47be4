//! Bounds on inlining, whose result can be exponentially large.

/// The nodes that inlining may add to any program.
pub const FREE_INLINED_NODES: usize = 50_000;

/// The nodes that inlining may add for each of the program's own, where that allows more. So a long
/// run of calls is inlined as a short one is, while exponential growth is not.
pub const MAX_INLINING_GROWTH: usize = 100;

/// The most nodes that inlining may add, however long the program is.
pub const MAX_INLINED_NODES: usize = 300_000;

/// How deeply calls and the blocks around them may nest in a program that is inlined.
pub const MAX_INLINED_DEPTH: usize = pslice_syntax::limits::MAX_NESTING / 3;
