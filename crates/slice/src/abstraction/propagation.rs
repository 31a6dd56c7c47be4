//! Labels every node with an agreement, from End backwards, and decides which nodes stay: the
//! paper's `labelSequence` (Mastroeni–Zanardini, Figure 19) as a fixed point on the graph.
//!
//! A node goes until it is shown to be needed. A test stays once a node that it decides does.

use std::collections::BTreeSet;

use pslice_cfg::{NodeId, NodeKind, NodeSet};
use pslice_eval::Budget;

use super::Context;
use super::agreement::{Agreement, Need};
use super::demand::Demands;
use super::invariants::TERM_STEPS;
use super::preservation::Erasure;

/// The steps for holding one variable of one agreement, here and in the search for Q.
const ENTRY_STEPS: usize = 16;

/// What propagation finds out about each node. Each table is indexed by node.
pub struct Labels {
    pub before: Vec<Agreement>,
    pub is_kept: Vec<bool>,
    /// Why a node is erased, if it is.
    pub erasures: Vec<Erasure>,
    /// For a node that stays, the part of `before` that it asks for itself.
    pub asks: Vec<Agreement>,
    /// For a test that stays, whether the runs must take the same branch.
    pub is_decisive: Vec<bool>,
    /// Whether a node stays because it does not preserve an agreement.
    changes: Vec<bool>,
}

impl Labels {
    pub fn after(&self, context: &Context, node: NodeId) -> Agreement {
        let mut successors =
            context.invariants.successors(node).iter().map(|next| &self.before[next.index()]);
        let mut after = successors.next().cloned().unwrap_or_default();
        successors.for_each(|other| after.add_all(other));
        after
    }
}

struct Propagation<'a> {
    context: &'a Context<'a>,
    demands: Demands<'a>,
    labels: Labels,
    /// The nodes still to visit, ordered by rank.
    pending: BTreeSet<(u32, NodeId)>,
    /// Whether some node that was erased for preserving an agreement, and so passed it on, was
    /// later kept.
    has_reversed: bool,
}

/// Propagates agreements to a fixed point from `seeds`, which are End and the essential nodes.
/// `None` if the budget runs out.
pub fn propagate(context: &Context, seeds: &NodeSet, budget: &mut Budget) -> Option<Labels> {
    let count = context.cfg.node_count();
    let blank = |changes| Labels {
        before: vec![Agreement::default(); count],
        is_kept: vec![false; count],
        erasures: vec![Erasure::Infeasible; count],
        asks: vec![Agreement::default(); count],
        is_decisive: vec![false; count],
        changes,
    };
    let (demands, labels) = (Demands::new(&context.library), blank(vec![false; count]));
    let mut propagation =
        Propagation { context, demands, labels, pending: BTreeSet::new(), has_reversed: false };
    propagation.run(seeds, budget)?;
    // What such a node passed on is not needed after all, so a second pass never passes it on.
    if propagation.has_reversed {
        propagation.labels = blank(propagation.labels.changes);
        propagation.run(seeds, budget)?;
    }
    Some(propagation.labels)
}

impl Propagation<'_> {
    fn run(&mut self, seeds: &NodeSet, budget: &mut Budget) -> Option<()> {
        let Context { cfg, invariants, .. } = self.context;
        cfg.nodes().for_each(|node| self.visit_later(node));
        for seed in seeds.iter().filter(|&seed| invariants.is_feasible(seed)) {
            self.keep(seed);
            self.labels.is_decisive[seed.index()] = true;
        }
        while !self.pending.is_empty() {
            while let Some((_, node)) = self.pending.pop_last() {
                self.visit(node, budget)?;
            }
            // G-IF1 looks past a test's successors, so it may have ceased to hold unnoticed.
            for node in cfg.nodes() {
                if self.turns_decisive(node) {
                    self.visit_later(node);
                }
            }
            budget.take(cfg.node_count()).then_some(())?;
        }
        Some(())
    }

    fn visit_later(&mut self, node: NodeId) {
        if self.context.invariants.is_feasible(node) {
            self.pending.insert((self.context.cfg.rank(node), node));
        }
    }

    fn keep(&mut self, node: NodeId) {
        let mut stack = vec![node];
        while let Some(node) = stack.pop() {
            if !std::mem::replace(&mut self.labels.is_kept[node.index()], true) {
                self.has_reversed |= self.labels.erasures[node.index()] == Erasure::Preserves;
                self.visit_later(node);
                stack.extend(self.context.required_to_print(node));
            }
        }
    }

    fn turns_decisive(&mut self, node: NodeId) -> bool {
        let Labels { before, is_kept, is_decisive, .. } = &mut self.labels;
        let turns = matches!(self.context.cfg[node].kind, NodeKind::Branch(_))
            && is_kept[node.index()]
            && !is_decisive[node.index()]
            && self.context.may_go_either_way(node, before, is_kept).is_none();
        is_decisive[node.index()] |= turns;
        turns
    }

    fn visit(&mut self, node: NodeId, budget: &mut Budget) -> Option<()> {
        let (context, index) = (self.context, node.index());
        let mut agreement = self.labels.after(context, node);
        let size = ENTRY_STEPS * agreement.entries().len()
            + TERM_STEPS * (1 + context.steps[node].terms.list.len());
        budget.take(size).then_some(())?;
        if !self.labels.is_kept[index] {
            let erasure = context.erasure(node, &agreement, &self.labels.is_kept, budget);
            match erasure
                .filter(|&erasure| erasure != Erasure::Preserves || !self.labels.changes[index])
            {
                Some(erasure) => self.labels.erasures[index] = erasure,
                None => {
                    self.labels.changes[index] = true;
                    self.keep(node);
                }
            }
        }
        if self.labels.is_kept[index] {
            self.turns_decisive(node);
            let roots = context.roots(node, &agreement, !self.labels.is_decisive[index]);
            let facts = context.invariants.facts(node);
            let asks = &mut self.labels.asks[index];
            asks.add_all(&self.demands.of(&context.steps[node].terms, &facts, &roots, budget));
            context
                .of_heap(node, &agreement)
                .into_iter()
                .for_each(|variable| asks.add(variable, Need::VALUE));
            context.cfg[node].defines().iter().for_each(|&target| agreement.remove(target));
            agreement.add_all(asks);
        }
        agreement.add_all(&self.labels.before[index]);
        if agreement != self.labels.before[index] {
            self.labels.before[index] = agreement;
            context.invariants.predecessors(node).for_each(|from| self.visit_later(from));
        }
        Some(())
    }
}
