//! Evaluates a whole program, by trying the strategies for finding its meaning in turn.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use pslice_cfg::{Liveness, NodeId, Restriction};
use pslice_syntax::{Diagnostic, VarId};

use crate::chain::{Entry, StateSpace};
use crate::deepening::{Deepening, Strategy};
use crate::factored::{Arrival, run_factored};
use crate::fault::Stop;
use crate::runner::{Depth, Runner};
use crate::solve::{Lost, Passage, pass};
use crate::weight::Weight;
use crate::{Arithmetic, Budget, Machine, Mass, Moments, Value};

/// Unexplored mass is negligible once it is this many times less than the mass that got through.
const NEGLIGIBLE: u64 = 1_000_000_000_000_000;

/// In floating point, a mass computed as 1 minus the others has lost too many digits if it is below
/// 1/`LEAST_REMAINDER`.
const LEAST_REMAINDER: u8 = 64;

/// The mass that gives no outcome, by cause.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Losses {
    pub rejected: Mass,
    pub diverged: Mass,
    pub unexplored: Mass,
}

/// Where the mass of a run goes. For a whole program this is ω, and for a slice it is φ: see
/// [`evaluate`]. For a part of a program, an `Outcome` is the values of the live variables.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Evaluation<Outcome = Value> {
    /// The mass on each outcome, which is a lower bound if any mass is unexplored. Returned values
    /// are in order.
    pub outcomes: Vec<(Outcome, Mass)>,
    pub losses: Losses,
    /// The exact moments, where they were found by other means although mass is unexplored. Read
    /// them with [`Evaluation::moments`].
    pub moments: Option<Moments>,
}

/// How many stores each node of a program gave, on the way to an [`Evaluation`].
pub type Visits = Vec<(NodeId, u64)>;

impl<Outcome> Evaluation<Outcome> {
    /// Reduces the solver's weights to fractions in lowest terms.
    pub(crate) fn reduced(
        exits: Vec<(Outcome, Weight)>,
        lost: Lost,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let outcomes =
            exits.into_iter().map(|(outcome, mass)| Ok((outcome, mass.to_mass(budget)?)));
        Ok(Self {
            outcomes: outcomes.collect::<Result<_, Stop>>()?,
            losses: Losses {
                rejected: lost.rejected.to_mass(budget)?,
                diverged: lost.diverged.to_mass(budget)?,
                unexplored: lost.unexplored.to_mass(budget)?,
            },
            moments: None,
        })
    }

    pub fn returned(&self) -> Mass {
        sum(self.outcomes.iter().map(|(_, mass)| mass))
    }

    pub fn is_exact(&self) -> bool {
        self.losses.unexplored.is_zero()
    }

    /// Whether the bounds on each probability agree to about 15 decimal places.
    pub fn is_tight(&self) -> bool {
        &self.losses.unexplored * Mass::from(NEGLIGIBLE) <= self.returned()
    }
}

/// Sums masses, reducing only the total. It spends no budget, because the masses were paid for when
/// they were made.
pub(crate) fn sum<'a>(mut masses: impl Iterator<Item = &'a Mass>) -> Mass {
    let (mut total, budget) = (Weight::ZERO, &mut Budget::new(u64::MAX));
    let added = masses.try_for_each(|mass| total.add(mass.into(), budget));
    added.and_then(|()| total.to_mass(budget)).unwrap_or_default()
}

/// Computes the meaning of `program`, from Start to End. Fails if a run of positive probability
/// does.
///
/// With every node, this is the meaning ω of the original (Amtoft–Banerjee, Definition 4.23).
/// Restricted to a slice set, it is the meaning φ of the slice (Amtoft–Banerjee, Definition 4.24).
pub fn evaluate(
    program: &Restriction,
    machine: &mut Machine,
    budget: &mut Budget,
) -> Result<Evaluation, Diagnostic> {
    Ok(evaluate_in(Arithmetic::Exact, program, machine, budget)?.0)
}

/// Evaluates `program` like [`evaluate`], in the given arithmetic, and also returns how many stores
/// each node gave. With floats, each mass is the fraction that its float stands for.
pub fn evaluate_in(
    arithmetic: Arithmetic,
    program: &Restriction,
    machine: &mut Machine,
    budget: &mut Budget,
) -> Result<(Evaluation, Visits), Diagnostic> {
    let room = budget.room();
    let (liveness, live) = (Liveness::new(program, room), OnceCell::new());
    let by_regions: Strategy =
        &|runner, budget| by_regions(liveness.as_ref().ok_or(Stop::OutOfBudget)?, runner, budget);
    let in_one_chain: Strategy = &|runner, budget| {
        let live = live.get_or_init(|| program.live_variables(&[], room));
        in_one_chain(live.as_ref().ok_or(Stop::OutOfBudget)?, runner, budget)
    };

    let mut deepening = Deepening::new(Runner::new(program, machine, arithmetic), Mass::ONE);
    // A region sees only some of the variables, so it cannot tell which objects they share.
    if !deepening.runner.has_objects {
        deepening.attempt(by_regions, Depth::Complete, budget.left() / 4 * 3, budget)?;
    }
    if deepening.runner.cuts.any() {
        // One region has too many stores, and the whole program would have those too.
        deepening.deepen(by_regions, budget)?;
    } else {
        deepening.attempt(in_one_chain, Depth::Complete, budget.left() / 2, budget)?;
    }
    if deepening.best.outcomes.is_empty() {
        deepening.deepen(in_one_chain, budget)?;
    }

    let visits = program.visibles().map(|at| program.node(at)).zip(deepening.visits).collect();
    Ok((deepening.best, visits))
}

fn by_regions(
    liveness: &Liveness,
    runner: &mut Runner,
    budget: &mut Budget,
) -> Result<Evaluation, Stop> {
    let Arrival { passage, scale, rejects_the_rest } =
        run_factored(runner, liveness, false, budget)?;
    let mut found = results(passage, &scale, runner, budget)?;
    if !rejects_the_rest {
        return Ok(found);
    }
    let losses = &found.losses;
    let rest = Mass::ONE - found.returned() - &losses.diverged - &losses.unexplored;
    if runner.arithmetic == Arithmetic::Exact || &rest * Mass::from(LEAST_REMAINDER) >= Mass::ONE {
        found.losses.rejected = rest;
        return Ok(found);
    }
    runner.restart(runner.depth());
    let Arrival { passage, scale, .. } = run_factored(runner, liveness, true, budget)?;
    results(passage, &scale, runner, budget)
}

fn in_one_chain(
    live: &[Vec<VarId>],
    runner: &mut Runner,
    budget: &mut Budget,
) -> Result<Evaluation, Stop> {
    let end = runner.program.end();
    let space = StateSpace { live, until: end, kept: runner.program.uses(end) };
    let start = Entry::start(&space, runner);
    let passage = pass(&space, vec![start], budget.left() / 2, runner, budget)?;
    results(passage, &Weight::ONE, runner, budget)
}

/// Runs End on each store that comes to it, and sums the mass of each result.
fn results(
    Passage { exits, lost }: Passage,
    scale: &Weight,
    runner: &mut Runner,
    budget: &mut Budget,
) -> Result<Evaluation, Stop> {
    let (program, end) = (runner.program, runner.program.end());
    runner.visits[end.index()] += exits.len() as u64;
    let mut masses = BTreeMap::<Value, Weight>::new();
    for (values, mass) in exits {
        runner.machine.load(program.uses(end), &values);
        let result = match program.has_end() {
            true => runner.machine.working.result(program.cfg(), budget)?,
            false => Value::Null,
        };
        budget.spend(16 + 4 * result.size() as u64)?;
        masses.entry(result).or_default().add(mass, budget)?;
    }
    let exit = |(result, mass): (Value, Weight)| Ok((result, mass.times(scale, budget)?));
    let exits = masses.into_iter().map(exit).collect::<Result<_, Stop>>()?;
    Evaluation::reduced(exits, lost, budget)
}
