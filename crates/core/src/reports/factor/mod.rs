//! The factors of a program's density, its network, and their values on a trace.

mod reading;
mod view;

use std::collections::{BTreeMap, BTreeSet};

use pslice_cfg::{Cfg, Initial, NodeId, NodeKind};
use pslice_density::{Factorisation, OwnNames, unroll};
use pslice_draw::decimal::from_log;
use pslice_eval::{Budget, Machine, Value};
use pslice_syntax::{VarId, print};
use serde::{Deserialize, Serialize};

use crate::Fault;
use crate::program::LoadedProgram;
use reading::ScoredTrace;
pub(crate) use view::factor_view;
pub use view::{FactorView, Row, Vertex};

/// Where the factors join more pairs of addresses, the network's edges are not listed.
const MAX_PAIRS: u64 = 500_000;

const DIGITS: usize = 4;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct FactorOptions {
    /// Writes out the loops of a fixed count first.
    pub unroll: bool,
    /// Values for addresses, both in the language's spelling.
    pub trace: BTreeMap<String, String>,
    /// The seed for drawing a trace, which supplies the values that `trace` does not.
    pub seed: Option<u64>,
}

/// The report of `factor`: the factors of the density, their network, and any values on a trace.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Factors {
    pub network: Network,
    pub factors: Vec<Factor>,
    /// The network's edges, which in a Bayesian network go from parent to child. `None` if they are
    /// too many to list.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edges: Option<Vec<[String; 2]>>,
    /// A sentence on why the network is Bayesian or Markov.
    pub note: String,
    #[serde(flatten)]
    pub on_trace: Option<OnTrace>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Network {
    Bayesian,
    Markov,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Factor {
    pub line: u32,
    pub text: String,
    /// The address expression, or the name of a draw's own address. An observe has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub address: Option<String>,
    /// The lines of the sample statements in its provenance.
    pub depends_on: Vec<u32>,
    /// All the addresses that it is a function of.
    pub addresses: Vec<String>,
    /// The factor's value on the trace. It is known if the run reaches End, or if the factor is 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
}

/// The program's density on one trace.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct OnTrace {
    /// The addresses that the run reads, in its order, each with its value.
    pub trace: Vec<[String; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub density: Option<String>,
    /// The logarithm of the density, if the density is above 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub log_density: Option<f64>,
    /// Why there is no density.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub undefined: Option<String>,
    /// The addresses that were given a value, and that the run does not read.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unused: Vec<String>,
}

/// A factorised graph, which is the program's own or an unrolled one, with its factors.
struct FactoredGraph<'a> {
    program: &'a LoadedProgram,
    cfg: &'a Cfg,
    names: OwnNames,
    factorisation: Factorisation,
    /// For an unrolled graph, maps the span of each draw and observe to the node that it copies in
    /// the program's own graph.
    origins: Option<BTreeMap<(u32, u32), NodeId>>,
    /// Whether the loops were asked to be unrolled.
    is_unrolled: bool,
}

pub(crate) fn factor(program: &LoadedProgram, options: &FactorOptions) -> Result<Factors, Fault> {
    if !program.settings.inputs.is_empty() {
        // Only unrolling and traces need the inputs, but a wrong one is a fault all the same.
        program.machine()?;
    }
    let unrolled = if options.unroll { unrolled(program)? } else { None };
    let subject = FactoredGraph::new(program, unrolled.as_ref(), options.unroll)?;
    let has_trace = options.seed.is_some() || !options.trace.is_empty();
    let reading = has_trace.then(|| subject.read(options)).transpose()?;
    if let Some(fault) = reading.as_ref().and_then(|reading| reading.fault.clone()) {
        return Err(fault);
    }
    let factor = |factor| subject.factor(factor, reading.as_ref());
    let variables = subject.factorisation.variables.iter().map(|variable| variable.name.clone());
    let observes =
        subject.observes().map(|observe| format!("observe on line {}", subject.line(observe.node)));
    let names: Vec<_> = variables.chain(observes).collect();
    let name = |vertex: usize| names[vertex].clone();
    Ok(Factors {
        network: if subject.factorisation.is_bayesian {
            Network::Bayesian
        } else {
            Network::Markov
        },
        factors: subject.factorisation.factors.iter().map(factor).collect(),
        edges: subject
            .edges()
            .map(|edges| edges.into_iter().map(|(from, to)| [name(from), name(to)]).collect()),
        note: subject.note(),
        on_trace: reading.as_ref().map(|reading| subject.on_trace(reading)),
    })
}

/// The values that variables have at Start.
fn starting_values(program: &LoadedProgram) -> Result<Vec<(VarId, Value)>, Fault> {
    let start = program.machine()?.start();
    let is_declared =
        |&variable: &VarId| matches!(program.cfg().initial(variable), Some(Initial::Declared(..)));
    let declared = program.cfg().variables().ids().filter(is_declared);
    Ok(declared.map(|variable| (variable, start.get(variable))).collect())
}

/// The program's graph with its loops of a fixed count unrolled. `None` if it has no such loop.
fn unrolled(program: &LoadedProgram) -> Result<Option<Cfg>, Fault> {
    let tree = program.flat_tree();
    let body = unroll(&tree.body.statements, &starting_values(program)?);
    body.map(|body| Cfg::new(&body, &tree.variables, None).map_err(|fault| program.fault(fault)))
        .transpose()
}

impl<'a> FactoredGraph<'a> {
    fn new(
        program: &'a LoadedProgram,
        unrolled: Option<&'a Cfg>,
        is_unrolled: bool,
    ) -> Result<Self, Fault> {
        let cfg = unrolled.unwrap_or_else(|| program.cfg());
        let factorisation = Factorisation::new(cfg, &mut Budget::new(program.budget()))
            .ok_or_else(|| {
                Fault::new("the factors have too many dependences to list").hint(if is_unrolled {
                    "leave the loops rolled"
                } else {
                    "use a loop for what repeats"
                })
            })?;
        let origin = |node| ((program.cfg()[node].span.start, program.cfg()[node].span.end), node);
        let is_factor = |&node: &NodeId| {
            matches!(program.cfg()[node].kind, NodeKind::Draw { .. })
                || program.cfg()[node].is_observe()
        };
        let origins =
            unrolled.map(|_| program.cfg().nodes().filter(is_factor).map(origin).collect());
        Ok(Self { program, cfg, names: OwnNames::new(cfg), factorisation, origins, is_unrolled })
    }

    fn machine(&self) -> Result<Machine, Fault> {
        Machine::new(self.cfg, &starting_values(self.program)?)
            .map_err(|fault| self.program.fault(fault))
    }

    fn origin(&self, node: NodeId) -> NodeId {
        let (Some(origins), span) = (&self.origins, self.cfg[node].span) else { return node };
        origins.get(&(span.start, span.end)).copied().unwrap_or(self.program.cfg().end())
    }

    fn line(&self, node: NodeId) -> u32 {
        self.program.line(self.origin(node))
    }

    fn factor(&self, factor: &pslice_density::Factor, reading: Option<&ScoredTrace>) -> Factor {
        let (node, variables) = (factor.node, &self.factorisation.variables);
        let spelt = |address| print::expression(address, self.cfg.variables().as_written());
        let lines: BTreeSet<_> = factor.provenance.iter().map(|&other| self.line(other)).collect();
        Factor {
            line: self.line(node),
            text: self.cfg.text(node),
            address: match &self.cfg[node].kind {
                NodeKind::Draw { address: Some(address), .. } => Some(spelt(address)),
                NodeKind::Draw { .. } => Some(self.names.of(node).into()),
                NodeKind::Observed(observation) => observation.address.as_ref().map(spelt),
                _ => None,
            },
            depends_on: lines.into_iter().collect(),
            addresses: factor
                .scope
                .iter()
                .map(|&variable| variables[variable].name.clone())
                .collect(),
            value: reading
                .and_then(|reading| reading.factor(node))
                .map(|log| from_log(log, DIGITS)),
        }
    }

    /// The factors of the observes that are vertices of the network, numbered after the variables.
    /// Only a Bayesian network has any: there each is a child that is seen to be true.
    fn observes(&self) -> impl Iterator<Item = &pslice_density::Factor> {
        let factors = self.factorisation.factors.iter();
        factors.filter(|factor| self.factorisation.is_bayesian && factor.own.is_empty())
    }

    /// The network's edges, as sorted pairs of vertex indices. An edge of a Markov network starts
    /// at the earlier vertex. `None` if they are too many.
    fn edges(&self) -> Option<Vec<(usize, usize)>> {
        let Factorisation { factors, variables, is_bayesian } = &self.factorisation;
        let scopes = factors
            .iter()
            .map(|factor| (&factor.scope, if *is_bayesian { &factor.own } else { &factor.scope }));
        let scopes: BTreeSet<_> = scopes.collect();
        if scopes.iter().map(|(from, to)| from.len() as u64 * to.len() as u64).sum::<u64>()
            > MAX_PAIRS
        {
            return None;
        }
        let pairs = scopes.into_iter().flat_map(|(from, to)| {
            from.iter().flat_map(|&from| to.iter().map(move |&to| (from, to)))
        });
        let mut edges: BTreeSet<_> =
            pairs.filter(|(from, to)| from < to || *is_bayesian && from != to).collect();
        for (observe, vertex) in self.observes().zip(variables.len()..) {
            edges.extend(observe.scope.iter().map(|&from| (from, vertex)));
        }
        Some(edges.into_iter().collect())
    }

    fn note(&self) -> String {
        let cause = match (self.cfg.has_cycle(), self.is_unrolled) {
            _ if self.factorisation.is_bayesian => {
                let observes = self
                    .observes()
                    .next()
                    .map_or("", |_| " An observe is a child that is seen to be true.");
                return format!(
                    "A Bayesian network: there is no loop, and each draw has one address of its own.{observes}"
                );
            }
            _ if !self.program.is_inlined() => "its calls are recursive, or too many to inline",
            (true, true) => "a loop has no fixed count or holds a jump, or is too long to unroll",
            (true, false) => "the program has a loop",
            (false, _) => "some address is computed, or belongs to several statements",
        };
        format!("A Markov network, since {cause}. Addresses are joined where they share a factor.")
    }
}
