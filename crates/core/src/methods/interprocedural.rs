//! Slices by summaries of procedures. This needs no inlining, so it handles recursion too.

use pslice_cfg::Set;
use pslice_slice::interprocedural::{Goal, IcfgNode, InterproceduralSlice};
use pslice_slice::{Verdict, print_interprocedural};

use super::explain::interprocedural::{Explainer, namer_for};
use super::explain::{overlays, termination};
use super::{Assumption, Detail, Explanation, Slicing};
use crate::program::{IcfgView, LoadedProgram, MAX_RELEVANT};

pub(super) fn slice(program: &LoadedProgram, goal: Goal, detail: Option<&Detail>) -> Slicing {
    let icfg = match detail {
        Some(detail) => detail.icfg,
        None => &IcfgView::new(program),
    };
    let slice = InterproceduralSlice::new(&icfg.calls, icfg.terminations(goal != Goal::Weak), goal);
    let (text, size) = print_interprocedural(&slice);
    let mut slicing = Slicing {
        program: text,
        size,
        assumptions: assumptions(icfg, &slice),
        ..Slicing::default()
    };
    let Some(detail) = detail else {
        return Slicing { sets: sets_by_number(icfg, &slice), ..slicing };
    };
    slicing.sets = icfg.nodes_by_id().iter().map(|&icfg_node| slice.set_of(icfg_node)).collect();
    if !detail.explained.is_empty() {
        let explainer = Explainer::new(icfg, &slice);
        slicing.explanations = detail
            .explained
            .iter()
            .map(|&icfg_node| Explanation::from(explainer.why(icfg_node)))
            .collect();
        let relevant = |unit, set| (slice.relevant(unit, set, MAX_RELEVANT), slice.variables(unit));
        overlays::add(
            detail,
            &mut slicing.explanations,
            &|icfg_node| slice.set_of(icfg_node),
            &relevant,
        );
    }
    slicing
}

fn sets_by_number(icfg: &IcfgView, slice: &InterproceduralSlice) -> Vec<Set> {
    let mut sets = vec![Set::Out; icfg.program.size()];
    for (unit, own) in icfg.calls.units.iter().enumerate() {
        for icfg_node in own.cfg.numbered().iter().map(|&node| IcfgNode::of_node(unit, node)) {
            if let Some(number) = icfg.number(icfg_node) {
                sets[number as usize - 1] = slice.set_of(icfg_node);
            }
        }
    }
    sets
}

/// The `@terminates` promises that the slice relies on: one for each marked loop that some call
/// drops.
fn assumptions(icfg: &IcfgView, slice: &InterproceduralSlice) -> Vec<Assumption> {
    let units = icfg.calls.units.iter().zip(&slice.terminations().loops).enumerate();
    let mut assumptions = Vec::new();
    for (unit, (own, loops)) in units.filter(|(_, (own, _))| own.is_called) {
        for (&node, known) in loops {
            if let Verdict::Assumed(found) = &known.verdict
                && slice.last_set(IcfgNode::of_node(unit, node)) == Set::Out
            {
                let namer = namer_for(icfg, unit, known);
                assumptions.extend(termination::assumption(namer, &own.cfg[node], found));
            }
        }
    }
    assumptions.sort_by_key(|assumption| assumption.node);
    assumptions
}
