//! Compound assignments, items, loops and comprehensions. The parser lowers them, so each is checked
//! here against the same program written out without it.

use crate::support::{analyse, as_numbers, probabilities, run, slice};

fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn formatted(source: &str) -> String {
    on_one_line(&analyse(source, |analysis| analysis.format()))
}

fn result(source: &str) -> String {
    as_numbers(&probabilities(&run(source)))
}

/// Programs in the standard spelling, each with its longhand.
const PAIRS: &[(&str, &str)] = &[
    ("x = 7; x -= 1 - 3; x *= 1 + 1; x /= 4; x %= 3; x++; x--; x--; return x;", "return 1/2;"),
    ("xs = [0, 5]; xs[UniformInt(0, 1)] += 1; return xs;", "return flip(1/2) ? [1, 5] : [0, 6];"),
    (
        "g = [[1, 2], (3, 4)]; h = g; g[1][0] ~ Bernoulli(1/3); g[0][1] *= 5; return (g, h);",
        "return ([[1, 10], (flip(1/3), 4)], [[1, 2], (3, 4)]);",
    ),
    (
        "o = new C(n = 1, xs = [1, 2]); p = [o]; p[0].n++; o.xs[1] -= o.n; return (o.n, o.xs);",
        "return (2, [1, 0]);",
    ),
    (
        "p = [5, 6, 7]; j ~ UniformInt(0, 1); (p[0], p[j]) = (p[j], p[0]); (j, p[j]) = (2, 0); return p;",
        "return flip(1/2) ? [5, 6, 0] : [6, 5, 0];",
    ),
    (
        "xs = [1, 2]; for (x in xs) { xs = append(xs, x); x = 9; } return xs;",
        "return [1, 2, 1, 2];",
    ),
    ("s = 0; for ((a, b) in [(1, 2), (3, 4)]) { s += a * b; } return s;", "return 14;"),
    (
        "i = -1; n = 0; for (i in range(UniformInt(0, 2))) { n++; } return (i, n);",
        "n ~ UniformInt(0, 2); return (n - 1, n);",
    ),
    ("s = 0; for (i in range(7, 1, -3)) { s = 10 * s + i; i = 0; } return s;", "return 74;"),
    (
        "d ~ {-2: 1/3, 2: 2/3}; s = 0; for (i in range(3, 3 + 2 * d, d)) { s = 10 * s + i; d = 0; } return s;",
        "return flip(1/3) ? 31 : 35;",
    ),
    (
        "proc range(n) { return [n]; } s = 0; range_result = range(3); for (i in range_result) { s += i; } return s;",
        "return 3;",
    ),
    (
        "s = 0; for (i = 0, j = 5; i < j; i++, j--) { if (i == 1) { continue; } s += j; } return s;",
        "return 8;",
    ),
    (
        "proc f(n) { return n + 1; } s = 0; for (i = f(0); f(i) < 5 && Bernoulli(1/2); i = f(i)) { if (i == 2) { continue; } s += i; } return s;",
        "return {0: 1/2, 1: 3/8, 4: 1/8};",
    ),
    ("n = 0; for (;;) { n++; if (n == 3) { break; } } return n;", "return 3;"),
    (
        "n = 0; do { n++; if (n == 1) { continue; } n += 10; } while (n < 2 && Bernoulli(1/3)); return n;",
        "return flip(1/3) ? 12 : 1;",
    ),
    (
        "x = 9; xs = [[x + y for y in 0..x] for x in [1, 2]]; return (x, xs, [x for x in [x]]);",
        "return (9, [[1], [2, 3]], [9]);",
    ),
    (
        "return [(i, j) for i in range(3) if i != 1 for j in range(i) if Bernoulli(1/2) || j];",
        "return flip(1/2) ? [(2, 0), (2, 1)] : [(2, 1)];",
    ),
    ("return sum(Bernoulli(1/3) for i in range(4));", "return Binomial(4, 1/3);"),
    (
        "proc f(n) { return sum([f(k) for k in range(n)]) + 1; } f_result = f(4); return f_result;",
        "return 16;",
    ),
    (
        "n = 0; while (n < 2 && all(Bernoulli(1/2) for i in 0..2)) { n++; } return n;",
        "return {0: 3/4, 1: 3/16, 2: 1/16};",
    ),
    (
        "p ~ {1/4: 1/2, 3/4: 1/2}; for (i in 0..2) { observe(Bernoulli(p), true); } return p;",
        "return {1/4: 1/10, 3/4: 9/10};",
    ),
];

#[test]
fn shorthand_means_what_its_longhand_does_and_so_does_its_slice() {
    for (short, long) in PAIRS {
        assert_eq!(result(short), result(long), "{short}");
        assert_eq!(result(&slice(short).program), result(long), "the slice of {short}");
    }
}

#[test]
fn shorthand_is_formatted_as_it_was_written() {
    PAIRS.iter().for_each(|(short, _)| assert_eq!(formatted(short), *short));
}

#[test]
fn other_spellings_become_the_standard_one() {
    assert_eq!(
        formatted(
            "a, b = 1, 2 ** 3\nfor i, j in [(a, b)]:\n  ++a\ndo:\n  --b\nwhile b > 0\nfor (int k = 0; ; ) break"
        ),
        "(a, b) = (1, 2 ^ 3); for ((i, j) in [(a, b)]) { a++; } do { b--; } while (b > 0); for (k = 0;;) { break; }",
    );
}

#[test]
fn a_procedure_called_range_is_what_a_loop_runs_over() {
    assert_eq!(
        result("def range(n): return [n]\ns = 0\nfor i in range(3): s += i * 2\nreturn s"),
        "6 → 1"
    );
}

#[test]
fn a_slice_keeps_the_parts_of_a_head_that_it_needs() {
    let sliced = |source| on_one_line(&slice(source).program);
    assert_eq!(
        sliced("s = 0; for (i = 0, j = 0; i < 3; i++, j++) s += i; return s;"),
        "s = 0; for (i = 0; i < 3; i++) { s += i; } return s;",
    );
    assert_eq!(
        sliced("n = 0; t = 0; for (x in [4, 5]) { n++; t += x; } return n;"),
        "n = 0; for (x in [4, 5]) { n++; } return n;",
    );
}

#[test]
fn loops_over_lists_and_ranges_are_proved_to_end() {
    for head in ["for (x in xs)", "for (i in range(n))", "for (i in range(n, 0, -2))"] {
        let source = format!("input xs = [1], n; y = 0; {head} y++; return 1;");
        assert_eq!(slice(&source).program, "return 1;\n", "{head}");
    }
}

#[test]
fn nodes_read_as_the_author_wrote_them() {
    let source = "p = [flip(1/2) for i in range(2)]; p[0], p[1] = p[1], p[0]; for (i in 0..len(p)) p[i] += 1;";
    let texts: Vec<_> = slice(source).nodes.into_iter().map(|node| node.text).collect();
    insta::assert_snapshot!(texts.join("\n"));
}
