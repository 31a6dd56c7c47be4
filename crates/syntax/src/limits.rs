//! Bounds on what is read, so that no text can exhaust the stack or the memory.

/// The longest program, in bytes.
pub const MAX_SOURCE_BYTES: usize = 16 << 20;

/// How deeply brackets, blocks and conditional expressions may nest. `else if` chains are flat.
pub const MAX_NESTING: usize = 300;

/// How deeply operators may nest. A run of operators that bind alike, such as a long sum, is flat.
pub const MAX_OPERATOR_DEPTH: usize = 4 * MAX_NESTING;

/// The most bits in a number's numerator or denominator: about 78,900 digits.
pub const MAX_NUMBER_BITS: usize = 1 << 18;
