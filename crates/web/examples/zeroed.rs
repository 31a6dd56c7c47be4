//! The reproducer for the fault that `src/allocator.rs` works around. `cargo xtask test` builds it
//! for wasm as the evaluator is built, and runs it. Without the `mod allocator` below it traps.

#[path = "../src/allocator.rs"]
mod allocator;

use std::hint::black_box;

#[inline(never)]
fn read_from_zeros(length: usize, index: usize) -> u8 {
    let mut zeros = vec![0; length];
    zeros[0] = 1;
    zeros[index]
}

#[expect(unsafe_code, reason = "a `main` would allocate, which changes what is inlined")]
#[unsafe(no_mangle)]
extern "C" fn run() {
    // With other callers, `alloc_zeroed` stays a call, whose result LLVM knows to be all zeros.
    black_box(vec![0_u16; black_box(10)].leak());
    black_box(vec![0_u32; black_box(10)].leak());
    assert_eq!(read_from_zeros(black_box(10), black_box(3)), 0);
}
