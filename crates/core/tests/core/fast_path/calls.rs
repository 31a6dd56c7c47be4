//! Programs with thousands of calls written out, which are too large to inline.

use pslice_cfg::{CallLowering, ControlDependence, Flat, Icfg, Source};
use pslice_core::{DEFAULT_BUDGET, Settings};

use super::scale::{lines, within};
use crate::support::try_run;

/// `f` gives 1 − a for a of 0 or 1, in some way.
const PROCEDURES: [&str; 4] = [
    "proc f(a) { return 1 - a; }",
    "proc f(a) { c ~ Bernoulli(1/2); while (c == a) c ~ Bernoulli(1/2); observe(c != a); return c; }",
    "proc g(a) { return 1 - a; } proc f(a) { return g(g(g(a))); }",
    "proc f(a) { if (a <= 0) return 1; return 1 - f(a - 1); }",
];

/// Writes some statements for call number i.
type Template = fn(usize) -> String;

/// The statements around each call, and those that come after all the calls.
const SHAPES: [[Template; 2]; 6] = [
    [|_| "x = f(x);".into(), |_| String::new()],
    [|_| "x = x + f(0);".into(), |_| String::new()],
    [|_| "if (flip(1/2)) x = f(x);".into(), |_| String::new()],
    [|i| format!("y{i} = f(0);"), |i| format!("x = x + y{i};")],
    [|i| format!("y{i} = 0; if (flip(1/2)) y{i} = f(0);"), |i| format!("x = x + y{i};")],
    [|i| format!("proc h{i}(a) {{ return a * f(a); }} x = h{i}(x);"), |i| format!("x = h{i}(x);")],
];

/// The edges of control and data dependence in the flat graph, with those into φs.
fn dependences(source: &str) -> usize {
    let program = pslice_syntax::parse(source).unwrap();
    let cfg = &Flat::new(&program, &Icfg::new(&program).unwrap(), None, CallLowering::ByStack).cfg;
    let (control, data) = (ControlDependence::new(cfg), cfg.data_dependence());
    let mut count: usize = cfg.nodes().map(|node| control.deciders(node).count()).sum();
    let mut pending: Vec<_> =
        cfg.nodes().flat_map(|node| data.reads(node)).map(|read| read.1).collect();
    let mut is_seen = vec![false; data.phi_count()];
    while let Some(source) = pending.pop() {
        count += 1;
        if let Source::Phi(phi) = source
            && !std::mem::replace(&mut is_seen[phi.index()], true)
        {
            pending.extend(data.phi(phi).1);
        }
    }
    count
}

#[test]
fn dependences_grow_in_step_with_the_calls() {
    for procedures in PROCEDURES {
        for [call, later] in SHAPES {
            let [few, many] = [128, 1024].map(|calls| {
                let (calls, later) = (lines(calls, call), lines(calls, later));
                dependences(&format!("{procedures}\nx = 0;\n{calls}{later}return x;"))
            });
            assert!(many < 10 * few, "{few} and {many} for {} after {procedures}", call(0));
        }
    }
}

#[test]
fn dependences_grow_in_step_with_the_depth_of_calls() {
    let [few, many] = [128, 1024].map(|depth| {
        let chain = lines(depth, |i| format!("proc f{i}(x) {{ return f{0}(f{0}(x)); }}", i + 1));
        dependences(&format!("{chain}proc f{depth}(x) {{ return 1 - x; }} return f0(0);"))
    });
    assert!(many < 10 * few, "{few} and {many}");
}

#[test]
fn ten_thousand_calls_get_their_result_or_run_out_of_budget() {
    let steps = lines(9, |_| "a = 1 - a;".into());
    let calls = lines(10_001, |_| "x = f(x);".into());
    let source =
        format!("proc f(a) {{ {steps} return a; }} x ~ {{0: 1/3, 1: 2/3}};\n{calls}return x;");
    assert!(!Icfg::new(&pslice_syntax::parse(&source).unwrap()).unwrap().is_cheap_to_inline());
    assert_eq!(within(DEFAULT_BUDGET, false, &source), "0 → 2/3; 1 → 1/3");
    let brief = try_run(&source, &Settings { budget: Some(100_000), ..Settings::default() });
    assert_eq!(brief.unwrap().mass.unexplored.as_str(), "1");
}

#[test]
fn a_long_run_of_calls_is_inlined_and_exponential_growth_is_not() {
    let can_inline =
        |source: &str| Icfg::new(&pslice_syntax::parse(source).unwrap()).unwrap().can_inline();
    let chain = lines(20, |i| format!("proc f{i}(x) {{ return f{0}(f{0}(x)); }}", i + 1));
    assert!(!can_inline(&format!("{chain}proc f20(x) {{ return 1 - x; }} return f0(0);")));

    // Thirty coins are live throughout, which is too many stores for summaries.
    let steps = lines(11, |_| "a = 1 - a;".into());
    let coins = lines(30, |i| format!("x{i} ~ {{0: 1/3, 1: 2/3}};"));
    let calls = lines(6_030, |i| format!("x{0} = f(x{0});", i % 30));
    let source = format!("proc f(a) {{ {steps} return a; }} {coins}{calls}return x0;");
    assert!(can_inline(&source));
    assert_eq!(within(DEFAULT_BUDGET, false, &source), "0 → 2/3; 1 → 1/3");
}
