//! Procedures, lists, objects, addresses and floats: how they read, evaluate, step and slice.

mod calls;
mod lists;
mod moments;
mod objects;
mod samples;

use pslice_core::compare::Sameness;
use pslice_core::{Method, Settings};

use crate::support::{analyse, try_run};

fn failure(source: &str) -> String {
    let fault = try_run(source, &Settings::default()).expect_err(source);
    format!("{}: {}", fault.line, fault.message)
}

/// The printed slice of each method that promises the distribution has it.
fn assert_slicers_keep_the_distribution(source: &str) {
    let methods = analyse(source, |analysis| analysis.compare());
    for row in methods.methods.iter().filter(|row| matches!(row.method, Method::Pair | Method::Sli))
    {
        let is_kept =
            row.distribution == Sameness::Same || row.sentence.contains("no run of the original");
        assert!(is_kept, "{}: {}\n{source}\n{}", row.name, row.sentence, row.program);
    }
}

fn assert_formats_to_itself(source: &str) {
    let once = analyse(source, |analysis| analysis.format());
    assert_eq!(analyse(&once, |analysis| analysis.format()), once);
}
