//! SLI: the worked examples of Hur et al., and each stage on random programs.

use std::collections::BTreeSet;

use proptest::prelude::*;
use pslice_core::slice::Set;
use pslice_core::stages::{Change, Stage, Stages, VariableGraph};
use pslice_core::{Analysis, Settings};

use super::{at_some_node, by_sli, distribution, on_one_line, slice_with};
use crate::random::{config, programs};
use crate::support::{analyse, as_numbers, example, probabilities, run, with};

fn stages(source: &str) -> Stages {
    analyse(source, |analysis| analysis.stages().unwrap())
}

fn text(stage: &Stage) -> String {
    stage.lines.iter().flat_map(|line| [&line.text, "\n"]).collect()
}

/// The observed variables, the direct influencers and the influencers, each sorted.
fn sets(source: &str) -> [String; 3] {
    stages(source).sets.map(|mut set| {
        set.names.sort();
        set.names.join(" ")
    })
}

fn structured() -> impl Strategy<Value = String> {
    programs().prop_filter("SLI takes no goto", |source| !source.contains("goto"))
}

#[test]
fn figure_15_for_both_returns() {
    let for_l = example("hur-5");
    assert_eq!(sets(for_l), ["q4", "g4 l l1 q6", "g4 l l1 q6"]);
    assert_eq!(
        on_one_line(&slice_with(for_l, &by_sli()).program),
        "g4 = false; q6 = !g4; if (q6) { l ~ Bernoulli(0.1); } else { l1 ~ Bernoulli(0.4); l = l1; } return l;"
    );
    let for_s = for_l.replace("return l", "return s");
    assert_eq!(sets(&for_s), ["q4", "i q5 s s1", "d g g1 g2 g3 i q1 q2 q3 q4 q5 s s1"]);
    let slice = slice_with(&for_s, &by_sli());
    assert_eq!(slice.ids(Set::Out), [14, 15, 16]);
    insta::assert_snapshot!(slice.program);
}

/// The figure's `q1`, `q3` and `q2` are `q1`, `q1_1` and `q2` here. It omits `q1` from the observed
/// variables, against its own rule.
#[test]
fn figure_16_for_both_returns() {
    let for_x = example("hur-6");
    assert_eq!(sets(for_x), ["q1 q2", "x", "b b1 c c1 q1 q1_1 q2 x"]);
    let for_b = for_x.replace("return x", "return b");
    assert_eq!(sets(&for_b), ["q1 q2", "b2", "b2"]);
    assert_eq!(slice_with(&for_b, &by_sli()).program, "b2 = false;\nreturn b2;\n");
}

#[test]
fn each_stage_marks_its_changes() {
    let mut told = String::new();
    let jumps = "int s; for (i in 0..3) { if (flip(1/2)) continue; if (s == 1) break; s = s + 1; } return s;";
    for source in [example("hur-6"), jumps] {
        let report = stages(source);
        for stage in report.stages.iter().take(if source == jumps { 1 } else { 5 }) {
            told += &format!("{}\n", stage.title);
            for line in &stage.lines {
                let mark = match line.change {
                    Change::Unchanged => ' ',
                    Change::Changed => '~',
                    Change::New => '+',
                };
                told += &format!("{mark} {}\n", line.text);
            }
        }
        told.extend(report.opened.iter().flat_map(|opened| [&opened.sentence, "\n"]));
    }
    let picture = with(example("hur-5"), &by_sli(), |analysis| analysis.picture(None));
    told.extend(
        [1, 10, 11, 14, 15].map(|id| picture.facts(id).unwrap().why.sentence.clone() + "\n"),
    );
    insta::assert_snapshot!(told);
}

#[test]
fn a_loop_that_may_not_end_is_observed() {
    let source = example("ab-p4-stuck");
    assert_eq!(distribution(&slice_with(source, &by_sli()).program), "0 → 1/2; 1 → 1/2");
}

#[test]
fn variables_that_are_first_set_under_a_test_are_never_read_unset() {
    let twice = "x ~ Bernoulli(1/2); if (x) { z = 1; } if (x) { z = 2; observe(z > x); } return x;";
    let names = "psi = 1; psi = psi + 1; q1 = 2; q1 = q1 + psi; observe(q1); return q1;";
    for source in [example("ab-p3"), twice, names] {
        for stage in &stages(source).stages {
            assert_eq!(distribution(&text(stage)), distribution(source), "{}", text(stage));
        }
    }
}

#[test]
fn a_long_chain_and_many_jumps_stay_shallow() {
    let arms: String = (1..400).map(|k| format!("else if (x == {k}) y = {};\n", k % 3)).collect();
    let jumps = "if (x == y) break; y = y + 1;\n".repeat(400);
    let source = format!(
        "x ~ UniformInt(9, 12); if (x == 0) y = 0; {arms} else y = 5; while (y < 9) {{ {jumps} }} return y;"
    );
    assert_eq!(distribution(&slice_with(&source, &by_sli()).program), distribution(&source));
    assert_eq!(stages(&source).graph, None);
}

#[test]
fn what_sli_cannot_take_points_to_the_pair() {
    let settings = by_sli();
    let deep =
        format!("int x; {} x = 1; {} return x;", "if (x < 1) {".repeat(200), "}".repeat(200));
    for (source, line, cause) in
        [("x = 1;\nl: if (x) goto l;\nreturn x;", 2, "`goto`"), (&deep, 1, "nesting limit")]
    {
        let fault = Analysis::new(source, &settings).err().unwrap();
        assert!(fault.line == line && fault.message.contains(cause), "{fault:?}");
        assert!(fault.hint.unwrap().contains("slicing pair"));
    }
}

/// Figure 10, word for word.
fn influencers_by_the_rules(graph: &VariableGraph) -> BTreeSet<usize> {
    let those = |holds: fn(&pslice_core::stages::Variable) -> bool| {
        (0..graph.variables.len()).filter(move |&index| holds(&graph.variables[index]))
    };
    let direct = |mut set: BTreeSet<usize>| {
        while let Some(edge) =
            graph.edges.iter().find(|edge| set.contains(&edge.to) && !set.contains(&edge.from))
        {
            set.insert(edge.from);
        }
        set
    };
    let mut found = direct(those(|variable| variable.returned).collect());
    let seen: Vec<_> = those(|variable| variable.observed).map(|z| direct([z].into())).collect();
    while let Some(more) =
        seen.iter().find(|set| !set.is_disjoint(&found) && !set.is_subset(&found))
    {
        found.extend(more);
    }
    found
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn each_pass_keeps_every_mass_and_the_slice_the_probabilities(source in structured()) {
        let (original, report) = (run(&source), stages(&source));
        let (slice, passes) = report.stages.split_last().unwrap();
        for pass in passes {
            prop_assert_eq!(&run(&text(pass)).mass, &original.mass, "{}", text(pass));
            prop_assert_eq!(distribution(&text(pass)), distribution(&source), "{}", text(pass));
        }
        if !original.outcomes.is_empty() {
            prop_assert_eq!(distribution(&text(slice)), distribution(&source), "{}", text(slice));
        }
    }

    #[test]
    fn a_criterion_is_sliced_for(source in structured(), choice in 0..40u32) {
        let Some(settings) = at_some_node(&source, by_sli(), choice) else { return Ok(()) };
        let recorded = with(&source, &Settings { method: Default::default(), ..settings.clone() }, |a| a.run(&mut |_| {})).unwrap();
        if !recorded.outcomes.is_empty() {
            prop_assert_eq!(distribution(&slice_with(&source, &settings).program), as_numbers(&probabilities(&recorded)));
        }
    }

    #[test]
    fn the_influencers_are_the_rules_and_their_boxes_lie_apart(source in structured()) {
        let Some(graph) = stages(&source).graph else { return Ok(()) };
        let found = (0..graph.variables.len()).filter(|&index| graph.variables[index].influencer);
        prop_assert_eq!(BTreeSet::from_iter(found), influencers_by_the_rules(&graph));
        for (index, one) in graph.variables.iter().map(|variable| variable.place).enumerate() {
            prop_assert!(one.x >= 0.0 && one.right() <= graph.width && one.bottom() <= graph.height);
            for other in graph.variables[..index].iter().map(|variable| variable.place) {
                prop_assert!(one.y != other.y || one.right() < other.x || other.right() < one.x);
            }
        }
    }
}
