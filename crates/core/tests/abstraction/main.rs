//! Abstract slices: the paper's examples, each rule, and the promise on random programs.

#[path = "../common/mod.rs"]
mod common;
mod judge;
mod paper;
mod programs;
mod reports;
mod rules;
mod theorems;

use common::{random, support};
use pslice_core::{Method, Settings};

/// `properties` are separated by spaces.
fn asking(properties: &str, assume: &[&str]) -> Settings {
    Settings {
        method: Method::Abstract,
        properties: properties.split_whitespace().map(String::from).collect(),
        assume: assume.iter().map(|&condition| condition.into()).collect(),
        ..Settings::default()
    }
}

/// The printed slice on one line.
fn sliced(source: &str, settings: &Settings) -> String {
    let program = support::with(source, settings, |analysis| analysis.slice().program);
    program.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// For each node: its set, its text, the agreement after it and its rule.
fn annotated(source: &str, settings: &Settings) -> Vec<String> {
    let (slice, agreements) =
        support::with(source, settings, |analysis| analysis.agreements().unwrap());
    let row = |(node, row): (&pslice_core::slice::SliceNode, &pslice_core::properties::Row)| {
        let line =
            format!("{} {} {{{}}} {}", node.set.badge(), node.text, row.after.join(" "), row.rule);
        line.trim_end().to_owned()
    };
    slice.nodes.iter().zip(&agreements.rows).map(row).collect()
}
