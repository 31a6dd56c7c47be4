//! Runs the deterministic stretches of a program on one working store.

use pslice_cfg::{Cfg, Initial, NodeId, NodeKind, Restriction, Visible};
use pslice_syntax::ast::DeclarationKind;
use pslice_syntax::{Diagnostic, VarId};

use crate::expression::{Evaluator, assign, constant};
use crate::fault::Stop;
use crate::{Budget, Value};

/// The values that a program starts with, and room to run it. One machine serves many runs.
pub struct Machine {
    initial: Vec<Value>,
    store: Vec<Value>,
}

impl Machine {
    /// `inputs` take the place of the values that the program gives its inputs.
    pub fn new(cfg: &Cfg, inputs: &[(VarId, Value)]) -> Result<Self, Diagnostic> {
        let mut machine = Self::without_inputs(cfg);
        for variable in cfg.variables().ids() {
            let given = inputs.iter().rfind(|(input, _)| *input == variable);
            machine.initial[variable.index()] = match (given, cfg.initial(variable)) {
                (Some((_, value)), _) => value.clone(),
                (None, Some(Initial::Declared(DeclarationKind::Input(Some(value)), _))) => {
                    constant(value)?
                }
                _ => continue,
            };
        }
        Ok(machine)
    }

    /// For runs that read no input.
    pub fn without_inputs(cfg: &Cfg) -> Self {
        let initial = cfg.variables().ids().map(|variable| match cfg.initial(variable) {
            None => Value::Unset,
            Some(Initial::Null) => Value::Null,
            Some(Initial::Declared(DeclarationKind::Bool, _)) => Value::Bool(false),
            Some(Initial::Declared(..)) => Value::Int(0),
        });
        Self { initial: initial.collect(), store: vec![Value::Unset; cfg.variables().count()] }
    }

    pub(crate) fn initial(&self, variable: VarId) -> Value {
        self.initial[variable.index()].clone()
    }

    pub(crate) fn get(&self, variable: VarId) -> Value {
        self.store[variable.index()].clone()
    }

    /// Gives `variables` the values that they start with.
    pub(crate) fn reset(&mut self, variables: &[VarId]) {
        variables.iter().for_each(|&variable| self.set(variable, self.initial(variable)));
    }

    pub(crate) fn set(&mut self, variable: VarId, value: Value) {
        self.store[variable.index()] = value;
    }

    pub(crate) fn load(&mut self, variables: &[VarId], values: &[Value]) {
        variables
            .iter()
            .zip(values)
            .for_each(|(&variable, value)| self.set(variable, value.clone()));
    }

    pub(crate) fn save(&self, variables: &[VarId]) -> impl Iterator<Item = Value> {
        variables.iter().map(|&variable| self.get(variable))
    }

    /// Evaluates part of `node` in the working store.
    pub(crate) fn evaluate<T>(
        &self,
        cfg: &Cfg,
        node: NodeId,
        budget: &mut Budget,
        part: impl FnOnce(&mut Evaluator) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        evaluate_at(cfg, node, &|variable| self.get(variable), budget, part)
    }

    /// Runs one node that is neither a draw nor End. Returns the next, or `None` if it rejects.
    pub(crate) fn execute(
        &mut self,
        program: &Restriction,
        at: Visible,
        budget: &mut Budget,
    ) -> Result<Option<Visible>, Stop> {
        budget.spend(1)?;
        let (cfg, node) = (program.cfg(), program.node(at));
        let mut outcome = true;
        match &cfg[node].kind {
            NodeKind::Assign { targets, value } => {
                let result =
                    self.evaluate(cfg, node, budget, |evaluator| evaluator.value(value))?;
                assign(targets, result, value.span, |target, part| self.set(target, part))?;
            }
            NodeKind::Observe(condition) | NodeKind::Branch(condition) => {
                outcome =
                    self.evaluate(cfg, node, budget, |evaluator| evaluator.truth(condition))?;
            }
            _ => {}
        }
        Ok((outcome || !cfg[node].is_observe()).then(|| program.successor(at, outcome)))
    }
}

/// Evaluates part of `node`, and has a failure name the store that causes it.
pub fn evaluate_at<T>(
    cfg: &Cfg,
    node: NodeId,
    read: &dyn Fn(VarId) -> Value,
    budget: &mut Budget,
    part: impl FnOnce(&mut Evaluator) -> Result<T, Stop>,
) -> Result<T, Stop> {
    part(&mut Evaluator { read, budget })
        .map_err(|stop| stop.in_store(cfg[node].uses(), cfg.variables(), read))
}
