//! A distribution over stores as a product of small factors, like a Bayesian network.

mod eliminate;
mod factor;
mod handle;
pub mod key;

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::fault::Stop;
use crate::sorting::{sort_by, sorted};
use crate::weight::Weight;
use crate::{Budget, Value};
use eliminate::{eliminate, product};
pub use factor::{Factor, ROW_BYTES};
pub use handle::Handle;
use handle::Released;
pub use key::Variable;
use key::{Key, Projection};

/// A factor with at most this many rows counts as cheap, wherever it is used.
pub const SHORT_ROWS: usize = 4096;

/// The budget steps that it costs to hold a variable.
const VARIABLE_STEPS: u64 = 60;

/// Identifies a factor of the network. Later factors have greater ids.
pub type FactorId = u64;

/// A distribution over stores, kept as a product of factors.
pub struct Network {
    domains: Vec<Domain>,
    factors: BTreeMap<FactorId, Held>,
    next_id: FactorId,
    /// The product of the factors that have no variables left.
    scale: Weight,
    /// The variables that have died since the last [`Network::sum_out_dead`].
    dead: Vec<Variable>,
    released: Released,
    /// The variables of the table at which the last marginal ran out of budget, if it did.
    pub unfinished: RefCell<Vec<Variable>>,
    bytes: u64,
}

/// The values of one variable, and the factors that mention it.
#[derive(Default)]
struct Domain {
    /// The variable's values, indexed by code.
    values: Vec<Value>,
    /// The codes that no single factor rules out.
    possible: Vec<u32>,
    /// The factors that mention the variable. Some may since have been removed.
    factors: Vec<FactorId>,
    is_live: bool,
}

/// A factor in the network.
struct Held {
    factor: Factor,
    /// The variables of which the factor is a conditional distribution, if it is one: summed over
    /// them, it is 1 wherever the other factors leave mass.
    conditional_of: Option<Vec<Variable>>,
}

impl Network {
    pub fn new() -> Self {
        Self {
            domains: Vec::new(),
            factors: BTreeMap::new(),
            next_id: 0,
            scale: Weight::ONE,
            dead: Vec::new(),
            released: Released::default(),
            unfinished: RefCell::default(),
            bytes: 0,
        }
    }

    /// Whether the network is known to have no mass left.
    pub fn is_empty(&self) -> bool {
        self.scale.is_zero()
    }

    /// Creates a live variable with these values. The next factor to be added should define it.
    pub fn variable(&mut self, values: Vec<Value>, budget: &mut Budget) -> Result<Handle, Stop> {
        self.kill_released();
        let size = values.iter().map(|value| value.size() as u64).sum::<u64>();
        budget.spend(VARIABLE_STEPS + 4 * size)?;
        let count = |count: usize| u32::try_from(count).or(Err(Stop::OutOfBudget));
        let variable = Variable { id: count(self.domains.len())?, size: count(values.len())? };
        let possible = (0..variable.size).collect();
        self.domains.push(Domain { values, possible, factors: Vec::new(), is_live: true });
        Ok(Handle::new(variable, &self.released))
    }

    fn domain(&self, variable: Variable) -> &Domain {
        &self.domains[variable.id as usize]
    }

    pub fn value(&self, variable: Variable, code: u32) -> Value {
        self.domain(variable).values[code as usize].clone()
    }

    pub fn possible(&self, variable: Variable) -> &[u32] {
        &self.domain(variable).possible
    }

    /// The values of `variable` that no single factor rules out.
    pub fn possible_values(&self, variable: Variable) -> impl Iterator<Item = &Value> {
        let Domain { values, possible, .. } = self.domain(variable);
        possible.iter().map(|&code| &values[code as usize])
    }

    /// How many combinations the possible values of `variables` have.
    pub fn count_combinations(&self, variables: &[Variable]) -> usize {
        variables.iter().fold(1, |count, &own| count.saturating_mul(self.possible(own).len()))
    }

    /// Whether one factor has all of `variables`, which are sorted.
    pub fn are_joined(&self, variables: &[Variable]) -> bool {
        let Some(&latest) = variables.last() else { return true };
        let factors = self.domain(latest).factors.iter().filter_map(|id| self.factors.get(id));
        factors.into_iter().any(|held| variables.iter().all(|&own| held.factor.has(own)))
    }

    /// Marks the variables that have no handle left as dead.
    fn kill_released(&mut self) {
        for variable in self.released.borrow_mut().drain(..) {
            let domain = &mut self.domains[variable.id as usize];
            (domain.is_live, domain.values) = (false, Vec::new());
            self.dead.push(variable);
        }
    }

    /// Multiplies a factor in. A variable that it leaves with one value drops out of all factors.
    pub fn add(
        &mut self,
        factor: Factor,
        conditional_of: Option<Vec<Variable>>,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let id = self.next_id;
        self.next_id += 1;
        factor.variables.iter().for_each(|own| self.domains[own.id as usize].factors.push(id));
        let mut pending = vec![(id, Held { factor, conditional_of })];
        while let Some((id, mut held)) = pending.pop() {
            for variable in held.factor.variables.clone() {
                let Some(code) = self.narrow(variable, &held.factor, budget)? else { continue };
                let rows = held.factor.rows.len();
                held.factor.fix(variable, code);
                let has_lost_rows = held.factor.rows.len() < rows;
                held.conditional_of.take_if(|own| has_lost_rows && own.contains(&variable));
                let others = std::mem::take(&mut self.domains[variable.id as usize].factors);
                pending.extend(others.into_iter().filter_map(|id| Some((id, self.remove(id)?))));
            }
            let Held { factor, conditional_of } = &held;
            let has_no_value = |&variable: &Variable| self.possible(variable).is_empty();
            if factor.rows.is_empty() || factor.variables.iter().any(has_no_value) {
                self.scale = Weight::ZERO;
                break;
            } else if conditional_of.as_ref().is_some_and(|own| !own.iter().any(|&v| factor.has(v)))
            {
                continue;
            } else if factor.variables.is_empty() {
                self.scale = self.scale.times(&factor.scalar(budget)?, budget)?;
            } else {
                self.bytes += factor.bytes();
                self.factors.insert(id, held);
            }
        }
        budget.hold(self.bytes)
    }

    /// Rules out the values that `factor` has no row for. Returns the code if only one is left.
    fn narrow(
        &mut self,
        variable: Variable,
        factor: &Factor,
        budget: &mut Budget,
    ) -> Result<Option<u32>, Stop> {
        let possible = &mut self.domains[variable.id as usize].possible;
        budget.spend(
            10 + (factor.rows.len() + possible.len()) as u64 / 2 + u64::from(variable.size / 64),
        )?;
        let code = Projection::new(&factor.variables, &[variable]);
        let mut has_row = vec![false; variable.size as usize];
        factor.rows.iter().for_each(|&(key, _)| has_row[code.apply(key) as usize] = true);
        possible.retain(|&code| has_row[code as usize]);
        Ok(if let [only] = possible[..] { Some(only) } else { None })
    }

    fn remove(&mut self, id: FactorId) -> Option<Held> {
        self.factors.remove(&id).inspect(|held| self.bytes -= held.factor.bytes())
    }

    pub fn discard(&mut self, ids: &[FactorId]) {
        ids.iter().for_each(|&id| _ = self.remove(id));
    }

    fn factors_of(&mut self, variable: Variable) -> &[FactorId] {
        let ids = &mut self.domains[variable.id as usize].factors;
        ids.retain(|id| self.factors.contains_key(id));
        ids
    }

    /// The connected component of `variables`: its factors, and its live variables. Both are
    /// sorted.
    pub fn component(
        &mut self,
        variables: &[Variable],
        budget: &mut Budget,
    ) -> Result<(Vec<FactorId>, Vec<Variable>), Stop> {
        self.kill_released();
        let mut seen: FxHashSet<_> = variables.iter().copied().collect();
        let (mut stack, mut ids, mut live) = (variables.to_vec(), Vec::new(), Vec::new());
        while let Some(variable) = stack.pop() {
            live.extend(self.domain(variable).is_live.then_some(variable));
            for id in self.factors_of(variable).to_vec() {
                budget.spend(12)?;
                ids.push(id);
                stack
                    .extend(self.factors[&id].factor.variables.iter().filter(|&&v| seen.insert(v)));
            }
        }
        Ok((sorted(ids, |&id| id), sorted(live, |variable| variable.id)))
    }

    pub fn rows(&self, ids: &[FactorId]) -> usize {
        ids.iter().map(|id| self.factors[id].factor.rows.len()).sum()
    }

    /// The product of whole components, summed over all variables but `kept`, which are sorted.
    pub fn marginal(
        &self,
        ids: &[FactorId],
        kept: &[Variable],
        budget: &mut Budget,
    ) -> Result<Factor, Stop> {
        budget.spend(4 * ids.len() as u64)?;
        let mut needed: FxHashSet<_> = kept.iter().copied().collect();
        let mut factors = Vec::new();
        for Held { factor, conditional_of } in ids.iter().rev().map(|id| &self.factors[id]) {
            // A distribution of variables that nothing needs sums to 1.
            if conditional_of.as_ref().is_none_or(|own| own.iter().any(|v| needed.contains(v))) {
                needed.extend(&factor.variables);
                factors.push(factor);
            }
        }
        let goes = |variable| kept.binary_search(&variable).is_err();
        let table = &mut *self.unfinished.borrow_mut();
        let mut rest = eliminate(factors, &goes, table, budget)?;
        // In program order, each factor is connected to those before it.
        sort_by(&mut rest, |factor| {
            factor.variables.last().map_or(0, |last| u64::from(last.id) + 1)
        });
        product(rest, None, table, budget)
    }

    /// Computes the [marginal](Network::marginal) of the whole network, with its scale, except for
    /// the components `left_out`.
    pub fn marginal_outside(
        &self,
        left_out: &[FactorId],
        kept: &[Variable],
        budget: &mut Budget,
    ) -> Result<Factor, Stop> {
        let ids = self.factors.keys().copied().filter(|id| left_out.binary_search(id).is_err());
        let mut marginal = self.marginal(&Vec::from_iter(ids), kept, budget)?;
        marginal.scale = marginal.scale.times(&self.scale, budget)?;
        Ok(marginal)
    }

    /// Sums out the variables that have died since the last call, if that takes at most `steps` and
    /// does not make the factors longer. Otherwise they stay until a marginal sums them out.
    pub fn sum_out_dead(&mut self, steps: u64, budget: &mut Budget) -> Result<(), Stop> {
        self.kill_released();
        let dead = sorted(std::mem::take(&mut self.dead), |variable| variable.id);
        let mut ids = Vec::new();
        dead.iter().for_each(|&variable| ids.extend(self.factors_of(variable)));
        if ids.is_empty() {
            return Ok(());
        }
        let ids = sorted(ids, |&id| id);
        let factors = ids.iter().map(|id| &self.factors[id].factor).collect();
        let has_died = |variable| dead.binary_search(&variable).is_ok();
        let sum = |budget: &mut Budget| eliminate(factors, &has_died, &mut Vec::new(), budget);
        let Ok(sums) = budget.at_most(steps, sum) else { return Ok(()) };
        let sums: Vec<_> = sums.into_iter().map(Cow::into_owned).collect();
        if sums.iter().map(|sum| sum.rows.len()).sum::<usize>() <= self.rows(&ids).max(SHORT_ROWS) {
            self.discard(&ids);
            sums.into_iter().try_for_each(|sum| self.add(sum, None, budget))?;
        }
        Ok(())
    }

    /// Every combination of the possible values of `variables`.
    pub fn combinations(&self, variables: &[Variable]) -> Result<Factor, Stop> {
        key::width(variables)?;
        let mut keys: Vec<Key> = vec![0];
        for &variable in variables.iter().rev() {
            let codes = self.possible(variable);
            let longer =
                |key: Key| codes.iter().map(move |&code| key << variable.bits() | Key::from(code));
            keys = keys.into_iter().flat_map(longer).collect();
        }
        let rows = keys.into_iter().map(|key| (key, Weight::ONE)).collect();
        Ok(Factor::of_whole_rows(variables.to_vec(), rows))
    }
}
