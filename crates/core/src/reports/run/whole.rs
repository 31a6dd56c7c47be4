//! Evaluates the program as written, and chooses between slicing it and summarising its procedures.

use pslice_cfg::Icfg;
use pslice_eval::{Arithmetic, Budget, evaluate_calls, has_summaries};

use super::addresses::check_addresses;
use super::{Evaluated, Plan};
use crate::Fault;
use crate::program::LoadedProgram;

/// Evaluates the program as written: by summaries where calls cannot be inlined, and otherwise
/// sliced.
pub(crate) fn evaluate(
    program: &LoadedProgram,
    arithmetic: Arithmetic,
    budget: &mut Budget,
) -> Result<Evaluated, Fault> {
    program.require_distribution()?;
    let mut whole = match by_summaries(program, budget)? {
        Some(summed) if summed.evaluation.is_tight() => summed,
        // The flat graph is sliced first, so it may have fewer stores.
        Some(summed) => match by_plan(program, arithmetic, budget) {
            Ok(flat) if flat.unexplored() < summed.unexplored() => flat,
            _ => summed,
        },
        None => by_plan(program, arithmetic, budget)?,
    };
    whole.may_repeat = check_addresses(program)?;
    Ok(whole)
}

/// The procedures, if calls can be evaluated by their summaries.
pub(crate) fn summarised(program: &LoadedProgram) -> Option<&Icfg> {
    program.procedures().filter(|icfg| program.criterion().is_none() && has_summaries(icfg))
}

fn by_summaries(program: &LoadedProgram, budget: &mut Budget) -> Result<Option<Evaluated>, Fault> {
    let Some(icfg) = summarised(program).filter(|icfg| !icfg.can_inline()) else {
        return Ok(None);
    };
    let mut machine = program.machine_for(&icfg.main)?;
    let steps = budget.left() / 3 * 2;
    match budget.at_most(steps, |budget| evaluate_calls(icfg, None, &mut machine, budget)) {
        Ok((evaluation, stores)) => Ok(Some(Evaluated {
            summed_stores: Some(stores),
            ..Evaluated::new(evaluation, Vec::new())
        })),
        Err(failure) if failure.needs_sampling => Ok(None),
        Err(failure) => Err(program.fault(failure)),
    }
}

fn by_plan(
    program: &LoadedProgram,
    arithmetic: Arithmetic,
    budget: &mut Budget,
) -> Result<Evaluated, Fault> {
    let mut plan = Plan::new(program)?;
    let evaluated = plan.evaluate(arithmetic, budget)?;
    Ok(Evaluated { q: plan.q().cloned(), ..evaluated })
}
