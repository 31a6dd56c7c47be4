//! Evaluates a whole program, by trying the strategies for finding its meaning in turn.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use pslice_cfg::{Liveness, NodeId, Restriction};
use pslice_syntax::{Diagnostic, VarId};

use crate::chain::{Entry, StateSpace};
use crate::counters::{Counters, Roles, Unbounded, is_geometric};
use crate::deepening::{Deepening, Strategy};
use crate::factored::{Arrival, Grain, run_factored};
use crate::fault::Stop;
use crate::runner::{Depth, Runner};
use crate::solve::{Lost, Passage, pass};
use crate::weight::Weight;
use crate::{Arithmetic, Budget, Machine, Mass, Moments, Value};

/// Unexplored mass is negligible once it is this many times less than the mass that got through.
pub(crate) const NEGLIGIBLE: u64 = 1_000_000_000_000_000;

/// In floating point, a mass computed as 1 minus the others has lost too many digits if it is below
/// 1/`LEAST_REMAINDER`.
const LEAST_REMAINDER: u8 = 64;

/// The most steps that finding the roles of variables may take.
const ROLE_STEPS: u64 = 2_000_000;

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

/// What kept an [`Evaluation`] from being exact, as far as is known.
#[derive(Clone, Default)]
pub struct Obstacles {
    pub bottleneck: Option<Bottleneck>,
    /// Whether most of the work went on long fractions, so that floats may get further.
    pub has_long_fractions: bool,
    /// Whether the result takes endlessly many values.
    pub is_unbounded: bool,
}

/// A table that grew too large for the budget.
#[derive(Clone)]
pub struct Bottleneck {
    pub node: NodeId,
    /// The author's variables in the table.
    pub variables: Vec<VarId>,
    /// Whether the table is of the states of the loop at `node`.
    pub is_loop: bool,
}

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
) -> Result<(Evaluation, Visits, Obstacles), Diagnostic> {
    let find = |budget: &mut Budget| Roles::new(program, budget).ok();
    let steps = ROLE_STEPS.min(budget.left() / 16);
    let is_geometric = |at| is_geometric(&program.cfg()[program.node(at)].kind);
    let may_count = program.cfg().has_cycle() || program.visibles().any(is_geometric);
    let roles = may_count.then(|| budget.at_most(steps, find));
    let roles = Rc::new(roles.flatten().unwrap_or_default());
    let mut evaluate = |roles| {
        let mut runner = Runner::new(program, machine, arithmetic);
        runner.roles = roles;
        try_strategies(runner, budget)
    };
    match evaluate(roles.clone()) {
        // The message gives a store, which must be one that a run reaches, and not a remainder.
        Err(failure) if roles.has_remainders() => {
            Err(evaluate(Rc::default()).err().unwrap_or(failure))
        }
        found => found,
    }
}

fn try_strategies(
    runner: Runner,
    budget: &mut Budget,
) -> Result<(Evaluation, Visits, Obstacles), Diagnostic> {
    let (program, room, counters) = (runner.program, budget.room(), Counters::default());
    let (liveness, live) = (Liveness::new(program, room), OnceCell::new());
    let with = |grain| {
        let (liveness, counters) = (&liveness, &counters);
        move |runner: &mut Runner, budget: &mut Budget| {
            by_factors(liveness.as_ref().ok_or(Stop::OutOfBudget)?, counters, grain, runner, budget)
        }
    };
    let in_one_chain: Strategy = &|runner, budget| {
        let live = live.get_or_init(|| program.live_variables(&[], room));
        in_one_chain(live.as_ref().ok_or(Stop::OutOfBudget)?, runner, budget)
    };

    let mut deepening = Deepening::new(runner, Mass::ONE);
    // A factor sees only some of the variables, so it cannot tell which objects they share.
    if !deepening.runner.has_objects {
        let trial = with(Grain::FineOnTrial);
        deepening.attempt(&trial, Depth::Complete, budget.left() / 4 * 3, budget)?;
    }
    let cuts = deepening.runner.cuts;
    if cuts.by_trial && !cuts.by_depth {
        for grain in [Grain::Coarse, Grain::Fine] {
            if !counters.is_solved() {
                deepening.runner.bottleneck = None;
                deepening.attempt(&with(grain), Depth::Complete, budget.left() / 5 * 4, budget)?;
            }
        }
    }
    if let Some(Unbounded { evaluation, visits }) = counters.take() {
        let visits = program.visibles().map(|at| program.node(at)).zip(visits).collect();
        return Ok((evaluation, visits, Obstacles { is_unbounded: true, ..Obstacles::default() }));
    }
    let has_long_fractions = budget.went_on_digits();
    let bottleneck = deepening.runner.bottleneck.take();
    if deepening.runner.cuts.any() {
        // One region has too many stores, and the whole program would have those too.
        deepening.deepen(&with(Grain::Fine), budget)?;
    } else {
        deepening.attempt(in_one_chain, Depth::Complete, budget.left() / 2, budget)?;
    }
    if deepening.best.outcomes.is_empty() {
        deepening.deepen(in_one_chain, budget)?;
    }

    let visits = program.visibles().map(|at| program.node(at)).zip(deepening.visits).collect();
    Ok((deepening.best, visits, Obstacles { bottleneck, has_long_fractions, is_unbounded: false }))
}

fn by_factors(
    liveness: &Liveness,
    counters: &Counters,
    grain: Grain,
    runner: &mut Runner,
    budget: &mut Budget,
) -> Result<Evaluation, Stop> {
    let Arrival { results, scale, lost, rejects_the_rest } =
        run_factored(runner, liveness, counters, grain, false, budget)?;
    let mut found = summed(results, &scale, lost, budget)?;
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
    let Arrival { results, scale, lost, .. } =
        run_factored(runner, liveness, counters, grain, true, budget)?;
    summed(results, &scale, lost, budget)
}

fn in_one_chain(
    live: &[Vec<VarId>],
    runner: &mut Runner,
    budget: &mut Budget,
) -> Result<Evaluation, Stop> {
    let end = runner.program.end();
    let space = StateSpace { live, until: end, kept: runner.program.uses(end) };
    let start = Entry::start(&space, runner);
    let Passage { exits, lost } = pass(&space, vec![start], budget.left() / 2, runner, budget)?;
    runner.visits[end.index()] += exits.len() as u64;
    let mut results = Vec::new();
    for (values, mass) in exits {
        runner.machine.load(space.kept, &values);
        let result = match runner.program.has_end() {
            true => runner.machine.working.result(runner.program.cfg(), budget)?,
            false => Value::Null,
        };
        results.push((result, mass));
    }
    summed(results, &Weight::ONE, lost, budget)
}

/// Sums the mass of each result, and multiplies it by `scale`.
pub(crate) fn summed(
    results: Vec<(Value, Weight)>,
    scale: &Weight,
    lost: Lost,
    budget: &mut Budget,
) -> Result<Evaluation, Stop> {
    let mut masses = BTreeMap::<Value, Weight>::new();
    for (result, mass) in results {
        budget.spend(16 + 4 * result.size() as u64)?;
        masses.entry(result).or_default().add(mass, budget)?;
    }
    let exit = |(result, mass): (Value, Weight)| Ok((result, mass.times(scale, budget)?));
    let exits = masses.into_iter().map(exit).collect::<Result<_, Stop>>()?;
    Evaluation::reduced(exits, lost, budget)
}
