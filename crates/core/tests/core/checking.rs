//! `check` names the first condition that fails, and where.

use pslice_core::check::{Check, Painting, Validity};
use pslice_core::result::Equivalence;

use crate::support::{analyse, example};

fn check(source: &str, q: &[u32], q0: &[u32]) -> Check {
    analyse(source, |analysis| analysis.check(&Painting { q: q.to_vec(), q0: q0.to_vec() }))
        .unwrap()
}

fn fails(name: &str, q: &[u32], q0: &[u32], condition: u8, message: &str) {
    let check = check(example(name), q, q0);
    assert_eq!(
        (check.verdict, check.condition, check.message.as_str()),
        (Validity::Invalid, Some(condition), message)
    );
}

#[test]
fn each_condition_can_fail() {
    fails("ab-p1", &[1], &[2, 3], 1, "Q must hold End, which is node 4.");
    fails(
        "ab-p2",
        &[1, 4],
        &[2, 3],
        1,
        "Q₀ is not closed under data dependence: observe 3 reads `x` from node 1, which is not in Q₀.",
    );
    fails(
        "ab-p3",
        &[1, 3, 5],
        &[],
        1,
        "Q does not provide next visibles: branch 2 is not in Q, yet it decides which of node 3 and node 5 comes first.",
    );
    fails("ab-p2", &[1, 4], &[1, 2, 3], 2, "Q and Q₀ must be disjoint, but node 1 is in both.");
    fails(
        "ab-p1",
        &[1, 4],
        &[],
        3,
        "Every observe must be in Q or Q₀, but observe 3 is in neither.",
    );
    fails(
        "ab-p4-stuck",
        &[1, 6],
        &[],
        4,
        "Loop 4 is in neither set, so its loop must end with probability 1. A run that gets here where `y` is 0 never leaves.",
    );
}

#[test]
fn a_valid_pair_may_not_be_the_least() {
    let [least, larger] =
        [check(example("ab-p1"), &[1, 4], &[2, 3]), check(example("ab-p1"), &[1, 2, 3, 4], &[])];
    assert_eq!((least.verdict, least.least), (Validity::Valid, true));
    assert_eq!((larger.verdict, larger.least), (Validity::Valid, false));
}

#[test]
fn a_loop_on_an_input_is_unknown_whatever_value_it_is_given() {
    let source = "input n = 0; x ~ Bernoulli(1/2); while (n == 1) { skip; } return x;";
    assert_eq!(check(source, &[1, 4], &[]).verdict, Validity::Unknown);
    assert_eq!(check(source, &[1, 4], &[2]).verdict, Validity::Valid);
}

#[test]
fn a_wrong_pair_shows_its_wrong_distribution() {
    let painting = Painting { q: vec![1, 4], q0: vec![2, 3] };
    let agreement = |name| {
        analyse(example(name), |analysis| analysis.result(Some(&painting)))
            .unwrap()
            .slices
            .remove(0)
            .equivalence
    };
    assert_eq!(agreement("ab-p2"), Equivalence::Different);
    assert!(matches!(agreement("ab-p1"), Equivalence::Scaled(c) if c.as_str() == "1/2"));
}
