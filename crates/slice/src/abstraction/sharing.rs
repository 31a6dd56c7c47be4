//! What the variables of the original may have in common on the heap: the sharing and aliasing that
//! the rules for field updates need (Mastroeni–Zanardini, section 7.1.4). Reachability is followed
//! too, since sharing alone cannot tell whether an update closes a cycle.
//!
//! A list or tuple counts as an object whose fields are its items.

use std::collections::BTreeSet;

use pslice_cfg::{Cfg, NodeId, NodeKind};
use pslice_eval::Budget;
use pslice_syntax::VarId;

use super::facts::Fact;
use super::relations::{HeapRelations, MAX_SLOTS, Relations, Slots, bit};
use super::steps::{Step, Steps};
use super::terms::{Term, TermId};

/// The slots for values that no variable holds.
const OBJECT: usize = 0;
const VALUE: usize = 1;
const SPARE: usize = 2;

/// The heap relations before each node. With more variables than there are slots, or no `new`,
/// nothing is analysed.
pub struct Sharing<'a> {
    cfg: &'a Cfg,
    steps: &'a Steps,
    /// The variables that may hold a reference, sorted.
    variables: Vec<VarId>,
    before: Vec<Option<Relations>>,
    has_objects: bool,
}

impl<'a> Sharing<'a> {
    pub fn new(cfg: &'a Cfg, steps: &'a Steps, budget: &mut Budget) -> Option<Self> {
        let is_reference = |&v: &VarId| steps.may_refer(v) && !cfg.variables().is_field(v);
        let variables: Vec<_> = cfg.variables().ids().filter(is_reference).collect();
        let has_objects = cfg.nodes().any(|node| matches!(cfg[node].kind, NodeKind::New(_)));
        let slots = SPARE + variables.len();
        let mut found =
            Self { cfg, steps, variables, before: vec![None; cfg.node_count()], has_objects };
        if !has_objects || slots > MAX_SLOTS {
            return Some(found);
        }
        found.before[cfg.start().index()] = Some(Relations::new(slots));
        let mut pending = BTreeSet::from([(cfg.rank(cfg.start()), cfg.start())]);
        while let Some((_, node)) = pending.pop_first() {
            let step = &steps[node];
            budget
                .take(
                    (8 * slots + step.terms.list.len())
                        * (1 + step.results.len() + step.fields.len()),
                )
                .then_some(())?;
            let after = found.after(node)?;
            for next in cfg.successors(node) {
                let grew = match &mut found.before[next.index()] {
                    Some(known) => known.absorb(&after),
                    unknown => unknown.replace(after.clone()).is_none(),
                };
                pending.extend(grew.then(|| (cfg.rank(next), next)));
            }
        }
        Some(found)
    }

    fn slot(&self, variable: VarId) -> Option<usize> {
        self.variables.binary_search(&variable).ok().map(|place| SPARE + place)
    }

    fn slots(&self, variables: &[VarId]) -> Slots {
        variables.iter().filter_map(|&variable| self.slot(variable)).fold(0, |all, s| all | bit(s))
    }

    /// How the value of a term stands to the slots.
    fn ties(&self, relations: &Relations, step: &Step, term: TermId) -> HeapRelations {
        let terms = &step.terms;
        let mut base = term;
        while let Term::Field([object, _]) = terms.list[base] {
            base = object;
        }
        let slot = if let Term::Variable(v) = terms.list[base] { self.slot(v) } else { None };
        match slot {
            _ if !terms.types[term].meets(Fact::REFERENCE) => HeapRelations::default(),
            Some(slot) if base == term => relations.of(slot),
            Some(slot) => relations.below(slot),
            None => relations.made_from(self.slots(&terms.variables(term))),
        }
    }

    fn after(&self, node: NodeId) -> Option<Relations> {
        let mut relations = self.before[node.index()].clone()?;
        let step = &self.steps[node];
        match (&self.cfg[node].kind, self.cfg[node].defines(), &step.results[..]) {
            (NodeKind::Update(_), _, &[value]) => {
                relations.put(OBJECT, self.ties(&relations, step, step.object?));
                relations.put(VALUE, self.ties(&relations, step, value));
                relations.link(OBJECT, VALUE);
            }
            (NodeKind::New(_), &[target], _) => {
                let fields =
                    step.fields.iter().map(|&(_, value)| self.ties(&relations, step, value));
                let ties = HeapRelations::of_new_object(fields);
                relations.put(self.slot(target)?, ties);
            }
            (_, &[target], &[value]) => {
                if let Some(slot) = self.slot(target) {
                    relations.put(slot, self.ties(&relations, step, value));
                }
            }
            (_, targets, _) => {
                relations.put(VALUE, relations.made_from(self.slots(self.cfg[node].uses())));
                for slot in targets.iter().filter_map(|&target| self.slot(target)) {
                    relations.put(slot, relations.made_from(bit(VALUE)));
                }
            }
        }
        [OBJECT, VALUE].into_iter().for_each(|slot| relations.put(slot, HeapRelations::default()));
        Some(relations)
    }

    /// Whether the update at `node` may change an object that `variable` leads to.
    pub fn may_affect(&self, node: NodeId, variable: VarId) -> bool {
        let (Some(slot), step) = (self.slot(variable), &self.steps[node]) else { return false };
        self.before[node.index()].as_ref().zip(step.object).is_none_or(|(relations, object)| {
            self.ties(relations, step, object).leading_here() & bit(slot) != 0
        })
    }

    /// The paper's DAL: whether the two surely hold the same reference before `node`.
    pub fn are_aliases(&self, node: NodeId, one: VarId, other: VarId) -> bool {
        one == other || self.surely(node, one, |ties| ties.same & self.slots(&[other]) != 0)
    }

    /// The paper's SH: whether the two may lead to a common object before `node`.
    #[cfg(test)]
    pub fn may_share(&self, node: NodeId, one: VarId, other: VarId) -> bool {
        !self.surely(node, one, |ties| ties.shares & self.slots(&[other]) == 0)
    }

    fn surely(&self, node: NodeId, variable: VarId, holds: impl Fn(HeapRelations) -> bool) -> bool {
        let known = self.before[node.index()].as_ref().zip(self.slot(variable));
        known.is_some_and(|(relations, slot)| holds(relations.of(slot)))
    }

    fn is_acyclic_in(&self, relations: Option<&Relations>, variable: VarId) -> bool {
        let Some(slot) = self.slot(variable).filter(|_| self.has_objects) else { return true };
        relations.is_some_and(|relations| !relations.of(slot).is_cyclic)
    }

    /// Whether `variable` surely leads to no cycle, both before and after `node`.
    pub fn stays_acyclic(&self, node: NodeId, variable: VarId) -> bool {
        self.is_acyclic_in(self.before[node.index()].as_ref(), variable)
            && self.is_acyclic_in(self.after(node).as_ref(), variable)
    }

    /// Whether a term of `node` surely leads to no cycle.
    pub fn is_acyclic(&self, node: NodeId, term: TermId) -> bool {
        let before = self.before[node.index()].as_ref();
        before.is_some_and(|relations| !self.ties(relations, &self.steps[node], term).is_cyclic)
    }
}
