//! The other slicers, rewrites and termination proofs.

mod assumed;
mod comparison;
mod numbers;
mod random_loops;
mod simplify;
mod sli;
mod termination;

use pslice_core::slice::Slice;
use pslice_core::{Method, Settings};

use crate::support::{as_numbers, probabilities, run, with};

fn by_sli() -> Settings {
    Settings { method: Method::Sli, ..Settings::default() }
}

fn simplifying() -> Settings {
    Settings { simplify: true, ..Settings::default() }
}

fn slice_with(source: &str, settings: &Settings) -> Slice {
    with(source, settings, |analysis| analysis.slice())
}

fn on_one_line(program: &str) -> String {
    program.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn distribution(program: &str) -> String {
    as_numbers(&probabilities(&run(program)))
}

/// The same settings with a criterion at some node, or `None` where `a` may be unset there.
fn at_some_node(source: &str, settings: Settings, choice: u32) -> Option<Settings> {
    let count = crate::support::slice(source).nodes.len() as u32;
    let settings =
        Settings { at_node: Some(1 + choice % count), vars: vec!["a".into()], ..settings };
    pslice_core::Analysis::new(source, &settings).is_ok().then_some(settings)
}
