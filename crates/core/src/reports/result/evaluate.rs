//! Evaluates the original and its slices, so that they can be compared.

use std::cell::OnceCell;

use pslice_cfg::NodeSet;
use pslice_eval::{Arithmetic, Budget};

use crate::program::LoadedProgram;
use crate::run::{self, Evaluated, check_addresses};
use crate::{Fault, Method, Settings};

/// The most steps for evaluating the original without slicing it, so that its distribution ω owes
/// nothing to the slicer. They take under a millisecond.
const UNSLICED_STEPS: u64 = 100_000;

/// A slice that is to be compared with the original.
pub(super) struct Candidate {
    /// The method that made the slice. `None` for a Q that the user painted.
    pub method: Option<Method>,
    pub size: usize,
    pub subject: SliceForm,
    finished: OnceCell<Evaluated>,
}

/// The form in which a slice is evaluated.
#[derive(PartialEq)]
pub(super) enum SliceForm {
    /// The original, restricted to these nodes.
    Nodes(NodeSet),
    /// A program of its own.
    Text(String),
}

impl Candidate {
    pub fn new(method: Option<Method>, size: usize, subject: SliceForm) -> Self {
        Self { method, size, subject, finished: OnceCell::new() }
    }

    pub fn of_nodes(program: &LoadedProgram, method: Option<Method>, nodes: NodeSet) -> Self {
        Self::new(method, program.count(nodes.iter()), SliceForm::Nodes(nodes))
    }

    pub fn evaluate(
        &self,
        program: &LoadedProgram,
        original: Option<&Evaluated>,
    ) -> Result<Evaluated, Fault> {
        kept_if_finished(&self.finished, || match (&self.subject, original) {
            (SliceForm::Text(text), _) => evaluate_text(program, text),
            (SliceForm::Nodes(nodes), Some(original)) if *nodes == original.nodes => {
                // The visits of the checks, which come last, are the original's alone.
                let visits = original.visits.iter().take(nodes.len()).copied().collect();
                Ok(Evaluated::new(original.evaluation.clone(), visits))
            }
            (SliceForm::Nodes(nodes), _) => {
                // Beside bounds, a slice can only be compared within bounds.
                let is_exact = original.is_none_or(|original| original.evaluation.is_exact());
                let budget = &mut Budget::new(program.budget() / if is_exact { 1 } else { 2 });
                Evaluated::of_nodes(
                    program,
                    nodes,
                    Arithmetic::Exact,
                    &mut program.machine()?,
                    budget,
                )
            }
        })
    }
}

/// Returns the result cached in `finished`, or else calls `evaluate`. Caches the new result if no
/// larger budget could improve on it.
pub(super) fn kept_if_finished(
    finished: &OnceCell<Evaluated>,
    evaluate: impl FnOnce() -> Result<Evaluated, Fault>,
) -> Result<Evaluated, Fault> {
    if let Some(known) = finished.get() {
        return Ok(known.clone());
    }
    let found = evaluate()?;
    if found.evaluation.is_exact() && found.unchecked.is_empty() {
        finished.get_or_init(|| found.clone());
    }
    Ok(found)
}

/// Evaluates the original program: whole if that is quick, and otherwise as `run` does.
pub(crate) fn evaluate_original(program: &LoadedProgram) -> Result<Evaluated, Fault> {
    program.require_distribution()?;
    let brief = &mut Budget::new(UNSLICED_STEPS.min(program.budget()));
    let everything = program.is_inlined().then(|| program.cfg().reachable());
    // A fault here is left for `run::evaluate` to judge, since a limit does not apply to the nodes
    // that it slices away.
    if let Some(nodes) = everything.filter(|nodes| (nodes.len() as u64) < brief.left() / 100)
        && let Ok(found) =
            Evaluated::of_nodes(program, &nodes, Arithmetic::Exact, &mut program.machine()?, brief)
        && found.evaluation.is_exact()
    {
        return Ok(Evaluated { may_repeat: check_addresses(program)?, ..found });
    }
    run::evaluate(program, Arithmetic::Exact, &mut Budget::new(program.budget()))
}

/// Evaluates the text of a slice on the inputs of `program`. A fault comes without a position,
/// since it has none in the original's text.
pub(crate) fn evaluate_text(program: &LoadedProgram, text: &str) -> Result<Evaluated, Fault> {
    let unplaced = |fault: Fault| Fault { hint: fault.hint, ..Fault::new(fault.message) };
    let Settings { inputs, budget, .. } = &program.settings;
    let settings =
        Settings { budget: *budget, extension: Some("pslice".into()), ..Settings::default() };
    let mut slice = LoadedProgram::read(text, &settings, None).map_err(unplaced)?;
    let inputs = inputs.clone().into_iter().filter(|(name, _)| slice.variable(name).is_ok());
    slice.settings.inputs = inputs.collect();
    let found = evaluate_original(&slice).map_err(unplaced)?;
    // The slice's nodes are not the original's, so they cannot be named.
    let inexact_q0 = found.inexact_q0.iter().take(1).map(|_| program.cfg().end()).collect();
    Ok(Evaluated { unchecked: Vec::new(), may_repeat: Vec::new(), inexact_q0, ..found })
}
