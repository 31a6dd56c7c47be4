//! Finds where the mass of a Markov chain ends up.
//!
//! Mass moves through the strongly connected components in order. Each is a linear system, and mass
//! that enters one with no way out has diverged.

mod elimination;
mod lifting;
mod pattern;
mod rewards;
mod totals;

use std::rc::Rc;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use crate::chain::{Chain, Entry, Next, StateSpace, Target};
use crate::fault::Stop;
use crate::runner::{Depth, Runner};
use crate::weight::Weight;
use crate::{Budget, Value};
use elimination::Factors;
use lifting::Lifting;
use pattern::Pattern;
pub use rewards::RewardChain;

/// The budget steps that it costs to set a state or an edge up in a linear system.
const SYSTEM_STEPS: u64 = 20;

/// The mass that does not leave a chain by an exit, by cause, in unreduced [`Weight`]s.
#[derive(Clone, Default)]
pub struct Lost {
    pub rejected: Weight,
    pub diverged: Weight,
    pub unexplored: Weight,
}

/// The kept values of a store that leaves, and its mass.
pub type Exit = (Rc<[Value]>, Weight);

/// Where the mass that enters a Markov chain ends up, in the solver's unreduced [`Weight`]s.
#[derive(Default)]
pub struct Passage {
    pub exits: Vec<Exit>,
    pub lost: Lost,
}

impl Lost {
    pub fn add_scaled(
        &mut self,
        more: &Lost,
        by: &Weight,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let totals = [&mut self.rejected, &mut self.diverged, &mut self.unexplored];
        let parts = totals.into_iter().zip([&more.rejected, &more.diverged, &more.unexplored]);
        let mut parts = parts.filter(|(_, part)| !part.is_zero());
        parts.try_for_each(|(total, part)| total.add_product(part, by, budget))
    }
}

/// Lists the chain on a state space with at most `listing_steps`, and solves it.
pub fn pass(
    space: &StateSpace,
    entries: Vec<Entry>,
    listing_steps: u64,
    runner: &mut Runner,
    budget: &mut Budget,
) -> Result<Passage, Stop> {
    let chain =
        budget.at_most(listing_steps, |budget| Chain::explore(space, entries, runner, budget))?;
    if runner.depth() == Depth::Complete && runner.cuts.any() {
        return Err(Stop::OutOfBudget);
    }
    solve(chain, budget).inspect_err(|_| runner.cuts.by_budget = true)
}

fn solve(mut chain: Chain, budget: &mut Budget) -> Result<Passage, Stop> {
    let entries = std::mem::take(&mut chain.entries);
    let mut flow =
        Flow { chain: &chain, mass: FxHashMap::default(), bytes: 0, passage: Passage::default() };
    for (state, mass) in entries {
        flow.deliver(Target::State(state), mass, budget)?;
    }
    for states in components(&chain) {
        match states[..] {
            [only] => flow.cross_state(only, budget)?,
            _ => flow.cross_component(states, budget)?,
        }
    }
    Ok(flow.passage)
}

/// The strongly connected components of the chain, in topological order.
fn components(chain: &Chain) -> impl Iterator<Item = Vec<u32>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(chain.states.len(), 0);
    chain.states.iter().for_each(|_| _ = graph.add_node(()));
    for (source, state) in (0u32..).zip(&chain.states) {
        graph.extend_with_edges(state.successors().map(|target| (source, target)));
    }
    let components = kosaraju_scc(&graph).into_iter().rev();
    components.map(|states| states.into_iter().map(|state| state.index() as u32).collect())
}

/// A component's edges, without those from a state to itself. The columns below the number of rows
/// are its states, and the others are the targets outside it.
type Rows<T> = Vec<Vec<(u32, T)>>;

/// Moves mass through a chain, one strongly connected component at a time.
struct Flow<'a> {
    chain: &'a Chain,
    /// The mass that has arrived at each state that is yet to be crossed.
    mass: FxHashMap<u32, Weight>,
    /// The bytes taken by the digits of the masses in `mass` and in the exits.
    bytes: u64,
    passage: Passage,
}

impl Flow<'_> {
    fn take(&mut self, state: u32) -> Weight {
        self.mass.remove(&state).inspect(|mass| self.bytes -= mass.bytes()).unwrap_or_default()
    }

    fn deliver(&mut self, target: Target, mass: Weight, budget: &mut Budget) -> Result<(), Stop> {
        match target {
            Target::Rejected => self.passage.lost.rejected.add(mass, budget),
            Target::Unexplored => self.passage.lost.unexplored.add(mass, budget),
            Target::State(state) => {
                let mut total = self.take(state);
                total.add(mass, budget)?;
                self.bytes += total.bytes();
                self.mass.insert(state, total);
                budget.spend(4)?;
                budget.hold(self.bytes)
            }
        }
    }

    fn cross_state(&mut self, index: u32, budget: &mut Budget) -> Result<(), Stop> {
        let (state, mass) = (&self.chain.states[index as usize], self.take(index));
        let edges = match &state.next {
            _ if mass.is_zero() => return Ok(()),
            Next::Unexplored => return self.deliver(Target::Unexplored, mass, budget),
            Next::Edges(edges) => edges,
            Next::Exit => {
                self.bytes += mass.bytes();
                self.passage.exits.push((state.values.clone(), mass));
                return Ok(());
            }
        };
        let ways_out = || edges.iter().filter(|(target, _)| *target != Target::State(index));
        if ways_out().count() == edges.len() {
            return edges.iter().try_for_each(|(target, probability)| {
                self.deliver(*target, mass.times(probability, budget)?, budget)
            });
        }
        let mut leaving = Weight::ZERO;
        ways_out()
            .try_for_each(|(_, probability)| leaving.add(Weight::clone(probability), budget))?;
        let Some(rounds) = leaving.inverse() else {
            return self.passage.lost.diverged.add(mass, budget);
        };
        ways_out().try_for_each(|(target, probability)| {
            let mut share = probability.times(&rounds, budget)?;
            share.reduce(budget)?;
            self.deliver(*target, mass.times(&share, budget)?, budget)
        })
    }

    fn cross_component(&mut self, states: Vec<u32>, budget: &mut Budget) -> Result<(), Stop> {
        let chain = self.chain;
        let edges = |state: u32| {
            let all = chain.states[state as usize].edges().iter();
            all.filter(move |(target, _)| *target != Target::State(state))
        };
        let mut targets: Vec<_> = states.iter().map(|&state| Target::State(state)).collect();
        let mut column: FxHashMap<_, _> = targets.iter().copied().zip(0u32..).collect();
        let mut rows: Rows<&Weight> = Vec::new();
        for &state in &states {
            budget.spend(SYSTEM_STEPS * (1 + edges(state).count() as u64))?;
            let mut place = |target| {
                *column.entry(target).or_insert_with(|| {
                    targets.push(target);
                    targets.len() as u32 - 1
                })
            };
            rows.push(edges(state).map(|(target, p)| (place(*target), &**p)).collect());
        }
        let entering: Vec<_> = states.iter().map(|&state| self.take(state)).collect();
        let outside = &targets[states.len()..];
        if outside.is_empty() {
            let diverged = &mut self.passage.lost.diverged;
            return entering.into_iter().try_for_each(|mass| diverged.add(mass, budget));
        }
        let pattern = Pattern::new(&rows, budget)?;
        let system = System {
            rows: pattern.reorder_rows(rows),
            entering: pattern.reorder(entering),
            ways_out: outside.len(),
            pattern,
        };
        let leaving = system.solve(budget)?;
        outside.iter().zip(leaving).try_for_each(|(&to, mass)| self.deliver(to, mass, budget))
    }
}

/// The linear system of a component that has a way out, with its states in the pattern's order.
struct System<'a> {
    rows: Rows<&'a Weight>,
    entering: Vec<Weight>,
    ways_out: usize,
    pattern: Pattern,
}

impl System<'_> {
    /// The mass that leaves for each target outside.
    fn solve(&self, budget: &mut Budget) -> Result<Vec<Weight>, Stop> {
        if let Some(lifting) = Lifting::new(self, budget)? {
            // Lifting pays for the longest fractions that there could be. Often they stay short.
            let trial = lifting.steps().min(budget.left()) / 4;
            if let Ok(leaving) = budget.at_most(trial, |budget| self.eliminate(budget)) {
                return Ok(leaving);
            }
            if let Some(leaving) = lifting.solve(budget)? {
                return Ok(leaving);
            }
        }
        self.eliminate(budget)
    }

    fn eliminate(&self, budget: &mut Budget) -> Result<Vec<Weight>, Stop> {
        let factors = Factors::new(&self.pattern, &self.rows, budget)?.ok_or(Stop::OutOfBudget)?;
        let visits = factors.solve(self.entering.clone(), budget)?;
        let mut leaving = vec![Weight::ZERO; self.ways_out];
        for (row, visits) in self.rows.iter().zip(&visits) {
            for (column, probability) in row {
                if let Some(way_out) = (*column as usize).checked_sub(self.rows.len()) {
                    leaving[way_out].add_product(visits, probability, budget)?;
                }
            }
        }
        Ok(leaving)
    }
}
