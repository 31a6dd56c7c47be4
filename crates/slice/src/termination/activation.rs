//! The calls that one *activation* of a procedure may make to a group of procedures, as a tree.
//!
//! As in a round of a loop, a draw of fixed probabilities is left to chance, and every other choice
//! to an adversary. What a call returns, and all that a loop sets, may be anything.

use pslice_cfg::{NodeId, NodeKind, Restriction, Visible};
use pslice_eval::{Budget, Mass, Value};
use pslice_syntax::VarId;

use super::cycles::NODE_STEPS;
use super::draws::{Law, boolean};
use super::linear::{Linear, Range, Ranges};
use super::symbolic::{FORM_STEPS, Store, Symbolic, Term};
use crate::across::{CallGraph, Unit, strongly_connected};
use crate::dependence::Vertex;

/// The most choices and calls along one path, which bounds the recursion.
const MAX_CHOICES: usize = 64;

pub enum Tree {
    /// One call, as an index into [`Activation::made`], and what follows it.
    Calls(usize, Box<Tree>),
    /// Calls in a loop, of which there may be any number.
    Repeats,
    Chance(Vec<(Mass, Tree)>),
    /// With no ways, no more calls are made.
    Adversary(Vec<Tree>),
}

/// A call on one path.
pub struct Made {
    pub callee: usize,
    pub arguments: Vec<Term>,
    /// Forms that are at least 0 there.
    pub facts: Vec<Linear>,
}

pub struct Activation {
    pub unit: usize,
    pub tree: Tree,
    pub made: Vec<Made>,
    ranges: Ranges,
}

impl Activation {
    /// The most that a form can be. One fact may be added to cancel what has no bound.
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

/// `None` if the tree grows too large.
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
    let store = given
        .filter_map(|(&parameter, value)| Some((parameter, Term::Known(value.clone()?))))
        .collect();
    let symbolic =
        Symbolic { ranges: Ranges::default(), precisions: unit.cfg.precisions(), budget };
    let mut explorer = Explorer {
        unit,
        targets,
        watched: &watched,
        cycles: &cycles,
        cycle_of,
        symbolic,
        made: Vec::new(),
    };
    let tree = explorer.follow(watched.start(), Path { store, facts: Vec::new(), choices: 0 })?;
    Some(Activation { unit: index, tree, made: explorer.made, ranges: explorer.symbolic.ranges })
}

#[derive(Clone)]
struct Path {
    store: Store,
    facts: Vec<Linear>,
    choices: usize,
}

struct Explorer<'a, 'b> {
    unit: &'a Unit<'a>,
    /// The calls to the group, sorted.
    targets: Vec<NodeId>,
    watched: &'a Restriction<'a>,
    cycles: &'a [Vec<Visible>],
    cycle_of: Vec<Option<usize>>,
    symbolic: Symbolic<'a, 'b>,
    made: Vec<Made>,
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
            match &node.kind {
                NodeKind::Branch(condition) => {
                    let cases = self.symbolic.cases(condition, &path.store).into_iter();
                    let ways = cases.map(|case| {
                        self.branch_off(watched.successor(at, case.holds), &path, |path| {
                            path.facts.extend(case.facts)
                        })
                    });
                    return ways.collect::<Option<_>>().map(Tree::Adversary);
                }
                NodeKind::Draw { target, distribution, .. } => {
                    let law = self.symbolic.law(distribution, &path.store);
                    return self.draw(*target, law, next, &path);
                }
                NodeKind::Assign { targets, value } if targets.len() == 1 => {
                    let term = self.symbolic.term(value, &path.store);
                    path.store.insert(targets[0], term);
                }
                _ => {
                    let made = self.note(at, &path);
                    self.forget(node.defines(), &mut path.store);
                    if let Some(call) = made {
                        return Some(Tree::Calls(
                            call,
                            Box::new(self.branch_off(next, &path, |_| ())?),
                        ));
                    }
                }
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
        self.made.push(Made { callee: site.callee, arguments, facts: path.facts.clone() });
        Some(self.made.len() - 1)
    }

    fn pass_over(&mut self, cycle: usize, mut path: Path) -> Option<Tree> {
        let (watched, members) = (self.watched, &self.cycles[cycle]);
        self.symbolic.budget.take(NODE_STEPS * members.len()).then_some(())?;
        members.iter().for_each(|&member| self.forget(watched.defines(member), &mut path.store));
        let repeats = members.iter().filter_map(|&member| self.note(member, &path)).count() > 0;
        let mut exits: Vec<_> =
            members.iter().flat_map(|&member| watched.successors(member)).collect();
        exits.retain(|exit| self.cycle_of[exit.index()] != Some(cycle));
        exits.sort_unstable();
        exits.dedup();
        // The values after the loop are not those that a call in it saw.
        members.iter().for_each(|&member| self.forget(watched.defines(member), &mut path.store));
        let ways = exits
            .into_iter()
            .map(|exit| self.branch_off(exit, &path, |_| ()))
            .collect::<Option<_>>()?;
        Some(if repeats { Tree::Repeats } else { Tree::Adversary(ways) })
    }

    fn draw(&mut self, target: VarId, law: Law, next: Visible, path: &Path) -> Option<Tree> {
        let with = |explorer: &mut Self, term, facts: Vec<Linear>| {
            explorer.branch_off(next, path, |path| {
                path.store.insert(target, term);
                path.facts.extend(facts);
            })
        };
        match law {
            Law::Listed(listed) => {
                let ways =
                    listed.into_iter().map(|(term, p)| Some((p, with(self, term, Vec::new())?)));
                ways.collect::<Option<_>>().map(Tree::Chance)
            }
            Law::Coin => {
                let ways =
                    [true, false].into_iter().map(|side| with(self, boolean(side), Vec::new()));
                ways.collect::<Option<_>>().map(Tree::Adversary)
            }
            Law::Any { value, facts } => with(self, Term::Form(value), facts),
            Law::Wide { range, .. } => {
                let value = self.symbolic.unknown(range);
                with(self, Term::Form(value), Vec::new())
            }
        }
    }

    fn forget(&mut self, variables: &[VarId], store: &mut Store) {
        for &variable in variables {
            store.insert(variable, Term::Form(self.symbolic.unknown(Range::default())));
        }
    }

    fn branch_off(
        &mut self,
        next: Visible,
        path: &Path,
        change: impl FnOnce(&mut Path),
    ) -> Option<Tree> {
        let cost = FORM_STEPS * (1 + path.store.len() + path.facts.len());
        (path.choices < MAX_CHOICES && self.symbolic.budget.take(cost)).then_some(())?;
        let mut path = Path { choices: path.choices + 1, ..path.clone() };
        change(&mut path);
        self.follow(next, path)
    }
}
