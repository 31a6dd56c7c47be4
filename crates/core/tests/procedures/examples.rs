//! Slices that are known by hand, or from the paper.

use pslice_core::compare::Sameness;
use pslice_core::slice::Set;
use pslice_core::{Method, Settings};

use crate::support::{analyse, example, in_repository, pair, probabilities, run, slice, with};
use crate::{by, on_one_line, slice_with};

fn case(name: &str) -> String {
    std::fs::read_to_string(in_repository(&format!("crates/core/tests/procedures/{name}.pslice")))
        .unwrap()
}

fn printed(source: &str, settings: &Settings) -> String {
    on_one_line(&slice_with(source, settings).program)
}

fn at(method: Method, line: u32, name: &str) -> Settings {
    Settings { at: Some(line), vars: vec![name.into()], ..by(method) }
}

#[test]
fn of_two_calls_only_the_second_stays_and_only_for_one_result() {
    let slice = slice(&case("two-calls"));
    assert_eq!(pair(&slice), "Q 1 3 4 8 9; Q0 5 6 7");
    assert_eq!(
        on_one_line(&slice.program),
        "proc shift(v, by) { moved = v + by; return moved; } a ~ UniformInt(0, 1); c = shift(a, 5); return c;"
    );
    assert_eq!(probabilities(&run(&slice.program)), "5 → 1/2; 6 → 1/2");
}

#[test]
fn a_recursive_flip_is_kept_whole() {
    let slice = slice(&case("recursive-flip"));
    assert!(slice.nodes.iter().all(|node| node.set == Set::Q));
    let result = run(&slice.program);
    let expected = [2.0 / 3.0, 1.0 / 3.0];
    assert_eq!(result.outcomes.len(), 2);
    assert!(
        result
            .outcomes
            .iter()
            .zip(expected)
            .all(|(found, p)| (found.at_least().to_f64() - p).abs() < 1e-12)
    );
}

#[test]
fn one_call_needs_the_observe_and_another_does_not() {
    let source = "proc f(a, b) { observe(b); return a; }\n\
        x ~ Bernoulli(1/2); u ~ Bernoulli(1/2); w ~ Bernoulli(1/2);\n\
        y = f(x, x); z = f(u, w); return (y, z);";
    assert_eq!(pair(&slice(source)), "Q 1 2 3 4 6 7 8; Q0 5");
    assert_eq!(
        printed(source, &Settings::default()),
        "proc f(a, b) { observe(b); return a; } proc f_2(a) { return a; } \
         x ~ Bernoulli(1/2); u ~ Bernoulli(1/2); y = f(x, x); z = f_2(u); return (y, z);"
    );
}

#[test]
fn a_branch_around_a_call_ties_its_parts_together() {
    let source = |head: &str| {
        format!(
            "proc f(a, b) {{ observe(b); return a; }}\nc ~ Bernoulli(1/2); w ~ Bernoulli(1/2); z = 0;\n\
             {head} {{ z = f(1, w); }}\nreturn z;"
        )
    };
    assert_eq!(pair(&slice(&source("if (c)"))), "Q 1 2 3 4 5 6 7 8; Q0");
}

#[test]
fn a_loop_is_judged_in_each_call() {
    let source = "proc wait(n) { while (n != 0) { n = n - 1; } }\ninput k = 2;\n\
        x ~ UniformInt(0, 2); wait(x); y ~ UniformInt(0, 2); wait(y + k); return (x, y);";
    assert_eq!(
        printed(source, &Settings::default()),
        "proc wait(n) { while (n != 0) { n = n - 1; } } input k = 2; \
         x ~ UniformInt(0, 2); y ~ UniformInt(0, 2); wait(y + k); return (x, y);"
    );
    let ends = analyse(source, |analysis| analysis.picture(None))
        .facts(1)
        .unwrap()
        .why
        .termination
        .clone()
        .unwrap();
    assert!(
        ends.verdict == "unknown" && ends.reason.ends_with("In another call it is proved to end."),
        "{ends:?}"
    );
}

#[test]
fn a_loop_on_a_field_is_not_judged_without_the_calls_that_set_it() {
    let source = "proc reset(o) { o.n = 0; }\nproc idle(n) { if (n > 0) { idle(n - 1); } }\n\
        x ~ Bernoulli(1/2); idle(1); o = new Cell(n = 1); if (x) { reset(o); } while (o.n == 0) { skip; } return x;";
    assert_eq!(probabilities(&run(&slice(source).program)), "false → 1");
}

#[test]
fn the_authors_word_counts_inside_a_procedure() {
    let source = "proc wait(n) {\n@terminates\nwhile (n != 0) { n = n - 1; }\n}\n\
        input k = 2; x ~ Bernoulli(1/2); wait(x + k); return x;";
    for method in [Method::Pair, Method::Strong] {
        let slice = slice_with(source, &by(method));
        assert_eq!(on_one_line(&slice.program), "x ~ Bernoulli(1/2); return x;");
        assert_eq!(slice.assumptions[0].sentence, "This rests on the `@terminates` before loop 1.");
    }
}

#[test]
fn a_criterion_in_a_procedure_is_passed_out_as_a_record() {
    let source = "proc f(a, b) {\nc = a + 1;\nreturn b;\n}\nx = f(1, 2);\ny = f(x, 4);\nreturn y;";
    assert_eq!(
        printed(source, &at(Method::Pair, 3, "c")),
        "proc f(b) { return b; } proc f_2(a) { c = a + 1; record = c; return record; } \
         x = f(2); record = f_2(x); return record;"
    );
    assert_eq!(
        probabilities(&run(&slice_with(source, &at(Method::Weak, 3, "c")).program)),
        "3 → 1"
    );
}

#[test]
fn only_what_comes_before_the_criterion_counts_for_the_strong_slice() {
    assert_eq!(pair(&slice_with(example("ab-p2"), &at(Method::Strong, 2, "x"))), "Q 1 4; Q0");
    assert_eq!(pair(&slice_with(example("ab-p2"), &at(Method::Strong, 4, "x"))), "Q 1 2 3 4; Q0");
}

#[test]
fn a_part_with_no_way_out_stays_only_in_the_strong_slice() {
    let source =
        "proc f(a, b) { if (b) { spin: goto spin; } return a; }\ninput u, w; return f(u, w);";
    assert_eq!(
        printed(source, &by(Method::Weak)),
        "proc f(a) { return a; } input u; f_result = f(u); return f_result;"
    );
    assert!(printed(source, &by(Method::Strong)).starts_with("proc f(a, b) { if (b) {"));
}

/// The rows of Figure 11, with `next` named by our numbers.
#[test]
fn the_papers_example_has_its_relevant_variables() {
    let rows = |calls: &[u32]| {
        let report =
            with(&case("masud-lisper"), &by(Method::Weak), |analysis| analysis.contexts(calls));
        report
            .rows
            .iter()
            .map(|row| format!("{}: {{{}}} {}", row.text, row.relevant, row.note))
            .collect::<Vec<_>>()
    };
    insta::assert_snapshot!(
        [rows(&[]), rows(&[9]), rows(&[11])].map(|rows| rows.join("\n")).join("\n\n")
    );
}

#[test]
fn the_papers_example_has_its_two_slices() {
    let source = case("masud-lisper");
    assert_eq!(
        printed(&source, &by(Method::Weak)),
        "proc add(x, y) { z = x + y; if (x >= 0) { z = z + y; } return z; } \
         input a0, b0; (a, b) = (a0, b0); c = add(a, b); return c;"
    );
    // Example 5.9: the strong slice adds the test and the endless loop, and nothing of the first call.
    let report = with(&source, &by(Method::Weak), |analysis| analysis.contexts(&[]));
    assert_eq!(Vec::from_iter(report.strong_only.iter().map(|row| row.id)), [7, 8]);
}

#[test]
fn the_methods_stand_side_by_side() {
    let report = analyse(&case("two-calls"), |analysis| analysis.compare());
    let row = |method| report.methods.iter().find(|row| row.method == method).unwrap();
    assert_eq!(
        [Method::Pair, Method::Weak, Method::Strong].map(|method| row(method).size),
        [5, 5, 8]
    );
    assert!(report.methods.iter().all(|row| row.distribution == Sameness::Same));
}

/// Inlined, it would have 2¹⁰⁰⁰ copies of the last procedure. The stack is as small as the page's.
#[test]
fn a_thousand_procedures_that_each_call_the_next_twice_have_few_copies() {
    let link = |at: usize| {
        format!(
            "proc f{at}(a, b) {{ (a, b) = f{0}(a, b); (a, b) = f{0}(a, b); return (a, b); }}\n",
            at + 1
        )
    };
    let source = (0..999).map(link).collect::<String>()
        + "proc f999(a, b) { observe(b); return (1 - a, b); }\n\
           x ~ Bernoulli(1/2); y ~ Bernoulli(1/2); (x, y) = f0(x, y); return x;";
    let work = move || {
        let picture = analyse(&source, |analysis| analysis.picture(None));
        assert!(picture.boxes.len() < 30);
        [
            picture.slice,
            slice_with(&source, &by(Method::Weak)),
            slice_with(&source, &by(Method::Strong)),
        ]
    };
    let slices =
        std::thread::Builder::new().stack_size(512 << 10).spawn(work).unwrap().join().unwrap();
    // The strong slice has a second copy for the calls whose `b` is not read again.
    assert_eq!(
        slices.each_ref().map(|slice| slice.program.matches("proc ").count()),
        [1000, 1000, 1999]
    );
    assert_eq!(
        slices.each_ref().map(|slice| slice.program.contains("observe")),
        [false, false, true]
    );
}

/// Procedure i takes result i of the next or does not, so the last is asked for 2²⁴ sets of results.
#[test]
fn too_many_different_calls_give_a_coarser_slice() {
    const WIDTH: usize = 24;
    let all = |zero: usize| {
        (0..WIDTH)
            .map(|at| if at == zero { "0".into() } else { format!("r{at}") })
            .collect::<Vec<_>>()
            .join(", ")
    };
    let link = |at: usize| {
        let call = format!("({}) = f{}();", all(WIDTH), at + 1);
        format!(
            "proc f{at}() {{ if (flip(1/2)) {{ {call} return ({}); }} {call} return ({}); }}\n",
            all(at),
            all(WIDTH)
        )
    };
    let last = format!("proc f{WIDTH}() {{ return ({}); }}\n", ["1"; WIDTH].join(", "));
    let slice = slice(&((0..WIDTH).map(link).collect::<String>() + &last + "return f0();"));
    assert_eq!(slice.program.matches("proc ").count(), WIDTH + 1);
}
