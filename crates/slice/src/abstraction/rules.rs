//! The G-system (Mastroeni–Zanardini, Figure 16): what a node that stays asks of the agreement
//! before it, so that the one after it holds.

use pslice_cfg::{NodeId, NodeKind, Role};
use pslice_syntax::VarId;

use super::Context;
use super::agreement::{Agreement, Need};
use super::facts::Fact;
use super::terms::{Term, TermId};

/// The most statements in an arm of a branch that G-IF1 is tried on.
const MAX_SIDE: usize = 16;

impl Context<'_> {
    /// What is asked of the node's terms. Of a test that may go `either_way`, only that it does not fail.
    pub(super) fn roots(
        &self,
        node: NodeId,
        after: &Agreement,
        either_way: bool,
    ) -> Vec<(TermId, Need)> {
        let step = &self.steps[node];
        let exact =
            step.exact.iter().copied().chain(self.growth.runaway(self.cfg, node, &step.terms));
        let mut roots: Vec<_> = exact.map(|term| (term, Need::VALUE)).collect();
        roots.extend(
            step.test.map(|test| (test, if either_way { Need::NOTHING } else { Need::TRUTH })),
        );
        match (&self.cfg[node].kind, self.cfg[node].role, &step.results[..]) {
            (NodeKind::End(_), _, &[result]) if self.has_record => {
                roots.push((result, Need::VALUE))
            }
            (NodeKind::End(_), _, &[result]) => roots.extend(self.goals(node, result)),
            (_, Role::Record, &[result]) => {
                // End asks for the record's value, which takes in the identity of its objects.
                let lasting = |need| if self.library.reads_heap(need) { Need::VALUE } else { need };
                roots.extend(self.goals(node, result).map(|(term, need)| (term, lasting(need))));
            }
            (NodeKind::New(new), ..) => {
                let need = after.get(new.target);
                let of_heap = need.each().filter(|&one| self.library.reads_heap(one)).collect();
                let of_field = |field| if after.has(field) { of_heap } else { Need::NOTHING };
                roots.extend(step.fields.iter().map(|&(field, value)| (value, of_field(field))));
            }
            (_, _, results) => {
                let needs = self.cfg[node].defines().iter().map(|&target| after.get(target));
                roots.extend(results.iter().copied().zip(needs));
            }
        }
        roots
    }

    fn goals(&self, node: NodeId, result: TermId) -> impl Iterator<Item = (TermId, Need)> {
        let parts = match &self.steps[node].terms.list[result] {
            Term::Items(parts) if self.goal.len() > 1 => parts.clone(),
            _ => vec![result],
        };
        parts.into_iter().zip(self.goal.iter().copied())
    }

    /// What a node asks for besides its terms: the fields that the result or a snapshot
    /// shows, and G-FASSIGN.
    pub(super) fn of_heap(&self, node: NodeId, after: &Agreement) -> Vec<VarId> {
        match &self.cfg[node].kind {
            kind if matches!(kind, NodeKind::End(_)) || self.cfg[node].role == Role::Record => {
                let shows = |&field: &VarId| {
                    let needs_it = |&need: &Need| {
                        need == Need::VALUE
                            || self.library.reads_heap(need) && self.steps.may_refer(field)
                    };
                    self.cfg.variables().is_field(field) && self.goal.iter().any(needs_it)
                };
                self.cfg[node].uses().iter().copied().filter(shows).collect()
            }
            // What shares with the object is known only for the original, and not for the slice.
            NodeKind::Update(update) => {
                let is_at_stake = |&&(variable, need): &&(VarId, Need)| {
                    need != Need::VALUE
                        && self.library.reads_heap(need)
                        && self.steps.may_refer(update.field)
                        && self.steps.may_refer(variable)
                };
                let at_stake = after.entries().iter().filter(is_at_stake);
                at_stake.map(|&(variable, _)| variable).chain([update.field]).collect()
            }
            _ => Vec::new(),
        }
    }

    /// G-IF1: whether the agreement at the join holds even if the runs take different arms. It does
    /// if both arms are plain assignments, which leave each agreed variable in one fixed class.
    pub(super) fn may_go_either_way(
        &self,
        branch: NodeId,
        before: &[Agreement],
        is_kept: &[bool],
    ) -> Option<()> {
        let join = self
            .cfg
            .first_postdominator(branch)
            .filter(|&join| self.invariants.is_feasible(join))?;
        let [yes, no] =
            [true, false].map(|outcome| self.arm(self.cfg.successor(branch, outcome), join));
        let arms = [yes?, no?];
        let [yes, no] = arms.each_ref().map(|arm| self.run_in_slice(arm, is_kept));
        let (yes, no) = (yes?, no?);
        let holds = |&variable: &VarId| {
            let outcomes = [
                self.latest(&yes, variable),
                self.latest(&no, variable),
                self.invariants.fact(join, variable),
            ];
            let is_fixed = |one| {
                !self.library.reads_heap(one)
                    && self.library.is_atomic(one, Fact::from_iter(outcomes))
            };
            before[join.index()].get(variable).each().all(is_fixed)
        };
        arms.iter().flatten().flat_map(|&node| self.cfg[node].defines()).all(holds).then_some(())
    }

    fn arm(&self, mut node: NodeId, join: NodeId) -> Option<Vec<NodeId>> {
        let mut nodes = Vec::new();
        while node != join {
            let is_plain = matches!(self.cfg[node].kind, NodeKind::Assign { .. } | NodeKind::Skip);
            (is_plain && nodes.len() < MAX_SIDE).then(|| nodes.push(node))?;
            node = self.only_successor(node)?;
        }
        Some(nodes)
    }

    /// What the kept nodes of an arm set, from any store. `None` if they may fail.
    fn run_in_slice(&self, arm: &[NodeId], is_kept: &[bool]) -> Option<Vec<(VarId, Fact)>> {
        let mut set = Vec::new();
        for &node in arm.iter().filter(|node| is_kept[node.index()]) {
            let step = &self.steps[node];
            step.terms.is_total.iter().all(|&is_total| is_total).then_some(())?;
            let facts = step.terms.facts(&|variable| self.latest(&set, variable));
            set.extend(
                self.cfg[node]
                    .defines()
                    .iter()
                    .zip(&step.results)
                    .map(|(&v, &term)| (v, facts[term])),
            );
        }
        Some(set)
    }

    fn latest(&self, set: &[(VarId, Fact)], variable: VarId) -> Fact {
        set.iter()
            .rfind(|&&(other, _)| other == variable)
            .map_or(self.steps.type_of(variable), |s| s.1)
    }
}
