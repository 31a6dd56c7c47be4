//! The rewrites: what they must find, what they must leave, and that they keep every mass.

use proptest::prelude::*;
use pslice_cfg::Cfg;
use pslice_core::slice::Set;
use pslice_core::{Analysis, Method, Settings};
use pslice_slice::simplify::{LISTING_STEPS, Limits, Simplified};
use pslice_slice::{Proofs, print_slice};

use super::{at_some_node, distribution, on_one_line, simplifying, slice_with};
use crate::random::{config, programs};
use crate::support::{analyse, as_numbers, example, probabilities, run, slice, with};

/// Too many stores to list, so that only constants are followed.
fn crowded(source: &str) -> String {
    let draws: String = (0..4).map(|k| format!("wide{k} ~ UniformInt(1, 200);\n")).collect();
    format!("{draws}unread = wide0 + wide1 + wide2 + wide3;\n{source}")
}

fn simplified(source: &str) -> String {
    on_one_line(&slice_with(source, &simplifying()).program)
}

#[test]
fn the_examples_of_section_8_shrink() {
    for (name, expected) in [
        ("hur-5", "l ~ Bernoulli(0.1); return l;"),
        ("ab-figure-7", "l ~ Bernoulli(0.1); return l;"),
        ("ab-redundant-observe", "x ~ UniformInt(0, 3); return x;"),
        ("ab-redundant-branch", "x ~ UniformInt(0, 1); return x;"),
    ] {
        assert_eq!(simplified(example(name)), expected);
    }
    let marks = slice_with(example("ab-redundant-branch"), &simplifying());
    assert_eq!(crate::support::pair(&marks), "Q 4 6; Q0 1 2");
}

#[test]
fn constants_alone_do_where_the_stores_are_too_many() {
    assert_eq!(simplified(&crowded(example("hur-5"))), "l ~ Bernoulli(0.1); return l;");
    assert_eq!(
        simplified(&crowded(example("ab-redundant-observe"))),
        "x ~ UniformInt(0, 3); return x;"
    );
}

#[test]
fn these_are_rewritten() {
    for (source, expected) in [
        ("x ~ Geometric(1/2); observe(x == 3); return x + 1;", "return 4;"),
        ("x ~ UniformInt(0, 9); while (x != 3) { x ~ Poisson(2); } return x;", "return 3;"),
        ("x ~ Normal(0, 1); b = x > 0; observe(!b); return b;", "return false;"),
        ("x ~ UniformInt(0, 3); observe(x > 2); return x;", "return 3;"),
        (
            "x = -1/2; y ~ UniformInt(1, 2); return x ^ y - x;",
            "y ~ UniformInt(1, 2); return (-1 / 2) ^ y - -1 / 2;",
        ),
        (
            "s = \"a\"; t ~ {\"b\": 1/2, \"c\": 1/2}; observe(t != s); return s + s;",
            "return \"aa\";",
        ),
        (
            "x ~ UniformInt(0, 3); while (x > 5) { x = x + 1; } return x;",
            "x ~ UniformInt(0, 3); return x;",
        ),
    ] {
        assert_eq!(simplified(source), expected);
    }
}

#[test]
fn these_are_left_alone() {
    for source in [
        "input n = 3; x ~ UniformInt(0, 3); if (n == 3) { x = 0; } return x;",
        "input n = 3; x ~ UniformInt(0, 3); observe(x <= n); return x;",
        "input n; observe(n == 0); return n;",
        "x ~ UniformInt(0, 2); observe(x); return x;",
        "x ~ Geometric(1/2); observe(x < 1000); return x;",
        "x ~ Poisson(1); y ~ Poisson(1); observe(x == 1 || y == 1); return x;",
        "x ~ Poisson(1); y ~ Poisson(1); observe(!(x != 1 && y != 1)); return x;",
        "x ~ Poisson(1); while (x != 3) { x = x + 1; if (x > 5) break; } return x;",
        "x = 0; while (flip(1/2)) { x = x + 1; } if (x > 5000) { x = 0; } return x;",
        "x ~ UniformInt(0, 1); observe(1 / x > 0); return x;",
    ] {
        assert_eq!(
            analyse(source, |analysis| analysis.rewrites().unwrap()).rewrites,
            [],
            "{source}"
        );
    }
}

#[test]
fn a_side_that_a_goto_enters_stays() {
    let source = "x ~ UniformInt(0, 1); y = 0; if (x) goto side; if (y) { side: x = 5; } return x;";
    assert_eq!(distribution(&simplified(source)), "0 → 1/2; 5 → 1/2");
}

#[test]
fn a_goto_keeps_its_label_where_two_lead_to_one_node() {
    let source =
        "y = 1; first: x ~ UniformInt(0, y); if (x == 0) { second: goto first; } return x;";
    assert_eq!(distribution(&simplified(source)), "1 → 1");
}

#[test]
fn a_return_that_nothing_reaches_is_not_marked_as_kept() {
    let source = "int d; again: if (d != 0) { return d; } else { goto again; } return 1;";
    assert_eq!(slice_with(source, &simplifying()).ids(Set::Q), [4]);
}

#[test]
fn inlining_does_not_make_the_slice_larger() {
    let source = "proc f(a, b) { return (a, b); }\nt = f(flip(1/2), flip(1/3));\nreturn t[0];";
    let simplify = Settings { simplify: true, ..Settings::default() };
    assert_eq!(with(source, &simplify, |analysis| analysis.slice()), slice(source));
}

#[test]
fn each_rewrite_and_each_node_says_why() {
    let mut told = String::new();
    let merged = "x ~ Poisson(1); observe(x == 1); if (flip(1/2)) { x = 2; } return x;";
    for source in [example("simplify-pin"), example("ab-redundant-observe"), merged] {
        let report = analyse(source, |analysis| analysis.rewrites().unwrap());
        told += &format!("{}\n", report.summary);
        for each in report.rewrites {
            told += &format!(
                "  {}: {} → {}\n    {}\n",
                each.line, each.before, each.after, each.reason
            );
        }
        let picture = with(source, &simplifying(), |analysis| analysis.picture(None));
        let facts = picture.boxes.iter().filter_map(|contents| contents.facts());
        told.extend(facts.map(|facts| format!("  {}\n", facts.why.sentence)));
    }
    insta::assert_snapshot!(told);
}

#[test]
fn only_the_pair_is_simplified() {
    let settings = Settings { method: Method::Weak, ..simplifying() };
    assert!(Analysis::new("return 1;", &settings).err().unwrap().in_settings);
}

fn keeps_every_mass(source: &str, listing_steps: u64) -> Result<(), TestCaseError> {
    let program = pslice_syntax::parse(source).unwrap();
    let body = &program.body.statements;
    let cfg = Cfg::new(body, &program.variables, None).unwrap();
    let limits = Limits { proofs: Proofs::None, listing_steps, size: usize::MAX };
    let Some(rewritten) = Simplified::new(&cfg, body, limits) else { return Ok(()) };
    let text = print_slice(&rewritten.cfg, &rewritten.cfg.reachable());
    prop_assert_eq!(run(&text).mass, run(source).mass, "{}", text);
    prop_assert_eq!(distribution(&text), distribution(source), "{}", text);
    Ok(())
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn the_rewrites_keep_every_mass(source in programs()) {
        keeps_every_mass(&source, LISTING_STEPS)?;
    }

    #[test]
    fn so_do_those_from_constants_alone(source in programs()) {
        keeps_every_mass(&source, 0)?;
    }

    #[test]
    fn the_slice_is_no_larger_and_keeps_the_probabilities(source in programs()) {
        let (plain, picture) = (slice(&source), with(&source, &simplifying(), |a| a.picture(None)));
        let simplified = &picture.slice;
        prop_assert!(simplified.size <= plain.size && simplified.ids(Set::Q).len() <= plain.size);
        if !run(&source).outcomes.is_empty() {
            prop_assert_eq!(distribution(&simplified.program), distribution(&source));
        }
        for node in simplified.nodes.iter().filter(|_| !picture.is_folded()) {
            let chain = std::iter::successors(Some(node.id), |&id| picture.facts(id).unwrap().why.next);
            prop_assert!(chain.take(picture.boxes.len() + 1).count() <= picture.boxes.len());
        }
    }

    #[test]
    fn a_slice_holds_for_every_input(source in programs()) {
        let Some(rest) = source.strip_prefix("int a;") else { return Ok(()) };
        let sliced = slice_with(&format!("input a = 0;{rest}"), &simplifying()).program;
        for value in ["input a = 1;", "input a = 2;"] {
            let original = format!("{value}{rest}");
            if !run(&original).outcomes.is_empty() {
                prop_assert_eq!(distribution(&sliced.replace("input a = 0;", value)), distribution(&original));
            }
        }
    }

    #[test]
    fn a_criterion_is_sliced_for(source in programs(), choice in 0..40u32) {
        let Some(settings) = at_some_node(&source, simplifying(), choice) else { return Ok(()) };
        let (recorded, picture) = with(&source, &settings, |a| (a.run(&mut |_| {}).unwrap(), a.picture(None)));
        if !recorded.outcomes.is_empty() {
            prop_assert_eq!(distribution(&picture.slice.program), as_numbers(&probabilities(&recorded)));
        }
    }
}
