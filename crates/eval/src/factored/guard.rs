//! Guards: the conditions under which one side of a random test runs.
//!
//! A factor that is made under a guard has the guard as one more variable. Where the guard fails,
//! the factor is 1, and its outputs take an arbitrary value that [`FactoredRun::select`] discards.

use pslice_syntax::Span;

use super::FactoredRun;
use super::memo::Name;
use super::symbolic::Symbolic;
use crate::fault::Stop;
use crate::network::Handle;
use crate::{Budget, Value};

/// A Boolean variable of the network, and the value that it must have.
#[derive(Clone)]
pub struct Condition {
    pub test: Handle,
    pub is_true: bool,
}

/// Conditions that must all hold. With none, the guard always holds.
pub type Guard = Vec<Condition>;

/// A guard, reduced to at most one condition.
pub enum Reduced {
    Always,
    Never,
    When(Condition),
}

impl Condition {
    pub fn holds_of(&self, value: &Value) -> bool {
        (*value == Value::Bool(true)) == self.is_true
    }
}

impl FactoredRun<'_, '_> {
    /// Reduces the current guard. Several conditions are replaced by a variable for all of them.
    pub(super) fn reduce_guard(&mut self, budget: &mut Budget) -> Result<Reduced, Stop> {
        let mut all = Reduced::Always;
        for next in std::mem::take(&mut self.guard) {
            all = match (self.reduce(next.clone()), all) {
                (Reduced::Never, _) => {
                    self.guard = vec![next];
                    return Ok(Reduced::Never);
                }
                (Reduced::Always, only) | (only, Reduced::Always) => only,
                (_, Reduced::Never) => Reduced::Never,
                (Reduced::When(one), Reduced::When(other)) => {
                    self.combine([one, other], true, budget)?
                }
            };
        }
        self.set_guard(&all, budget).map(|()| all)
    }

    fn reduce(&self, condition: Condition) -> Reduced {
        match self.only_value(&condition.test) {
            Some(only) if condition.holds_of(&only) => Reduced::Always,
            Some(_) => Reduced::Never,
            None => Reduced::When(condition),
        }
    }

    pub(super) fn set_guard(&mut self, guard: &Reduced, budget: &mut Budget) -> Result<(), Stop> {
        self.guard = match guard {
            Reduced::Always => Vec::new(),
            Reduced::When(condition) => vec![condition.clone()],
            Reduced::Never => vec![self.condition(Symbolic::FALSE, budget)?],
        };
        Ok(())
    }

    /// The condition that a Boolean is true.
    pub(super) fn condition(
        &mut self,
        truth: Symbolic,
        budget: &mut Budget,
    ) -> Result<Condition, Stop> {
        let test = match truth {
            Symbolic::Random(test) => test,
            known => {
                self.new_variable(vec![Value::Bool(known.is_same(&Symbolic::TRUE))], budget)?
            }
        };
        Ok(Condition { test, is_true: true })
    }

    /// The guard that holds where both conditions do, or where either does if `needs_both` is not
    /// set.
    pub(super) fn combine(
        &mut self,
        conditions: [Condition; 2],
        needs_both: bool,
        budget: &mut Budget,
    ) -> Result<Reduced, Stop> {
        let wanted = conditions.each_ref().map(|condition| Value::Bool(condition.is_true));
        let tests = conditions.map(|condition| Symbolic::Random(condition.test));
        let holds = self.apply_unguarded(None, tests.into(), budget, &|tests, _| {
            let [one, other] = [0, 1].map(|side| tests[side] == wanted[side]);
            Ok(Value::Bool(if needs_both { one && other } else { one || other }))
        })?;
        Ok(match holds {
            Symbolic::Random(test) => Reduced::When(Condition { test, is_true: true }),
            Symbolic::Constant(Value::Bool(true)) => Reduced::Always,
            _ => Reduced::Never,
        })
    }

    /// Whether the current guard is known to hold in no run.
    pub(super) fn is_unreached(&self) -> bool {
        let fails = |own: &Condition| matches!(self.reduce(own.clone()), Reduced::Never);
        self.network.is_empty() || self.guard.iter().any(fails)
    }

    /// Does `work`. `None` if it fails where the guard has no mass, since no run fails then.
    pub(super) fn ignoring_massless_failure<T>(
        &mut self,
        budget: &mut Budget,
        work: impl FnOnce(&mut Self, &mut Budget) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        match work(self, budget) {
            Err(Stop::Failure(_)) if !self.has_mass(budget)? => Ok(None),
            done => done.map(Some),
        }
    }

    /// Evaluates a value that only the runs in which `condition` holds need.
    pub(super) fn under(
        &mut self,
        condition: Condition,
        budget: &mut Budget,
        work: &mut dyn FnMut(&mut Self, &mut Budget) -> Result<Symbolic, Stop>,
    ) -> Result<Symbolic, Stop> {
        let outer = self.guard.clone();
        self.guard.push(condition);
        let value = self.ignoring_massless_failure(budget, work);
        self.guard = outer;
        Ok(value?.unwrap_or(Symbolic::FALSE))
    }

    /// Whether the current guard holds with positive mass.
    fn has_mass(&mut self, budget: &mut Budget) -> Result<bool, Stop> {
        let condition = match self.reduce_guard(budget)? {
            _ if self.network.is_empty() => return Ok(false),
            Reduced::Never => return Ok(false),
            Reduced::Always => None,
            Reduced::When(condition) => Some(condition),
        };
        let kept = Vec::from_iter(condition.iter().map(|own| own.test.variable()));
        let margin = self.network.marginal_outside(&[], &kept, budget)?;
        Ok(margin.rows.iter().any(|&(code, _)| {
            let holds = |own: &Condition| own.holds_of(&self.network.value(kept[0], code as u32));
            condition.as_ref().is_none_or(holds)
        }))
    }

    /// The value that is `then` where `condition` holds and `otherwise` elsewhere: SSA form's φ.
    /// Lists of one length are selected item by item.
    pub(super) fn select(
        &mut self,
        condition: &Condition,
        then: Symbolic,
        otherwise: Symbolic,
        budget: &mut Budget,
    ) -> Result<Symbolic, Stop> {
        budget.spend(2)?;
        match self.reduce(condition.clone()) {
            Reduced::Always => return Ok(then),
            Reduced::Never => return Ok(otherwise),
            Reduced::When(_) if then.is_same(&otherwise) => return Ok(then),
            Reduced::When(_) => {}
        }
        if let Some((brackets, _)) = then.shape().filter(|&own| Some(own) == otherwise.shape()) {
            let mut items = Vec::new();
            let [then, otherwise] = [then, otherwise].map(Symbolic::into_items);
            for (then, otherwise) in then.into_iter().zip(otherwise) {
                items.push(self.select(condition, then, otherwise, budget)?);
            }
            return Symbolic::sequence(brackets, items, Span::default(), budget);
        }
        let arguments = vec![Symbolic::Random(condition.test.clone()), then, otherwise];
        self.apply_unguarded(
            Some(Name::Select(condition.is_true)),
            arguments,
            budget,
            &|values, _| Ok(values[if condition.holds_of(&values[0]) { 1 } else { 2 }].clone()),
        )
    }
}
