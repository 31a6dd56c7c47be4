//! The paper's theorems and our own claims, on seeded random programs.

use std::ops::ControlFlow;

use proptest::prelude::*;
use pslice_cfg::{Cfg, NodeId, NodeSet, Restriction, relevant_variables};
use pslice_core::check::{Painting, Validity};
use pslice_core::slice::Set;
use pslice_core::trace::TraceOptions;
use pslice_core::{LoopPolicy, Method, Settings};
use pslice_eval::{Action, Budget, Ending, Evaluation, Machine, Mass, evaluate, step_through};
use pslice_slice::{Dependences, Loops, Proofs, SlicingPair, Verdict, paper};

use crate::random::{config, coverage, programs};
use crate::support::{analyse, as_numbers, probabilities, run, slice, with};
use crate::twin::interpret;

const STEPS: u64 = 1_000_000_000;

fn graph(source: &str) -> Cfg {
    let program = pslice_syntax::parse(source).unwrap();
    Cfg::new(&program.body.statements, &program.variables, None).unwrap()
}

fn meaning(cfg: &Cfg, nodes: &NodeSet) -> Evaluation {
    let evaluation = evaluate(
        &Restriction::new(cfg, nodes),
        &mut Machine::without_inputs(cfg),
        &mut Budget::new(STEPS),
    )
    .unwrap();
    assert!(evaluation.is_exact());
    evaluation
}

fn best_pair(cfg: &Cfg, proofs: Proofs) -> (SlicingPair, NodeSet) {
    let dependences = Dependences::new(cfg);
    let essential = Loops::new(&dependences, proofs).essential(&dependences);
    (SlicingPair::best(&dependences, &essential), essential)
}

/// The nodes reached from `from` by paths that go no further than a node that `stops`.
fn reached(
    cfg: &Cfg,
    from: impl Iterator<Item = NodeId>,
    stops: impl Fn(NodeId) -> bool,
) -> Vec<NodeId> {
    let (mut stack, mut seen) = (Vec::from_iter(from), Vec::new());
    while let Some(node) = stack.pop() {
        if !seen.contains(&node) {
            seen.push(node);
            stack.extend(cfg.successors(node).filter(|_| !stops(node)));
        }
    }
    seen
}

/// Definition 5.2, word for word.
fn is_weak_slice_set(cfg: &Cfg, set: &NodeSet) -> bool {
    let is_visible = |node| set.contains(node) || node == cfg.end();
    let first_visibles = |node| {
        reached(cfg, [node].into_iter(), is_visible)
            .into_iter()
            .filter(|&found| is_visible(found))
            .count()
    };
    let dependences = paper::data_dependences(cfg);
    cfg.reachable().iter().all(|node| first_visibles(node) == 1)
        && set
            .iter()
            .all(|node| dependences[node.index()].iter().all(|&setter| set.contains(setter)))
}

/// Definition 3.4.
fn longest_acyclic_path(
    cfg: &Cfg,
    from: NodeId,
    to: NodeId,
    path: &mut Vec<NodeId>,
) -> Option<usize> {
    if from == to {
        return Some(path.len());
    }
    path.push(from);
    let next: Vec<_> = cfg.successors(from).filter(|next| !path.contains(next)).collect();
    let longest =
        next.into_iter().filter_map(|next| longest_acyclic_path(cfg, next, to, path)).max();
    path.pop();
    longest
}

/// Definition 3.6.
fn is_cycle_inducing(cfg: &Cfg, node: NodeId) -> bool {
    cfg.first_postdominator(node).is_some_and(|join| {
        let length = |from| longest_acyclic_path(cfg, from, join, &mut Vec::new());
        cfg.successors(node).any(|next| length(next) >= length(node))
    })
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn the_fast_pair_is_the_papers(source in programs()) {
        let cfg = graph(&source);
        for proofs in [Proofs::None, Proofs::Decisive, Proofs::All] {
            let (pair, essential) = best_pair(&cfg, proofs);
            prop_assert_eq!((pair.q, pair.q0), paper::best_slicing_pair(&cfg, &essential, &mut |_| {}));
        }
        prop_assert_eq!(best_pair(&cfg, Proofs::Decisive).0.q0, best_pair(&cfg, Proofs::All).0.q0);
    }

    #[test]
    fn loop_deciding_nodes_can_stand_in_for_cycle_inducing_ones(source in programs()) {
        let cfg = graph(&source);
        prop_assume!(cfg.node_count() <= 40);
        let (pair, essential) = best_pair(&cfg, Proofs::None);
        let on_own_cycle = |node| cfg.first_postdominator(node).is_some_and(|join| reached(&cfg, cfg.successors(node), |at| at == join).contains(&node));
        let with_observes = |holds: &dyn Fn(NodeId) -> bool| cfg.reachable().iter().filter(|&node| cfg[node].is_observe() || holds(node)).collect();
        prop_assert_eq!(essential, with_observes(&on_own_cycle));
        let papers_essential = with_observes(&|node| is_cycle_inducing(&cfg, node));
        prop_assert_eq!((pair.q, pair.q0), paper::best_slicing_pair(&cfg, &papers_essential, &mut |_| {}));
    }

    #[test]
    fn the_pair_meets_definition_5_6(source in programs()) {
        let cfg = graph(&source);
        let (pair, _) = best_pair(&cfg, Proofs::Decisive);
        let both = pair.q.union(&pair.q0);
        prop_assert!(is_weak_slice_set(&cfg, &pair.q) && is_weak_slice_set(&cfg, &pair.q0) && pair.q.contains(cfg.end()));
        prop_assert!(pair.q.intersection(&pair.q0).is_empty());
        prop_assert!(cfg.reachable().iter().all(|node| !cfg[node].is_observe() || both.contains(node)));
        // Condition 4: the loops that are left out lose no mass.
        prop_assert_eq!(meaning(&cfg, &both), meaning(&cfg, &cfg.reachable()));
    }

    #[test]
    fn a_verdict_on_all_loops_tells_whether_mass_diverges(source in programs()) {
        let cfg = graph(&source);
        let loops = Loops::new(&Dependences::new(&cfg), Proofs::All);
        let without_observes = cfg.reachable().iter().filter(|&node| !cfg[node].is_observe()).collect();
        let diverges = !meaning(&cfg, &without_observes).losses.diverged.is_zero();
        let verdicts: Vec<_> = loops.unproved().map(|(_, verdict)| verdict).collect();
        prop_assert!(!diverges || !verdicts.is_empty());
        let is_trapped = |verdict: &&Verdict| matches!(verdict, Verdict::MayDiverge { .. });
        prop_assert!(diverges || !verdicts.iter().any(is_trapped));
    }

    #[test]
    fn theorem_1_omega_is_c_times_phi(source in programs()) {
        let cfg = graph(&source);
        for proofs in [Proofs::None, Proofs::Decisive] {
            let (pair, _) = best_pair(&cfg, proofs);
            let c = meaning(&cfg, &pair.q0).returned();
            let scaled = meaning(&cfg, &pair.q).outcomes.into_iter().map(|(value, mass)| (value, mass * &c));
            prop_assert_eq!(Vec::from_iter(scaled.filter(|(_, mass)| !mass.is_zero())), meaning(&cfg, &cfg.reachable()).outcomes);
        }
    }

    #[test]
    fn proposition_6_4_relevant_variables_are_independent(source in programs()) {
        let cfg = graph(&source);
        let (pair, _) = best_pair(&cfg, Proofs::Decisive);
        let relevant = [&pair.q, &pair.q0].map(|set| relevant_variables(&cfg, set, usize::MAX).unwrap());
        let mut dependent_at = Vec::new();
        let whole = Restriction::new(&cfg, &cfg.reachable());
        step_through(&[&whole], None, &[], &mut Machine::without_inputs(&cfg), &mut Budget::new(STEPS), &mut |step| {
            if step.action == Action::Transfer && (pair.q.contains(step.node) || pair.q0.contains(step.node)) {
                let sides = |one: &pslice_eval::Move| {
                    let store = one.from.as_ref().unwrap();
                    relevant.each_ref().map(|table| table[step.node.index()].iter().map(|&v| store.get(v)).collect::<Vec<_>>())
                };
                let rows: Vec<_> = step.moves[0].iter().map(|one| (sides(one), &one.mass)).collect();
                let mass = |holds: &dyn Fn(&[Vec<_>; 2]) -> bool| rows.iter().filter(|(row, _)| holds(row)).fold(Mass::ZERO, |sum, (_, mass)| sum + *mass);
                let factors = |(row, _): &([Vec<_>; 2], _)| {
                    mass(&|other| other == row) * mass(&|_| true) == mass(&|other| other[0] == row[0]) * mass(&|other| other[1] == row[1])
                };
                dependent_at.extend((!rows.iter().take(8).all(factors)).then_some(step.node));
            }
            ControlFlow::Continue(())
        });
        prop_assert_eq!(dependent_at, []);
    }

    #[test]
    fn the_four_masses_sum_to_one_and_the_stepper_agrees(source in programs()) {
        let cfg = graph(&source);
        let sets = [cfg.reachable(), best_pair(&cfg, Proofs::Decisive).0.q];
        let expected = sets.each_ref().map(|set| meaning(&cfg, set));
        let losses = &expected[0].losses;
        prop_assert_eq!(expected[0].returned() + &losses.rejected + &losses.diverged + &losses.unexplored, Mass::ONE);

        let lanes = sets.each_ref().map(|set| Restriction::new(&cfg, set));
        let mut totals = Vec::new();
        let ending = step_through(&lanes.each_ref(), None, &[], &mut Machine::without_inputs(&cfg), &mut Budget::new(STEPS), &mut |step| {
            let gone = &step.returned[0] + &step.losses[0].rejected + &step.losses[0].diverged;
            totals.push(step.resting.iter().fold(gone, |sum, (_, mass, _)| sum + mass));
            ControlFlow::Continue(())
        });
        prop_assert!(totals.iter().all(Mass::is_one));
        let Ending::Finished(stepped) = ending else { panic!("{ending:?}") };
        prop_assert_eq!(stepped, expected);
    }

    #[test]
    fn a_plain_interpreter_agrees(source in programs()) {
        let plain = interpret(&source).ok_or_else(|| TestCaseError::reject("too many stores"))?;
        let exact = run(&source);
        let slack = plain.running - exact.mass.diverged.to_f64();
        let is_near = |exact: f64, plain: f64| plain - 1e-9 <= exact && exact <= plain + slack + 1e-9;
        prop_assert!(is_near(exact.mass.rejected.to_f64(), plain.rejected));
        prop_assert_eq!(exact.outcomes.len(), plain.returned.len());
        for (outcome, (value, mass)) in exact.outcomes.iter().zip(plain.returned) {
            prop_assert_eq!(as_numbers(&outcome.value), value.to_string());
            prop_assert!(is_near(outcome.mass.to_f64(), mass));
        }
    }

    #[test]
    fn a_small_budget_gives_lower_bounds(source in programs(), steps in 0..30_000u64) {
        let cfg = graph(&source);
        let exact = meaning(&cfg, &cfg.reachable());
        let cut = evaluate(&Restriction::new(&cfg, &cfg.reachable()), &mut Machine::without_inputs(&cfg), &mut Budget::new(steps)).unwrap();
        prop_assert_eq!(cut.returned() + &cut.losses.rejected + &cut.losses.diverged + &cut.losses.unexplored, Mass::ONE);
        prop_assert!(cut.losses.rejected <= exact.losses.rejected && cut.losses.diverged <= exact.losses.diverged);
        prop_assert!(cut.outcomes.iter().all(|(value, mass)| exact.outcomes.iter().any(|(other, most)| value == other && mass <= most)));
    }

    #[test]
    fn a_printed_slice_means_what_its_nodes_do(source in programs()) {
        let cfg = graph(&source);
        for (method, loops) in [(Method::Pair, LoopPolicy::Prove), (Method::Pair, LoopPolicy::Keep), (Method::Weak, LoopPolicy::Keep)] {
            let printed = with(&source, &Settings { method, loops, ..Settings::default() }, |analysis| analysis.slice()).program;
            let nodes = match (method, loops) {
                (Method::Weak, _) => Dependences::new(&cfg).least_weak_slice_set([cfg.end()]),
                (_, LoopPolicy::Keep) => best_pair(&cfg, Proofs::None).0.q,
                _ => best_pair(&cfg, Proofs::Decisive).0.q,
            };
            let again = graph(&printed);
            prop_assert_eq!(meaning(&again, &again.reachable()), meaning(&cfg, &nodes), "{}", printed);
            // A `do` whose test no run reaches is printed as its body, with a `goto` for each `break`.
            prop_assert!(source.contains("goto") || source.contains("do {") || !printed.contains("goto"), "{}", printed);
        }
        let original = run(&source);
        if !original.outcomes.is_empty() {
            prop_assert_eq!(as_numbers(&probabilities(&run(&slice(&source).program))), as_numbers(&probabilities(&original)));
        }
    }

    #[test]
    fn a_slice_for_a_criterion_prints_with_the_same_probabilities(source in programs(), node in 1..40u32) {
        let count = slice(&source).nodes.len() as u32;
        let settings = Settings { at_node: Some(1 + node % count), vars: vec!["a".into()], ..Settings::default() };
        let Ok(analysis) = pslice_core::Analysis::new(&source, &settings) else { return Ok(()) };
        let recorded = analysis.run(&mut |_| {}).unwrap();
        if !recorded.outcomes.is_empty() {
            prop_assert_eq!(as_numbers(&probabilities(&run(&analysis.slice().program))), as_numbers(&probabilities(&recorded)));
        }
    }

    #[test]
    fn formatting_keeps_the_meaning_and_settles(source in programs()) {
        let formatted = analyse(&source, |analysis| analysis.format());
        let [before, after] = [&source, &formatted].map(|text| { let cfg = graph(text); meaning(&cfg, &cfg.reachable()) });
        prop_assert_eq!(before, after);
        prop_assert_eq!(analyse(&formatted, |analysis| analysis.format()), formatted);
    }

    #[test]
    fn check_accepts_the_best_pair_and_no_smaller_q(source in programs(), dropped in any::<prop::sample::Index>()) {
        analyse(&source, |analysis| {
            let best = analysis.slice();
            let mut painting = Painting { q: best.ids(Set::Q), q0: best.ids(Set::Q0) };
            let check = analysis.check(&painting).unwrap();
            assert!(check.verdict == Validity::Valid && check.least, "{check:?}");
            painting.q0.push(painting.q.remove(dropped.index(painting.q.len())));
            assert_eq!(analysis.check(&painting).unwrap().verdict, Validity::Invalid);
        });
    }

    #[test]
    fn every_picture_is_clean_and_every_reason_leads_to_an_end(source in programs()) {
        let picture = analyse(&source, |analysis| analysis.picture(None));
        prop_assert_eq!(pslice_core::draw::flaws(&picture.graph, &picture.layout), Vec::<String>::new());
        for node in picture.slice.nodes.iter().filter(|node| node.set == Set::Q && !picture.is_folded()) {
            let chain = std::iter::successors(Some(node.id), |&id| picture.facts(id).unwrap().why.next);
            prop_assert_eq!(chain.take(picture.boxes.len()).last(), picture.slice.nodes.last().map(|end| end.id));
        }
        let options = TraceOptions { scenes: true, with_slice: true, variables: vec!["a".into()], ..TraceOptions::default() };
        prop_assert!(analyse(&source, |analysis| analysis.trace(&options)).unwrap().errors.is_empty());
    }
}

#[test]
fn the_random_programs_cover_the_interesting_kinds() {
    let counts = coverage(300, programs(), |source| {
        let cfg = graph(source);
        let (proved, kept) = (best_pair(&cfg, Proofs::Decisive).0, best_pair(&cfg, Proofs::None).0);
        let result = meaning(&cfg, &cfg.reachable());
        [
            !proved.q0.is_empty() && result.outcomes.len() > 1,
            proved.q.union(&proved.q0) != kept.q.union(&kept.q0),
            !result.losses.diverged.is_zero() && !result.outcomes.is_empty(),
            slice(source).program.contains("goto"),
            cfg.nodes().any(|node| cfg[node].is_forever()),
            source.contains('^') && run(source).outcomes != run(&source.replace('^', "*")).outcomes,
        ]
    });
    assert!(counts.iter().all(|&count| count >= 3), "{counts:?}");
}
