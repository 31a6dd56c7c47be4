//! Evaluates calls by *summaries*, where they cannot be inlined.
//!
//! A procedure with given arguments is run once, however often it is called so. Each store that it
//! reaches, and each way that it ends, has an unknown mass. Passing a call multiplies two of those,
//! so the masses are the least solution of a system of quadratic equations.

mod equations;
mod explore;
mod linear;

use pslice_cfg::{Icfg, NodeKind, Restriction};
use pslice_syntax::Diagnostic;

use crate::deepening::{Deepening, Strategy};
use crate::evaluation::sum;
use crate::fault::Stop;
use crate::runner::{Depth, Runner};
use crate::{Arithmetic, Budget, Evaluation, Losses, Machine, Mass, Value};
use explore::{Explored, Frame, explore};

/// The budget steps that it costs to prepare one node.
const NODE_STEPS: u64 = 40;

/// Whether the program's calls can be evaluated by summaries. These cannot describe objects, which
/// a call can change.
pub fn has_summaries(icfg: &Icfg) -> bool {
    let makes_object =
        |&(procedure, node): &_| matches!(icfg.graph(procedure)[node].kind, NodeKind::New(_));
    !icfg.numbered().iter().any(makes_object)
}

/// Evaluates the procedure and arguments in `entry`, or the main program if that is `None`.
/// `machine` is the main program's. Also returns how many stores were visited.
pub fn evaluate_calls(
    icfg: &Icfg,
    entry: Option<(usize, &[Value])>,
    machine: &mut Machine,
    budget: &mut Budget,
) -> Result<(Evaluation, u64), Diagnostic> {
    let graphs = std::iter::once(&icfg.main).chain(icfg.procedures.iter().map(|each| &each.cfg));
    let programs: Vec<_> = graphs.map(|cfg| Restriction::new(cfg, &cfg.reachable())).collect();
    let strategy: Strategy = &|main, budget| {
        budget.spend(NODE_STEPS * icfg.numbered().len() as u64)?;
        let mut machines: Vec<_> =
            programs.iter().map(|each| Machine::without_inputs(each.cfg())).collect();
        machines[0] = main.machine.clone();
        let frame = |(program, machine)| Frame::new(program, machine, main.depth(), budget.room());
        let frames = programs.iter().zip(&mut machines).map(frame).collect::<Option<Vec<_>>>();
        let mut frames = frames.ok_or(Stop::OutOfBudget)?;
        let explored = budget.at_most(budget.left() / 3, |budget| {
            explore(icfg, &mut frames, entry, &mut main.cuts, budget)
        })?;
        main.visits[0] = frames.iter().flat_map(|frame| &frame.runner.visits).sum();
        if main.depth() == Depth::Complete && main.cuts.any() {
            return Err(Stop::OutOfBudget);
        }
        solve(explored, main.cuts.any(), budget)
    };
    let mut deepening =
        Deepening::new(Runner::new(&programs[0], machine, Arithmetic::Exact), Mass::ONE);
    deepening.attempt(strategy, Depth::Complete, budget.left() / 2, budget)?;
    deepening.deepen(strategy, budget)?;
    Ok((deepening.best, deepening.visits.first().copied().unwrap_or(0)))
}

fn solve(explored: Explored, is_cut_short: bool, budget: &mut Budget) -> Result<Evaluation, Stop> {
    let Explored { equations, results, losses } = explored;
    let wanted: Vec<_> =
        results.iter().map(|&(_, unknown)| unknown).chain(losses.into_iter().flatten()).collect();
    let solution = equations.solve(&wanted, is_cut_short, budget)?;
    let mass =
        |unknown: Option<usize>| unknown.map_or(Mass::ZERO, |at| solution.values[at].clone());
    let mut outcomes = std::collections::BTreeMap::<Value, Mass>::new();
    for (value, unknown) in results {
        budget.add(outcomes.entry(value).or_default(), mass(Some(unknown)))?;
    }
    outcomes.retain(|_, mass| !mass.is_zero());
    let [rejected, unexplored] = losses.map(mass);
    let rest = Mass::ONE - sum(outcomes.values()) - &rejected;
    // Where the masses are only lower bounds, what they leave may yet return.
    let unexplored = if solution.is_exact { unexplored } else { rest.clone() };
    Ok(Evaluation {
        outcomes: outcomes.into_iter().collect(),
        losses: Losses { rejected, diverged: rest - &unexplored, unexplored },
        moments: None,
    })
}
