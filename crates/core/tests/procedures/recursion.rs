//! Which recursion is proved to end. Each program calls `f` and returns something else.

use pslice_core::slice::Set;
use pslice_core::{LoopPolicy, Settings};

use crate::support::with;

/// The verdict and the reason at the first recursive call, and whether the recursion has gone.
fn judged(procedures: &str, call: &str, settings: &Settings) -> (String, bool) {
    let source = format!("{procedures}\ninput k = 3;\n{call};\nx ~ Bernoulli(1/2);\nreturn x;");
    let picture = with(&source, settings, |analysis| analysis.picture(None));
    let mut calls = picture
        .boxes
        .iter()
        .filter_map(|contents| contents.facts())
        .filter(|facts| facts.name.starts_with("call"));
    let ends = calls.find_map(|facts| facts.why.termination.clone()).unwrap();
    (format!("{}: {}", ends.verdict, ends.reason), picture.slice.ids(Set::Q0).is_empty())
}

#[test]
fn these_end_and_say_why() {
    let cases = [
        (
            "proc f(n) { if (n <= 0) { return 1; } return n * f(n - 1); }",
            "f(k)",
            "`n` is above a fixed bound, and each time round that falls by at least 1.",
        ),
        (
            "proc f(i, n) { if (i < n) { f(i + 1/2, n); } }",
            "f(0, k)",
            "`n - i` is above a fixed bound, and each time round that falls by at least 1/2.",
        ),
        (
            "proc f(n) { if (n < 2) { return n; } return f(n - 1) + f(n - 2); }",
            "f(k)",
            "falls by at least 1.",
        ),
        (
            "proc f(n) { if (n > 0) { for (i in 0..n) { f(n - 1); } } }",
            "f(k)",
            "falls by at least 1.",
        ),
        (
            "proc f(n) { if (n > 0) { g(n - 1); } }\nproc g(m) { f(m); }",
            "f(k)",
            "falls by at least 1.",
        ),
        ("proc f() { if (flip(1/2)) { f(); } }", "f()", "at most 1/2 recursive calls."),
        ("proc f() { if (flip(1/3)) { f(); f(); } }", "f()", "at most 2/3 recursive calls."),
        (
            "proc f() { g(); }\nproc g() { if (flip(1/4)) { f(); } }",
            "f()",
            "at most 1/4 calls 2 levels deeper.",
        ),
        (
            "proc f(n) { if (n == 0) { return 1; } return n * f(n - 1); }",
            "f(5)",
            "only 6 different calls, and none leads back to itself.",
        ),
        (
            "proc f(p) { if (flip(p)) { f(p); } }",
            "f(9/10)",
            "only 1 different call, and they die out on average.",
        ),
    ];
    for (procedures, call, reason) in cases {
        let (verdict, is_gone) = judged(procedures, call, &Settings::default());
        assert!(
            verdict.starts_with("terminates") && verdict.contains(reason) && is_gone,
            "{verdict} for {procedures}"
        );
        let (verdict, is_gone) =
            judged(procedures, call, &Settings { loops: LoopPolicy::Keep, ..Settings::default() });
        assert!(verdict.contains("No proof is tried") && !is_gone, "{verdict} for {procedures}");
    }
}

#[test]
fn these_may_not_end() {
    let cases = [
        ("proc f() { f(); }", "f()"),
        ("proc f(n) { if (n != 0) { f(n - 1); } }", "f(k)"),
        ("proc f(n) { if (n != 0) { f(n - 2); } }", "f(5)"),
        ("proc f(n) { if (n != 0) { f(n - 1); } }", "f(5); f(k)"),
        ("proc f(n) { if (n > 0) { f(n / 2); } }", "f(k)"),
        ("proc f(n) { if (n > 0) { f(n - 1); f(n); } }", "f(k)"),
        ("proc f(n) { if (n > 0) { n = n + 1; f(n - 1); } }", "f(k)"),
        ("proc f(n) { if (n > 0) { for (i in 0..2) { f(n - 1); n = n + 1; } } }", "f(k)"),
        ("proc f(n) { if (n > 0) { g(n - 1); } }\nproc g(m) { f(m + 1); }", "f(k)"),
        ("proc f(a, b) { if (a > 0) { f(b, a - 1 + 2); } }", "f(k, k)"),
        ("proc f(n) { if (n > 0) { m = f(n - 1); f(m); } return 1; }", "f(k)"),
        ("proc f(n) { if (n > 0) { f(n - 1); } }", "f(10 ^ k)"),
        ("proc f(n) { if (floor(n) + 2 <= n) { f(n); } }", "f(exp(k))"),
        ("proc f() { if (flip(2/3)) { f(); f(); } }", "f()"),
        ("proc f() { while (flip(2/3)) { f(); } }", "f()"),
        ("proc f(p) { if (flip(p)) { f(p); } }", "f(1)"),
        ("proc f(o) { if (o.n > 0) { o.n = o.n + 1; f(o); } }", "c = new Cell(n = 1); f(c)"),
    ];
    for (procedures, call) in cases {
        let (verdict, is_gone) = judged(procedures, call, &Settings::default());
        assert!(verdict.starts_with("unknown") && !is_gone, "{verdict} for {procedures}");
    }
}
