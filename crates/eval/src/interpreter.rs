//! One store, and what each node does to it.

use pslice_cfg::{Cfg, NodeId, NodeKind};
use pslice_syntax::VarId;
use pslice_syntax::ast::{Distribution, Expr};

use crate::expression::{Evaluator, assign};
use crate::fault::{Stop, failure};
use crate::objects::FIRST_FRESH;
use crate::{Budget, Measure, Value};

/// One store, on which nodes are executed. Values never change in place, so a clone is a snapshot,
/// objects included.
#[derive(Clone)]
pub struct Interpreter {
    /// The value of each variable.
    pub store: Vec<Value>,
    next_object: u64,
}

impl Interpreter {
    pub fn new(store: Vec<Value>) -> Self {
        Self { store, next_object: FIRST_FRESH }
    }

    #[inline]
    pub fn get(&self, variable: VarId) -> Value {
        self.store[variable.index()].clone()
    }

    #[inline]
    pub fn set(&mut self, variable: VarId, value: Value) {
        self.store[variable.index()] = value;
    }

    /// Works out an expression that is part of `node`.
    pub fn value(
        &self,
        cfg: &Cfg,
        node: NodeId,
        part: &Expr,
        budget: &mut Budget,
    ) -> Result<Value, Stop> {
        self.evaluate(cfg, node, budget, |evaluator| evaluator.value(part))
    }

    /// Evaluates the arguments of the distribution that `node` samples.
    pub fn measure(
        &self,
        cfg: &Cfg,
        node: NodeId,
        of: &Distribution,
        budget: &mut Budget,
    ) -> Result<Measure, Stop> {
        self.evaluate(cfg, node, budget, |evaluator| evaluator.measure(of))
    }

    /// Runs a node, and returns the value of its condition, or `true` if it has none. A draw, an
    /// observed sample and End are the caller's to run: here they do nothing.
    pub fn execute(&mut self, cfg: &Cfg, node: NodeId, budget: &mut Budget) -> Result<bool, Stop> {
        budget.spend(1)?;
        match &cfg[node].kind {
            NodeKind::Assign { targets, value, .. } => {
                let result = self.value(cfg, node, value, budget)?;
                assign(targets, result, value.span, |target, part| self.set(target, part))?;
            }
            NodeKind::Observe(condition) | NodeKind::Branch(condition) => {
                return self.evaluate(cfg, node, budget, |evaluator| evaluator.truth(condition));
            }
            NodeKind::New(new) => {
                self.next_object += 1;
                let object =
                    self.evaluate(cfg, node, budget, |e| e.create(new, self.next_object))?;
                self.set(new.target, object);
            }
            NodeKind::Update(update) => {
                let column =
                    self.evaluate(cfg, node, budget, |evaluator| evaluator.update(update))?;
                self.set(update.field, column);
            }
            NodeKind::Call(_) => {
                return Err(failure(cfg[node].span, "this call is not followed here"));
            }
            NodeKind::Draw { .. }
            | NodeKind::Observed(_)
            | NodeKind::End(_)
            | NodeKind::Skip
            | NodeKind::Forever => {}
        }
        Ok(true)
    }

    /// What End returns from this store. Its objects are [`ObjectGraph`](crate::ObjectGraph)s.
    pub fn result(&self, cfg: &Cfg, budget: &mut Budget) -> Result<Value, Stop> {
        self.evaluate(cfg, cfg.end(), budget, |evaluator| evaluator.result(cfg))
    }

    /// Evaluates part of `node`.
    pub(crate) fn evaluate<T>(
        &self,
        cfg: &Cfg,
        node: NodeId,
        budget: &mut Budget,
        part: impl FnOnce(&mut Evaluator) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        evaluate_at(cfg, node, &|variable| self.get(variable), budget, part)
    }
}

impl Evaluator<'_, '_> {
    pub fn result(&mut self, cfg: &Cfg) -> Result<Value, Stop> {
        let NodeKind::End(value) = &cfg[cfg.end()].kind else { return Ok(Value::Null) };
        let value = self.value(value)?;
        self.outcome(&value, cfg.variables())
    }
}

/// Evaluates part of `node`, and adds to any failure the values that the node reads.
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
