//! Evaluates the program as written, and chooses between slicing it and summarising its procedures.

use pslice_cfg::Icfg;
use pslice_eval::{Arithmetic, Budget, evaluate_calls, has_summaries};

use super::addresses::check_addresses;
use super::{Evaluated, Plan};
use crate::Fault;
use crate::program::LoadedProgram;

/// The steps that summaries may take for each node that inlining would add. An inlined node costs
/// about twice as many, so a failed try adds at most half.
const SUMMARY_STEPS_PER_NODE: u64 = 500;

/// Evaluates the program as written. Unless its calls are cheap to inline, summaries are tried
/// first, since they are quicker where the stores are few. Otherwise it is sliced.
pub(crate) fn evaluate(
    program: &LoadedProgram,
    arithmetic: Arithmetic,
    budget: &mut Budget,
) -> Result<Evaluated, Fault> {
    program.require_distribution()?;
    let mut whole = match by_summaries(program, budget)? {
        Some(summed) if summed.evaluation.is_tight() => summed,
        Some(summed) if budget.left() < inlining_cost(program).unwrap_or(0) => summed,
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

/// How many nodes inlining adds to the program, if its calls are inlined.
fn inlining_cost(program: &LoadedProgram) -> Option<u64> {
    Some(program.procedures()?.added_by_inlining()? as u64)
}

fn by_summaries(program: &LoadedProgram, budget: &mut Budget) -> Result<Option<Evaluated>, Fault> {
    let Some(icfg) = summarised(program).filter(|icfg| !icfg.is_cheap_to_inline()) else {
        return Ok(None);
    };
    let mut machine = program.machine_for(&icfg.main)?;
    let worth = inlining_cost(program).map_or(u64::MAX, |nodes| nodes * SUMMARY_STEPS_PER_NODE);
    let steps = worth.min(budget.left() / 4 * 3);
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
