//! Part of a program as a Markov chain. A state is a stop (see `runner`) with the values that are
//! live there.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use pslice_cfg::{NodeKind, Visible};
use pslice_syntax::{Diagnostic, VarId};
use rustc_hash::FxHashMap;

use crate::counters::Role;
use crate::fault::Stop;
use crate::objects::canonicalize_heap;
use crate::runner::{Depth, Runner};
use crate::sorting::sort_by;
use crate::weight::Weight;
use crate::{Budget, Mass, Value};

/// The budget steps that it costs to hold a state, each of its values, and an edge: about a step
/// for four bytes.
const STATE_STEPS: usize = 48;
const VALUE_STEPS: usize = 4;
const EDGE_STEPS: u64 = 12;

/// Path weights are kept as −log₂, in fractions of a bit.
pub(crate) const UNITS_PER_BIT: i64 = 256;

/// The states of a Markov chain: which variables they hold, and the node at which runs end.
pub struct StateSpace<'a> {
    /// The live variables at each visible node.
    pub live: &'a [Vec<VarId>],
    /// The node at which runs leave the chain. It postdominates the entries.
    pub until: Visible,
    /// The variables that are kept of a store that reaches `until`.
    pub kept: &'a [VarId],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    State(u32),
    Rejected,
    Unexplored,
}

pub type Edge = (Target, Rc<Weight>);

pub struct State {
    pub at: Visible,
    pub values: Rc<[Value]>,
    pub next: Next,
}

/// What follows a state of the chain.
pub enum Next {
    Unexplored,
    Exit,
    /// The state's outgoing edges, sorted, with each target once.
    Edges(Box<[Edge]>),
}

impl State {
    pub fn edges(&self) -> &[Edge] {
        if let Next::Edges(edges) = &self.next { edges } else { &[] }
    }

    pub fn successors(&self) -> impl Iterator<Item = u32> + '_ {
        self.edges().iter().filter_map(|&(target, _)| match target {
            Target::State(state) => Some(state),
            _ => None,
        })
    }
}

/// Mass that enters a chain at a node, with the values of the variables that are live there.
#[derive(Clone)]
pub struct Entry {
    pub at: Visible,
    pub values: Rc<[Value]>,
    pub mass: Weight,
}

/// The states of a Markov chain that have been listed, and the mass that enters at them.
#[derive(Default)]
pub struct Chain {
    pub states: Vec<State>,
    pub entries: Vec<(u32, Weight)>,
    /// Every move between states, in order of `from`, if the runner collects rewards.
    pub transitions: Vec<Transition>,
}

/// One move from a state to a state, and the reward that it adds to the result.
pub struct Transition {
    pub from: u32,
    pub to: u32,
    pub probability: Rc<Weight>,
    pub reward: Mass,
}

impl StateSpace<'_> {
    fn variables(&self, at: Visible) -> &[VarId] {
        if at == self.until { self.kept } else { &self.live[at.index()] }
    }
}

impl Entry {
    /// The entry that puts all the mass at Start, with the initial values.
    pub fn start(space: &StateSpace, runner: &mut Runner) -> Self {
        let at = runner.program.start();
        let values = space.variables(at).iter().map(|&variable| runner.machine.initial(variable));
        Self { at, values: values.collect(), mass: Weight::ONE }
    }
}

impl Chain {
    pub fn transitions_from(&self, state: u32) -> impl Iterator<Item = &Transition> {
        let first = self.transitions.partition_point(|own| own.from < state);
        self.transitions[first..].iter().take_while(move |own| own.from == state)
    }

    /// Lists the states that `entries` reach. Notes in the runner's `cuts` why it left states
    /// unexplored, if it did.
    pub fn explore(
        space: &StateSpace,
        entries: Vec<Entry>,
        runner: &mut Runner,
        budget: &mut Budget,
    ) -> Result<Chain, Diagnostic> {
        let mut explorer = Explorer {
            space,
            runner,
            chain: Chain::default(),
            known: FxHashMap::default(),
            surprisal: Vec::new(),
            queue: BinaryHeap::new(),
            saved: Vec::new(),
            certain: Rc::new(Weight::ONE),
        };
        for Entry { at, values, mass } in entries {
            let state = explorer.state(at, &values);
            explorer.offer(state, 0);
            explorer.chain.entries.push((state, mass));
        }
        match explorer.run(budget) {
            Ok(()) => {}
            Err(Stop::OutOfBudget) => explorer.runner.cuts.by_budget = true,
            Err(Stop::Failure(failure)) => return Err(*failure),
        }
        Ok(explorer.chain)
    }
}

struct Explorer<'a, 'b> {
    space: &'a StateSpace<'a>,
    runner: &'a mut Runner<'b>,
    chain: Chain,
    known: FxHashMap<Visible, FxHashMap<Rc<[Value]>, u32>>,
    /// For each state, −log₂ of the likeliest path to it.
    surprisal: Vec<i64>,
    queue: BinaryHeap<Reverse<(i64, u32)>>,
    /// A buffer for looking a store up without allocating.
    saved: Vec<Value>,
    certain: Rc<Weight>,
}

impl Explorer<'_, '_> {
    fn run(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let Depth::Bits(bits) = self.runner.depth() else {
            let mut state = 0;
            while state < self.chain.states.len() && !self.runner.cuts.by_depth {
                self.expand(state, budget)?;
                state += 1;
            }
            return Ok(());
        };
        while let Some(Reverse((surprisal, state))) = self.queue.pop() {
            let state = state as usize;
            if !matches!(self.chain.states[state].next, Next::Unexplored) {
                continue;
            }
            if surprisal > i64::from(bits) * UNITS_PER_BIT {
                self.runner.cuts.by_depth = true;
                break;
            }
            self.expand(state, budget)?;
            for (target, probability) in self.chain.states[state].edges().to_vec() {
                if let Target::State(target) = target {
                    self.offer(target, surprisal - probability.to_float().log2(UNITS_PER_BIT));
                }
            }
        }
        Ok(())
    }

    fn expand(&mut self, state: usize, budget: &mut Budget) -> Result<(), Stop> {
        if let State { at, ref values, next: Next::Unexplored } = self.chain.states[state] {
            let edges = self.edges(state as u32, at, &values.clone(), budget)?;
            self.chain.states[state].next = Next::Edges(edges);
        }
        Ok(())
    }

    fn edges(
        &mut self,
        from: u32,
        at: Visible,
        values: &[Value],
        budget: &mut Budget,
    ) -> Result<Box<[Edge]>, Stop> {
        let live = &self.space.live[at.index()];
        self.runner.machine.load(live, values);
        if let NodeKind::Call(_) = self.runner.kind(at) {
            self.runner.cuts.by_budget = true;
            return Ok([(Target::Unexplored, self.certain.clone())].into());
        }
        if !self.runner.is_draw(at) {
            budget.spend(EDGE_STEPS)?;
            let next = self.runner.execute(at, budget)?;
            let certain = self.certain.clone();
            let Some(next) = next else { return Ok([(Target::Rejected, certain)].into()) };
            return Ok([self.edge(from, next, certain, budget)?].into());
        }
        let draw = self.runner.draw(at, budget)?;
        let next = self.runner.program.successor(at, true);
        let mut edges = Vec::with_capacity(draw.outcomes.len());
        for (value, probability) in &draw.outcomes {
            budget.spend(EDGE_STEPS + live.len() as u64)?;
            self.runner.machine.load(live, values);
            self.runner.set_drawn(at, value);
            edges.push(self.edge(from, next, probability.clone(), budget)?);
        }
        let each = self.runner.roles.for_each_failure(self.runner.program, at);
        match (draw.rest.clone(), each.filter(|_| self.runner.collects_rewards)) {
            // A geometric draw has no memory: after its failures so far, it starts afresh.
            (Some(probability), Some(each)) => {
                let reward = each * Mass::from(draw.outcomes.len());
                edges.push((Target::State(from), probability.clone()));
                self.chain.transitions.push(Transition { from, to: from, probability, reward });
                self.runner.cuts.by_depth = false;
            }
            (rest, _) => edges.extend(rest.map(|rest| (Target::Unexplored, rest))),
        }
        edges.extend(draw.rejected.clone().map(|rejected| (Target::Rejected, rejected)));
        merged(edges, budget)
    }

    /// Runs the working store from `at` to its next state, and returns the edge that leads there.
    fn edge(
        &mut self,
        from: u32,
        at: Visible,
        probability: Rc<Weight>,
        budget: &mut Budget,
    ) -> Result<Edge, Stop> {
        let Some(at) = self.runner.advance(at, self.space.until, budget)? else {
            return Ok((Target::Rejected, probability));
        };
        let reward = self.reduce_counters(at, budget)?;
        let mut values = std::mem::take(&mut self.saved);
        values.clear();
        values.extend(self.runner.machine.save(self.space.variables(at)));
        if self.runner.has_objects {
            let names = self.runner.program.cfg().variables();
            canonicalize_heap(self.space.variables(at), &mut values, names, budget)?;
        }
        let size = values.iter().map(Value::size).sum::<usize>();
        let count = self.chain.states.len();
        let state = self.state(at, &values);
        self.saved = values;
        let is_new = self.chain.states.len() > count;
        budget.spend(if is_new { STATE_STEPS + VALUE_STEPS * size } else { 4 + size } as u64)?;
        if let Some(reward) = reward {
            budget.spend(2 * EDGE_STEPS)?;
            let probability = probability.clone();
            self.chain.transitions.push(Transition { from, to: state, probability, reward });
        }
        Ok((Target::State(state), probability))
    }

    /// Cuts the working store's counters down to what their roles at `at` need. Returns the reward
    /// that was taken out, if the runner collects rewards.
    fn reduce_counters(&mut self, at: Visible, budget: &mut Budget) -> Result<Option<Mass>, Stop> {
        let Runner { machine, roles, collects_rewards, .. } = &mut *self.runner;
        let mut reward = collects_rewards.then_some(Mass::ZERO);
        for (variable, role) in roles.at(at) {
            // Any other live variable is another region's, and the machine does not hold its value.
            if self.space.variables(at).binary_search(variable).is_err() {
                continue;
            }
            match (role, &mut reward, machine.get(*variable)) {
                (Role::Remainder(by), _, Value::Int(count)) if !(0..*by).contains(&count) => {
                    machine.set(*variable, Value::Int(count.rem_euclid(*by)));
                }
                (Role::Reward(factor), Some(total), value) => {
                    let value = value.or_zero();
                    // No budget would do for a reward that is no exact number.
                    let number = value.as_number().ok_or(Stop::OutOfBudget)?;
                    let more = budget.product(&number, factor)?;
                    budget.add(total, more)?;
                    machine.set(*variable, Value::Int(0));
                }
                _ => {}
            }
        }
        Ok(reward)
    }

    fn state(&mut self, at: Visible, values: &[Value]) -> u32 {
        let known = self.known.entry(at).or_default();
        if let Some(&state) = known.get(values) {
            return state;
        }
        let (state, values) = (self.chain.states.len() as u32, Rc::<[Value]>::from(values));
        known.insert(values.clone(), state);
        let next = if at == self.space.until { Next::Exit } else { Next::Unexplored };
        self.chain.states.push(State { at, values, next });
        self.surprisal.push(i64::MAX);
        state
    }

    fn offer(&mut self, state: u32, surprisal: i64) {
        if surprisal < self.surprisal[state as usize] {
            self.surprisal[state as usize] = surprisal;
            self.queue.push(Reverse((surprisal, state)));
        }
    }
}

/// Sorts `edges`, and adds up those that have the same target.
pub fn merged(mut edges: Vec<Edge>, budget: &mut Budget) -> Result<Box<[Edge]>, Stop> {
    sort_by(&mut edges, |(target, _)| match *target {
        Target::State(state) => state.into(),
        Target::Rejected => u64::MAX - 1,
        Target::Unexplored => u64::MAX,
    });
    let mut merged: Vec<Edge> = Vec::with_capacity(edges.len());
    for (target, probability) in edges {
        match merged.last_mut() {
            Some((last, total)) if *last == target => {
                Rc::make_mut(total).add(Weight::clone(&probability), budget)?;
            }
            _ => merged.push((target, probability)),
        }
    }
    Ok(merged.into())
}
