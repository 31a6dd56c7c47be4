//! The small engine that makes the page's first picture.

#[path = "../allocator.rs"]
mod allocator;

use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub fn answer(request: &str) -> String {
    pslice_core::sketch_json(request)
}

fn main() {}
