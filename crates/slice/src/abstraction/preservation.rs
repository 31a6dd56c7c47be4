//! The PP-system (Mastroeni–Zanardini, Figure 18): a statement can go if it *preserves* the
//! agreement that follows it, so that to the agreement it is a `skip`.

use pslice_cfg::{NodeId, NodeKind, Role};
use pslice_eval::Budget;
use pslice_syntax::VarId;
use pslice_syntax::ast::{Expr, ExprKind};

use super::Context;
use super::agreement::{Agreement, Need};
use super::cases::Cases;
use super::terms::{Term, TermId};

/// The steps for showing that one assignment preserves one property.
const CASE_STEPS: u64 = 400_000;
/// How far ahead to look for an update that overwrites another.
const LOOKAHEAD: usize = 8;

/// Why a node is erased from an abstract slice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Erasure {
    /// No run gets there, given the invariants and the assumptions.
    Infeasible,
    /// PP-SKIP, or PP-IF and PP-WHILE for a test all of whose statements go.
    Idle,
    /// The agreement says nothing of what the node sets.
    Unneeded,
    /// PP-ASSIGN: what the node sets keeps its class.
    Preserves,
    /// PP-FASSIGN: no variable whose structure matters may lead to the object.
    Unshared,
    /// PP-FASSIGN: what leads to the object stays acyclic.
    StaysAcyclic,
    /// The given node, which stays, updates the same field of the same object before anything reads
    /// it.
    Overwritten(NodeId),
}

impl Context<'_> {
    /// Why a node can be erased, or `None` if it has to stay. The node must be feasible and not
    /// essential.
    pub(super) fn erasure(
        &self,
        node: NodeId,
        after: &Agreement,
        is_kept: &[bool],
        budget: &mut Budget,
    ) -> Option<Erasure> {
        let targets = self.cfg[node].defines();
        if targets.is_empty() {
            return Some(Erasure::Idle);
        }
        if !targets.iter().any(|&target| after.has(target)) {
            return Some(Erasure::Unneeded);
        }
        if let NodeKind::Update(update) = &self.cfg[node].kind {
            let overwritten =
                || self.overwriter(node, update.field).filter(|by| is_kept[by.index()]);
            return self
                .update_erasure(node, update.field, after)
                .or_else(|| overwritten().map(Erasure::Overwritten));
        }
        let mut results = targets.iter().zip(&self.steps[node].results);
        let preserves = results.all(|(&target, &result)| {
            after.get(target).each().all(|one| self.preserves(node, target, result, one, budget))
        });
        (preserves && self.cfg[node].role == Role::Plain).then_some(Erasure::Preserves)
    }

    fn preserves(
        &self,
        node: NodeId,
        target: VarId,
        result: TermId,
        one: Need,
        budget: &mut Budget,
    ) -> bool {
        let (terms, old) = (&self.steps[node].terms, self.invariants.fact(node, target));
        if !self.invariants.follows(node, target) {
            return false;
        }
        if one == Need::VALUE {
            return terms.list[result] == Term::Variable(target)
                || old.single().is_some() && old == self.invariants.facts(node)[result];
        }
        if self.library.reads_heap(one) {
            return self.preserves_cyclicity(node, target, result);
        }
        let others = terms.variables(result).into_iter().filter(|&variable| variable != target);
        let invariant =
            std::iter::once(target).chain(others).map(|v| (v, self.invariants.fact(node, v)));
        let cases = Cases::new(terms, result, self.library.classes(one), invariant.collect());
        let start = cases.start();
        budget.at_most(CASE_STEPS, |budget| {
            start[0].iter().all(|&class| {
                let mut state = start.clone();
                state[0] = vec![class];
                let strays = |found: &std::collections::BTreeSet<_>| {
                    found.iter().any(|&other| other != class)
                };
                cases.outcomes(state, strays, budget).is_some_and(|found| !strays(&found))
            })
        })
    }

    fn preserves_cyclicity(&self, node: NodeId, target: VarId, result: TermId) -> bool {
        let step = &self.steps[node];
        let is_only_link = |field: TermId| {
            let mut links = self.cfg.variables().fields().filter(|&f| self.steps.may_refer(f));
            links.all(|link| step.terms.list[field] == Term::Variable(link))
        };
        // Where one field makes all links, an object leads to a cycle exactly if that field does.
        let is_like_target = |mut term: TermId| loop {
            match step.terms.list[term] {
                Term::Field([object, field]) if is_only_link(field) => term = object,
                Term::Variable(other) => return self.sharing.are_aliases(node, target, other),
                _ => return false,
            }
        };
        let fields = || step.fields.iter().map(|&(_, value)| value);
        self.sharing.stays_acyclic(node, target)
            || is_like_target(result)
            || fields().any(is_like_target)
                && fields()
                    .all(|value| is_like_target(value) || self.sharing.is_acyclic(node, value))
    }

    fn update_erasure(&self, node: NodeId, field: VarId, after: &Agreement) -> Option<Erasure> {
        let mut erasure = Erasure::Unshared;
        for &(variable, need) in after.entries() {
            if self.library.reads_heap(need) && self.sharing.may_affect(node, variable) {
                let is_link = self.steps.may_refer(field);
                if need == Need::VALUE || is_link && !self.sharing.stays_acyclic(node, variable) {
                    return None;
                }
                erasure = if is_link { Erasure::StaysAcyclic } else { Erasure::Unneeded };
            }
        }
        Some(erasure)
    }

    /// An update of the same field of a definite alias, that every run comes to next.
    fn overwriter(&self, node: NodeId, field: VarId) -> Option<NodeId> {
        let object = |at: NodeId| match &self.cfg[at].kind {
            NodeKind::Update(update) if update.field == field => match update.object.kind {
                ExprKind::Variable(object) => Some((object, &update.value)),
                _ => None,
            },
            _ => None,
        };
        let (first, _) = object(node)?;
        let (mut at, mut changed) = (node, Vec::new());
        for _ in 0..LOOKAHEAD {
            at = self.only_successor(at)?;
            if self.cfg[at].uses().contains(&field) {
                let (second, value) = object(at)?;
                let is_same =
                    !changed.contains(&second) && self.sharing.are_aliases(node, first, second);
                return (is_same && at != node && !reads(value, field)).then_some(at);
            }
            changed.extend(self.cfg[at].defines());
        }
        None
    }

    pub(super) fn only_successor(&self, node: NodeId) -> Option<NodeId> {
        let mut successors = self.cfg.successors(node);
        successors.next().filter(|_| successors.next().is_none())
    }
}

fn reads(expression: &Expr, variable: VarId) -> bool {
    let mut found = false;
    expression.each_variable(&mut |read, _| found |= read == variable);
    found
}
