//! Warnings of what would work otherwise in C or Python.

use pslice_core::gallery;

use crate::support::{analyse, files};

fn warnings(source: &str) -> Vec<String> {
    analyse(source, |analysis| analysis.warnings()).into_iter().map(|it| it.message).collect()
}

#[test]
fn surprises_get_one_warning_each() {
    let (reset, callers) = ("does not reset `k` in each round", "`xs`, and not the caller's list");
    for (source, ending) in [
        ("t = 0; for (i in 0..3) { int k; k++; t += k; } return t;", reset),
        ("t = 0; while (t < 3) { bool k; if (flip(1/2)) k = true; t += k; } return t;", reset),
        ("proc f() { do { if (true) { int k; k++; } } while (flip(1/2)); } return f();", reset),
        ("proc f(xs) { for (i in 0..2) xs[i] += 1; } a = [0, 0]; f(a); return a;", callers),
        (
            "proc f(xs) { t = xs[0]; xs[0] = xs[1]; xs[1] = t; return t; } return f([0, 1]);",
            callers,
        ),
        ("proc f(xs) { for (i in 0..2) { if (xs[i] > 0) xs[i] = 0; } } return f([0, 1]);", callers),
        ("xs = [0]; ys = xs; ys[0] = 1; return xs;", "`ys`, and not `xs`"),
        ("xs = [0]; ys = xs; xs[0] = 1; return ys;", "`xs`, and not `ys`"),
        ("g = [[0]]; row = g[0]; row[0] = 1; return g;", "`row`, and not `g`"),
        ("g = [[0], [0]]; for (row in g) { row[0] = 1; } return g;", "the loop runs over"),
    ] {
        let found = warnings(source);
        assert!(found.len() == 1 && found[0].ends_with(ending), "{source}: {found:?}");
    }
}

#[test]
fn programs_that_mean_what_they_say_get_none() {
    let written = [
        "t = 0; for (i in 0..3) { int k; k = i; t += k; } return t;",
        "t = 0; for (i in 0..3) { int k = 0; k++; t += k; } return t;",
        "for (i in 0..3) { skip; } int k; k++; return k;",
        "proc f(xs) { xs[0] = 1; xs[1] = 2; return xs; } return f([0, 0]);",
        "proc f(xs) { xs[0] = 1; observe(sum(xs) > 1); } f([0, 1]); return 1;",
        "xs = [0]; ys = xs; ys[0] = 1; return (xs, ys);",
        "xs = [0]; ys = xs; ys = [2]; ys[0] = 1; return xs;",
        "t = 0; for (row in [[0], [0]]) { row[0] = 1; t += sum(row); } return t;",
    ];
    let classics = files("tests/classics", "pslice");
    let examples = gallery::all().map(|example| example.source());
    for source in classics.iter().map(|(_, text)| &**text).chain(written).chain(examples) {
        assert_eq!(warnings(source), [""; 0], "{source}");
    }
}
