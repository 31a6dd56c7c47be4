//! Finds an abstract slice's Q. It is End's component among the nodes that stay, as in a slicing
//! pair. But two nodes are linked only where one asks for an agreement that the other supplies, or
//! decides whether the other runs.

use std::collections::VecDeque;

use pslice_cfg::NodeId;
use pslice_syntax::VarId;
use rustc_hash::FxHashSet;

use super::Context;
use super::propagation::Labels;
use crate::{Link, Reason};

/// Why each node is in Q, or `None` if it is not. The work is proportional to the size of the
/// agreements, which the budget has paid for already.
pub fn reasons(context: &Context, labels: &Labels) -> Vec<Option<Reason>> {
    let Context { cfg, invariants, .. } = context;
    let is_kept = |node: NodeId| labels.is_kept[node.index()];
    let sets =
        |node: NodeId, variable: VarId| is_kept(node) && cfg[node].defines().contains(&variable);
    let mut carried = vec![Vec::new(); cfg.node_count()];
    for node in cfg.nodes().filter(|&node| is_kept(node)) {
        context.required_to_print(node).for_each(|carrier| carried[carrier.index()].push(node));
    }

    let mut reasons = vec![None; cfg.node_count()];
    // What is needed comes before what needs, so that reasons lead to End where they can.
    let (mut needed, mut needing) = (VecDeque::from([(cfg.end(), Reason::Seed)]), VecDeque::new());
    let (mut passed_up, mut passed_down) = (FxHashSet::default(), FxHashSet::default());
    while let Some((node, reason)) = needed.pop_front().or_else(|| needing.pop_front()) {
        if reasons[node.index()].is_some() {
            continue;
        }
        reasons[node.index()] = Some(reason);
        for &(variable, _) in labels.asks[node.index()].entries() {
            let mut stack: Vec<_> = invariants.predecessors(node).collect();
            while let Some(at) = stack.pop() {
                if sets(at, variable) {
                    needed.push_back((at, Reason::NeededBy(node, Link::Data(variable))));
                } else if passed_up.insert((at, variable)) {
                    stack.extend(invariants.predecessors(at));
                }
            }
        }
        needed.extend(
            context
                .required_to_print(node)
                .map(|carrier| (carrier, Reason::NeededBy(node, Link::Control))),
        );
        for &variable in cfg[node].defines() {
            let mut stack = invariants.successors(node).to_vec();
            while let Some(at) = stack.pop() {
                if labels.before[at.index()].has(variable) && passed_down.insert((at, variable)) {
                    if labels.asks[at.index()].has(variable) {
                        needing.push_back((at, Reason::Needs(node, Link::Data(variable))));
                    }
                    stack.extend(invariants.successors(at).iter().filter(|_| !sets(at, variable)));
                }
            }
        }
        needing.extend(
            carried[node.index()].iter().map(|&other| (other, Reason::Needs(node, Link::Control))),
        );
    }
    reasons
}
