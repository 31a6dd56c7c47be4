//! What an abstract slice promises, on seeded random programs. `PROPTEST_CASES=20000` runs more.

use std::cell::RefCell;

use proptest::test_runner::TestRunner;
use pslice_core::result::Equivalence;
use pslice_core::slice::Set;
use pslice_core::{Analysis, Method, Settings};

use crate::asking;
use crate::judge::{Finding, judge};
use crate::programs::{Case, Kind, case};
use crate::random::{config, some, tapes};
use crate::support::{files, with};

#[derive(Debug, Default)]
struct Tally {
    cases: usize,
    /// Those that were checked exactly, on some input.
    exact: usize,
    /// Those of them in which the slice is smaller than the pair's.
    smaller: usize,
    /// Those of them in which a node of the pair's Q has moved to Q₀.
    independent: usize,
}

fn check(Case { source, settings, inputs }: &Case, tally: &mut Tally) {
    let analysis = match Analysis::new(source, settings) {
        // The criterion may be a node that does not exist, or that lies in the procedure.
        Err(fault) if fault.in_settings && settings.at_node.is_some() => return,
        analysis => analysis.unwrap_or_else(|fault| panic!("{fault:?} in\n{source}")),
    };
    let slice = analysis.slice();
    let mut vars: Vec<_> = settings.properties.iter().map(|each| each[..1].to_owned()).collect();
    vars.dedup();
    let concrete =
        Settings { method: Method::Pair, vars, at_node: settings.at_node, ..Settings::default() };
    let concrete = with(source, &concrete, |analysis| analysis.slice());
    let sets =
        || slice.nodes.iter().zip(&concrete.nodes).map(|(own, theirs)| (own.set, theirs.set));
    assert!(
        sets().all(|(own, theirs)| own != Set::Q || theirs == Set::Q),
        "{settings:?}\n{source}"
    );

    let findings = inputs.iter().map(|inputs| judge(source, settings, &slice.program, inputs));
    tally.cases += 1;
    if findings.max() == Some(Finding::Same) {
        tally.exact += 1;
        tally.smaller += usize::from(slice.ids(Set::Q).len() < concrete.ids(Set::Q).len());
        tally.independent += usize::from(sets().any(|sets| sets == (Set::Q0, Set::Q)));
    }
}

fn tally(kind: Kind, cases: u32) -> Tally {
    let tally = RefCell::new(Tally::default());
    let outcome = TestRunner::new(config(cases)).run(&tapes(60..200), |tape| {
        check(&case(kind, tape), &mut tally.borrow_mut());
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    let tally = tally.into_inner();
    // The programs must give the slicer something to get wrong.
    assert!(tally.exact * 3 > tally.cases * 2 && tally.smaller * 4 > tally.exact, "{tally:?}");
    tally
}

#[test]
fn a_slice_gives_the_property_that_the_original_does() {
    tally(Kind::Deterministic, 800);
}

#[test]
fn a_slice_keeps_the_distribution_of_the_property() {
    assert!(tally(Kind::Probabilistic, 500).independent >= 5);
}

#[test]
fn a_slice_keeps_nullity_cyclicity_and_shape() {
    tally(Kind::Objects, 600);
}

#[test]
fn the_reports_agree_with_the_slice_and_never_deny_it() {
    let mut same = 0;
    let kinds = [Kind::Probabilistic, Kind::Objects].into_iter().cycle();
    for (tape, kind) in some(120, tapes(60..200)).zip(kinds) {
        let Case { source, settings, inputs } = case(kind, tape);
        let inputs =
            inputs[0].iter().map(|(name, value)| (name.to_string(), value.clone())).collect();
        let settings = Settings { inputs, budget: Some(400_000), ..settings };
        let Ok(analysis) = Analysis::new(&source, &settings) else { continue };
        assert_eq!(analysis.picture(None).slice, analysis.agreements().unwrap().0, "{source}");
        for slice in analysis.result(None).into_iter().flat_map(|found| found.slices) {
            assert_ne!(slice.equivalence, Equivalence::Different, "{settings:?}\n{source}");
            same += usize::from(matches!(slice.equivalence, Equivalence::Scaled(_)));
        }
    }
    assert!(same > 80, "{same}");
}

#[test]
fn the_slice_for_the_value_is_right_on_every_case_and_example() {
    let (settings, mut exact) = (asking("", &[]), 0);
    for (name, source) in
        [files("tests/cases", "pslice"), files("static/examples", "pslice")].concat()
    {
        // Some have recursion or `*`.
        let Ok(analysis) = Analysis::new(&source, &settings) else { continue };
        let slice = analysis.slice();
        let concrete = with(&source, &Settings::default(), |analysis| analysis.slice());
        assert!(slice.ids(Set::Q).iter().all(|id| concrete.ids(Set::Q).contains(id)), "{name}");
        exact += usize::from(judge(&source, &settings, &slice.program, &[]) == Finding::Same);
    }
    assert!(exact > 50, "{exact}");
}

#[test]
fn a_slice_follows_a_heap_that_is_rewired_again_and_again() {
    tally(Kind::Rewiring, 1000);
}
