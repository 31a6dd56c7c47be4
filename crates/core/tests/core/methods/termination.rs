//! Loops that must be proved to end, and loops that must not.

use pslice_core::picture::Termination;

use crate::support::analyse;

/// Every variable starts unknown, so that no proof can come from listing stores.
const INPUTS: &str = "input x, y, n, c;\n";

pub fn verdicts(source: &str) -> Vec<Termination> {
    let picture = analyse(source, |analysis| analysis.picture(None));
    let facts = picture.boxes.iter().filter_map(|contents| contents.facts());
    facts.filter_map(|facts| facts.why.termination.clone()).collect()
}

fn verdicts_on(text: &str) -> Vec<Termination> {
    verdicts(&format!("{INPUTS}{text}\nreturn 0;"))
}

#[test]
fn a_choice_from_a_known_list_is_left_to_chance() {
    for text in
        ["while (x > 0) { x = x - choice([2, -1]); }", "while (choice([0, 1])) { x = x * x; }"]
    {
        assert_eq!(verdicts_on(text)[0].verdict, "terminates", "{text}");
    }
}

#[test]
fn these_loops_end_and_say_why() {
    let loops = [
        "while (x < n) { x = x + 1; }",
        "for (i in 0..n) { y = y * y; }",
        "while (x <= 10) { x = x + 1/1000; }",
        "while (0 < x < n) { x = x - 2; }",
        "while (!(x >= n) && c) { x = x + 1; c = y * y; }",
        "while (2 * x < y) { (x, y) = (x + 1, y + 1); }",
        "while (true) { x = x + 1; if (x > n) break; }",
        "again: x = x - 1; if (x > 0) goto again;",
        "while (x > 0) { x = x - 1; if (c) continue; x = x - 1; }",
        "while (!c) { x = x + 1; c = x >= n; }",
        "half = 1/2; step = half / 2; while (x > 0) { x = x - step; }",
        "step ~ UniformInt(1, 3); while (x > 0) { x = x - step; }",
        "while (x > 0) { x = x - abs(y) - 1; y = y * y; }",
        "while (x > 1) { x = floor(x / 2); }",
        "while (x > 0) { x ~ UniformInt(0, x - 1); }",
        "while (x > 0) { x = x - 1 - Geometric(y); }",
        "for (i in 0..n) { for (j in 0..i) { if (i * j == c) return 1; } }",
        "while (flip(9/10)) { x = x * x; }",
        "while (c) { x = x + 1; c ~ Bernoulli(1/2); }",
        "while (x != 6) { x ~ UniformInt(1, 6); y = y + 1; }",
        "while (x != 0) { x ~ Geometric(1/2); }",
        "while (x < 2) { x ~ Normal(0, 1); }",
        "while (x > 0) { if (c) { x = x - 1; } else { if (flip(1/2)) break; x = x * x; } }",
        "while (x > 0) { if (flip(2/3)) { x = x - 1; } else { x = x + 1; } }",
        "while (x > 0) { x ~ {x - 3: 1/3, x + 1: 2/3}; }",
        "while (x < y) { x = x + Poisson(2); y = y + 1; }",
        "while (true) { x = x + Normal(-1/10, 5); if (x < 0) break; }",
        "while (x > 0) { observe(x != 5); x = x - 1; y = 1 / x; }",
        "for (i in 0..2 ^ n) { y = y * y; }",
        "f = 2 ^ n; while (x <= f) { x = x + 1; }",
        "x = 2 ^ floor(n); while (x > 0) { x = x - 1; }",
    ];
    let mut told = String::new();
    for text in loops {
        let verdicts = verdicts_on(text);
        assert!(verdicts.iter().all(|ends| ends.verdict == "terminates"), "{text}: {verdicts:?}");
        told += &format!("{text}\n    {}\n", verdicts[0].reason);
    }
    insta::assert_snapshot!(told);
}

/// Each of these runs for ever, with positive probability, for some inputs.
#[test]
fn these_loops_are_never_said_to_end() {
    let loops = [
        // Lists, which are no numbers.
        "while (x in [x, 1]) { y = y + 1; }",
        "x = 5; while (x + 1 not in y * 0) { c = c + 1; }",
        "while (y * 0 != 0) { c = c + 1; }",
        "while (x > 0) { x = x - choice([1, -2]); }",
        "while (x > 0) { x = x - choice(y); }",
        "while (x - 1 < x) { x = sum([x, pi]); }",
        // Steps that shrink, vanish or go the wrong way.
        "while (x < 1) { x = (x + 1) / 2; }",
        "while (x > 0) { x = x / 2; }",
        "while (x >= 0) { x = floor(x / 2); }",
        "while (x < n) { x = x + y; }",
        "y = 1; while (x < n) { x = x + y; y = y / 2; }",
        "while (x < n) { x = x + abs(y); }",
        "while (x < n) { x = x + 1 - y % 2; }",
        "while (x < n) { x = x + 1 + y % -2; }",
        "while (x < n) { x = x + (y > 0); }",
        "while (x < n) { x = x + 1; n = n + 1; }",
        "while (x != n) { x = x + 1; }",
        "while (x) { x = x - 1; }",
        "while (x > 0 || y > 0) { x = x - 1; }",
        "while (!(x > 0 && y > 0)) { x = x + 1; }",
        "while (x > 0) { (x, y) = (y, x - 1); y = y + 1; }",
        "while (x > 0) { x ~ UniformInt(0, x); x = x + 1; }",
        "while ((x > 0) < 2) { x = x + 1; }",
        "input step = 1; while (x > 0) { x = x - step; }",
        // Jumps that miss the step or the test.
        "while (x > 0) { if (c) continue; x = x - 1; }",
        "while (true) { x = x - 1; if (c) continue; if (x < 0) break; }",
        "while (x > 0) { again: x = x - 1; if (c) goto again; }",
        "if (c) goto inside; while (x > 0) { x = x - 1; inside: x = x + 1; }",
        "for (i in 0..n) { i = i - 1; }",
        "while (true) { for (i in 0..n) { if (i == c) return 1; } }",
        "while (true) { if (c) { if (flip(1/2)) break; } }",
        // Inner loops that undo the step, or do not end.
        "while (x > 0) { x = x - 1; for (i in 0..2) { x = x + 1; } }",
        "for (i in 0..n) { for (i in 0..1) { skip; } }",
        "for (i in 0..n) { while (c) { skip; } }",
        "for (i in 0..n) { while (c) { if (y) return 1; } }",
        "while (flip(1/2)) { spin: goto spin; }",
        // Values from before the loop, which are not drawn again.
        "step ~ UniformInt(-1, 5); while (x > 0) { x = x - step; }",
        "step ~ Normal(5, 1); while (x > 0) { x = x - step; }",
        "step = 1; if (c) { step = 0; } while (x > 0) { x = x - step; }",
        "v = c; step ~ {(v > 0 ? 1 : 0): 1}; v ~ UniformInt(1, 2); while (x > v) { x = x - step; }",
        "b ~ Bernoulli(1/2); while (b) { x = x + 1; }",
        // Chances that shrink, or are none.
        "while (!flip(1 / x ^ 2)) { x = x + 1; }",
        "while (flip(y)) { x = x + 1; }",
        "while (flip(1)) { x = x + 1; }",
        "while (x != 0) { x ~ {0: 0, 1: 1}; }",
        "while (x < 5) { x ~ Geometric(1); }",
        "while (x < 5) { x ~ Binomial(20, 0); }",
        "while (x < 5) { x ~ Normal(0, 0); }",
        "while (x > 0) { x ~ Uniform(0, 1); }",
        "while (x != 0) { x ~ Exponential(1); }",
        "while (y < x) { y ~ Geometric(1/2); x = 2 * x; }",
        "while (true) { u ~ Uniform(0, 1); if (u * u < 1/4) { if (u > 1/2) break; } }",
        // Drift that is too weak, or that the branch undoes.
        "while (x > 0) { x = x + 2 * flip(1/2 + 1e-30) - 1; }",
        "while (x > 0) { x ~ {x - 1: 9/10, x + 10: 1/10}; }",
        "while (x > 0) { x = x + 2 * flip(y) - 1; }",
        "while (x > 0) { x = x + Geometric(1/3) - 1; }",
        "while (x > 0) { d ~ Normal(-1, 9); if (d > 0) { x = x + d; } else { x = x - 1/9; } }",
        "while (x > 0) { d ~ UniformInt(-9, 5); x = x + d * d; }",
        "while (x > 0) { d ~ UniformInt(-9, 5); x = x + d * y; }",
        "while (x > 0) { d ~ UniformInt(-9, 5); for (i in 0..1) { d = 1; } x = x + d; }",
        "while (x > 0) { x = x + InverseGamma(1, 1) - 100; }",
        "while (x > 0) { x = x + Gamma(2, 3) - 1; }",
        "while (x > 0) { x = x + Exponential(1/4) - 1; }",
        // Booleans are numbers, but strings and lists are not.
        "while (x > 0) { x = x - 1; x = x >= 0; }",
        "while (c < 2) { c = !(!(c + 1)); }",
        "input s = \"a\", t = \"b\"; while (s + t != t + s) { skip; }",
        "input s = \"a\"; while (s != \"\") { s = s + \"a\"; }",
        "while (x > 0) { (x, y) = [x + 1, x - 1]; }",
        // Floats that swallow a step, or tie with another number.
        "x = 10 ^ n; while (x > 0) { x = x - 1; }",
        "input h = true; x = 10 ^ h; while (x > 0) { x = x - 1; }",
        "input hs = [2]; x = 10 ^ hs[0]; while (x > 0) { x = x - 1; }",
        "f = exp(y); while (floor(f) + 2 <= f) { skip; }",
        "f = exp(y); while (floor(f) - 2 == f) { skip; }",
        "f = exp(y); while (!(-f > -floor(f) - 2)) { skip; }",
        "f = exp(y); while (x <= f) { x = floor(f) + 2; }",
        "f = exp(y); while (x > 0) { if (f >= floor(f) + 2) continue; x = x - 1; }",
    ];
    for text in loops {
        let verdicts = verdicts_on(text);
        assert_ne!(verdicts[0].verdict, "terminates", "{text}: {verdicts:?}");
    }
}

/// A fair walk does end, but no measure falls.
#[test]
fn zero_drift_is_unknown() {
    assert_eq!(verdicts_on("while (x > 0) { x = x + 2 * flip(1/2) - 1; }")[0].verdict, "unknown");
}

#[test]
fn a_counter_is_found_among_many_branches() {
    let body = "if (flip(1/2)) { y = y + 1; if (y * y == c) break; }\n".repeat(30);
    let verdicts = verdicts_on(&format!("for (i in 0..n) {{ {body} }}"));
    assert!(verdicts.iter().all(|ends| ends.verdict == "terminates"), "{verdicts:?}");
}

#[test]
fn a_tree_too_large_to_build_gives_unknown() {
    let body = "x = x + 2 * flip(1/3) - 1;\n".repeat(70);
    assert_eq!(verdicts_on(&format!("while (x > 0) {{ {body} }}"))[0].verdict, "unknown");
}
