//! The engine as a wasm module, for the page's workers and for the npm package.

#[path = "../allocator.rs"]
mod allocator;

use std::cell::RefCell;

use pslice_core::Engine;
use wasm_bindgen::prelude::*;

thread_local! {
    static ENGINE: RefCell<Engine> = RefCell::default();
}

/// Answers one request. The last program is kept, so that the next request need not read it again.
#[wasm_bindgen]
pub fn answer(request: &str) -> String {
    ENGINE.with_borrow_mut(|engine| engine.answer_json(request))
}

/// Passes a panic's message on to JavaScript, in the builds that keep such messages.
fn main() {
    std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&panic.to_string())));
}
