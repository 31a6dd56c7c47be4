//! The one way in which this crate makes a vector of zeros.

/// `vec![value; count]`, out of line.
///
/// In the optimised wasm, LLVM inlines the allocator's `dealloc`, which reads a header that lies
/// before the block. Where the same function got that block from `alloc_zeroed`, it folds the read
/// to 0, and the allocator traps.
#[inline(never)]
pub fn filled<T: Clone>(value: T, count: usize) -> Vec<T> {
    vec![value; count]
}
