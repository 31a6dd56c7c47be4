//! The standard allocator, with the origin of each block hidden from the optimiser.
//!
//! On wasm, link-time optimisation inlines the allocator's `dealloc`, which reads a header that lies
//! before the block. Where the same function got the block from `alloc_zeroed`, LLVM folds that read
//! to 0, and the allocator traps. Any `vec![0; n]` can set this off.
//!
//! Rust 1.96.0, with LLVM 22, has this fault. `examples/zeroed.rs` reproduces it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::hint::black_box;

struct Opaque;

#[global_allocator]
static ALLOCATOR: Opaque = Opaque;

// SAFETY: each method passes its arguments, and so its caller's promises, on to `System`.
#[expect(unsafe_code, reason = "an allocator cannot be written without it")]
unsafe impl GlobalAlloc for Opaque {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe { System.alloc_zeroed(layout) }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(black_box(block), layout) }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        unsafe { System.realloc(black_box(block), layout, size) }
    }
}
