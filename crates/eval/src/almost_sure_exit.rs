//! Whether runs that come to one node go on to another with probability 1.
//!
//! In a finite Markov chain they do exactly if the goal stays reachable from every state on the
//! way, so only the supports of the draws matter and not their probabilities.

use pslice_cfg::{NodeId, Restriction, Visible};
use pslice_syntax::{Diagnostic, VarId};

use crate::chain::{Chain, Entry, StateSpace};
use crate::runner::Runner;
use crate::sorting::sorted;
use crate::{Arithmetic, Budget, Machine, Value};

/// Whether the runs that reach a node go on to its goal with probability 1.
#[derive(Clone, Debug)]
pub enum AlmostSureExit {
    /// The goal is reached with probability 1 from every store that reaches the node. `stores`
    /// counts them.
    Certain { stores: usize },
    /// `store` reaches the node, but from there reaches the goal with a probability below 1, which
    /// is 0 if `never_leaves`.
    Trapped { store: Vec<(VarId, Value)>, never_leaves: bool },
}

/// Why the reachable stores could not be listed.
#[derive(Clone, Debug)]
pub enum Unexplorable {
    TooManyStores,
    ReadsInput(VarId),
    Fails(Diagnostic),
}

/// Decides almost-sure exit for each question: a visible node and a goal that postdominates it. The
/// answers cover the runs of `program` from Start, whatever its inputs are. The program should hold
/// no observe.
pub fn almost_sure_exits(
    program: &Restriction,
    questions: &[(NodeId, NodeId)],
    machine: &mut Machine,
    budget: &mut Budget,
) -> Result<Vec<AlmostSureExit>, Unexplorable> {
    let live = program.live_variables(&[], budget.room()).ok_or(Unexplorable::TooManyStores)?;
    budget.take(live.iter().map(Vec::len).sum());
    let questions: Vec<_> = questions
        .iter()
        .map(|&(node, goal)| [node, goal].map(|n| program.next_visible(n)))
        .collect();
    let space = StateSpace { live: &live, until: program.end(), kept: &[] };
    let mut runner = Runner::new(program, machine, Arithmetic::Float);
    runner.passes_observations = true;
    questions.as_flattened().iter().for_each(|&at| runner.stop_at(at));
    let start = Entry::start(&space, &mut runner);
    if let Some(&input) = live[start.at.index()].iter().find(|&&v| program.cfg().is_input(v)) {
        return Err(Unexplorable::ReadsInput(input));
    }
    let chain =
        Chain::explore(&space, vec![start], &mut runner, budget).map_err(Unexplorable::Fails)?;
    // Many questions share a goal, and each goal costs a pass over the chain.
    let goals = sorted(questions.iter().map(|&[_, goal]| goal).collect(), |at| at.index() as u64);
    if runner.cuts.any() || !budget.take(goals.len().saturating_mul(chain.states.len())) {
        return Err(Unexplorable::TooManyStores);
    }
    let mut predecessors = vec![Vec::new(); chain.states.len()];
    let mut states_at = vec![Vec::new(); live.len()];
    for (index, state) in chain.states.iter().enumerate() {
        state.successors().for_each(|next| predecessors[next as usize].push(index));
        states_at[state.at.index()].push(index);
    }
    // The states from which one of `seeds` can be reached before the goal.
    let leading_to = |goal: Visible, mut seeds: Vec<usize>| {
        let mut found = vec![false; chain.states.len()];
        while let Some(state) = seeds.pop() {
            if !std::mem::replace(&mut found[state], true) {
                seeds.extend(
                    predecessors[state].iter().filter(|&&earlier| chain.states[earlier].at != goal),
                );
            }
        }
        found
    };
    let mut answers = vec![AlmostSureExit::Certain { stores: 0 }; questions.len()];
    for goal in goals {
        let can_leave = leading_to(goal, states_at[goal.index()].clone());
        let may_stay =
            leading_to(goal, (0..can_leave.len()).filter(|&state| !can_leave[state]).collect());
        for (&[node, _], answer) in
            questions.iter().zip(&mut answers).filter(|([_, g], _)| *g == goal)
        {
            let states = &states_at[node.index()];
            let trapped = states
                .iter()
                .filter(|&&state| may_stay[state])
                .min_by_key(|&&state| can_leave[state]);
            *answer = trapped.map_or(AlmostSureExit::Certain { stores: states.len() }, |&state| {
                let values = chain.states[state].values.iter().cloned();
                AlmostSureExit::Trapped {
                    store: live[node.index()].iter().copied().zip(values).collect(),
                    never_leaves: !can_leave[state],
                }
            });
        }
    }
    Ok(answers)
}
