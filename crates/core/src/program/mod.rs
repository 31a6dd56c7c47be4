//! A program that has been read, with all that the methods and the reports share.
//!
//! A [`LoadedProgram`] has three layers, so that new settings repeat as little work as they can:
//!
//! 1. the [`Source`]: the text, its syntax tree and its graphs as written;
//! 2. the [`Graphs`] for one criterion, which keep their dependences and loop proofs once found;
//! 3. the [`Settings`].

mod criterion;
mod decode;
mod graphs;
mod icfg;
pub mod import;
mod inputs;
mod names;
mod source;

use std::rc::Rc;

use pslice_cfg::{CallLowering, Cfg, Criterion, Flat, Icfg, NodeId};
use pslice_eval::no_probability;
use pslice_slice::{Dependences, Loops, Proofs};
use pslice_syntax::ast::Program;
use pslice_syntax::{Diagnostic, Span, excerpt};

use crate::{DEFAULT_BUDGET, Fault, LoopPolicy, Settings};
pub use decode::{ENOUGH_BYTES, decode};
use graphs::Graphs;
pub(crate) use icfg::{IcfgView, parts_of};
pub(crate) use names::{Namer, node_name};
pub(crate) use source::Source;

/// The most pairs of a node and a relevant variable that are worked out for a view.
pub(crate) const MAX_RELEVANT: usize = 2_000_000;

/// A parsed program with its graphs and its settings: the input of every method and report.
pub(crate) struct LoadedProgram {
    pub source: Rc<Source>,
    graphs: Rc<Graphs>,
    pub settings: Settings,
}

impl LoadedProgram {
    /// Reads `text`. Whatever `earlier` has worked out is kept, as far as it still holds.
    pub fn read(text: &str, settings: &Settings, earlier: Option<&Self>) -> Result<Self, Fault> {
        let earlier = earlier.filter(|earlier| earlier.source.is_reading_of(text, settings));
        let source = match earlier {
            Some(earlier) => earlier.source.clone(),
            None => Rc::new(Source::read(text, settings)?),
        };
        let criterion = criterion::asked_for(&source, settings)?;
        let graphs = match earlier.filter(|earlier| earlier.graphs.is_for(criterion.as_ref())) {
            Some(earlier) => earlier.graphs.clone(),
            None => Rc::new(Graphs::new(&source, criterion)?),
        };
        Ok(Self { source, graphs, settings: settings.clone() })
    }

    /// The same program, with a flat graph that joins calls to their procedures by `call_lowering`.
    pub fn with_call_lowering(&self, call_lowering: CallLowering) -> Self {
        let graphs = Rc::new(self.graphs.with_call_lowering(call_lowering));
        Self { source: self.source.clone(), graphs, settings: self.settings.clone() }
    }

    /// The whole program as one graph, which records the criterion. With procedures this is the
    /// flat graph, in which the copies of a statement share its number.
    pub fn cfg(&self) -> &Cfg {
        self.graphs.cfg(&self.source)
    }

    /// The flat graph with its calls. `None` for a program without procedures.
    pub fn flat(&self) -> Option<&Flat> {
        self.graphs.flat(&self.source)
    }

    /// The syntax tree that [`cfg`](Self::cfg) was made from.
    pub fn flat_tree(&self) -> &Program {
        self.flat().map_or(&self.source.tree, |flat| &flat.program)
    }

    /// The graphs of the procedures and the main program, as written. `None` without procedures.
    pub fn procedures(&self) -> Option<&Icfg> {
        self.source.procedures()
    }

    /// Whether [`cfg`](Self::cfg) has every call inlined. That is so where there are no calls.
    pub fn is_inlined(&self) -> bool {
        self.procedures().is_none_or(Icfg::can_inline)
    }

    pub fn criterion(&self) -> Option<&Criterion> {
        self.graphs.criterion().map(|placed| &placed.criterion)
    }

    /// The graph of a procedure, or with `None` of the main program, as a report lists its nodes.
    /// Only a program without procedures shows the criterion's record there.
    pub fn source_graph(&self, procedure: Option<usize>) -> &Cfg {
        self.procedures().map_or_else(|| self.cfg(), |icfg| icfg.graph(procedure))
    }

    /// The numbered nodes in order, each with its [graph](Self::source_graph).
    pub fn source_nodes(&self) -> impl Iterator<Item = (&Cfg, NodeId)> {
        let own = self.procedures().is_none().then(|| self.cfg());
        let written = self.procedures().into_iter().flat_map(|icfg| {
            icfg.numbered().iter().map(|&(procedure, node)| (icfg.graph(procedure), node))
        });
        written.chain(
            own.into_iter().flat_map(|cfg| cfg.numbered().iter().map(move |&node| (cfg, node))),
        )
    }

    /// The count of numbered nodes, which is also the last node's number.
    pub fn size(&self) -> usize {
        self.source.size()
    }

    pub fn dependences(&self) -> Dependences<'_> {
        Dependences::new(self.cfg())
    }

    /// The verdicts on the loops of [`cfg`](Self::cfg) for slicing, which takes `@terminates` on
    /// trust and follows the loop policy.
    pub fn loops(&self, proofs: Proofs) -> Loops {
        self.graphs.prover.trusting(&self.dependences(), self.allowed(proofs))
    }

    /// The verdicts on the loops of [`cfg`](Self::cfg) for evaluation, which must not rest on
    /// `@terminates`.
    pub fn proved_loops(&self, proofs: Proofs) -> Loops {
        self.graphs.prover.proved(&self.dependences(), proofs)
    }

    /// The proofs that the loop policy allows: `proofs`, or none if the settings keep every loop.
    pub fn allowed(&self, proofs: Proofs) -> Proofs {
        match self.settings.loops {
            LoopPolicy::Prove => proofs,
            LoopPolicy::Keep => Proofs::None,
        }
    }

    pub fn budget(&self) -> u64 {
        self.settings.budget.unwrap_or(DEFAULT_BUDGET)
    }

    pub fn fault(&self, diagnostic: Diagnostic) -> Fault {
        self.source.fault(diagnostic)
    }

    /// The line of a node of [`cfg`](Self::cfg).
    pub fn line(&self, node: NodeId) -> u32 {
        self.line_at(self.cfg()[node].span)
    }

    pub fn line_at(&self, span: Span) -> u32 {
        self.source.line_at(span)
    }

    /// Fails on `if (*)` and `while (*)`, since a program with one has no distribution.
    pub fn require_distribution(&self) -> Result<(), Fault> {
        let mut nodes = self.source_nodes().map(|(cfg, node)| &cfg[node]);
        nodes
            .find(|node| node.is_arbitrary())
            .map_or(Ok(()), |test| Err(self.fault(no_probability(test.span))))
    }

    /// Fails unless every call is inlined. `what` is the work that needs this, such as `SLI`.
    pub fn require_inlined(&self, what: &str) -> Result<(), Fault> {
        let Some(icfg) = self.procedures().filter(|icfg| !icfg.can_inline()) else {
            return Ok(());
        };
        let fault = match icfg.recursive_call() {
            Some(call) => {
                let name = excerpt(&icfg.procedures[call.callee].name);
                let message = format!(
                    "{what} works by inlining calls, and the recursion of `{name}` stops that"
                );
                self.fault(Diagnostic::new(call.span, message))
            }
            None => Fault::new(format!(
                "{what} works by inlining calls, and this program passes the limit on inlining"
            )),
        };
        Err(fault.hint("the methods `pair`, `weak` and `strong` take any procedures"))
    }
}
