//! Slices across procedures: weak, strong and pairs, with their pictures.

mod examples;
mod interpreter;
mod pairs;
mod pictures;
mod random;
mod recursion;
mod simulation;
#[allow(dead_code)]
#[path = "../core/support.rs"]
mod support;
mod twin;

use pslice_core::slice::Slice;
use pslice_core::{Method, Settings};

fn by(method: Method) -> Settings {
    Settings { method, ..Settings::default() }
}

fn slice_with(source: &str, settings: &Settings) -> Slice {
    support::with(source, settings, |analysis| analysis.slice())
}

/// With single spaces for all white space.
fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
