//! Starts several chains, warms them up, and keeps their results.

use pslice_cfg::NodeSet;
use pslice_density::limits::START_STEPS;
use pslice_density::{Chain, Counts, Model, NoStart, Tally, generator};
use pslice_draw::decimal::grouped;
use pslice_eval::{Budget, Machine, Stop};
use pslice_syntax::Diagnostic;

use super::SampleOptions;
use crate::Fault;
use crate::program::LoadedProgram;

pub(super) const CHAINS: u64 = 4;

/// A chain first makes half as many moves as it will give samples, and at least this many.
const LEAST_WARM_UP: u64 = 500;

/// The most samples to keep. If there are more, evenly spaced ones are kept.
const MOST_KEPT: u64 = 400_000;

/// The moves that a chain makes in one turn. The chains take turns, so that all have come equally
/// far when they are stopped.
const MOVES_IN_A_TURN: u64 = 256;

/// The samples of all chains, with the counts and findings that the warnings need.
pub(super) struct Drawn {
    pub tally: Tally,
    pub samples: u64,
    pub counts: Counts,
    pub has_draws: bool,
    /// The fewest statements after which a run was cut off, if one was.
    pub limit: u32,
    /// The first line with a draw that is stuck in every chain.
    pub stuck: Option<u32>,
    /// The line of a draw whose measure floats cannot follow.
    pub rounded: Option<u32>,
}

/// Samples the program restricted to `nodes`, until the budget ends.
pub(super) fn draw(
    program: &LoadedProgram,
    nodes: &NodeSet,
    machine: &Machine,
    options: &SampleOptions,
    budget: &mut Budget,
    progress: &mut dyn FnMut(f64),
) -> Result<Drawn, Fault> {
    let model = Model::new(program.cfg(), nodes, machine);
    let mut chains = start(program, &model, options, budget)?;
    let count = chains.len() as u64;
    let length = options.samples.div_ceil(count);
    let (warm_up, spacing) = (LEAST_WARM_UP.max(length / 2), options.samples.div_ceil(MOST_KEPT));
    let (mut tally, mut samples, mut limit) = (Tally::new(chains.len()), 0, model.limit());
    'turns: for first in (0..warm_up + length).step_by(MOVES_IN_A_TURN as usize) {
        for (chain, index) in chains.iter_mut().zip(0..) {
            let end = warm_up + (options.samples + count - 1 - index) / count;
            for turn in first..end.min(first + MOVES_IN_A_TURN) {
                match chain.step(turn < warm_up, budget) {
                    Err(Stop::Failure(failure)) => return Err(program.fault(*failure)),
                    Err(Stop::OutOfBudget) => break 'turns,
                    Ok(()) => limit = limit.min(model.limit()),
                }
                let Some(taken) = turn.checked_sub(warm_up) else { continue };
                samples += 1;
                if taken % spacing == 0 {
                    tally.add(index as usize, chain.result());
                }
            }
        }
        progress(first as f64 / (warm_up + length) as f64);
    }
    if samples == 0 {
        return Err(too_soon(budget));
    }
    let mut counts = Counts::default();
    for own in chains.iter().map(Chain::counts) {
        counts.proposals += own.proposals;
        counts.accepted += own.accepted;
        counts.factors += own.factors;
        counts.cut_off += own.cut_off;
    }
    let has_draws = chains.iter().any(|chain| chain.values().next().is_some());
    let stuck = chains.iter().map(|chain| NodeSet::from_iter(chain.stuck()));
    let stuck =
        stuck.reduce(|one, other| one.intersection(&other)).and_then(|all| all.iter().next());
    let [stuck, rounded] =
        [stuck, chains.iter().find_map(Chain::rounded)].map(|node| Some(program.line(node?)));
    Ok(Drawn { tally, samples, counts, has_draws, limit, stuck, rounded })
}

/// Starts the chains, and fails unless at least one starts. Once a search for a starting trace
/// fails, no more are tried.
fn start<'m>(
    program: &LoadedProgram,
    model: &'m Model<'m>,
    options: &SampleOptions,
    budget: &mut Budget,
) -> Result<Vec<Chain<'m>>, Fault> {
    let mut chains = Vec::new();
    for stream in 0..CHAINS {
        let random = generator(options.seed, stream);
        match budget
            .at_most(START_STEPS, |budget| Chain::new(model, random, !options.no_factor, budget))
        {
            Ok(chain) => chains.push(chain),
            Err(NoStart::NotFound { .. }) if budget.is_stopped() => {
                return Err(too_soon(budget));
            }
            Err(NoStart::NotFound { .. }) if !chains.is_empty() => break,
            Err(reason) => return Err(no_start(program, reason)),
        }
    }
    Ok(chains)
}

pub(super) fn no_start(program: &LoadedProgram, reason: NoStart) -> Fault {
    let (tries, rejected_at, endless) = match reason {
        NoStart::Failure(failure) => return program.fault(failure),
        NoStart::NotFound { tries, rejected_at, endless } => (tries, rejected_at, endless),
    };
    let plural = if tries == 1 { "" } else { "s" };
    let message =
        format!("no start of positive density was found in {} run{plural}", grouped(tries));
    match rejected_at {
        Some(node) if endless < tries / 2 => {
            let message = message + ": the one that came furthest has density 0 here";
            program.fault(Diagnostic::new(program.cfg()[node].span, message)).hint(
                "the evidence may be impossible, or too rare to meet by chance; observe a continuous value with `obs =`, and not with `==`",
            )
        }
        _ => Fault::new(message + ": they did not end")
            .hint("the program may loop for ever, or pass the limits on one run"),
    }
}

fn too_soon(budget: &Budget) -> Fault {
    match budget.is_stopped() {
        true => Fault::new("the sampler was stopped before its first sample"),
        false => Fault::new("the sampler's budget ended before its first sample")
            .hint("`pslice sample` works for as long as it takes"),
    }
}
