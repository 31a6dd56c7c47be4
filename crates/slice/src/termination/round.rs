//! The symbolic execution tree of one *round* of a loop, from its header back to its header, from
//! any store.

use pslice_cfg::{Cfg, Initial, NodeId, NodeKind, NodeSet, Source};
use pslice_eval::{Budget, Mass, Value};
use pslice_syntax::VarId;
use pslice_syntax::ast::DeclarationKind;
use rustc_hash::FxHashSet;

use super::cycles::{Loop, NODE_STEPS};
use super::execution::{Assignments, Choice, Effect, Path};
use super::linear::{Ranges, Symbol};
use super::symbolic::{Store, Symbolic, SymbolicValue};

/// Through how many assignments before the loop a constant is followed.
const MAX_HOPS: usize = 3;

pub enum Tree {
    /// Whatever the adversary does, the run leaves with a fixed probability above 0, which is at
    /// least this.
    Leaves(Mass),
    /// The run is back at the header.
    Returns(Path),
    Adversary(Vec<Tree>),
    Chance(Vec<(Mass, Tree)>),
    /// A wide draw gives the symbol its value.
    Noise(Symbol, Box<Tree>),
}

pub struct Round {
    pub tree: Tree,
    pub ranges: Ranges,
    /// Whether the tree omits a choice after which the run may leave, but need not.
    pub omits_chances: bool,
}

/// Unfolds the given number of `rounds` of a loop, executing only the `watched` nodes. Those must
/// include each node of the loop that sets what one of them reads. The others are passed over in
/// every way that the graph allows. `None` if the tree grows too large.
pub fn explore(
    cfg: &Cfg,
    cycle: &Loop,
    watched: &NodeSet,
    rounds: u8,
    budget: &mut Budget,
) -> Option<Round> {
    let symbolic = Symbolic::new(cfg, budget);
    let mut explorer = Explorer { cfg, cycle, watched, rounds, symbolic, omits_chances: false };
    let path = explorer.settled_before().into();
    let tree = explorer.follow(cycle.header, path)?;
    Some(Round { tree, ranges: explorer.symbolic.ranges, omits_chances: explorer.omits_chances })
}

struct Explorer<'a, 'b> {
    cfg: &'a Cfg,
    cycle: &'a Loop,
    watched: &'a NodeSet,
    rounds: u8,
    symbolic: Symbolic<'a, 'b>,
    omits_chances: bool,
}

impl Explorer<'_, '_> {
    /// The store of the constants that the loop only reads. A variable that is drawn before the
    /// loop gets its bounds as its range.
    fn settled_before(&mut self) -> Store {
        let (cfg, mut store) = (self.cfg, Store::new());
        let reads = self.watched.iter().flat_map(|node| cfg.data_dependence().reads(node));
        for &(variable, source) in reads {
            // A sole setter outside the loop shows that no node inside sets the variable.
            if matches!(source, Source::Node(setter) if self.cycle.nodes.contains(setter)) {
                continue;
            }
            if let Some(value) = self.constant(variable, source, MAX_HOPS) {
                store.insert(variable, SymbolicValue::Known(value));
            } else if let Source::Node(setter) = source
                && let NodeKind::Draw { distribution, .. } = &cfg[setter].kind
                // What the draw read may have changed since.
                && cfg[setter].uses().is_empty()
                && let Some(bounds) = self.symbolic.draw_model(distribution, &Store::new()).bounds()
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
        let NodeKind::Assign { targets, value, .. } = &cfg[setter].kind else { return None };
        self.symbolic.budget.take(NODE_STEPS).then_some(())?;
        let mut store = Store::new();
        for &(read, source) in cfg.data_dependence().reads(setter) {
            store.insert(
                read,
                SymbolicValue::Known(self.constant(read, source, hops.checked_sub(1)?)?),
            );
        }
        self.symbolic.assign(targets, value, &mut store);
        super::symbolic::known(variable, &store)
    }

    /// Builds the execution tree from `next` on.
    fn follow(&mut self, mut next: NodeId, mut path: Path) -> Option<Tree> {
        let (cfg, unseen) = (self.cfg, |to| (to, Choice::default()));
        loop {
            let node = match self.stops(next, &mut path.store)?[..] {
                [] => return Some(Tree::Leaves(Mass::ONE)),
                [only] => only,
                ref several => return self.choose(several.iter().copied().map(unseen), &path),
            };
            if node == self.cycle.header {
                if path.rounds == self.rounds {
                    return Some(Tree::Returns(path));
                }
                path.rounds += 1;
            }
            if !self.watched.contains(node) {
                return self.choose(cfg.successors(node).map(unseen), &path);
            }
            next = cfg.successor(node, true);
            match self.symbolic.execute(&cfg[node].kind, Assignments::All, &mut path.store) {
                Effect::Continues => {}
                Effect::Adversary(choices) => {
                    let way = |(edge, choice)| (cfg.successor(node, edge), choice);
                    return self.choose(choices.into_iter().map(way), &path);
                }
                Effect::Chance(choices) => return self.by_chance(choices, next, &path),
                Effect::Noise { symbol, whole, tails } => {
                    let tree = self.branch_off(next, whole, &path)?;
                    if let Tree::Leaves(_) = tree {
                        return Some(tree);
                    }
                    for tail in tails {
                        if let Tree::Leaves(_) = self.branch_off(next, tail, &path)? {
                            return Some(Tree::Leaves(Mass::ZERO));
                        }
                    }
                    return Some(Tree::Noise(symbol, Box::new(tree)));
                }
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
                    self.symbolic.forget(self.cfg[node].defines(), store);
                }
            }
        }
        Some(stops)
    }

    fn by_chance(&mut self, ways: Vec<(Mass, Choice)>, next: NodeId, path: &Path) -> Option<Tree> {
        let (mut trees, mut leaves) = (Vec::new(), None);
        for (probability, choice) in ways {
            match self.branch_off(next, choice, path)? {
                Tree::Leaves(chance) => *leaves.get_or_insert(Mass::ZERO) += chance * probability,
                tree => trees.push((probability, tree)),
            }
        }
        Some(leaves.map_or(Tree::Chance(trees), Tree::Leaves))
    }

    /// Builds the tree for a choice of the adversary. It can take an option with a fixed chance of
    /// leaving only finitely often, so such an option counts only if there is no other.
    fn choose(
        &mut self,
        ways: impl Iterator<Item = (NodeId, Choice)>,
        path: &Path,
    ) -> Option<Tree> {
        let (mut trees, mut chances) = (Vec::new(), Vec::new());
        for (next, choice) in ways {
            match self.branch_off(next, choice, path)? {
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

    fn branch_off(&mut self, next: NodeId, choice: Choice, path: &Path) -> Option<Tree> {
        if !self.cycle.nodes.contains(next) {
            return Some(Tree::Leaves(Mass::ONE));
        }
        let path = self.symbolic.fork(path, choice)?;
        self.follow(next, path)
    }
}
