//! Finds where the mass of a Markov chain ends up, exactly.
//!
//! Mass moves through the strongly connected components in order. Within one, Gaussian elimination
//! gives the expected visits to each state, and so what leaves by each edge. Mass that enters a
//! component with no way out has diverged.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use crate::chain::{Chain, Next, Target};
use crate::fault::Stop;
use crate::{Budget, Losses, Mass};

/// The mass at each exit state that has some, and the mass that reaches none. If the budget ends,
/// what is still on its way counts as unexplored.
pub fn solve(chain: &Chain, budget: &mut Budget) -> (Vec<(u32, Mass)>, Losses) {
    let mut flow =
        Flow { chain, mass: vec![Mass::ZERO; chain.states.len()], losses: Losses::default() };
    for (state, mass) in &chain.entries {
        flow.mass[*state as usize] += mass;
    }
    let is_finished =
        components(chain).iter().try_for_each(|states| flow.cross(states, budget)).is_ok();
    let Flow { mass, mut losses, .. } = flow;
    let has_left = |(state, mass): &(u32, Mass)| {
        matches!(chain.states[*state as usize].next, Next::Exit) && !mass.is_zero()
    };
    let exits: Vec<_> = (0..).zip(mass).filter(has_left).collect();
    if !is_finished {
        let total =
            |masses: &[(u32, Mass)]| masses.iter().fold(Mass::ZERO, |sum, (_, mass)| sum + mass);
        losses.unexplored =
            total(&chain.entries) - total(&exits) - &losses.rejected - &losses.diverged;
    }
    (exits, losses)
}

/// In an order that every edge follows.
fn components(chain: &Chain) -> Vec<Vec<u32>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(chain.states.len(), 0);
    chain.states.iter().for_each(|_| _ = graph.add_node(()));
    for (source, state) in (0u32..).zip(&chain.states) {
        graph.extend_with_edges(state.successors().map(|target| (source, target)));
    }
    let components = kosaraju_scc(&graph).into_iter().rev();
    components
        .map(|states| states.into_iter().map(|state| state.index() as u32).collect())
        .collect()
}

struct Flow<'a> {
    chain: &'a Chain,
    mass: Vec<Mass>,
    losses: Losses,
}

impl Flow<'_> {
    /// Moves the mass that has entered a component to where it leaves.
    fn cross(&mut self, states: &[u32], budget: &mut Budget) -> Result<(), Stop> {
        let chain = self.chain;
        if let [only] = *states
            && chain.states[only as usize].successors().all(|next| next != only)
        {
            let state = &chain.states[only as usize];
            return match state.next {
                Next::Exit => Ok(()),
                Next::Unexplored => budget.add(
                    &mut self.losses.unexplored,
                    std::mem::take(&mut self.mass[only as usize]),
                ),
                Next::Edges(_) => {
                    let mass = std::mem::take(&mut self.mass[only as usize]);
                    state.edges().iter().try_for_each(|edge| self.send(&mass, edge, budget))
                }
            };
        }
        let position: FxHashMap<_, _> =
            states.iter().map(|&state| Target::State(state)).zip(0..).collect();
        let edges = |state: u32| chain.states[state as usize].edges().iter();
        let ways_out =
            |state: u32| edges(state).filter(|(target, _)| !position.contains_key(target));
        let entering: Vec<_> =
            states.iter().map(|&state| std::mem::take(&mut self.mass[state as usize])).collect();
        if states.iter().all(|&state| ways_out(state).next().is_none()) {
            return entering
                .into_iter()
                .try_for_each(|mass| budget.add(&mut self.losses.diverged, mass));
        }
        let rows = states.iter().map(|&state| {
            edges(state)
                .filter_map(|(target, p)| Some((*position.get(target)?, p.clone())))
                .collect()
        });
        let visits = expected_visits(rows.collect(), entering, budget)?;
        for (&state, visits) in states.iter().zip(&visits) {
            ways_out(state).try_for_each(|edge| self.send(visits, edge, budget))?;
        }
        Ok(())
    }

    fn send(
        &mut self,
        mass: &Mass,
        (target, probability): &(Target, Mass),
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let sent = budget.product(mass, probability)?;
        let total = match *target {
            Target::State(state) => &mut self.mass[state as usize],
            Target::Rejected => &mut self.losses.rejected,
            Target::Unexplored => &mut self.losses.unexplored,
        };
        budget.add(total, sent)
    }
}

/// Solves v = entering + v·P, where `rows` is P, from which every state can escape.
/// States are eliminated fewest neighbours first, which keeps the rows sparse.
fn expected_visits(
    mut rows: Vec<BTreeMap<usize, Mass>>,
    mut entering: Vec<Mass>,
    budget: &mut Budget,
) -> Result<Vec<Mass>, Stop> {
    let mut columns = vec![BTreeSet::new(); rows.len()];
    for (source, row) in rows.iter().enumerate() {
        row.keys().for_each(|&target| _ = columns[target].insert(source));
    }
    let fill = |rows: &[BTreeMap<_, _>], columns: &[BTreeSet<_>], state: usize| {
        Reverse((rows[state].len() * columns[state].len(), state))
    };
    let mut queue: BinaryHeap<_> =
        (0..rows.len()).map(|state| fill(&rows, &columns, state)).collect();
    let mut is_eliminated = vec![false; rows.len()];
    let mut eliminated = Vec::new();
    while let Some(next @ Reverse((_, state))) = queue.pop() {
        if is_eliminated[state] || next != fill(&rows, &columns, state) {
            continue;
        }
        is_eliminated[state] = true;
        let mut row = std::mem::take(&mut rows[state]);
        let returns = row.remove(&state).unwrap_or_default();
        let visits_per_arrival = Mass::ONE / (Mass::ONE - returns);
        columns[state].remove(&state);
        for (&target, probability) in &mut row {
            columns[target].remove(&state);
            *probability = budget.product(probability, &visits_per_arrival)?;
            let passed_on = budget.product(&entering[state], probability)?;
            budget.add(&mut entering[target], passed_on)?;
        }
        let mut arrivals = Vec::new();
        for source in std::mem::take(&mut columns[state]) {
            let arrival = rows[source].remove(&state).unwrap_or_default();
            for (&target, probability) in &row {
                let through = budget.product(&arrival, probability)?;
                budget.add(rows[source].entry(target).or_default(), through)?;
                columns[target].insert(source);
            }
            arrivals.push((source, arrival));
        }
        let neighbours = row.keys().chain(arrivals.iter().map(|(source, _)| source));
        queue.extend(neighbours.map(|&neighbour| fill(&rows, &columns, neighbour)));
        eliminated.push((state, arrivals, visits_per_arrival));
    }
    let mut visits = entering;
    for (state, arrivals, visits_per_arrival) in eliminated.into_iter().rev() {
        for (source, probability) in arrivals {
            let arriving = budget.product(&visits[source], &probability)?;
            budget.add(&mut visits[state], arriving)?;
        }
        visits[state] = budget.product(&visits[state], &visits_per_arrival)?;
    }
    Ok(visits)
}
