//! Functions, operators and draws on lists. The values expected are Python's, or counted by hand.

use pslice_core::Settings;

use super::{assert_formats_to_itself, assert_slicers_keep_the_distribution, failure};
use crate::support::{analyse, probabilities, run, slice, try_run};

fn result(source: &str) -> String {
    assert_formats_to_itself(source);
    probabilities(&run(source))
}

#[test]
fn functions_and_operators_give_what_pythons_do() {
    let cases = [
        ("range(3)", "[0, 1, 2]"),
        ("range(-2)", "[]"),
        ("range(-1, 2)", "[-1, 0, 1]"),
        ("range(1, 8, 3)", "[1, 4, 7]"),
        ("range(5, -1, -2)", "[5, 3, 1]"),
        ("range(2 ^ 63 - 1, 2 ^ 63 + 1)", "[9223372036854775807, 9223372036854775808]"),
        ("(sum([]), sum([true]), sum((1, 1/2)))", "(0, 1, 3/2)"),
        ("(any([]), all([]), any([0, 2, null]), all([1, 0, null]))", "(false, true, true, false)"),
        ("sorted([3, 1/2, -1, 3, sqrt(2)])", "[-1, 1/2, 1.4142135623730951, 3, 3]"),
        ("sorted([(2, \"a\"), (1, \"c\"), (1, \"b\")])", "[(1, \"b\"), (1, \"c\"), (2, \"a\")]"),
        ("(min([4, 2, 7]), max([4]), max(1, 3))", "(2, 4, 3)"),
        (
            "(1 + 1 in [2], 2 not in [2], not 3 in [2], [1] in [[1]], sqrt(4) in (1, 2))",
            "(true, false, true, true, true)",
        ),
        ("[1] + [] + [2, 3]", "[1, 2, 3]"),
        ("([0, 1] * 2, 2 * [[]], [1] * 0, [] * 10 ^ 30)", "([0, 1, 0, 1], [[], []], [], [])"),
        ("floor(pi * 10000)", "31415"),
    ];
    for (expression, value) in cases {
        assert_eq!(result(&format!("return {expression};")), format!("{value} → 1"));
    }
}

#[test]
fn a_programs_own_names_keep_their_meaning() {
    let cases = [
        "pi = 3; return pi;",
        "read(pi); return pi + 3;",
        "proc f(pi) { return pi; } return f(3);",
        "for (pi in 3..4) { x = pi; return x; } return 0;",
        "x = 1\nin = 2\nif (x) in = in + x\nreturn in",
        "int t; for (in in 0..3) { t = t + in; } return t;",
        "proc in(x) { observe(x); } if (true) in(1); return 3;",
        "sum = 1; range = 2; choice = sum + range; return choice;",
        "proc sum(a, b) { return a + b; } proc choice(x) { return x; } return choice(sum(1, 2));",
        "x = 1 + 2 // sum\nreturn x",
        "x = 1 + 2 // sum(1, 2)\nreturn x",
    ];
    for source in cases {
        assert_eq!(result(source), "3 → 1", "{source}");
    }
    assert_eq!(
        analyse("input r = 2*pi; return r", |it| it.format()),
        "input r = 2 * pi;\nreturn r;\n"
    );
}

#[test]
fn equal_items_are_one_outcome() {
    assert_eq!(result("return choice([2, \"a\", 2]);"), "2 → 2/3; \"a\" → 1/3");
    assert_eq!(
        result("return shuffle([2, 1, 1]);"),
        "[1, 1, 2] → 1/3; [1, 2, 1] → 1/3; [2, 1, 1] → 1/3"
    );
    assert_eq!(result("return shuffle([]);"), "[] → 1");
    assert_eq!(result("return shuffle([0] * 39 + [1])[0];"), "0 → 39/40; 1 → 1/40");
    // 44 of the 120 orders of five things are derangements.
    let hats = "p = shuffle(range(5)); ok = true; for (i in 0..5) { if (p[i] == i) ok = false; } return ok;";
    assert_eq!(result(hats), "false → 19/30; true → 11/30");
}

#[test]
fn an_observed_draw_has_the_mass_that_the_draw_gives_it() {
    for (draw, value) in [
        ("shuffle([a, 1, 2, 2])", "[2, 1, 2, 1]"),
        ("shuffle([a, 1, 2])", "[2, a, 1]"),
        ("shuffle([a, 1])", "(1, 1)"),
        ("choice([a, 1, 2])", "1"),
    ] {
        let [observed, drawn] = [
            format!("sample(\"s\", {draw}, obs = {value})"),
            format!("observe({draw} == {value})"),
        ]
        .map(|line| run(&format!("a ~ UniformInt(0, 2); {line}; return a;")));
        assert_eq!((observed.outcomes, observed.mass), (drawn.outcomes, drawn.mass), "{draw}");
    }
    let deck = run("sample(\"s\", shuffle(range(20)), obs = range(20)); return 0;");
    assert_eq!(deck.mass.returned.as_str(), "1/2432902008176640000");
}

#[test]
fn too_many_orders_spend_the_budget() {
    for size in [12, 52, 5000] {
        let found = try_run(&format!("return shuffle(range({size}));"), &Settings::default());
        assert_eq!(found.unwrap().mass.unexplored.as_str(), "1");
    }
}

#[test]
fn a_failure_on_a_list_is_found_where_it_is_sliced_away() {
    for dropped in [
        "ys = xs * 2; z = ys + 1;",
        "ys = 2 * 1 * xs; z = -ys;",
        "ys ~ choice([xs]); z = ys + 1;",
        "ys ~ shuffle(xs); z = ys < 1;",
        "z = c in c;",
        "z = max(c);",
        "z = sum(c);",
        "z ~ choice(xs * 0);",
        "z = sum([pi]) * 10 ^ 308;",
    ] {
        let source = format!("c ~ flip(1/2); xs = [1];\n{dropped}\nreturn c;");
        assert!(failure(&source).starts_with("2: "), "{dropped}");
    }
}

#[test]
fn a_result_shows_the_updates_of_objects_that_came_through_a_list() {
    for made in ["xs + []", "[] + xs", "xs * 1", "1 * xs", "shuffle(xs)", "[choice(xs)]"] {
        let source = format!("p = new N(v = 0); xs = [p]; ys = {made}; p.v = 1; return ys;");
        assert_eq!(result(&source), "[new N(v = 1)] → 1", "{made}");
        assert_eq!(result(&slice(&source).program), "[new N(v = 1)] → 1", "{made}");
        assert_slicers_keep_the_distribution(&source);
    }
}

#[test]
fn a_list_that_a_loop_extends_is_no_counter() {
    let source = "xs = []; one = [1]; n = 0; while (n < 2 && flip(1/2)) { xs = xs + one; n = n + 1; } return xs;";
    assert_eq!(result(source), "[] → 1/2; [1] → 1/4; [1, 1] → 1/4");
}
