//! The density of a trace that the user gives, or draws and then edits.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use pslice_cfg::NodeId;
use pslice_density::limits::MAX_RUN_STEPS;
use pslice_density::{Address, Density, Measure, Trace, Undefined, density, generator};
use pslice_draw::decimal::from_log;
use pslice_eval::{Budget, Machine, Value, constant};
use pslice_syntax::{Diagnostic, Span, excerpt, parse_constant};

use super::{DIGITS, FactorOptions, FactoredGraph, OnTrace};
use crate::Fault;

/// How many traces are drawn in the hope of one with a density above 0.
const MOST_DRAWN: u64 = 200;

/// How far rounding a drawn value may move its log-density.
const ROUNDING: f64 = 0.02;

/// A trace, with the density and the factors that the program gives it.
pub(super) struct ScoredTrace {
    trace: Trace,
    density: Density,
    /// The logarithm of each node's factor on the trace, indexed by node.
    logs: Vec<Option<f64>>,
    /// The density and the log factors of the drawn trace, before the user's edits.
    drawn: Option<(Density, Vec<Option<f64>>)>,
    /// The values that were given, as they were typed.
    given: BTreeMap<Address, String>,
    /// The fault in a given value, if one cannot be used.
    pub fault: Option<Fault>,
}

impl ScoredTrace {
    /// The logarithm of a node's factor. A statement that the run does not reach has the factor 1.
    /// `None` if the run stops short, unless the factor is 0.
    pub fn factor(&self, node: NodeId) -> Option<f64> {
        let log = self.logs[node.index()].unwrap_or(0.0);
        (self.density.ending.is_ok() || log == f64::NEG_INFINITY).then_some(log)
    }

    /// The logarithm of a node's factor on the drawn trace, if the edits have changed it.
    pub fn before(&self, node: NodeId) -> Option<f64> {
        let (_, logs) = self.drawn.as_ref().filter(|(drawn, _)| drawn.ending.is_ok())?;
        let (before, now) = (logs[node.index()].unwrap_or(0.0), self.factor(node)?);
        (before != now).then_some(before)
    }

    /// The addresses that the run reads, with their nodes. If the run stops short and `are_kept` is
    /// set, any address that it found missing follows, and then those of the drawn run.
    pub fn addresses(&self, are_kept: bool) -> Vec<(NodeId, &Address)> {
        let missing = match &self.density.ending {
            Err(Undefined::Missing(node, address)) if are_kept => Some((*node, address)),
            _ => None,
        };
        let drawn = self.drawn.iter().filter(|_| are_kept && self.density.ending.is_err());
        let all =
            reads(&self.density).chain(missing).chain(drawn.flat_map(|(drawn, _)| reads(drawn)));
        let mut seen = BTreeSet::new();
        all.filter(|(_, address)| seen.insert(*address)).collect()
    }

    pub fn is_given(&self, address: &Address) -> bool {
        self.given.contains_key(address)
    }

    pub fn text(&self, address: &Address) -> String {
        let drawn = || self.trace.get(address).map(Value::to_string);
        self.given.get(address).cloned().or_else(drawn).unwrap_or_default()
    }
}

fn reads(density: &Density) -> impl Iterator<Item = (NodeId, &Address)> {
    density.terms.iter().filter_map(|term| Some((term.node, term.address.as_ref()?)))
}

impl FactoredGraph<'_> {
    pub(super) fn read(&self, options: &FactorOptions) -> Result<ScoredTrace, Fault> {
        let machine = self.machine()?;
        let (mut trace, drawn) = match options.seed.map(|seed| self.draw(&machine, seed)) {
            Some((trace, drawn)) => (trace, Some(drawn)),
            None => (Trace::new(), None),
        };
        let (mut given, mut fault) = (BTreeMap::new(), None);
        for (spelling, text) in &options.trace {
            let address = self.address(spelling.trim());
            let value = if text.trim().is_empty() { Ok(Value::Null) } else { value(text) };
            if let Err(Diagnostic { message, .. }) = &value {
                let message =
                    format!("the value for {} cannot be used: {message}", excerpt(spelling));
                fault = Some(Fault::in_settings(message));
            }
            trace.insert(address.clone(), value.unwrap_or(Value::Null));
            given.insert(address, text.clone());
        }
        let mut random = options.seed.map(|seed| generator(seed, MOST_DRAWN));
        let fill = &mut |measure: &Measure| Some(rounded(measure, measure.draw(random.as_mut()?)));
        let density =
            density(self.cfg, &machine, &mut trace, fill, &mut Budget::new(MAX_RUN_STEPS));
        let drawn = drawn.map(|drawn| {
            let logs = drawn.by_node(self.cfg);
            (drawn, logs)
        });
        Ok(ScoredTrace { trace, logs: density.by_node(self.cfg), density, drawn, given, fault })
    }

    /// Draws a trace from the prior. Tries again, within limits, until its density is above 0.
    fn draw(&self, machine: &Machine, seed: u64) -> (Trace, Density) {
        let (budget, mut stream) = (&mut Budget::new(MAX_RUN_STEPS), 0);
        loop {
            let (mut trace, mut random) = (Trace::new(), generator(seed, stream));
            let fill = &mut |measure: &Measure| Some(rounded(measure, measure.draw(&mut random)));
            // A run that never ends must leave steps for others.
            let steps = budget.left() / 2;
            let found = budget
                .at_most(steps, |budget| density(self.cfg, machine, &mut trace, fill, budget));
            stream += 1;
            let is_positive = found.log().is_ok_and(f64::is_finite);
            if is_positive || stream == MOST_DRAWN || budget.left() < MAX_RUN_STEPS / 16 {
                return (trace, found);
            }
        }
    }

    /// Parses an address that the user typed. A name without quotes is a draw's own address if
    /// there is such a draw, and otherwise an address that the program spells out.
    fn address(&self, spelling: &str) -> Address {
        match value(spelling) {
            Ok(Value::Text(name)) if spelling.starts_with(['"', '\'']) => Address::Named(name),
            _ => self
                .names
                .find(spelling)
                .unwrap_or_else(|| Address::Named(Rc::new(spelling.into()))),
        }
    }

    pub(super) fn on_trace(&self, reading: &ScoredTrace) -> OnTrace {
        let (read, log) = (reading.addresses(false), reading.density.log());
        let entry =
            |&(_, address): &(_, &Address)| [self.names.spell(address), reading.text(address)];
        let is_read: BTreeSet<_> = read.iter().map(|&(_, address)| address).collect();
        let is_unused =
            |address: &&Address| reading.density.ending.is_ok() && !is_read.contains(address);
        OnTrace {
            trace: read.iter().map(entry).collect(),
            density: log.ok().map(|log| from_log(log, DIGITS)),
            log_density: log.ok().filter(|log| log.is_finite()),
            undefined: log.err().map(|undefined| self.why(undefined)),
            unused: reading
                .given
                .keys()
                .filter(is_unused)
                .map(|address| self.names.spell(address))
                .collect(),
        }
    }

    fn why(&self, undefined: &Undefined) -> String {
        match undefined {
            Undefined::Missing(node, address) => format!(
                "line {} reads the address {}, and the trace has no value there",
                self.line(*node),
                excerpt(&self.names.spell(address))
            ),
            Undefined::Failure(failure) => {
                let Fault { line, message, .. } = self.program.fault(failure.clone());
                format!("the run fails on line {line}: {message}")
            }
            Undefined::OutOfBudget => "the run does not end within the limit on its steps".into(),
        }
    }
}

fn value(text: &str) -> Result<Value, Diagnostic> {
    constant(&parse_constant(text)?)
}

/// Rounds a drawn value to few enough digits to read and edit, if that hardly changes its density.
fn rounded(measure: &Measure, value: Value) -> Value {
    let to_places = |places: i32| {
        let round = |number: f64| (number * 10f64.powi(places)).round() / 10f64.powi(places) + 0.0;
        match &value {
            Value::Float(number) => {
                Some(round(*number)).filter(|x| x.is_finite()).map(Value::Float)
            }
            Value::List(shares) if measure.is_on_simplex() => {
                let shares = shares.values.iter().skip(1).filter_map(Value::to_float).map(round);
                let first = round(1.0 - shares.clone().sum::<f64>());
                Value::list(
                    [first].into_iter().chain(shares).map(Value::Float).collect(),
                    Span::default(),
                )
                .ok()
            }
            _ => None,
        }
    };
    let is_close =
        |near: &Value| (measure.log_density(near) - measure.log_density(&value)).abs() < ROUNDING;
    (2..10).filter_map(to_places).find(is_close).unwrap_or(value)
}
