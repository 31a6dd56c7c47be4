//! Symbolic execution of one node, for the proofs about loops and about recursion.
//!
//! A draw of fixed probabilities is left to chance. Every other choice is left to an *adversary*, who
//! has seen the past and wants the run to go on. What a statement means to a proof is decided here,
//! while `round` and `activation` decide which nodes to execute and what to note on the way.

use pslice_cfg::NodeKind;
use pslice_eval::Mass;
use pslice_syntax::VarId;
use pslice_syntax::ast::{Expr, ExprKind};

use super::draws::{DrawModel, boolean};
use super::linear::{Linear, Range, Symbol};
use super::symbolic::{FORM_STEPS, Store, Symbolic, SymbolicValue, is_condition};

/// The most choices along one path, which bounds the recursion.
const MAX_CHOICES: usize = 64;

/// What is known after one sequence of choices.
#[derive(Clone, Default)]
pub struct Path {
    pub store: Store,
    /// The path condition: forms that are at least 0.
    pub facts: Vec<Linear>,
    /// How many rounds of a loop the path has begun.
    pub rounds: u8,
    choices: usize,
}

/// What one choice adds to a path.
#[derive(Default)]
pub struct Choice {
    set: Option<(VarId, SymbolicValue)>,
    facts: Vec<Linear>,
}

/// How a run goes on from a node.
pub enum Effect {
    /// The run goes on in just one way, and the store has been updated.
    Continues,
    /// The adversary picks one of these, each with the truth of the edge that it leaves by.
    Adversary(Vec<(bool, Choice)>),
    /// Chance picks one of these, each with its fixed probability.
    Chance(Vec<(Mass, Choice)>),
    /// A [wide](DrawModel::Wide) draw gives `symbol` as its value. Either of the `tails` has a
    /// fixed chance.
    Noise { symbol: Symbol, whole: Choice, tails: Vec<Choice> },
}

/// Which assignments execution follows.
#[derive(Clone, Copy, PartialEq)]
pub enum Assignments {
    /// Only assignments to one variable. A condition's value is 0 or 1, and no more is known of it.
    Plain,
    /// Assignments of tuples too. A flag keeps what its condition says, for the test that reads it
    /// later.
    All,
}

impl From<Store> for Path {
    fn from(store: Store) -> Self {
        Self { store, ..Self::default() }
    }
}

impl Symbolic<'_, '_> {
    /// Executes a node in `store`. Observes are passed over, since they only end runs sooner.
    pub fn execute(&mut self, node: &NodeKind, follows: Assignments, store: &mut Store) -> Effect {
        match node {
            NodeKind::Branch(condition) => {
                let cases = self.cases(condition, store).into_iter();
                let choices =
                    cases.map(|case| (case.holds, Choice { set: None, facts: case.facts }));
                return Effect::Adversary(choices.collect());
            }
            NodeKind::Draw { target, distribution, .. } => {
                let draw_model = self.draw_model(distribution, store);
                return self.draw(*target, draw_model);
            }
            NodeKind::Assign { targets, value, .. } => match (&targets[..], follows) {
                (&[flag], Assignments::All) if is_condition(value) => {
                    let choices = self.cases(value, store).into_iter().map(|case| {
                        (true, Choice { set: Some((flag, boolean(case.holds))), facts: case.facts })
                    });
                    return Effect::Adversary(choices.collect());
                }
                ([_], _) | (_, Assignments::All) => self.assign(targets, value, store),
                (_, Assignments::Plain) => self.forget(targets, store),
            },
            NodeKind::Observed(_) | NodeKind::Call(_) | NodeKind::New(_) | NodeKind::Update(_) => {
                self.forget(node.defines(), store)
            }
            NodeKind::Observe(_) | NodeKind::Skip | NodeKind::End(_) | NodeKind::Forever => {}
        }
        Effect::Continues
    }

    /// A copy of `path` after one more choice. `None` if the path is too long or the budget ends.
    pub fn fork(&mut self, path: &Path, choice: Choice) -> Option<Path> {
        let cost = FORM_STEPS * (1 + path.store.len() + path.facts.len());
        (path.choices < MAX_CHOICES && self.budget.take(cost)).then_some(())?;
        let mut path = Path { choices: path.choices + 1, ..path.clone() };
        path.store.extend(choice.set);
        path.facts.extend(choice.facts);
        Some(path)
    }

    pub fn assign(&mut self, targets: &[VarId], value: &Expr, store: &mut Store) {
        let parts = match &value.kind {
            _ if targets.len() == 1 => std::slice::from_ref(value),
            ExprKind::Tuple(parts) if parts.len() == targets.len() => parts,
            _ => return self.forget(targets, store),
        };
        let terms: Vec<_> = parts.iter().map(|part| self.term(part, store)).collect();
        store.extend(targets.iter().copied().zip(terms));
    }

    /// Gives each variable a fresh unknown.
    pub fn forget(&mut self, variables: &[VarId], store: &mut Store) {
        for &variable in variables {
            store.insert(variable, SymbolicValue::Form(self.unknown(Range::default())));
        }
    }

    fn draw(&mut self, target: VarId, draw_model: DrawModel) -> Effect {
        let set = |term| Choice { set: Some((target, term)), facts: Vec::new() };
        match draw_model {
            DrawModel::Listed(all) => {
                Effect::Chance(all.into_iter().map(|(v, p)| (p, set(v))).collect())
            }
            DrawModel::Coin => {
                Effect::Adversary([true, false].map(|v| (true, set(boolean(v)))).into())
            }
            DrawModel::Any { value, facts } => {
                Effect::Adversary(vec![(true, Choice { facts, ..set(SymbolicValue::Form(value)) })])
            }
            DrawModel::Wide { range, tails } => {
                let symbol = self.ranges.fresh(range);
                let tails = tails.map(|tail| match (&tail.low, &tail.high) {
                    (Some(low), Some(high)) if low == high => set(SymbolicValue::Known(low.into())),
                    _ => set(SymbolicValue::Form(self.unknown(tail))),
                });
                Effect::Noise {
                    symbol,
                    whole: set(SymbolicValue::Form(symbol.into())),
                    tails: tails.into(),
                }
            }
        }
    }
}
