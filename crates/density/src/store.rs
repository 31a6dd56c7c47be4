//! The evaluator's store, together with the graph whose nodes run on it.

use std::rc::Rc;

use pslice_cfg::{Cfg, NodeId};
use pslice_eval::{Budget, Interpreter, Machine, Measure, Stop, Value};
use pslice_syntax::VarId;
use pslice_syntax::ast::{Distribution, Expr};

pub(crate) struct Store<'cfg> {
    cfg: &'cfg Cfg,
    interpreter: Interpreter,
}

impl<'cfg> Store<'cfg> {
    pub fn new(cfg: &'cfg Cfg, machine: &Machine) -> Self {
        Self { cfg, interpreter: machine.start() }
    }

    pub fn get(&self, variable: VarId) -> &Value {
        &self.interpreter.store[variable.index()]
    }

    pub fn set(&mut self, variable: VarId, value: Value) {
        self.interpreter.set(variable, value);
    }

    pub fn value(&self, node: NodeId, part: &Expr, budget: &mut Budget) -> Result<Value, Stop> {
        self.interpreter.value(self.cfg, node, part, budget)
    }

    pub fn measure(
        &self,
        node: NodeId,
        of: &Distribution,
        budget: &mut Budget,
    ) -> Result<Measure, Stop> {
        self.interpreter.measure(self.cfg, node, of, budget)
    }

    pub fn address(
        &self,
        node: NodeId,
        part: &Expr,
        budget: &mut Budget,
    ) -> Result<Rc<String>, Stop> {
        match self.value(node, part, budget)? {
            Value::Text(name) => Ok(name),
            other => match other.address(part.span) {
                Ok(name) => Ok(Rc::new(name.into())),
                Err(failure) => Err(self.explain(node, failure)),
            },
        }
    }

    /// Runs a node other than a sample statement or End. Returns the value of its condition, or
    /// `true` if it has none.
    pub fn execute(&mut self, node: NodeId, budget: &mut Budget) -> Result<bool, Stop> {
        self.interpreter.execute(self.cfg, node, budget)
    }

    pub fn result(&self, budget: &mut Budget) -> Result<Value, Stop> {
        self.interpreter.result(self.cfg, budget)
    }

    /// Adds to a failure the values that its node reads.
    fn explain(&self, node: NodeId, failure: Stop) -> Stop {
        failure.in_store(self.cfg[node].uses(), self.cfg.variables(), |read| self.get(read).clone())
    }
}

/// Whether no program can tell two values apart. The test is quick, and may return `false` for
/// values that are the same.
pub(crate) fn is_same(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::Unset, Value::Unset) | (Value::Null, Value::Null) => true,
        (Value::Bool(one), Value::Bool(other)) => one == other,
        (Value::Int(one), Value::Int(other)) => one == other,
        (Value::Float(one), Value::Float(other)) => one.to_bits() == other.to_bits(),
        (Value::Big(one), Value::Big(other)) => one == other,
        (Value::Text(one), Value::Text(other)) => one == other,
        (Value::Object(one), Value::Object(other)) => Rc::ptr_eq(one, other),
        (Value::List(one), Value::List(other))
        | (Value::Tuple(one), Value::Tuple(other))
        | (Value::Column(one), Value::Column(other)) => Rc::ptr_eq(one, other),
        _ => false,
    }
}
