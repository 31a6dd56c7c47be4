//! The messages that the page and the npm package exchange with the engine.

use serde::{Deserialize, Serialize};

use crate::algorithm::Algorithm;
use crate::check::{Check, Painting};
use crate::compare::MethodComparison;
use crate::contexts::Contexts;
use crate::factor::{FactorOptions, FactorView, Factors};
use crate::import::{Imported, import};
use crate::picture::{GraphFormat, Picture};
use crate::properties::{Agreements, dependences};
use crate::result::ResultTable;
use crate::rewrites::Rewrites;
use crate::run::Run;
use crate::sample::{Estimate, EstimateOptions, Sample, SampleOptions};
use crate::slice::Slice;
use crate::stages::Stages;
use crate::trace::{Trace, TraceOptions};
use crate::{Analysis, Fault, Method, Settings};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Request {
    pub source: String,
    #[serde(default)]
    pub settings: Settings,
    pub task: Task,
}

/// The report that a [`Request`] asks for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Task {
    Slice,
    Run,
    /// The graph as a drawing. One too large to draw is folded, except around the node `open`.
    Picture {
        open: Option<u32>,
        /// The titles of the procedures that are to be folded in any case.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        folded: Vec<String>,
    },
    /// The original's result beside those of its slices, or of the painted Q.
    Result {
        painting: Option<Painting>,
    },
    Check(Painting),
    Trace(TraceOptions),
    Algorithm,
    Graph(GraphFormat),
    /// The abstract slice's agreement and rule at each node.
    Properties,
    /// What a property of an expression depends on: the expression, the property, and a condition.
    Dependences([String; 3]),
    /// Another tool's file as a program of ours.
    Import,
    /// SLI's stages and dependence graph.
    Stages,
    /// What simplifying changes.
    Rewrites,
    /// All the methods side by side.
    Compare,
    Factor(FactorOptions),
    Sample(SampleOptions),
    /// The factors as the page shows them.
    Factors(FactorOptions),
    /// One round of an estimate, as the page shows it.
    Estimate(EstimateOptions),
    /// The slice in one calling context: the numbers of some calls, the outermost first.
    Contexts(Vec<u32>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Reply {
    Slice(Slice),
    Run(Run),
    Picture(Picture),
    Result(ResultTable),
    Check(Check),
    Trace(Trace),
    Algorithm(Algorithm),
    Graph(String),
    Import(Imported),
    Stages(Box<Stages>),
    Rewrites(Rewrites),
    Compare(MethodComparison),
    Factors(Box<FactorView>),
    Estimate(Box<Estimate>),
    Contexts(Contexts),
    Properties(Agreements),
    Dependences(Vec<String>),
    Errors(Vec<Fault>),
    /// The report of `factor`. The page reads neither this nor `Sample`, which are for the npm
    /// package.
    #[serde(skip_deserializing)]
    Factor(Box<Factors>),
    #[serde(skip_deserializing)]
    Sample(Box<Sample>),
}

/// Answers requests. It keeps the last program, so that the next request about it need not parse
/// it, prove its loops or repeat a finished evaluation.
#[derive(Default)]
pub struct Engine {
    last: Option<Analysis>,
}

impl Engine {
    pub fn answer(&mut self, request: &Request) -> Reply {
        self.reply(request).unwrap_or_else(|fault| Reply::Errors(vec![fault]))
    }

    /// Answers a request that is in JSON, with a reply in JSON.
    pub fn answer_json(&mut self, request: &str) -> String {
        let reply = match serde_json::from_str(request) {
            Ok(request) => self.answer(&request),
            Err(error) => Reply::Errors(vec![Fault::in_settings(format!(
                "the request is not valid: {error}"
            ))]),
        };
        serde_json::to_string(&reply).unwrap_or_default()
    }

    fn reply(&mut self, Request { source, settings, task }: &Request) -> Result<Reply, Fault> {
        // Some tasks choose their own methods, so for them a method that does not apply is no
        // fault.
        let any_method = &Settings {
            method: Method::Pair,
            properties: Vec::new(),
            assume: Vec::new(),
            ..settings.clone()
        };
        Ok(match task {
            Task::Slice => Reply::Slice(self.read(source, settings)?.slice()),
            Task::Run => Reply::Run(self.read(source, settings)?.run(&mut |_| {})?),
            Task::Picture { open, folded } => {
                Reply::Picture(self.read(source, settings)?.folded_picture(*open, folded))
            }
            Task::Result { painting } => {
                Reply::Result(self.read(source, settings)?.result(painting.as_ref())?)
            }
            Task::Check(painting) => Reply::Check(self.read(source, settings)?.check(painting)?),
            Task::Trace(options) => Reply::Trace(self.read(source, settings)?.trace(options)?),
            Task::Algorithm => Reply::Algorithm(self.read(source, settings)?.algorithm()),
            Task::Graph(format) => Reply::Graph(self.read(source, settings)?.graph(*format)),
            Task::Contexts(calls) => Reply::Contexts(self.read(source, settings)?.contexts(calls)),
            Task::Properties => Reply::Properties(self.read(source, settings)?.agreements()?.1),
            Task::Dependences([expression, property, given]) => {
                Reply::Dependences(dependences(expression, property, given)?)
            }
            Task::Import => Reply::Import(import(source, settings)?),
            Task::Stages => Reply::Stages(Box::new(self.read(source, any_method)?.stages()?)),
            Task::Rewrites => Reply::Rewrites(self.read(source, any_method)?.rewrites()?),
            Task::Compare => Reply::Compare(self.read(source, any_method)?.compare()),
            Task::Factor(options) => {
                Reply::Factor(Box::new(self.read(source, any_method)?.factor(options)?))
            }
            Task::Sample(options) => {
                Reply::Sample(Box::new(self.read(source, any_method)?.sample(options)?))
            }
            Task::Factors(options) => {
                Reply::Factors(Box::new(self.read(source, any_method)?.factor_view(options)?))
            }
            Task::Estimate(options) => {
                Reply::Estimate(Box::new(self.read(source, any_method)?.estimate(*options)?))
            }
        })
    }

    fn read(&mut self, source: &str, settings: &Settings) -> Result<&Analysis, Fault> {
        // Another text's program is dropped first, since a wasm memory never shrinks.
        self.last.take_if(|last| last.source() != source);
        let analysis = Analysis::after(self.last.as_ref(), source, settings)?;
        Ok(self.last.insert(analysis))
    }
}
