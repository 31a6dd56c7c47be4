//! The slices in Mastroeni and Zanardini, "Abstract Program Slicing".

use pslice_core::slice::Set;
use pslice_core::{Method, Settings};

use crate::judge::{Finding, judge};
use crate::support::with;
use crate::{annotated, asking, sliced};

#[test]
fn figure_1_has_three_slices() {
    let source = include_str!("parity.pslice");
    let assigned = |settings: &Settings| {
        let nodes = with(source, settings, |analysis| analysis.slice()).nodes;
        nodes[..5]
            .iter()
            .filter(|node| node.set == Set::Q)
            .map(|node| &node.text[..1])
            .collect::<String>()
    };
    assert_eq!(assigned(&Settings { method: Method::Weak, ..Settings::default() }), "abcd");
    assert_eq!(assigned(&asking("d:value", &[])), "bcd");
    assert_eq!(assigned(&asking("", &[])), "bcd");
    assert_eq!(assigned(&asking("d:parity", &[])), "bd");
    assert_eq!(
        sliced(source, &asking("d:parity", &[])),
        "int a; input b, c; b = b + 1; d = 2 * c + b + a - a; return d;"
    );
}

#[test]
fn example_4_9_a_whole_loop_preserves_parity() {
    let source =
        "input n, s; i = 1; while (i <= n) { s = s + 2 * i; i = i + 1; } return (i, n, s);";
    assert_eq!(sliced(source, &asking("s:parity", &[])), "input s; return s;");
}

#[test]
fn example_5_5_the_assignment_to_w_goes() {
    let source = "input e; x = e + 1; y = e + 2; w = e + 3; z = w + y + 2 * x^2 - w; return z;";
    assert_eq!(
        sliced(source, &asking("z:value", &[])),
        "int w; input e; x = e + 1; y = e + 2; z = w + y + 2 * x ^ 2 - w; return z;"
    );
}

#[test]
fn example_6_3_the_parity_of_x_needs_the_sign_of_y() {
    assert_eq!(
        annotated("input y; y = 3 * y; x = y > 0 ? 0 : 1; return x;", &asking("x:parity", &[])),
        [
            "– y = 3 * y {y:sign} PP-ASSIGN",
            "Q x = y > 0 ? 0 : 1 {x:parity} G-ASSIGN",
            "Q return x {x:parity}"
        ]
    );
}

#[test]
fn example_7_1_an_update_leaves_nullity_alone() {
    let source = "input e; y = null; y = new C(); y.f = e + 1; x = y; return x;";
    assert_eq!(
        annotated(source, &asking("x:nullity", &[])),
        [
            "– y = null {} PP-ASSIGN",
            "Q y = new C() {y:nullity} G-ASSIGN",
            "– y.f = e + 1 {y:nullity} PP-FASSIGN",
            "Q x = y {x:nullity} G-ASSIGN",
            "Q return x {x:nullity}"
        ]
    );
    assert!(sliced(source, &asking("x:value", &[])).contains("y.f = e + 1;"));
}

#[test]
fn example_7_4_adding_two_preserves_parity_and_adding_one_does_not() {
    let source = "input x; x = x + 1; x = x + 2; return x;";
    assert_eq!(sliced(source, &asking("x:parity", &[])), "input x; x = x + 1; return x;");
}

/// The paper only propagates the agreement. That x + 1 preserves it there follows from the same guard.
#[test]
fn example_7_10_a_guard_keeps_the_agreement_at_sign() {
    let source = "input x; x = 2 * x; if (x > 0) { x = x + 1; } else { x = x - 1; } return x;";
    assert_eq!(
        annotated(source, &asking("x:sign", &[])),
        [
            "– x = 2 * x {x:sign} PP-ASSIGN",
            "Q if (x > 0) {x:sign} G-IF2",
            "– x = x + 1 {x:sign} PP-ASSIGN",
            "Q x = x - 1 {x:sign} G-ASSIGN",
            "Q return x {x:sign}"
        ]
    );
}

#[test]
fn example_7_15_a_statement_goes_from_a_loop_that_stays() {
    let source =
        "input x, y; while (y > 0) { if (y == 2) { x = x + 1; } y = y - 1; x = x - 2; } return x;";
    assert_eq!(
        sliced(source, &asking("x:parity", &[])),
        "input x, y; while (y > 0) { if (y == 2) { x = x + 1; } y = y - 1; } return x;"
    );
}

const NULL_IF_ZERO: &str = "input n; n = n * 2; C x := new C(); if (n = 0) { x := null; } else { x := new C(); } return x;";

#[test]
fn example_7_16_nullity_needs_only_whether_n_is_zero() {
    assert_eq!(
        annotated(NULL_IF_ZERO, &asking("x:nullity", &[])),
        [
            "– n = n * 2 {n:zero} PP-ASSIGN",
            "– x = new C() {n:zero} PP-ASSIGN",
            "Q if (n == 0) {} G-IF2",
            "Q x = null {x:nullity} G-ASSIGN",
            "Q x = new C() {x:nullity} G-ASSIGN",
            "Q return x {x:nullity}"
        ]
    );
}

/// The paper keeps `n = n * 2` there, since it then allows no other domain in an agreement.
#[test]
fn example_7_18_the_value_of_x_needs_no_more_of_n() {
    assert!(!sliced(NULL_IF_ZERO, &asking("x:value", &[])).contains("n * 2"));
}

const LIST: &str = "input pos = 1; list = new Node(elem = 1); last = list;
    list = new Node(elem = 2, next = list);";
const INSERTION: &str = "y = null; x = list;
    while (pos > 0) { y = x; x = x.next; pos = pos - 1; }
    z = new Node(elem = 3);
    z.next = x;
    if (y == null) { list = z; } else { y.next = z; }
    return list;";

#[test]
fn example_7_17_insertion_into_an_acyclic_list_goes() {
    let slice = sliced(&format!("{LIST} {INSERTION}"), &asking("list:cyclicity", &[]));
    assert_eq!(slice, "list = new Node(elem = 1); return list;");
}

#[test]
fn example_7_17_insertion_into_a_list_that_may_be_cyclic_stays() {
    let source =
        format!("{LIST} if (flip(1/3)) {{ last.next = list; }} list.elem = 7; {INSERTION}");
    let settings = asking("list:cyclicity", &[]);
    let slice = sliced(&source, &settings);
    assert!(
        slice.contains("y.next = z;") && slice.contains("while") && !slice.contains("elem = 7"),
        "{slice}"
    );
    for pos in 0..3 {
        assert_eq!(judge(&source, &settings, &slice, &[("pos", pos.to_string())]), Finding::Same);
    }
}
