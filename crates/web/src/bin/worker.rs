//! The engine as a wasm module, for the page's workers and for the npm package.

#[path = "../allocator.rs"]
mod allocator;

use wasm_bindgen::prelude::*;

/// Answers one request. Nothing is kept from one call to the next.
#[wasm_bindgen]
pub fn answer(request: &str) -> String {
    pslice_core::answer_json(request)
}

/// Passes a panic's message on to JavaScript, in the builds that keep such messages.
fn main() {
    std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&panic.to_string())));
}
