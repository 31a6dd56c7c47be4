//! The engine as a wasm module, for the page's workers and for the npm package.

#[path = "../allocator.rs"]
mod allocator;

use wasm_bindgen::prelude::*;

/// Answers one request. Nothing is kept from one call to the next.
#[wasm_bindgen]
pub fn answer(request: &str) -> String {
    pslice_core::answer_json(request)
}

fn main() {}
