//! The copies of procedures that a printed slice holds. Versions that would print alike are one copy.

use pslice_cfg::{NodeId, Set};
use pslice_syntax::VarId;
use pslice_syntax::ast::Expr;
use rustc_hash::FxHashMap;

use super::pdg::takes_by_part;
use super::ports::{Port, RECORD, result_parts};
use super::versions::Version;
use super::{InterproceduralSlice, UnitNode};

/// What Q keeps of a unit in some calls: Masud–Lisper's code₂ (Definition 4.10).
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct ProcedureCopy {
    pub unit: usize,
    pub nodes: Vec<NodeId>,
    /// The positions of the parameters that are kept.
    pub parameters: Vec<usize>,
    pub results: Vec<usize>,
    /// Whether the criterion's record is passed in, and whether it is returned.
    pub takes_record: bool,
    pub gives_record: bool,
    /// For each call site, the copy that it calls, if the call is kept.
    pub callees: Vec<Option<usize>>,
}

impl InterproceduralSlice<'_> {
    /// The copies that the printed slice needs. The main program's comes first.
    pub(crate) fn copies(&self) -> Vec<ProcedureCopy> {
        let is_kept = |&index: &usize| self.versions[index].set_of(UnitNode::Entry) == Set::Q;
        let mut by_group = vec![Vec::new(); self.calls().groups.len()];
        for index in (0..self.versions.len()).filter(is_kept) {
            by_group[self.calls().units[self.versions[index].unit].group].push(index);
        }
        // Each version is known by the first one like it. As in minimising an automaton, those that
        // call each other start out alike, and are split when their callees are.
        let mut first_like = vec![None; self.versions.len()];
        let callees = |index: usize, first_like: &[Option<usize>]| -> Vec<_> {
            self.versions[index].callees.iter().map(|&callee| first_like[callee?]).collect()
        };
        for group in &by_group {
            let mut count =
                part(group, &mut first_like, |index, _| self.copy(&self.versions[index]));
            while count < group.len() {
                let finer =
                    part(group, &mut first_like, |index, like| (like[index], callees(index, like)));
                if std::mem::replace(&mut count, finer) == finer {
                    break;
                }
            }
        }
        let firsts: Vec<_> =
            (0..first_like.len()).filter(|&index| first_like[index] == Some(index)).collect();
        let copy = |first: Option<usize>| firsts.binary_search(&first?).ok();
        let copy = |&index: &usize| ProcedureCopy {
            callees: callees(index, &first_like).into_iter().map(copy).collect(),
            ..self.copy(&self.versions[index])
        };
        firsts.iter().map(copy).collect()
    }

    /// The copy for one version, with its `callees` left empty.
    fn copy(&self, version: &Version) -> ProcedureCopy {
        let (unit, interface) = (version.unit, &self.sdg.interfaces[version.unit]);
        let is_kept = |port| interface.index(port).is_some_and(|port| version.sets[port] == Set::Q);
        let own = &self.calls().units[unit];
        ProcedureCopy {
            unit,
            nodes: own
                .cfg
                .nodes()
                .filter(|&node| version.set_of(UnitNode::Node(node)) == Set::Q)
                .collect(),
            parameters: (0..own.parameters.len())
                .filter(|&at| is_kept(Port::Parameter(at)))
                .collect(),
            results: (0..interface.width).filter(|&at| is_kept(Port::Result(at))).collect(),
            takes_record: is_kept(Port::GlobalIn(RECORD)),
            gives_record: is_kept(Port::GlobalOut(RECORD)),
            callees: Vec::new(),
        }
    }

    /// The unit's variable for the record of a criterion that stands in a procedure.
    pub(crate) fn record_variable(&self, unit: usize) -> Option<VarId> {
        self.sdg.interfaces[unit].variable_of.get(&RECORD).copied()
    }

    /// Whether each target of a call of `callee` takes a part of its own.
    pub fn takes_by_part(&self, targets: &[VarId], callee: usize) -> bool {
        takes_by_part(targets, &self.sdg.interfaces[callee])
    }

    /// The expressions of a procedure's `return`, one for each part if the text has them apart.
    pub fn parts<'e>(&self, unit: usize, value: &'e Expr) -> &'e [Expr] {
        result_parts(value, self.width(unit))
    }
}

/// Partitions the versions of `group` by `key`, pointing each at the first of its class. Returns
/// the number of classes.
fn part<K: std::hash::Hash + Eq>(
    group: &[usize],
    first_like: &mut [Option<usize>],
    key: impl Fn(usize, &[Option<usize>]) -> K,
) -> usize {
    let mut known = FxHashMap::default();
    let firsts: Vec<_> =
        group.iter().map(|&index| *known.entry(key(index, first_like)).or_insert(index)).collect();
    group.iter().zip(firsts).for_each(|(&index, first)| first_like[index] = Some(first));
    known.len()
}
