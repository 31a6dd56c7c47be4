//! The graphs of a program for one criterion, and the loop proofs on them. Each is made when it is
//! first asked for: slicing by summaries has no need of the flat graph, which can be large.

use std::cell::OnceCell;

use pslice_cfg::{CallLowering, Cfg, Flat, NodeId};
use pslice_slice::Prover;
use pslice_slice::interprocedural::Terminations;

use super::Source;
use super::criterion::PlacedCriterion;
use crate::Fault;

/// A program's graphs and termination verdicts for one criterion, each computed on first use.
#[derive(Default)]
pub(super) struct Graphs {
    criterion: Option<PlacedCriterion>,
    /// The graphs that differ from those as written, since they record the criterion: the main
    /// program's, and that of the procedure which the criterion stands in.
    recording: Option<(Cfg, Option<Cfg>)>,
    /// How the flat graph joins calls to their procedures. `None` means the best that the program
    /// allows.
    call_lowering: Option<CallLowering>,
    flat: OnceCell<Flat>,
    unnumbered: OnceCell<Vec<NodeId>>,
    /// Finds and caches the termination verdicts on the loops of the program as one graph.
    pub prover: Prover,
    /// The termination verdicts for each procedure: at index 0 without proofs, and at 1 with them.
    pub terminations: [OnceCell<Terminations>; 2],
}

impl Graphs {
    pub fn new(source: &Source, criterion: Option<PlacedCriterion>) -> Result<Self, Fault> {
        let Some(mut placed) = criterion else { return Ok(Self::default()) };
        let (graphs, variables) =
            (Self::recording(source, placed.clone())?, &source.tree.variables);
        if variables.fields().next().is_none() || !graphs.cfg(source).may_update_record() {
            return Ok(graphs);
        }
        placed.criterion.snapshot_fields = Some(variables.field_names());
        Self::recording(source, placed)
    }

    fn recording(source: &Source, placed: PlacedCriterion) -> Result<Self, Fault> {
        let (tree, PlacedCriterion { procedure, criterion }) = (&source.tree, &placed);
        let recording = match source.procedures() {
            Some(icfg) => (icfg.check_criterion(tree, *procedure, criterion))
                .map(|()| icfg.recording(tree, *procedure, criterion)),
            None => Cfg::new(&tree.body.statements, &tree.variables, Some(criterion))
                .map(|main| (main, None)),
        };
        let recording = recording.map_err(|unset| Fault {
            in_settings: true,
            ..source.fault(unset).hint("choose variables that are set there on every path")
        })?;
        Ok(Self { criterion: Some(placed), recording: Some(recording), ..Self::default() })
    }

    /// Makes graphs for the same criterion, whose flat graph is built by `call_lowering`. Use only that
    /// flat graph: the procedures' own graphs do not record the criterion here.
    pub fn with_call_lowering(&self, call_lowering: CallLowering) -> Self {
        Self {
            criterion: self.criterion.clone(),
            call_lowering: Some(call_lowering),
            ..Self::default()
        }
    }

    pub fn criterion(&self) -> Option<&PlacedCriterion> {
        self.criterion.as_ref()
    }

    pub fn is_for(&self, asked: Option<&PlacedCriterion>) -> bool {
        let key = |placed: &PlacedCriterion| {
            (placed.criterion.before, placed.criterion.variables.clone())
        };
        self.criterion().map(key) == asked.map(key)
    }

    /// The graph of a procedure, or with `None` of the main program, as it records the criterion.
    pub fn unit<'a>(&'a self, source: &'a Source, procedure: Option<usize>) -> &'a Cfg {
        match (&self.recording, self.criterion().and_then(|placed| placed.procedure)) {
            (Some((main, _)), _) if procedure.is_none() => main,
            (Some((_, Some(own))), holder) if procedure == holder => own,
            _ => source.graph(procedure),
        }
    }

    pub fn flat(&self, source: &Source) -> Option<&Flat> {
        let icfg = source.procedures()?;
        Some(self.flat.get_or_init(|| {
            let criterion = self.criterion().map(|placed| &placed.criterion);
            let call_lowering = self.call_lowering.unwrap_or_else(|| CallLowering::best(icfg));
            Flat::new(&source.tree, icfg, criterion, call_lowering)
        }))
    }

    pub fn cfg<'a>(&'a self, source: &'a Source) -> &'a Cfg {
        self.flat(source).map_or_else(|| self.unit(source, None), |flat| &flat.cfg)
    }

    /// The nodes of [`cfg`](Self::cfg) that have no number, in order.
    pub fn unnumbered(&self, source: &Source) -> &[NodeId] {
        let cfg = self.cfg(source);
        self.unnumbered
            .get_or_init(|| cfg.nodes().filter(|&node| cfg[node].number.is_none()).collect())
    }
}
