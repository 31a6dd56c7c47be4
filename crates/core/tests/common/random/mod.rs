//! Seeded random programs, and the settings of the property tests that use them.

pub mod models;
mod programs;
mod tape;
pub mod wide;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngSeed, TestRunner};

pub use programs::{Features, VARIABLES, programs_with, simple_statement};
pub use tape::{Tape, tapes};

/// Runs so many cases, or more if `PROPTEST_CASES` asks for more, and the same ones each time.
pub fn config(cases: u32) -> ProptestConfig {
    let default = ProptestConfig::default();
    let (cases, rng_seed) = (cases.max(default.cases), RngSeed::Fixed(2017));
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..default }
}

/// The first `count` cases that a property test would get.
pub fn some<S: Strategy>(count: usize, cases: S) -> impl Iterator<Item = S::Value> {
    let mut runner = TestRunner::new(config(0));
    (0..count).map(move |_| cases.new_tree(&mut runner).unwrap().current())
}

/// How many of `count` programs are of each kind. A property says little unless the programs have
/// what it is about.
pub fn coverage<const N: usize>(
    count: usize,
    programs: impl Strategy<Value = String>,
    kinds: impl Fn(&str) -> [bool; N],
) -> [usize; N] {
    let found: Vec<_> = some(count, programs).map(|source| kinds(&source)).collect();
    std::array::from_fn(|kind| found.iter().filter(|kinds| kinds[kind]).count())
}

/// Programs on one graph, which never fail.
pub fn programs() -> impl Strategy<Value = String> {
    programs_with(Features::NONE)
}

pub fn fallible_programs() -> impl Strategy<Value = String> {
    programs_with(Features { division: true, ..Features::NONE })
}
