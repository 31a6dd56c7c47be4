//! The calls that one *activation* of a procedure may make to a group of procedures, as a tree.
//!
//! The tree comes from symbolic execution, in which what a call returns, and all that a loop sets,
//! may be anything.

use pslice_cfg::{NodeId, Restriction, Visible};
use pslice_eval::{Budget, Mass, Value};

use super::cycles::NODE_STEPS;
use super::execution::{Assignments, Choice, Effect, Path};
use super::linear::{Linear, Ranges};
use super::symbolic::{Store, Symbolic, SymbolicValue};
use crate::dependence::Vertex;
use crate::interprocedural::{CallGraph, Unit, strongly_connected};

pub enum Tree {
    /// One call, as an index into [`Activation::made`], and what follows it.
    Calls(usize, Box<Tree>),
    /// Calls in a loop, of which there may be any number.
    Repeats,
    Chance(Vec<(Mass, Tree)>),
    /// The adversary picks a subtree. With none, no more calls are made.
    Adversary(Vec<Tree>),
}

/// A call on one path.
pub struct SymbolicCall {
    pub callee: usize,
    pub arguments: Vec<SymbolicValue>,
    /// The path condition at the call: forms that are at least 0.
    pub facts: Vec<Linear>,
}

/// The calls that one activation of a procedure may make to a group of procedures.
pub struct Activation {
    pub unit: usize,
    pub tree: Tree,
    pub made: Vec<SymbolicCall>,
    ranges: Ranges,
}

impl Activation {
    /// An upper bound on a linear form. One of the `facts` may be added to cancel a term that has
    /// no bound.
    pub fn most(&self, form: &Linear, facts: &[Linear]) -> Option<Mass> {
        let with = |fact: &Linear| {
            form.terms.iter().find_map(|(symbol, factor)| {
                let times = -(factor / fact.factor_of(*symbol)?);
                (times > Mass::ZERO).then(|| self.ranges.most(&form.clone().plus(&times, fact)))?
            })
        };
        self.ranges.most(form).or_else(|| facts.iter().find_map(with))
    }
}

/// Unfolds the calls that the unit `index` makes to `group`, given those of its `arguments` that are
/// known. `None` if the tree grows too large.
pub fn explore(
    calls: &CallGraph,
    index: usize,
    group: usize,
    arguments: &[Option<Value>],
    budget: &mut Budget,
) -> Option<Activation> {
    let unit = &calls.units[index];
    let sites = unit.sites.iter().filter(|site| calls.units[site.callee].group == group);
    let targets: Vec<_> = sites.map(|site| site.node).collect();
    // Only what decides these calls and their arguments is looked at.
    let closure = unit.dependences.closure(targets.iter().copied());
    let closure: Vec<_> = closure
        .map(|vertex| budget.take(4 * NODE_STEPS).then_some(vertex))
        .collect::<Option<_>>()?;
    budget.take(unit.sites.len()).then_some(())?;
    let watched =
        Restriction::new(unit.cfg, &closure.into_iter().filter_map(Vertex::node).collect());

    let visibles: Vec<_> = watched.visibles().collect();
    let edges = visibles
        .iter()
        .flat_map(|&from| watched.successors(from).map(move |to| (from.index(), to.index())));
    let mut cycles: Vec<Vec<_>> = Vec::new();
    let mut cycle_of = vec![None; visibles.len()];
    for part in strongly_connected(visibles.len(), edges) {
        let first = visibles[part[0]];
        if part.len() > 1 || watched.successors(first).any(|next| next == first) {
            part.iter().for_each(|&member| cycle_of[member] = Some(cycles.len()));
            cycles.push(part.into_iter().map(|member| visibles[member]).collect());
        }
    }
    let given = unit.parameters.iter().zip(arguments);
    let store: Store = given
        .filter_map(|(&parameter, value)| Some((parameter, SymbolicValue::Known(value.clone()?))))
        .collect();
    let mut explorer = Explorer {
        unit,
        targets,
        watched: &watched,
        cycles: &cycles,
        cycle_of,
        symbolic: Symbolic::new(unit.cfg, budget),
        made: Vec::new(),
    };
    let tree = explorer.follow(watched.start(), store.into())?;
    Some(Activation { unit: index, tree, made: explorer.made, ranges: explorer.symbolic.ranges })
}

struct Explorer<'a, 'b> {
    unit: &'a Unit<'a>,
    /// The calls to the group, sorted.
    targets: Vec<NodeId>,
    watched: &'a Restriction<'a>,
    cycles: &'a [Vec<Visible>],
    cycle_of: Vec<Option<usize>>,
    symbolic: Symbolic<'a, 'b>,
    made: Vec<SymbolicCall>,
}

impl Explorer<'_, '_> {
    fn follow(&mut self, mut at: Visible, mut path: Path) -> Option<Tree> {
        let watched = self.watched;
        while at != watched.end() {
            self.symbolic.budget.take(NODE_STEPS).then_some(())?;
            if let Some(cycle) = self.cycle_of[at.index()] {
                return self.pass_over(cycle, path);
            }
            let (node, next) = (&self.unit.cfg[watched.node(at)], watched.successor(at, true));
            let made = self.note(at, &path);
            match self.symbolic.execute(&node.kind, Assignments::Plain, &mut path.store) {
                Effect::Continues => {}
                Effect::Adversary(choices) => {
                    let to = |edge| watched.successor(at, edge);
                    let way = |(edge, choice)| self.branch_off(to(edge), choice, &path);
                    return choices
                        .into_iter()
                        .map(way)
                        .collect::<Option<_>>()
                        .map(Tree::Adversary);
                }
                Effect::Chance(choices) => {
                    let way = |(p, choice)| Some((p, self.branch_off(next, choice, &path)?));
                    return choices.into_iter().map(way).collect::<Option<_>>().map(Tree::Chance);
                }
                Effect::Noise { whole, .. } => return self.branch_off(next, whole, &path),
            }
            if let Some(call) = made {
                let rest = self.branch_off(next, Choice::default(), &path)?;
                return Some(Tree::Calls(call, Box::new(rest)));
            }
            at = next;
        }
        Some(Tree::Adversary(Vec::new()))
    }

    /// Adds the call at `at` to those that are made, if it goes to the group.
    fn note(&mut self, at: Visible, path: &Path) -> Option<usize> {
        let node = self.watched.node(at);
        self.targets.binary_search(&node).ok()?;
        let site = &self.unit.sites[self.unit.site_at(node)?];
        let arguments = site
            .call
            .arguments
            .iter()
            .map(|value| self.symbolic.term(value, &path.store))
            .collect();
        self.made.push(SymbolicCall { callee: site.callee, arguments, facts: path.facts.clone() });
        Some(self.made.len() - 1)
    }

    /// The tree from a loop on, after which the variables that the loop sets are unknown.
    fn pass_over(&mut self, cycle: usize, mut path: Path) -> Option<Tree> {
        let (watched, members) = (self.watched, &self.cycles[cycle]);
        self.symbolic.budget.take(NODE_STEPS * members.len()).then_some(())?;
        members
            .iter()
            .for_each(|&member| self.symbolic.forget(watched.defines(member), &mut path.store));
        let repeats = members.iter().filter_map(|&member| self.note(member, &path)).count() > 0;
        let mut exits: Vec<_> =
            members.iter().flat_map(|&member| watched.successors(member)).collect();
        exits.retain(|exit| self.cycle_of[exit.index()] != Some(cycle));
        exits.sort_unstable();
        exits.dedup();
        // The values after the loop are not those that a call in it saw.
        members
            .iter()
            .for_each(|&member| self.symbolic.forget(watched.defines(member), &mut path.store));
        let ways = exits
            .into_iter()
            .map(|exit| self.branch_off(exit, Choice::default(), &path))
            .collect::<Option<_>>()?;
        Some(if repeats { Tree::Repeats } else { Tree::Adversary(ways) })
    }

    fn branch_off(&mut self, next: Visible, choice: Choice, path: &Path) -> Option<Tree> {
        let path = self.symbolic.fork(path, choice)?;
        self.follow(next, path)
    }
}
