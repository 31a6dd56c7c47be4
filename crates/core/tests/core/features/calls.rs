use proptest::prelude::*;
use pslice_cfg::{CallLowering, Cfg, Flat, Icfg, NodeSet, Restriction};
use pslice_core::trace::TraceOptions;
use pslice_core::{Analysis, Method, Settings};
use pslice_eval::{Budget, Evaluation, Machine, evaluate, evaluate_calls};
use pslice_slice::{Dependences, Loops, Proofs};

use super::{assert_formats_to_itself, assert_slicers_keep_the_distribution, failure};
use crate::random::{Tape, config, tapes};
use crate::support::{analyse, as_numbers, probabilities, run, try_run};

const PARITY: &str = "proc parity() {
    if (flip(1/2)) return 0;
    return 1 - parity();
}
return parity();";

/// Three procedures over the values 0 and 1. With `recurses`, any may call any while its fuel lasts.
fn program(mut tape: Tape, recurses: bool) -> String {
    fn block(tape: &mut Tape, callees: &[usize], depth: usize, in_loop: bool, out: &mut String) {
        for _ in 0..=tape.choose(3) {
            let [x, y] = [(); 2].map(|()| tape.pick(&["a", "b", "c"]));
            let call = match callees {
                [] => format!("1 - {y}"),
                _ => format!(
                    "(n > 0 ? f{}(n - 1, {y}, {x})[{}] : 1)",
                    tape.pick(callees),
                    tape.choose(2)
                ),
            };
            match tape.choose(if depth < 2 { 12 } else { 8 }) {
                0 => *out += &format!("{x} = {call};\n"),
                1 => *out += &format!("{x} ~ Bernoulli(1/3);\n"),
                2 if !callees.is_empty() => {
                    *out +=
                        &format!("if (n > 0) (a, c) = f{}(n - 1, {x}, {y});\n", tape.pick(callees));
                }
                3 => *out += &format!("observe({x} || {y} || flip(1/2));\n"),
                4 => *out += &format!("if ({x}) return ({y}, {x});\n"),
                5 if in_loop => {
                    *out += &format!("if ({x}) {};\n", tape.pick(&["break", "continue"]))
                }
                2 | 5..8 => *out += &format!("{x} = ({x} + {y}) % 2;\n"),
                kind => {
                    *out += &match kind {
                        8 => format!("for (i{depth} in 0..{y} + 1) {{\n"),
                        9 => format!("while (flip(1/2) && {call}) {{\n"),
                        10 => format!("if ({x}) {{ b = 0; }} else if ({call}) {{\n"),
                        _ => format!("if ({x}) {{\n"),
                    };
                    block(tape, callees, depth + 1, in_loop || kind < 10, out);
                    *out += "}\n";
                }
            }
        }
    }
    let (tape, mut out) = (&mut tape, String::new());
    for own in 0..3 {
        out += &format!("proc f{own}(n, a, b) {{\nint c;\n");
        block(tape, &Vec::from_iter(if recurses { 0..3 } else { 0..own }), 0, false, &mut out);
        out += "return (a, c);\n}\n";
    }
    out += "n = 2; a ~ Bernoulli(1/2); b ~ Bernoulli(1/4); (c, a) = f2(n, a, b);\n";
    block(tape, &[0, 1, 2], 1, false, &mut out);
    out + "return (c, b);\n"
}

fn flat(source: &str, call_lowering: CallLowering) -> Cfg {
    let program = pslice_syntax::parse(source).unwrap();
    Flat::new(&program, &Icfg::new(&program).unwrap(), None, call_lowering).cfg
}

fn restricted(cfg: &Cfg, nodes: &NodeSet) -> Evaluation {
    let machine = &mut Machine::new(cfg, &[]).unwrap();
    evaluate(&Restriction::new(cfg, nodes), machine, &mut Budget::new(300_000_000)).unwrap()
}

fn flattened(source: &str, call_lowering: CallLowering) -> Evaluation {
    let cfg = flat(source, call_lowering);
    restricted(&cfg, &cfg.reachable())
}

fn summed(source: &str) -> Evaluation {
    let icfg = Icfg::new(&pslice_syntax::parse(source).unwrap()).unwrap();
    let machine = &mut Machine::new(&icfg.main, &[]).unwrap();
    evaluate_calls(&icfg, None, machine, &mut Budget::new(300_000_000)).unwrap().0
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn inlining_the_stack_and_summaries_agree(tape in tapes(30..200)) {
        let source = program(tape, false);
        let inlined = flattened(&source, CallLowering::Inlined(usize::MAX));
        prop_assert!(inlined.is_exact());
        prop_assert_eq!(&flattened(&source, CallLowering::ByStack), &inlined, "{}", source);
        prop_assert_eq!(&summed(&source), &inlined, "{}", source);
    }

    #[test]
    fn under_recursion_the_stack_and_summaries_agree(tape in tapes(30..200)) {
        let source = program(tape, true);
        let exact = summed(&source);
        prop_assert!(exact.is_exact());
        prop_assert_eq!(flattened(&source, CallLowering::ByStack), exact, "{}", source);
    }

    #[test]
    fn with_the_stack_dependences_hold_all_that_a_run_needs(tape in tapes(30..200), recurses: bool) {
        let source = program(tape, recurses);
        let cfg = flat(&source, CallLowering::ByStack);
        let seeds = cfg.nodes().filter(|&node| cfg[node].is_observe() || node == cfg.end());
        let needed = Dependences::new(&cfg).least_weak_slice_set(seeds);
        prop_assert_eq!(restricted(&cfg, &needed), summed(&source), "{}", source);
    }

    #[test]
    fn the_other_slicers_work_by_inlining(tape in tapes(30..200)) {
        let source = program(tape, false);
        assert_slicers_keep_the_distribution(&source);
        assert_formats_to_itself(&source);
        let formatted = analyse(&source, |analysis| analysis.format());
        prop_assert_eq!(run(&formatted).outcomes, run(&source).outcomes);
    }
}

/// The two loops are one cycle of the flat graph, and `v` is another constant in each.
#[test]
fn loops_that_share_a_procedure_do_not_share_their_constants() {
    for (first, second) in [(0, 1), (1, 0)] {
        let repeat = |v: u8| format!("{{ v = {v}; while (v == 1) f(); }}");
        let (first, second) = (repeat(first), repeat(second));
        let source = format!("proc f() {{ skip; }} if (flip(1/2)) {first} else {second} return 1;");
        let cfg = flat(&source, CallLowering::ByStack);
        let dependences = Dependences::new(&cfg);
        assert!(Loops::new(&dependences, Proofs::All).unproved().next().is_some(), "{source}");
    }
}

#[test]
fn linear_recursion_is_exact() {
    assert_eq!(probabilities(&run(PARITY)), "0 → 2/3; 1 → 1/3");
    let mutual = "proc even() { return flip(1/3) ? 1 : odd(); }
        proc odd() { return flip(1/3) ? 0 : even(); }
        return even();";
    assert_eq!(probabilities(&run(mutual)), "0 → 2/5; 1 → 3/5");
}

#[test]
fn a_call_is_worked_out_once_for_its_arguments() {
    let fibonacci = "proc f(n) { return n < 2 ? n : f(n - 1) + f(n - 2); } return f(90);";
    assert_eq!(probabilities(&run(fibonacci)), "2880067194370816120 → 1");
    let chain: String =
        (0..200).map(|n| format!("proc f{n}(x) {{ return f{0}(f{0}(x)); }}\n", n + 1)).collect();
    let doubling = chain + "proc f200(x) { return (x + 1) % 3; } return f0(0);";
    // 2^200 is 1 modulo 3.
    assert_eq!(probabilities(&run(&doubling)), "1 → 1");
}

#[test]
fn a_branching_process_dies_out_with_the_least_solution() {
    let diverged = |p: &str| {
        let found = run(&format!(
            "proc tree() {{ if (flip({p})) return; tree(); tree(); }} tree(); return 1;"
        ));
        assert!(found.exact);
        found.mass.diverged.to_string()
    };
    // q = p + (1 − p)·q² has the solutions p / (1 − p) and 1.
    assert_eq!(["1/3", "1/2", "2/3"].map(diverged), ["1/2", "0", "0"]);
}

#[test]
fn an_irrational_probability_gets_tight_bounds() {
    let source =
        "proc f() { if (flip(1/2)) return true; a = f(); b = f(); return !(a && b); } return f();";
    let found = run(source);
    assert!(!found.exact);
    // t = 1/2 + (1 − t²)/2, so t = √3 − 1.
    let bounds =
        [&found.outcomes[1].lower, &found.outcomes[1].upper].map(|b| b.as_ref().unwrap().to_f64());
    assert!(bounds.iter().all(|bound| (bound - (3f64.sqrt() - 1.0)).abs() < 1e-12), "{bounds:?}");
}

#[test]
fn endless_results_get_bounds_and_endless_recursion_diverges() {
    let found = run("proc count() { return flip(1/2) ? 0 : 1 + count(); } return count() > 1;");
    assert_eq!((found.exact, found.outcomes[1].short().as_str()), (false, "≈0.25"));
    let found = run("proc spin(x) { return spin(x); } return flip(1/4) ? spin(1) : 2;");
    assert_eq!(found.mass.diverged.to_string(), "1/4");
}

#[test]
fn recursion_works_on_objects() {
    let source = "proc build(n) { return n == 0 || flip(1/2) ? null : new Node(next = build(n - 1)); }
        proc length(node) { if (node == null) return 0; node.seen = 1; return 1 + length(node.next); }
        head = build(2);
        return (length(head), head == null ? 1 : head.seen);";
    assert_eq!(probabilities(&run(source)), "(0, 1) → 1/2; (1, 1) → 1/4; (2, 1) → 1/4");
}

#[test]
fn a_criterion_inside_a_procedure_records_each_call() {
    let source = "proc f(n) {\nif (n == 0) return 0;\nm = 10 * n;\nreturn f(n - 1) + m;\n}\nreturn f(UniformInt(0, 1) * 3);";
    let settings = Settings { at: Some(4), vars: vec!["m".into()], ..Settings::default() };
    assert_eq!(probabilities(&try_run(source, &settings).unwrap()), "10 → 1/2; null → 1/2");
}

#[test]
fn a_variable_that_only_the_criterion_reads_outlasts_a_call() {
    let source = "proc f(n) { if (n > 0) f(n - 1);\nskip;\n}\nf(2); return 1;";
    let settings = Settings { at: Some(2), vars: vec!["n".into()], ..Settings::default() };
    assert_eq!(probabilities(&try_run(source, &settings).unwrap()), "2 → 1");
}

#[test]
fn steps_go_into_calls_and_end_with_the_exact_result() {
    let trace = analyse(PARITY, |analysis| analysis.trace(&TraceOptions::default())).unwrap();
    let deepest =
        trace.steps.iter().map(|step| &step.stack).max_by_key(|stack| stack.len()).unwrap();
    assert_eq!(deepest[..2], ["parity, from line 5", "parity, from line 3"]);
    assert_eq!(trace.steps[0].description, "Node 7 calls `parity`.");
    let last = trace.steps.last().unwrap();
    assert_eq!((last.mass.returned.as_str(), trace.note.as_deref()), ("1", None));
    let masses: Vec<_> = last.tables[0].rows.iter().map(|row| row.after.as_str()).collect();
    assert_eq!(masses, ["2/3", "1/3"]);
}

#[test]
fn recursion_stops_the_slicers_that_inline() {
    for (method, simplify) in [(Method::Sli, false), (Method::Pair, true)] {
        let settings = Settings { method, simplify, ..Settings::default() };
        let fault = Analysis::new(PARITY, &settings).err().unwrap();
        assert!(
            fault.line == 3 && fault.message.contains("the recursion of `parity`"),
            "{fault:?}"
        );
    }
}

#[test]
fn proc_is_still_a_name_and_a_procedure_may_hide_a_function() {
    assert_eq!(
        probabilities(&run("proc = 2; new = 3; sample = 4; return proc * new + sample;")),
        "10 → 1"
    );
    assert_eq!(probabilities(&run("return max(1, 2);\nproc max(a, b):\n    return a")), "1 → 1");
    assert_eq!(
        as_numbers(&probabilities(&run("proc f() { skip; } x = 1; y = f();"))),
        "(1, null) → 1"
    );
}

#[test]
fn mistakes_with_procedures_are_told() {
    let mistakes = [
        ("proc f(a) { return a; }\nreturn f();", "2: `f` takes one argument, but has 0"),
        ("y = 1;\nproc f() { return x; }\nreturn f();", "2: `x` is never set"),
        (
            "proc f(a) { if (a) return 1; }\nreturn f(1);",
            "1: the procedure ends without a `return` where `a` is false",
        ),
        ("proc f() { skip; }\nproc f() { skip; }\nf();", "2: `f` is defined twice"),
        ("proc f(a, a) { skip; }\nf(1, 2);", "1: two parameters are called `a`"),
        ("if (true) {\nproc f() { skip; }\n}", "2: a procedure cannot be inside a block"),
        ("proc f() {\ninput n;\n}\nf();", "2: a procedure cannot have inputs"),
        ("proc f() { return 1; }", "1: the program has only procedures, so nothing runs"),
        ("proc f() { goto out; }\nf();\nout: return 1;", "1: there is no label called `out`"),
        ("proc f() { return 1; }\n(a, b) = f();\nreturn a;", "1: 1 does not have 2 parts"),
        (
            "proc f(n) {\nreturn n == 0 ? 1 / n : f(n - 1);\n}\nreturn f(2);",
            "2: division by zero, where n is 0",
        ),
        (
            "x = 0;\nif (*) x = 1;\nreturn x;",
            "2: `*` may come out either way and has no probability, so there is no distribution",
        ),
        ("x = 1;\nreturn;", "2: expected a value after `return`"),
    ];
    for (source, message) in mistakes {
        assert_eq!(failure(source), message);
    }
}
