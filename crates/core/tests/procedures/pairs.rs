//! What slicing pairs across procedures promise, on random programs.

use proptest::prelude::*;
use pslice_cfg::{CallLowering, Cfg, Criterion, Flat, Icfg, NodeKind, Role};
use pslice_core::run::Run;
use pslice_core::slice::Set;
use pslice_core::{Method, Quantity, Settings};
use pslice_eval::Mass;
use pslice_slice::interprocedural::{CallGraph, Goal, InterproceduralSlice, Terminations};
use pslice_slice::{Dependences, Loops, Proofs, SlicingPair, print_interprocedural};

use crate::interpreter::graphs;
use crate::random::{Features, config, coverage, programs_with};
use crate::simulation::criterion;
use crate::support::{as_numbers, slice, try_run, with};
use crate::{CALLS, RECURSIVE, by, slice_with};

/// Every node is run, so that no slicer has a part in the answer.
fn result(source: &str, settings: &Settings) -> Run {
    let settings = Settings { no_slice: true, budget: Some(150_000), ..settings.clone() };
    try_run(source, &settings).unwrap_or_else(|fault| panic!("{fault:?} in\n{source}"))
}

fn number(quantity: &Quantity) -> Mass {
    quantity.as_str().parse().unwrap()
}

/// Whether no value is surely heavier in one than it can be in the other. For exact results, that is
/// whether they are the same.
fn may_agree(runs: [&Run; 2], is_normalised: bool) -> bool {
    let total = |run: &Run| match is_normalised {
        true => number(&run.mass.returned) + number(&run.mass.unexplored),
        false => Mass::ONE,
    };
    let exceeds = |one: &Run, other: &Run| {
        one.outcomes.iter().any(|outcome| {
            let same = other
                .outcomes
                .iter()
                .find(|each| as_numbers(&each.value) == as_numbers(&outcome.value));
            let most =
                same.map_or(Mass::ZERO, |same| number(&same.mass)) + number(&other.mass.unexplored);
            total(other).is_zero() || number(&outcome.mass) * total(other) > most * total(one)
        })
    };
    !exceeds(runs[0], runs[1]) && !exceeds(runs[1], runs[0])
}

fn keeps_probabilities(
    source: &str,
    settings: &Settings,
    slice: &str,
) -> Result<(), TestCaseError> {
    let original = result(source, settings);
    graphs(slice);
    if !original.outcomes.is_empty() {
        let sliced = result(slice, &Settings::default());
        prop_assert!(
            may_agree([&original, &sliced], true),
            "at {:?} {:?}\n{}\n{}",
            settings.at_node,
            settings.vars,
            source,
            slice
        );
    }
    Ok(())
}

/// The plain twin of `--at`: the program's text, made to note what a line of its main part reads and
/// to return the last note. `None` for a line that reads nothing, or that no statement can go before.
fn noting(source: &str, line: usize) -> Option<String> {
    let mut lines: Vec<_> = source.lines().map(String::from).collect();
    let main = main_start(source);
    let text = lines
        .get(line)
        .filter(|text| !["while", "else", "int"].iter().any(|word| text.starts_with(word)))?;
    // Its words do not tell what a line reads if it has several statements, or sets a variable in a
    // `for` of its own.
    if text.contains("; ")
        || text.contains(" for ")
        || text.starts_with("for") && !text.contains("..")
    {
        return None;
    }
    let is_assignment =
        !text.starts_with("o.") && !text.starts_with("if") && !text.starts_with("observe");
    let read =
        [" = ", " ~ "].iter().find_map(|sign| text.split_once(sign)).filter(|_| is_assignment);
    let words: Vec<_> =
        read.map_or(&**text, |(_, value)| value).split(|c: char| !c.is_alphanumeric()).collect();
    let names = ["o", "a", "b", "c", "d", "t"].into_iter().filter(|name| words.contains(name));
    let copy = |name| if name == "o" { "new Cell(v = o.v, w = o.w)" } else { name };
    let note =
        Some(names.map(copy).collect::<Vec<_>>().join(", ")).filter(|note| !note.is_empty())?;
    for each in lines[main..].iter_mut().filter(|each| each.starts_with("return")) {
        *each = "return note;".into();
    }
    lines.insert(line, format!("note = ({note});"));
    lines.insert(main, "note = null;".into());
    Some(lines.join("\n"))
}

/// The index of the main part's first line.
fn main_start(source: &str) -> usize {
    let icfg = graphs(source);
    let first = icfg.main[icfg.main.numbered()[0]].span.start as usize;
    source[..first].rfind("}\n").map_or(0, |close| source[..close + 2].lines().count())
}

/// Whether every path through a procedure runs into a cycle that has no way out.
pub fn never_returns(cfg: &Cfg) -> bool {
    cfg.predecessors(cfg.end()).all(|node| cfg[node].is_forever()) && cfg.start() != cfg.end()
}

/// By number less 1: the first set that any copy has in the best pair of the inlined program.
fn inlined_pair(source: &str, icfg: &Icfg, at: Option<(u32, &[String])>) -> Vec<Set> {
    let criterion = at.map(|(number, names)| {
        let variables = icfg.graph(icfg.numbered()[number as usize - 1].0).variables();
        Criterion {
            before: Some(number),
            variables: names.iter().map(|name| variables.find(name).unwrap()).collect(),
            snapshot_fields: None,
        }
    });
    let program = pslice_syntax::parse(source).unwrap();
    let cfg = Flat::new(&program, icfg, criterion.as_ref(), CallLowering::Inlined(usize::MAX)).cfg;
    let dependences = Dependences::new(&cfg);
    let pair = SlicingPair::best(
        &dependences,
        &Loops::new(&dependences, Proofs::All).essential(&dependences),
    );
    let mut sets = vec![Set::Out; icfg.numbered().len()];
    for &node in cfg.numbered() {
        let set = &mut sets[cfg[node].number.unwrap() as usize - 1];
        *set = pair.set_of(node).min(*set);
    }
    sets
}

#[test]
fn the_random_programs_have_what_the_theorems_are_about() {
    let counts = coverage(200, programs_with(RECURSIVE), |source| {
        let (icfg, slice) = (graphs(source), slice(source));
        let in_procedures =
            || icfg.numbered().iter().zip(&slice.nodes).filter(|((unit, _), _)| unit.is_some());
        [
            slice.program.contains("_2("),
            in_procedures().any(|(_, node)| node.set == Set::Q && node.text.starts_with("observe")),
            in_procedures().any(|(_, node)| node.set == Set::Q0),
            graphs(&slice.program).recursive_call().is_some(),
            !result(source, &Settings::default()).outcomes.is_empty(),
        ]
    });
    assert!(counts.iter().all(|&count| count >= 10) && counts[4] >= 100, "{counts:?}");
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_pair_keeps_the_probabilities(source in programs_with(CALLS)) {
        keeps_probabilities(&source, &Settings::default(), &slice(&source).program)?;
    }

    #[test]
    fn a_pair_keeps_the_probabilities_with_recursion(source in programs_with(RECURSIVE)) {
        keeps_probabilities(&source, &Settings::default(), &slice(&source).program)?;
    }

    #[test]
    fn a_pair_keeps_the_probabilities_of_the_last_record(source in programs_with(RECURSIVE), choice: [usize; 3]) {
        let Some((settings, _)) = criterion(&source, Settings::default(), choice) else { return Ok(()) };
        keeps_probabilities(&source, &settings, &slice_with(&source, &settings).program)?;
    }

    #[test]
    fn a_line_is_recorded_as_a_note_before_it_would_be(source in programs_with(CALLS), choice: [usize; 2]) {
        // Most lines are plain, so those with a draw, a call or an object inside are sought out.
        let is_involved = |text: &str| ["flip(", "p0(", "p1(", "p2(", "o."].iter().any(|part| text.contains(part));
        let lines = source.lines().enumerate().skip(main_start(&source)).filter(|(_, text)| is_involved(text));
        let twins: Vec<_> = lines.filter_map(|(line, _)| Some((line, noting(&source, line)?))).collect();
        let Some((line, twin)) = twins.get(choice[0] % twins.len().max(1)) else { return Ok(()) };
        let (method, simplify) = [(Method::Pair, false), (Method::Pair, true), (Method::Sli, false), (Method::Abstract, false)][choice[1] % 4];
        let method = if source.contains("goto") && method == Method::Sli { Method::Pair } else { method };
        let settings = Settings { at: Some(*line as u32 + 1), simplify, ..by(method) };
        keeps_probabilities(twin, &Settings::default(), &slice_with(&source, &settings).program)?;
    }

    #[test]
    fn simplifying_never_gives_more_nodes(source in programs_with(CALLS)) {
        let (plain, simplified) = (slice(&source), slice_with(&source, &Settings { simplify: true, ..Settings::default() }));
        prop_assert!(simplified.size <= plain.size, "{}", source);
        prop_assert!(simplified.ids(Set::Q).len() <= plain.ids(Set::Q).len(), "{}", source);
    }

    #[test]
    fn a_coarse_pair_keeps_the_probabilities(source in programs_with(RECURSIVE)) {
        let icfg = graphs(&source);
        let procedures = icfg.procedures.iter().map(|each| (&*each.name, &each.parameters[..], &each.cfg));
        let calls = CallGraph::new(&icfg.main, procedures, vec![".v", ".w"]);
        let terminations = Terminations::new(&calls, Proofs::All, &Vec::new);
        keeps_probabilities(&source, &Settings::default(), &print_interprocedural(&InterproceduralSlice::coarse(&calls, &terminations, Goal::Pair)).0)?;
    }

    /// So it also loses the same mass, whatever loops and recursion it has proved to end.
    #[test]
    fn a_strong_slice_keeps_the_masses(source in programs_with(RECURSIVE)) {
        let slice = slice_with(&source, &by(Method::Strong)).program;
        let [original, sliced] = [&source, &slice].map(|text| result(text, &Settings::default()));
        prop_assert!(may_agree([&original, &sliced], false), "{}\n{}", source, slice);
        if original.exact && sliced.exact {
            prop_assert_eq!(original.mass, sliced.mass, "{}\n{}", source, slice);
        }
    }

    /// Without procedures, the weak slice and the pair are made on one graph, by other code.
    #[test]
    fn on_one_graph_weak_is_the_textbook_slice_and_strong_is_both_sets_of_the_pair(
        source in programs_with(Features { procedures: false, ..CALLS }),
        choice: [usize; 3],
    ) {
        let pair = slice(&source);
        let both: Vec<_> = pair.nodes.iter().filter(|node| node.set != Set::Out).map(|node| node.id).collect();
        prop_assert_eq!(slice_with(&source, &by(Method::Strong)).ids(Set::Q), both, "{}", source);

        let weak = criterion(&source, by(Method::Weak), choice).map_or(by(Method::Weak), |found| found.0);
        let (textbook, report) = with(&source, &weak, |analysis| (analysis.slice(), analysis.contexts(&[])));
        let kept = report.rows.iter().filter(|row| row.set == Set::Q).filter_map(|row| row.label.parse().ok());
        prop_assert_eq!(kept.collect::<Vec<u32>>(), textbook.ids(Set::Q), "{:?}\n{}", weak, source);
    }

    /// A call and an exit are left aside: they stay with anything inside them.
    #[test]
    fn a_pair_is_no_larger_than_that_of_the_inlined_program(source in programs_with(CALLS), choice: [usize; 3]) {
        let icfg = graphs(&source);
        prop_assume!(!icfg.procedures.iter().any(|each| never_returns(&each.cfg)));
        let asked = criterion(&source, Settings::default(), choice).filter(|_| choice[0] % 3 == 0);
        let inlined = inlined_pair(&source, &icfg, asked.as_ref().map(|(settings, number)| (*number, &settings.vars[..])));
        let settings = asked.map(|(settings, _)| settings).unwrap_or_default();
        let ours = slice_with(&source, &settings);
        for ((&(unit, node), ours), theirs) in icfg.numbered().iter().zip(&ours.nodes).zip(inlined) {
            let node = &icfg.graph(unit)[node];
            let is_joint = matches!(node.kind, NodeKind::Call(_)) || node.role == Role::HiddenEnd;
            prop_assert!(is_joint || ours.set >= theirs, "{:?} is {:?} there, at {:?} {:?}\n{}", ours, theirs, settings.at_node, settings.vars, source);
        }
    }
}
