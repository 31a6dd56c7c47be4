//! Bounds on inlining, whose result can be exponentially large.

/// The most nodes that inlining may add to a program.
pub const MAX_INLINED_NODES: usize = 50_000;

/// How deeply calls and the blocks around them may nest in a program that is inlined.
pub const MAX_INLINED_DEPTH: usize = pslice_syntax::limits::MAX_NESTING / 3;
