//! A program as a Markov chain.
//!
//! A state is a node with the values of the variables that are live there. Only draws, the heads of
//! cycles and the nodes asked for have states: everything between them is run straight through.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use dashu_base::EstimatedLog2;
use pslice_cfg::{NodeKind, Restriction, Visible};
use pslice_syntax::{Diagnostic, VarId};
use rustc_hash::FxHashMap;

use crate::fault::Stop;
use crate::{Budget, Machine, Mass, Value};

/// What it costs to hold a state, each of its values, and an edge: about a step for four bytes.
const STATE_STEPS: usize = 48;
const VALUE_STEPS: usize = 4;
const EDGE_STEPS: u64 = 24;

/// Path weights are kept as −log₂, in fractions of a bit.
const UNITS_PER_BIT: u64 = 256;

/// The program to explore, and where to stop.
pub struct Region<'a> {
    pub program: &'a Restriction<'a>,
    pub live: &'a [Vec<VarId>],
    /// Runs end on coming here. Without it they go through End, which leaves only its value.
    pub until: Option<Visible>,
    /// More nodes that are to have states.
    pub watched: &'a [Visible],
}

#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// Every state, or none: gives up at the first sign that there are too many.
    Complete,
    /// The likeliest states first, down to paths of probability 2^-bits.
    Bits(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    State(u32),
    Rejected,
    Unexplored,
}

pub struct State {
    pub at: Visible,
    pub values: Rc<[Value]>,
    pub next: Next,
}

pub enum Next {
    Unexplored,
    Exit,
    Edges(Vec<(Target, Mass)>),
}

impl State {
    pub fn edges(&self) -> &[(Target, Mass)] {
        if let Next::Edges(edges) = &self.next { edges } else { &[] }
    }

    pub fn successors(&self) -> impl Iterator<Item = u32> + '_ {
        self.edges().iter().filter_map(|&(target, _)| match target {
            Target::State(state) => Some(state),
            _ => None,
        })
    }
}

/// Mass at a node, with the values of the variables that are live there.
pub struct Entry {
    pub at: Visible,
    pub values: Rc<[Value]>,
    pub mass: Mass,
}

#[derive(Default)]
pub struct Chain {
    pub states: Vec<State>,
    pub entries: Vec<(u32, Mass)>,
    /// Whether a greater depth would find more.
    pub is_cut_by_depth: bool,
    pub is_cut_by_budget: bool,
}

impl Entry {
    /// All the mass, at Start.
    pub fn start(region: &Region, machine: &Machine) -> Self {
        let at = region.program.next_visible(region.program.cfg().start());
        let values = region.live[at.index()].iter().map(|&variable| machine.initial(variable));
        Self { at, values: values.collect(), mass: Mass::ONE }
    }
}

impl Chain {
    pub fn is_complete(&self) -> bool {
        !self.is_cut_by_depth && !self.is_cut_by_budget
    }

    pub fn explore(
        region: &Region,
        entries: &[Entry],
        depth: Depth,
        machine: &mut Machine,
        budget: &mut Budget,
    ) -> Result<Chain, Diagnostic> {
        let mut explorer = Explorer {
            has_states: nodes_with_states(region),
            region,
            machine,
            depth,
            chain: Chain::default(),
            known: FxHashMap::default(),
            lightness: Vec::new(),
            queue: BinaryHeap::new(),
        };
        for entry in entries {
            let state = explorer.state(entry.at, entry.values.clone(), false);
            explorer.offer(state, explorer.lightness_of(&entry.mass));
            explorer.chain.entries.push((state, entry.mass.clone()));
        }
        match explorer.run(budget) {
            Ok(()) => {}
            Err(Stop::OutOfBudget) => explorer.chain.is_cut_by_budget = true,
            Err(Stop::Failure(failure)) => return Err(*failure),
        }
        Ok(explorer.chain)
    }
}

fn nodes_with_states(region: &Region) -> Vec<bool> {
    let (program, cfg) = (region.program, region.program.cfg());
    let mut has_states = vec![false; region.live.len()];
    for at in program.visibles() {
        let node = program.node(at);
        has_states[at.index()] |= matches!(cfg[node].kind, NodeKind::Draw { .. });
        for next in [true, false].map(|outcome| program.successor(at, outcome)) {
            has_states[next.index()] |=
                node != cfg.end() && cfg.rank(program.node(next)) <= cfg.rank(node);
        }
    }
    for at in region.watched.iter().chain(&region.until) {
        has_states[at.index()] = true;
    }
    has_states
}

struct Explorer<'a> {
    region: &'a Region<'a>,
    machine: &'a mut Machine,
    depth: Depth,
    has_states: Vec<bool>,
    chain: Chain,
    /// The flag tells End's value from the store before End.
    known: FxHashMap<(Visible, bool, Rc<[Value]>), u32>,
    /// For each state, −log₂ of the likeliest path to it.
    lightness: Vec<u64>,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
}

impl Explorer<'_> {
    fn run(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        while let Some(Reverse((lightness, state))) = self.queue.pop() {
            if !matches!(self.chain.states[state as usize].next, Next::Unexplored) {
                continue;
            }
            let goes_on = match self.depth {
                Depth::Complete => !self.chain.is_cut_by_depth,
                Depth::Bits(bits) => lightness <= u64::from(bits) * UNITS_PER_BIT,
            };
            if !goes_on {
                self.chain.is_cut_by_depth = true;
                break;
            }
            let edges = self.expand(state, budget)?;
            for (target, probability) in &edges {
                if let Target::State(target) = *target {
                    self.offer(target, lightness + self.lightness_of(probability));
                }
            }
            self.chain.states[state as usize].next = Next::Edges(edges);
        }
        Ok(())
    }

    fn expand(&mut self, state: u32, budget: &mut Budget) -> Result<Vec<(Target, Mass)>, Stop> {
        let (program, cfg) = (self.region.program, self.region.program.cfg());
        let State { at, ref values, .. } = self.chain.states[state as usize];
        let (values, live, node) =
            (values.clone(), &self.region.live[at.index()], program.node(at));
        self.machine.load(live, &values);
        let NodeKind::Draw { target, distribution } = &cfg[node].kind else {
            return Ok(vec![(self.run_to_state(at, true, budget)?, Mass::ONE)]);
        };
        let bits = if let Depth::Bits(bits) = self.depth { bits } else { 0 };
        let outcomes =
            self.machine.evaluate(cfg, node, budget, |e| e.outcomes(distribution, bits))?;
        let mut edges = Vec::with_capacity(outcomes.listed.len());
        for (value, probability) in outcomes.listed {
            budget.spend(EDGE_STEPS + live.len() as u64)?;
            self.machine.load(live, &values);
            self.machine.set(*target, value);
            edges.push((
                self.run_to_state(program.successor(at, true), false, budget)?,
                probability,
            ));
        }
        if !outcomes.rest.is_zero() {
            self.chain.is_cut_by_depth = true;
            edges.push((Target::Unexplored, outcomes.rest));
        }
        edges.sort_by_key(|&(target, _)| target);
        let mut merged: Vec<(Target, Mass)> = Vec::new();
        for (target, probability) in edges {
            match merged.last_mut() {
                Some((last, total)) if *last == target => budget.add(total, probability)?,
                _ => merged.push((target, probability)),
            }
        }
        Ok(merged)
    }

    /// Runs the working store from `at` to the next node that has states.
    fn run_to_state(
        &mut self,
        mut at: Visible,
        mut is_leaving: bool,
        budget: &mut Budget,
    ) -> Result<Target, Stop> {
        let (program, cfg) = (self.region.program, self.region.program.cfg());
        let (values, is_result): (Rc<[Value]>, _) = loop {
            if !std::mem::take(&mut is_leaving) && self.has_states[at.index()] {
                break (self.machine.save(&self.region.live[at.index()]).collect(), false);
            }
            if let NodeKind::End(value) = &cfg[program.node(at)].kind {
                let result = program
                    .has_end()
                    .then(|| self.machine.evaluate(cfg, cfg.end(), budget, |e| e.value(value)));
                break (result.transpose()?.into_iter().collect(), true);
            }
            match self.machine.execute(program, at, budget)? {
                Some(next) => at = next,
                None => return Ok(Target::Rejected),
            }
        };
        let (size, count) =
            (values.iter().map(Value::size).sum::<usize>(), self.chain.states.len());
        let state = self.state(at, values, is_result);
        let is_new = self.chain.states.len() > count;
        budget.spend(if is_new { STATE_STEPS + VALUE_STEPS * size } else { 4 + size } as u64)?;
        Ok(Target::State(state))
    }

    fn state(&mut self, at: Visible, values: Rc<[Value]>, is_result: bool) -> u32 {
        *self.known.entry((at, is_result, values.clone())).or_insert_with(|| {
            let next = if is_result || Some(at) == self.region.until {
                Next::Exit
            } else {
                Next::Unexplored
            };
            self.chain.states.push(State { at, values, next });
            self.lightness.push(u64::MAX);
            self.chain.states.len() as u32 - 1
        })
    }

    fn offer(&mut self, state: u32, lightness: u64) {
        if lightness < self.lightness[state as usize] {
            self.lightness[state as usize] = lightness;
            self.queue.push(Reverse((lightness, state)));
        }
    }

    fn lightness_of(&self, probability: &Mass) -> u64 {
        match self.depth {
            Depth::Complete => 0,
            Depth::Bits(_) => (-probability.log2_est() * UNITS_PER_BIT as f32) as u64,
        }
    }
}
