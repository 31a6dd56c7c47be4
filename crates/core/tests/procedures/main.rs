//! Slices across procedures: weak, strong and pairs, with their pictures.

#[path = "../common/mod.rs"]
mod common;
mod constants;
mod examples;
mod interpreter;
mod names;
mod pairs;
mod pictures;
mod recursion;
mod simulation;
mod twin;

use common::{random, support};
use pslice_core::slice::Slice;
use pslice_core::{Method, Settings};
use random::Features;

const CALLS: Features =
    Features { procedures: true, objects: true, distinct_draws: true, ..Features::NONE };
const RECURSIVE: Features = Features { recursion: true, ..CALLS };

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
