//! The meaning of a program or region: exact where its states are few enough, and otherwise as
//! much of it as the budget allows, with the rest of the mass counted as unexplored.

use std::rc::Rc;

use pslice_cfg::Restriction;
use pslice_syntax::Diagnostic;

use crate::chain::{Chain, Depth, Entry, Region};
use crate::solve::solve;
use crate::{Budget, Machine, Mass, Value};

/// Unexplored mass is negligible once it is this many times less than the mass that got through.
const NEGLIGIBLE: u64 = 1_000_000_000_000_000;
const FIRST_DEPTH: u32 = 8;
const LAST_DEPTH: u32 = 1 << 20;

/// The mass that does not come out.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Losses {
    pub rejected: Mass,
    pub diverged: Mass,
    pub unexplored: Mass,
}

/// The paper's ω, or φ for a restricted program.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Evaluation {
    /// The mass on each returned value, in order of value. A lower bound if any mass is unexplored.
    pub outcomes: Vec<(Value, Mass)>,
    pub losses: Losses,
}

impl Evaluation {
    pub fn returned(&self) -> Mass {
        self.outcomes.iter().fold(Mass::ZERO, |total, (_, mass)| total + mass)
    }

    pub fn is_exact(&self) -> bool {
        self.losses.unexplored.is_zero()
    }
}

/// Runs `program` from Start. Fails if the program does, with positive mass.
pub fn evaluate(
    program: &Restriction,
    machine: &mut Machine,
    budget: &mut Budget,
) -> Result<Evaluation, Diagnostic> {
    let Some(live) = program.live_variables(&[], budget.room()) else {
        let losses = Losses { unexplored: Mass::ONE, ..Losses::default() };
        return Ok(Evaluation { outcomes: Vec::new(), losses });
    };
    let region = Region { program, live: &live, until: None, watched: &[] };
    let Settled { exits, losses } =
        settle(&region, &[Entry::start(&region, machine)], machine, budget)?;
    let result = |values: &[Value]| values.first().cloned().unwrap_or(Value::Null);
    let mut outcomes: Vec<_> =
        exits.into_iter().map(|(values, mass)| (result(&values), mass)).collect();
    outcomes.sort();
    Ok(Evaluation { outcomes, losses })
}

pub struct Settled {
    pub exits: Vec<(Rc<[Value]>, Mass)>,
    pub losses: Losses,
}

pub fn settle(
    region: &Region,
    entries: &[Entry],
    machine: &mut Machine,
    budget: &mut Budget,
) -> Result<Settled, Diagnostic> {
    let unexplored = entries.iter().fold(Mass::ZERO, |total, entry| total + &entry.mass);
    let mut best =
        Settled { exits: Vec::new(), losses: Losses { unexplored, ..Losses::default() } };
    let depths =
        std::iter::successors(Some(FIRST_DEPTH), |&bits| (bits < LAST_DEPTH).then_some(2 * bits));
    for depth in std::iter::once(Depth::Complete).chain(depths.map(Depth::Bits)) {
        let explore = |budget: &mut Budget| Chain::explore(region, entries, depth, machine, budget);
        let chain = budget.at_most(budget.left() / 4, explore)?;
        if depth == Depth::Complete && !chain.is_complete() {
            continue;
        }
        let (exits, losses) = budget.at_most(budget.left() / 4 * 3, |budget| solve(&chain, budget));
        let is_worse = losses.unexplored > best.losses.unexplored;
        if losses.unexplored < best.losses.unexplored {
            let exits = exits
                .into_iter()
                .map(|(state, mass)| (chain.states[state as usize].values.clone(), mass));
            best = Settled { exits: exits.collect(), losses };
        }
        let through = best.exits.iter().fold(Mass::ZERO, |total, (_, mass)| total + mass);
        let is_negligible = &best.losses.unexplored * Mass::from(NEGLIGIBLE) <= through;
        if is_negligible || depth != Depth::Complete && (is_worse || !chain.is_cut_by_depth) {
            break;
        }
    }
    Ok(best)
}
