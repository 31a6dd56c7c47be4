//! Distributions as tables of stores, and the transfer functions on them (Amtoft–Banerjee,
//! section 4.3): assign, rassign and select.

use std::collections::BTreeMap;
use std::rc::Rc;

use pslice_cfg::{Cfg, Icfg, NodeId, NodeKind};
use pslice_syntax::{VarId, Variables};

use crate::expression::assign;
use crate::fault::Stop;
use crate::interpreter::evaluate_at;
use crate::objects::{FIRST_FRESH, canonicalize_heap};
use crate::{Arithmetic, Budget, Evaluation, Losses, Machine, Mass, Value, evaluate_calls};

/// The budget steps that it costs to hold a row, and each of its values.
const ROW_STEPS: u64 = 60;
const VALUE_STEPS: u64 = 8;

/// An infinite draw is listed until the remaining probability is below 2^-`DRAW_DEPTH`.
const DRAW_DEPTH: u32 = 40;

/// One call may take 1 part in this many of the budget that is left.
const CALLS_SHARE: u64 = 64;

/// A store: the variables that are set, in order, with their values.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Store(Rc<[(VarId, Value)]>);

impl Store {
    pub fn get(&self, variable: VarId) -> Value {
        let found = self.0.binary_search_by_key(&variable, |&(held, _)| held);
        found.map_or(Value::Unset, |index| self.0[index].1.clone())
    }

    /// Makes a store from sorted `variables` and their values, leaving out those that are unset.
    pub(crate) fn of(variables: &[VarId], values: impl IntoIterator<Item = Value>) -> Self {
        let entries = variables.iter().copied().zip(values);
        Self(entries.filter(|(_, value)| !matches!(value, Value::Unset)).collect())
    }

    pub(crate) fn restricted_to(&self, variables: &[VarId]) -> Self {
        let is_kept = |(variable, _): &&(VarId, Value)| variables.binary_search(variable).is_ok();
        if self.0.iter().all(|entry| is_kept(&entry)) {
            return self.clone();
        }
        Self(self.0.iter().filter(is_kept).cloned().collect())
    }

    /// Restricts the store to `variables`, and [canonicalizes](canonicalize_heap) its objects.
    pub(crate) fn canonicalized(
        &self,
        variables: &[VarId],
        names: &Variables,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let mut values: Vec<_> = variables.iter().map(|&variable| self.get(variable)).collect();
        canonicalize_heap(variables, &mut values, names, budget)?;
        Ok(Self::of(variables, values))
    }

    fn with(&self, variable: VarId, value: Value) -> Self {
        let before = self.0.iter().filter(|(held, _)| *held < variable).cloned();
        let after = self.0.iter().filter(|(held, _)| *held > variable).cloned();
        Self(before.chain([(variable, value)]).chain(after).collect())
    }

    pub(crate) fn steps(&self) -> u64 {
        ROW_STEPS + VALUE_STEPS * self.0.iter().map(|(_, value)| value.size() as u64).sum::<u64>()
    }
}

/// A distribution, as the mass of each store.
pub type Table = BTreeMap<Store, Mass>;

/// Where some mass goes in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fate {
    /// Along the node's only edge.
    Onward,
    True,
    False,
    Rejected,
    Returned,
    Diverged,
    Unexplored,
}

/// Mass that passes from one store to another. A loop's limit has only the two ends: the stores
/// that go in have no `to`, and those that come out have no `from`.
#[derive(Clone, Debug)]
pub struct Move {
    pub from: Option<Store>,
    pub to: Option<Store>,
    pub mass: Mass,
    pub fate: Fate,
}

impl Move {
    pub(crate) fn unchanged(store: Store, mass: Mass) -> Self {
        Self { from: Some(store.clone()), to: Some(store), mass, fate: Fate::Onward }
    }
}

/// Applies the transfer function of `node` to `table`. At End, adds to `results`. Without the
/// `procedures`, the mass that comes to a call is unexplored.
pub fn transfer(
    cfg: &Cfg,
    procedures: Option<&Icfg>,
    node: NodeId,
    table: Table,
    results: &mut BTreeMap<Value, Mass>,
    budget: &mut Budget,
) -> Result<Vec<Move>, Stop> {
    let mut moves = Vec::new();
    for (store, mass) in table {
        budget.spend(store.steps())?;
        let read = |variable| store.get(variable);
        let mut send =
            |to, mass, fate| moves.push(Move { from: Some(store.clone()), to, mass, fate });
        match &cfg[node].kind {
            NodeKind::Assign { targets, value, .. } => {
                let mut after = store.clone();
                let result =
                    evaluate_at(cfg, node, &read, budget, |evaluator| evaluator.value(value))?;
                assign(targets, result, value.span, |target, part| {
                    after = after.with(target, part)
                })?;
                send(Some(after), mass, Fate::Onward);
            }
            kind @ (NodeKind::Draw { .. } | NodeKind::Observed(_)) => {
                let outcomes = evaluate_at(cfg, node, &read, budget, |e| {
                    e.sampled(kind, DRAW_DEPTH, Arithmetic::Exact)
                })?;
                let outcomes = outcomes.exact(cfg[node].span)?;
                for (value, probability) in outcomes.listed {
                    budget.spend(store.steps())?;
                    let after = kind.defines().first().map(|&target| store.with(target, value));
                    let mass = budget.product(&mass, &probability)?;
                    send(after.or_else(|| Some(store.clone())), mass, Fate::Onward);
                }
                for (lost, fate) in
                    [(outcomes.rejected, Fate::Rejected), (outcomes.rest, Fate::Unexplored)]
                {
                    if !lost.is_zero() {
                        send(None, budget.product(&mass, &lost)?, fate);
                    }
                }
            }
            // A table's stores are canonical, so one number serves every new object.
            NodeKind::New(new) => {
                let object = evaluate_at(cfg, node, &read, budget, |e| e.create(new, FIRST_FRESH))?;
                send(Some(store.with(new.target, object)), mass, Fate::Onward);
            }
            NodeKind::Update(update) => {
                let column = evaluate_at(cfg, node, &read, budget, |e| e.update(update))?;
                send(Some(store.with(update.field, column)), mass, Fate::Onward);
            }
            NodeKind::Call(call) => {
                let arguments =
                    evaluate_at(cfg, node, &read, budget, |e| e.values(&call.arguments))?;
                let Evaluation { outcomes, losses, .. } =
                    called(procedures, &call.procedure, &arguments, budget)?;
                for (value, probability) in outcomes {
                    let mut after = store.clone();
                    if !call.targets.is_empty() {
                        assign(&call.targets, value, cfg[node].span, |target, part| {
                            after = after.with(target, part)
                        })?;
                    }
                    send(Some(after), budget.product(&mass, &probability)?, Fate::Onward);
                }
                let Losses { rejected, diverged, unexplored } = losses;
                for (lost, fate) in [
                    (rejected, Fate::Rejected),
                    (diverged, Fate::Diverged),
                    (unexplored, Fate::Unexplored),
                ] {
                    if !lost.is_zero() {
                        send(None, budget.product(&mass, &lost)?, fate);
                    }
                }
            }
            NodeKind::Observe(condition) | NodeKind::Branch(condition) => {
                let holds =
                    evaluate_at(cfg, node, &read, budget, |evaluator| evaluator.truth(condition))?;
                match (cfg[node].is_observe(), holds) {
                    (true, true) => send(Some(store.clone()), mass, Fate::Onward),
                    (true, false) => send(None, mass, Fate::Rejected),
                    (false, _) => send(
                        Some(store.clone()),
                        mass,
                        if holds { Fate::True } else { Fate::False },
                    ),
                }
            }
            NodeKind::End(_) => {
                let result =
                    evaluate_at(cfg, node, &read, budget, |evaluator| evaluator.result(cfg))?;
                budget.add(results.entry(result).or_default(), mass.clone())?;
                send(Some(store.restricted_to(cfg[node].uses())), mass, Fate::Returned);
            }
            NodeKind::Skip | NodeKind::Forever => send(Some(store.clone()), mass, Fate::Onward),
        }
    }
    Ok(moves)
}

fn called(
    procedures: Option<&Icfg>,
    name: &str,
    arguments: &[Value],
    budget: &mut Budget,
) -> Result<Evaluation, Stop> {
    let Some((icfg, index)) = procedures.and_then(|icfg| Some((icfg, icfg.find(name)?))) else {
        let losses = Losses { unexplored: Mass::ONE, ..Losses::default() };
        return Ok(Evaluation { outcomes: Vec::new(), losses, moments: None });
    };
    let machine = &mut Machine::without_inputs(&icfg.main);
    let evaluate =
        |budget: &mut Budget| evaluate_calls(icfg, Some((index, arguments)), machine, budget);
    Ok(budget.at_most(budget.left() / CALLS_SHARE, evaluate)?.0)
}
