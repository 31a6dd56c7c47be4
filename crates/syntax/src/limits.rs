//! Bounds on what is read, so that no text can exhaust the stack or the memory.

/// The longest program, in bytes. Its tree and graph can take 200 times as much.
pub const MAX_SOURCE_BYTES: usize = 10 << 20;

/// How deeply brackets, blocks and conditional expressions may nest. `else if` chains are flat.
pub const MAX_NESTING: usize = 300;

/// How deeply operators may nest. A run of operators that bind alike, such as a long sum, is flat.
pub const MAX_OPERATOR_DEPTH: usize = 3 * MAX_NESTING;

/// The most bits in a number's numerator or denominator: about 78,900 digits.
pub const MAX_NUMBER_BITS: usize = 1 << 18;

/// The most bits in all of a program's numerals together. Only exponents, as in `1e70000`, reach
/// it.
pub const MAX_NUMERAL_BITS: usize = 1 << 28;

/// The most top-level constants that all of a program's calls together pass to their procedures.
pub const MAX_IMPLICIT_ARGUMENTS: usize = 1_000_000;
