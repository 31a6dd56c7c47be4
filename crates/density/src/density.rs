//! The density of a trace (Böck–Cito, Definition 2). The program runs with each draw taking the
//! trace's value at its address, and multiplies the densities of those values. An observe gives 1
//! or 0, and an address may be reached any number of times.

use pslice_cfg::{Cfg, NodeId, NodeSet, Restriction};
use pslice_eval::{Budget, Machine, Stop, Value};
use pslice_syntax::Diagnostic;

use crate::address::Statement;
use crate::provenance::Provenance;
use crate::store::Store;
use crate::{Address, Measure, Trace};

/// The budget steps that it costs to keep one [`DensityTerm`].
const TERM_STEPS: usize = 100;

/// The term that one execution of a sample statement or an observe contributes to the density.
#[derive(Clone, Debug)]
pub struct DensityTerm {
    pub node: NodeId,
    /// Where a draw took its value from. `None` for an observation.
    pub address: Option<Address>,
    pub log: f64,
}

/// Why a run does not reach End.
#[derive(Clone, Debug)]
pub enum Undefined {
    /// The trace has no value at the address that this node reads.
    Missing(NodeId, Address),
    Failure(Diagnostic),
    OutOfBudget,
}

/// The density of one trace, term by term, and how its run ended.
#[derive(Clone, Debug)]
pub struct Density {
    /// The terms in the order of the run, which goes on past a term of density 0.
    pub terms: Vec<DensityTerm>,
    /// The result of the run.
    pub ending: Result<Value, Undefined>,
}

impl Density {
    /// The logarithm of the density. A store of density 0 never fails, so a run that stops short
    /// after a term of density 0 has density 0.
    pub fn log(&self) -> Result<f64, &Undefined> {
        let total = self.terms.iter().fold(0.0, |total, term| total + term.log);
        match &self.ending {
            Err(undefined) if total > f64::NEG_INFINITY => Err(undefined),
            _ => Ok(total),
        }
    }

    /// The logarithm of the product of each node's terms, indexed by node. `None` for a node that
    /// gave no term.
    pub fn by_node(&self, cfg: &Cfg) -> Vec<Option<f64>> {
        let mut logs = vec![None; cfg.node_count()];
        for term in &self.terms {
            *logs[term.node.index()].get_or_insert(0.0) += term.log;
        }
        logs
    }
}

impl From<Stop> for Undefined {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Failure(failure) => Undefined::Failure(*failure),
            Stop::OutOfBudget => Undefined::OutOfBudget,
        }
    }
}

/// Computes the density of `trace`. `fill` may supply a value for an address that the trace lacks,
/// and that value is then added to the trace.
pub fn density(
    cfg: &Cfg,
    machine: &Machine,
    trace: &mut Trace,
    fill: &mut dyn FnMut(&Measure) -> Option<Value>,
    budget: &mut Budget,
) -> Density {
    Reading { cfg, trace, fill, only: None, terms: Vec::new() }.of(
        &cfg.reachable(),
        machine,
        budget,
    )
}

/// Evaluates the factor of `node` on its own, as the function that Böck–Cito's Theorems 1 and 2
/// promise. It runs only the nodes that their Algorithm 1 visits, and so reads the trace only at
/// the factor's addresses.
pub fn factor_alone(
    cfg: &Cfg,
    machine: &Machine,
    node: NodeId,
    trace: &Trace,
    budget: &mut Budget,
) -> Density {
    let needed = Provenance::new(cfg).needed_by(node, budget);
    let Some(needed) = needed else {
        return Density { terms: Vec::new(), ending: Err(Undefined::OutOfBudget) };
    };
    let (trace, fill) = (&mut trace.clone(), &mut |_: &Measure| None);
    let reading = Reading { cfg, trace, fill, only: Some(node), terms: Vec::new() };
    reading.of(&needed.into_iter().chain([node]).collect(), machine, budget)
}

/// A run that takes its draws from a trace and collects the terms of the density.
struct Reading<'a> {
    cfg: &'a Cfg,
    trace: &'a mut Trace,
    fill: &'a mut dyn FnMut(&Measure) -> Option<Value>,
    /// If set, only this node's terms are collected.
    only: Option<NodeId>,
    terms: Vec<DensityTerm>,
}

impl Reading<'_> {
    fn of(mut self, nodes: &NodeSet, machine: &Machine, budget: &mut Budget) -> Density {
        let ending = self.run(&Restriction::new(self.cfg, nodes), machine, budget);
        Density { terms: self.terms, ending }
    }

    fn run(
        &mut self,
        program: &Restriction,
        machine: &Machine,
        budget: &mut Budget,
    ) -> Result<Value, Undefined> {
        let mut store = Store::new(self.cfg, machine);
        let mut visits = vec![0; self.cfg.node_count()];
        let mut at = program.start();
        while at != program.end() {
            let node = program.node(at);
            let mut outcome = true;
            if let Some(statement) = Statement::of(&self.cfg[node]) {
                self.sample(node, statement, visits[node.index()], &mut store, budget)?;
                visits[node.index()] += 1;
            } else {
                outcome = store.execute(node, budget)?;
                if self.cfg[node].is_observe() {
                    let log = if outcome { 0.0 } else { f64::NEG_INFINITY };
                    self.terms.push(DensityTerm { node, address: None, log });
                }
            }
            let is_kept = self.terms.last().is_some_and(|term| term.node == node);
            if !budget.take(if is_kept { TERM_STEPS } else { 1 }) {
                return Err(Undefined::OutOfBudget);
            }
            at = program.successor(at, outcome);
        }
        Ok(if program.has_end() { store.result(budget)? } else { Value::Null })
    }

    fn sample(
        &mut self,
        node: NodeId,
        statement: Statement,
        earlier_visits: u32,
        store: &mut Store,
        budget: &mut Budget,
    ) -> Result<(), Undefined> {
        let address = match statement.address {
            Some(address) => Address::Named(store.address(node, address, budget)?),
            None => Address::Own(node, earlier_visits),
        };
        let measure = match self.only {
            Some(wanted) if wanted != node => None,
            _ => Some(store.measure(node, statement.distribution, budget)?),
        };
        let value = match statement.observed {
            Some(observed) => store.value(node, observed, budget)?,
            None => self
                .value_at(&address, measure.as_ref())
                .ok_or_else(|| Undefined::Missing(node, address.clone()))?,
        };
        if let Some(measure) = measure {
            let address = statement.observed.is_none().then_some(address);
            self.terms.push(DensityTerm { node, address, log: measure.log_density(&value) });
        }
        statement.target.into_iter().for_each(|target| store.set(target, value.clone()));
        Ok(())
    }

    fn value_at(&mut self, address: &Address, measure: Option<&Measure>) -> Option<Value> {
        if !self.trace.contains_key(address) {
            self.trace.insert(address.clone(), (self.fill)(measure?)?);
        }
        // A table may give `null`, which is then a value like any other.
        let is_absent = |value: &Value| {
            *value == Value::Null
                && measure.is_some_and(|measure| measure.log_density(value).is_infinite())
        };
        self.trace.get(address).filter(|value| !is_absent(value)).cloned()
    }
}
