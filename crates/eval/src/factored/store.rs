//! The symbolic store. Constants are in the machine's working store, so that a node which reads
//! only constants is simply run.

use pslice_cfg::Visible;
use pslice_syntax::VarId;

use super::FactoredRun;
use super::symbolic::Symbolic;
use crate::fault::Stop;
use crate::network::{Handle, Variable};
use crate::sorting::sorted;
use crate::{Budget, Value};

impl FactoredRun<'_, '_> {
    /// Whether `variable` may differ between runs. One that has a single possible value left is
    /// turned into a constant here.
    pub(super) fn is_random(&mut self, variable: VarId) -> bool {
        let Some(own) = self.random.get(&variable) else { return false };
        let Symbolic::Random(handle) = own else { return true };
        let Some(only) = self.only_value(handle) else { return true };
        self.set(variable, Symbolic::Constant(only));
        false
    }

    pub(super) fn is_sequence(&self, variable: VarId) -> bool {
        matches!(self.random.get(&variable), Some(Symbolic::Sequence(_)))
    }

    /// The value of a variable of the network, if only one is possible.
    pub(super) fn only_value(&self, handle: &Handle) -> Option<Value> {
        let [only] = *self.network.possible(handle.variable()) else { return None };
        Some(self.network.value(handle.variable(), only))
    }

    pub(super) fn get(&mut self, variable: VarId) -> Symbolic {
        if self.is_random(variable) {
            return self.random[&variable].clone();
        }
        Symbolic::Constant(self.runner.machine.get(variable).or_zero())
    }

    pub(super) fn set(&mut self, variable: VarId, value: Symbolic) {
        if let Symbolic::Constant(value) = value {
            self.runner.machine.set(variable, value);
            self.forget(variable);
        } else {
            self.random.insert(variable, value);
        }
    }

    /// Sets a variable as a node of the program does, which also names the network's variables.
    pub(super) fn assign(&mut self, variable: VarId, value: Symbolic) {
        if !self.runner.program.cfg().variables().is_temporary(variable) {
            let names = &mut self.names;
            value.each_handle(&mut |own| names[own.variable().id as usize] = Some(variable));
        }
        self.set(variable, value);
    }

    pub(super) fn forget(&mut self, variable: VarId) {
        self.random.remove(&variable);
    }

    /// Forgets those of `variables` that are not live once control has gone from one node to
    /// another.
    pub(super) fn forget_dead(
        &mut self,
        variables: &[VarId],
        [from, to]: [Visible; 2],
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let live = self.liveness.on_arrival(from, to);
        let dead = variables.iter().filter(|variable| live.binary_search(variable).is_err());
        dead.for_each(|&variable| self.forget(variable));
        budget.spend(variables.len() as u64)
    }

    /// The variables of the network that `values` hold, sorted, except those with one value left.
    pub(super) fn random_among<'v>(
        &self,
        values: impl IntoIterator<Item = &'v Symbolic>,
    ) -> Vec<Variable> {
        let mut found = Vec::new();
        for value in values {
            value.each_handle(&mut |handle| found.push(handle.variable()));
        }
        found.retain(|&variable| self.network.possible(variable).len() != 1);
        sorted(found, |variable| variable.id)
    }

    /// Whether one table over the random parts of `values` is affordable: they have at most
    /// `most_rows` combinations, or are in one factor already.
    pub(super) fn is_narrow<'v>(
        &self,
        values: impl IntoIterator<Item = &'v Symbolic>,
        most_rows: usize,
    ) -> bool {
        let inputs = self.random_among(values);
        inputs.len() < 2
            || self.network.count_combinations(&inputs) <= most_rows
            || self.network.are_joined(&inputs)
    }

    /// What is known of the variables that are live at `at`: their constant parts, with `Unset` for
    /// the random ones.
    pub(super) fn constants(
        &mut self,
        at: Visible,
        budget: &mut Budget,
    ) -> Result<Vec<Value>, Stop> {
        let live = &self.liveness.by_node()[at.index()];
        let mut waiting: Vec<_> = live.iter().map(|&variable| self.get(variable)).collect();
        budget.spend(4 + waiting.iter().map(|value| value.size() as u64).sum::<u64>())?;
        let mut found = Vec::new();
        while let Some(value) = waiting.pop() {
            found.push(value.constant().cloned().unwrap_or_default());
            if let Symbolic::Sequence(sequence) = value {
                waiting.extend(sequence.items.iter().cloned());
            }
        }
        Ok(found)
    }
}
