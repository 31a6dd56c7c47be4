//! Runs the deterministic stretches of a program on one working store.

use pslice_cfg::{Cfg, Initial, Restriction, Visible};
use pslice_syntax::ast::DeclarationKind;
use pslice_syntax::{Diagnostic, VarId};

use crate::expression::constant;
use crate::fault::Stop;
use crate::{Budget, Interpreter, Value};

/// A program's initial values, and a working store to run it in. One machine serves many runs.
#[derive(Clone)]
pub struct Machine {
    initial: Vec<Value>,
    pub(crate) working: Interpreter,
}

impl Machine {
    /// Creates a machine for `cfg`. `inputs` override the default values that the program gives its
    /// inputs.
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

    /// Creates a machine for runs that read no input.
    pub fn without_inputs(cfg: &Cfg) -> Self {
        let initial = cfg.variables().ids().map(|variable| match cfg.initial(variable) {
            None | Some(Initial::Parameter) => Value::Unset,
            Some(Initial::Null) => Value::Null,
            Some(Initial::Declared(DeclarationKind::Bool, _)) => Value::Bool(false),
            Some(Initial::Declared(..)) => Value::Int(0),
        });
        let working = Interpreter::new(vec![Value::Unset; cfg.variables().count()]);
        Self { initial: initial.collect(), working }
    }

    /// The store at Start.
    pub fn start(&self) -> Interpreter {
        Interpreter::new(self.initial.clone())
    }

    pub(crate) fn initial(&self, variable: VarId) -> Value {
        self.initial[variable.index()].clone()
    }

    pub(crate) fn get(&self, variable: VarId) -> Value {
        self.working.get(variable)
    }

    /// Gives `variables` the values that they start with.
    pub(crate) fn reset(&mut self, variables: &[VarId]) {
        variables.iter().for_each(|&variable| self.set(variable, self.initial(variable)));
    }

    pub(crate) fn set(&mut self, variable: VarId, value: Value) {
        self.working.set(variable, value);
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

    /// Runs one node that is neither a draw nor End. Returns the next, or `None` if it rejects.
    pub(crate) fn execute(
        &mut self,
        program: &Restriction,
        at: Visible,
        budget: &mut Budget,
    ) -> Result<Option<Visible>, Stop> {
        let (cfg, node) = (program.cfg(), program.node(at));
        let outcome = self.working.execute(cfg, node, budget)?;
        Ok((outcome || !cfg[node].is_observe()).then(|| program.successor(at, outcome)))
    }
}
