//! All that can happen in one round of a loop, from any store, as a tree.
//!
//! A draw of fixed probabilities is left to chance. Every other choice is left to an adversary who
//! has seen the past and wants the loop to go on.

use pslice_cfg::{Cfg, Initial, NodeId, NodeKind, NodeSet, Source};
use pslice_eval::{Budget, Mass, Value};
use pslice_syntax::VarId;
use pslice_syntax::ast::{DeclarationKind, Expr, ExprKind};
use rustc_hash::FxHashSet;

use super::cycles::{Loop, NODE_STEPS};
use super::draws::{Law, boolean};
use super::linear::{Linear, Range, Ranges, Symbol};
use super::symbolic::{FORM_STEPS, Store, Symbolic, Term, is_condition};

/// The most choices along one path, which bounds the recursion.
const MAX_CHOICES: usize = 64;
/// Through how many assignments before the loop a constant is followed.
const MAX_HOPS: usize = 3;

pub enum Tree {
    /// Whatever the adversary does, the run leaves with a fixed probability above 0, which is at
    /// least this.
    Leaves(Mass),
    Returns(Path),
    Adversary(Vec<Tree>),
    Chance(Vec<(Mass, Tree)>),
    /// A wide draw gives the symbol its value.
    Noise(Symbol, Box<Tree>),
}

#[derive(Clone)]
pub struct Path {
    pub store: Store,
    /// Forms that are at least 0 on this path.
    pub facts: Vec<Linear>,
    rounds_left: u8,
    choices: usize,
}

pub struct Round {
    pub tree: Tree,
    pub ranges: Ranges,
    /// Whether the tree omits a choice after which the run may leave, but need not.
    pub omits_chances: bool,
}

/// `watched` holds, with each node, all those of the loop that set what it reads. The others are
/// passed over in every way that the graph allows. `None` if the tree grows too large.
pub fn explore(
    cfg: &Cfg,
    cycle: &Loop,
    watched: &NodeSet,
    rounds: u8,
    budget: &mut Budget,
) -> Option<Round> {
    let symbolic = Symbolic { ranges: Ranges::default(), precisions: cfg.precisions(), budget };
    let mut explorer = Explorer { cfg, cycle, watched, symbolic, omits_chances: false };
    let store = explorer.settled_before();
    let path = Path { store, facts: Vec::new(), rounds_left: rounds, choices: 0 };
    let tree = explorer.follow(cycle.header, path)?;
    Some(Round { tree, ranges: explorer.symbolic.ranges, omits_chances: explorer.omits_chances })
}

struct Explorer<'a, 'b> {
    cfg: &'a Cfg,
    cycle: &'a Loop,
    watched: &'a NodeSet,
    symbolic: Symbolic<'a, 'b>,
    omits_chances: bool,
}

impl Explorer<'_, '_> {
    /// The constants among the variables that the loop only reads. Those that are drawn before it
    /// get their bounds.
    fn settled_before(&mut self) -> Store {
        let (cfg, mut store) = (self.cfg, Store::new());
        let reads = self.watched.iter().flat_map(|node| cfg.data_dependence().reads(node));
        for &(variable, source) in reads {
            // A sole setter outside the loop shows that no node inside sets the variable.
            if matches!(source, Source::Node(setter) if self.cycle.nodes.contains(setter)) {
                continue;
            }
            if let Some(value) = self.constant(variable, source, MAX_HOPS) {
                store.insert(variable, Term::Known(value));
            } else if let Source::Node(setter) = source
                && let NodeKind::Draw { distribution, .. } = &cfg[setter].kind
                // What the draw read may have changed since.
                && cfg[setter].uses().is_empty()
                && let Some(bounds) = self.symbolic.law(distribution, &Store::new()).bounds()
            {
                self.symbolic.ranges.set(Symbol::Start(variable), bounds);
            }
        }
        store
    }

    fn constant(&mut self, variable: VarId, source: Source, hops: usize) -> Option<Value> {
        let cfg = self.cfg;
        let setter = match (source, cfg.initial(variable)) {
            (Source::Node(setter), _) => setter,
            (
                Source::Initial,
                Some(Initial::Declared(DeclarationKind::Int | DeclarationKind::Bool, _)),
            ) => return Some(Value::Int(0)),
            _ => return None,
        };
        let NodeKind::Assign { targets, value } = &cfg[setter].kind else { return None };
        self.symbolic.budget.take(NODE_STEPS).then_some(())?;
        let mut store = Store::new();
        for &(read, source) in cfg.data_dependence().reads(setter) {
            store.insert(read, Term::Known(self.constant(read, source, hops.checked_sub(1)?)?));
        }
        self.assign(targets, value, &mut store);
        super::symbolic::known(variable, &store)
    }

    /// What happens once control comes to `next`.
    fn follow(&mut self, mut next: NodeId, mut path: Path) -> Option<Tree> {
        let cfg = self.cfg;
        loop {
            let node = match self.stops(next, &mut path.store)?[..] {
                [] => return Some(Tree::Leaves(Mass::ONE)),
                [only] => only,
                ref several => {
                    return self.choose(several.iter().map(|&stop| (stop, |_: &mut _| ())), &path);
                }
            };
            if node == self.cycle.header {
                let Some(left) = path.rounds_left.checked_sub(1) else {
                    return Some(Tree::Returns(path));
                };
                path.rounds_left = left;
            }
            next = cfg.successor(node, true);
            match &cfg[node].kind {
                _ if !self.watched.contains(node) => {
                    return self.choose(cfg.successors(node).map(|to| (to, |_: &mut _| ())), &path);
                }
                NodeKind::Branch(condition) => {
                    let cases = self.symbolic.cases(condition, &path.store).into_iter();
                    let ways = cases.map(|case| {
                        let to = cfg.successor(node, case.holds);
                        (to, |path: &mut Path| path.facts.extend(case.facts))
                    });
                    return self.choose(ways, &path);
                }
                // A flag keeps what its condition says, for the test that reads it later.
                NodeKind::Assign { targets, value }
                    if targets.len() == 1 && is_condition(value) =>
                {
                    let cases = self.symbolic.cases(value, &path.store).into_iter();
                    let ways = cases.map(|case| {
                        (next, move |path: &mut Path| {
                            path.store.insert(targets[0], boolean(case.holds));
                            path.facts.extend(case.facts);
                        })
                    });
                    return self.choose(ways, &path);
                }
                NodeKind::Assign { targets, value } => self.assign(targets, value, &mut path.store),
                NodeKind::Draw { target, distribution, .. } => {
                    let law = self.symbolic.law(distribution, &path.store);
                    return self.draw(*target, law, next, &path);
                }
                other => self.forget(other.defines(), &mut path.store),
            }
        }
    }

    /// The watched nodes, or the header, that can come first from `from` on. An inner loop on the
    /// way may leave anything in the variables that it sets.
    fn stops(&mut self, from: NodeId, store: &mut Store) -> Option<Vec<NodeId>> {
        let (mut stops, mut stack, mut seen) = (Vec::new(), vec![from], FxHashSet::default());
        while let Some(node) = stack.pop() {
            self.symbolic.budget.take(NODE_STEPS).then_some(())?;
            if node == self.cycle.header || self.watched.contains(node) {
                stops.push(node);
            } else if self.cycle.nodes.contains(node) {
                stack.extend(self.cfg.successors(node).filter(|&next| seen.insert(next)));
                if self.cycle.inner.contains(node) {
                    self.forget(self.cfg[node].defines(), store);
                }
            }
        }
        Some(stops)
    }

    fn forget(&mut self, variables: &[VarId], store: &mut Store) {
        for &variable in variables {
            store.insert(variable, Term::Form(self.symbolic.unknown(Range::default())));
        }
    }

    fn assign(&mut self, targets: &[VarId], value: &Expr, store: &mut Store) {
        let parts = match &value.kind {
            _ if targets.len() == 1 => std::slice::from_ref(value),
            ExprKind::Tuple(parts) if parts.len() == targets.len() => parts,
            _ => return self.forget(targets, store),
        };
        let terms: Vec<_> = parts.iter().map(|part| self.symbolic.term(part, store)).collect();
        store.extend(targets.iter().copied().zip(terms));
    }

    fn draw(&mut self, target: VarId, law: Law, next: NodeId, path: &Path) -> Option<Tree> {
        let set = |term| move |path: &mut Path| drop(path.store.insert(target, term));
        match law {
            Law::Coin => self.choose([true, false].map(|side| (next, set(boolean(side)))), path),
            Law::Any { value, facts } => self.branch_off(next, path, |path| {
                set(Term::Form(value))(path);
                path.facts.extend(facts);
            }),
            Law::Listed(listed) => {
                let (mut trees, mut leaves) = (Vec::new(), None);
                for (term, probability) in listed {
                    match self.branch_off(next, path, set(term))? {
                        Tree::Leaves(chance) => {
                            *leaves.get_or_insert(Mass::ZERO) += chance * probability
                        }
                        tree => trees.push((probability, tree)),
                    }
                }
                Some(leaves.map_or(Tree::Chance(trees), Tree::Leaves))
            }
            Law::Wide { range, tails } => {
                let symbol = self.symbolic.ranges.fresh(range);
                let tree = self.branch_off(next, path, set(Term::Form(symbol.into())))?;
                if let Tree::Leaves(_) = tree {
                    return Some(tree);
                }
                for tail in *tails {
                    let value = match (&tail.low, &tail.high) {
                        (Some(low), Some(high)) if low == high => Term::Known(low.clone().into()),
                        _ => Term::Form(self.symbolic.unknown(tail)),
                    };
                    if let Tree::Leaves(_) = self.branch_off(next, path, set(value))? {
                        return Some(Tree::Leaves(Mass::ZERO));
                    }
                }
                Some(Tree::Noise(symbol, Box::new(tree)))
            }
        }
    }

    /// The adversary takes a way with a fixed chance of leaving only finitely often, so such a way
    /// counts only if there is no other.
    fn choose(
        &mut self,
        ways: impl IntoIterator<Item = (NodeId, impl FnOnce(&mut Path))>,
        path: &Path,
    ) -> Option<Tree> {
        let (mut trees, mut chances) = (Vec::new(), Vec::new());
        for (next, change) in ways {
            match self.branch_off(next, path, change)? {
                Tree::Leaves(chance) => chances.push(chance),
                tree => trees.push(tree),
            }
        }
        if trees.is_empty() {
            return chances.into_iter().min().map(Tree::Leaves);
        }
        self.omits_chances |= chances.iter().any(|chance| !chance.is_one());
        Some(Tree::Adversary(trees))
    }

    fn branch_off(
        &mut self,
        next: NodeId,
        path: &Path,
        change: impl FnOnce(&mut Path),
    ) -> Option<Tree> {
        if !self.cycle.nodes.contains(next) {
            return Some(Tree::Leaves(Mass::ONE));
        }
        let cost = FORM_STEPS * (1 + path.store.len() + path.facts.len());
        (path.choices < MAX_CHOICES && self.symbolic.budget.take(cost)).then_some(())?;
        let mut path = Path { choices: path.choices + 1, ..path.clone() };
        change(&mut path);
        self.follow(next, path)
    }
}
