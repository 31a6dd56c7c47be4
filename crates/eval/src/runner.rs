//! Takes one store from stop to stop.
//!
//! A *stop* is a node at which stores are worth comparing: a draw, or the head of a cycle that has
//! no draw on it. Everything between stops is run straight through.

use std::rc::Rc;

use pslice_cfg::{NodeKind, Restriction, Visible};
use pslice_syntax::Span;
use rustc_hash::FxHashMap;

use crate::counters::Roles;
use crate::distribution::Outcomes;
use crate::expression::Evaluator;
use crate::fault::Stop;
use crate::weight::Weight;
use crate::{Arithmetic, Bottleneck, Budget, Machine, Mass, Value};

/// How many outcomes are remembered, so that a draw's fractions are not worked out at each visit.
const MOST_REMEMBERED: usize = 1 << 16;

/// How far exploration goes.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// Explores every store, and gives up at the first sign that there are too many.
    Complete,
    /// The likeliest stores first, down to paths of probability 2^-bits.
    Bits(u32),
}

/// Why stores were left out.
#[derive(Clone, Copy, Default)]
pub struct Cuts {
    /// A greater depth would find more.
    pub by_depth: bool,
    /// A Markov chain was too large to list or to solve.
    pub by_budget: bool,
    /// The budget was lowered for a trial, so another way may do better.
    pub by_trial: bool,
}

impl Cuts {
    pub fn any(self) -> bool {
        self.by_depth || self.by_budget
    }
}

/// The outcomes of one draw in one store, as weights.
pub struct Draw {
    pub outcomes: Vec<(Value, Rc<Weight>)>,
    /// The probability of the values cut off an infinite list.
    pub rest: Option<Rc<Weight>>,
    /// The probability of the values that an observed sample rules out.
    pub rejected: Option<Rc<Weight>>,
}

/// Runs a program's working store from stop to stop, and caches the outcomes of its draws.
pub struct Runner<'a> {
    pub program: &'a Restriction<'a>,
    pub machine: &'a mut Machine,
    pub arithmetic: Arithmetic,
    pub cuts: Cuts,
    /// For each visible node, how many stores it has given.
    pub visits: Vec<u64>,
    /// Whether stores have to be [canonicalized](crate::objects::canonicalize_heap).
    pub has_objects: bool,
    /// Whether an observed sample only gives its value, and rejects nothing.
    pub passes_observations: bool,
    /// How much of each variable a Markov chain's states must hold.
    pub roles: Rc<Roles>,
    /// Whether a Markov chain takes rewards out of its states, and lists them beside its edges.
    pub collects_rewards: bool,
    /// The first table that was too large for the budget.
    pub bottleneck: Option<Bottleneck>,
    depth: Depth,
    is_stop: Vec<bool>,
    /// A cache of draws, keyed by the node and the values that it reads.
    draws: FxHashMap<(Visible, Vec<Value>), Rc<Draw>>,
    remembered: usize,
}

impl<'a> Runner<'a> {
    pub fn new(program: &'a Restriction, machine: &'a mut Machine, arithmetic: Arithmetic) -> Self {
        Self {
            program,
            machine,
            arithmetic,
            cuts: Cuts::default(),
            visits: vec![0; program.visibles().len()],
            has_objects: makes_objects(program),
            passes_observations: false,
            roles: Rc::default(),
            collects_rewards: false,
            bottleneck: None,
            depth: Depth::Complete,
            is_stop: stops(program),
            draws: FxHashMap::default(),
            remembered: 0,
        }
    }

    pub fn restart(&mut self, depth: Depth) {
        (self.depth, self.cuts, self.remembered) = (depth, Cuts::default(), 0);
        self.visits.fill(0);
        self.draws.clear();
    }

    pub fn depth(&self) -> Depth {
        self.depth
    }

    pub fn stop_at(&mut self, at: Visible) {
        self.is_stop[at.index()] = true;
    }

    pub fn is_stop(&self, at: Visible) -> bool {
        self.is_stop[at.index()]
    }

    pub fn kind(&self, at: Visible) -> &'a NodeKind {
        &self.program.cfg()[self.program.node(at)].kind
    }

    pub fn span(&self, at: Visible) -> Span {
        self.program.cfg()[self.program.node(at)].span
    }

    /// Whether the node at `at` is a draw or an observed sample.
    pub fn is_draw(&self, at: Visible) -> bool {
        self.kind(at).sampled().is_some()
    }

    /// Assigns `value` to the target of the draw at `at`.
    pub fn set_drawn(&mut self, at: Visible, value: &Value) {
        self.program.defines(at).iter().for_each(|&target| self.machine.set(target, value.clone()));
    }

    /// Runs a node that is neither a draw nor End. Returns the next, or `None` if it rejects.
    pub fn execute(&mut self, at: Visible, budget: &mut Budget) -> Result<Option<Visible>, Stop> {
        self.visits[at.index()] += 1;
        self.machine.execute(self.program, at, budget)
    }

    /// Runs the working store from `at` to the first stop, or to `until`, which postdominates it.
    pub fn advance(
        &mut self,
        mut at: Visible,
        until: Visible,
        budget: &mut Budget,
    ) -> Result<Option<Visible>, Stop> {
        while at != until && !self.is_stop(at) {
            let Some(next) = self.execute(at, budget)? else { return Ok(None) };
            at = next;
        }
        Ok(Some(at))
    }

    /// Runs the working store from `at` to the first draw or to `until`, passing any other stop. No
    /// cycle may lie before `until`.
    pub fn advance_to_draw(
        &mut self,
        mut at: Visible,
        until: Visible,
        budget: &mut Budget,
    ) -> Result<Option<Visible>, Stop> {
        while at != until && !self.is_draw(at) {
            let Some(next) = self.execute(at, budget)? else { return Ok(None) };
            at = next;
        }
        Ok(Some(at))
    }

    /// What the draw at `at` gives in the working store.
    pub fn draw(&mut self, at: Visible, budget: &mut Budget) -> Result<Rc<Draw>, Stop> {
        let key = (at, Vec::from_iter(self.machine.save(self.program.uses(at))));
        let size = key.1.iter().map(Value::size).sum::<usize>();
        budget.spend(4 + size as u64)?;
        let draw = match self.draws.get(&key) {
            Some(known) => known.clone(),
            None => {
                let draw = Rc::new(self.work_out(at, budget)?);
                if self.remembered < MOST_REMEMBERED {
                    self.remembered += size + draw.outcomes.len();
                    self.draws.insert(key, draw.clone());
                }
                draw
            }
        };
        self.count(at, &draw);
        Ok(draw)
    }

    /// What the draw at `at` gives, written as `kind` and read by `evaluator`.
    pub fn draw_in(
        &mut self,
        at: Visible,
        kind: &NodeKind,
        mut evaluator: Evaluator,
    ) -> Result<Draw, Stop> {
        let draw = self.weighed(at, evaluator.sampled(kind, self.bits(), self.arithmetic)?)?;
        self.count(at, &draw);
        Ok(draw)
    }

    fn count(&mut self, at: Visible, draw: &Draw) {
        self.visits[at.index()] += draw.outcomes.len() as u64;
        self.cuts.by_depth |= draw.rest.is_some();
    }

    fn bits(&self) -> u32 {
        if let Depth::Bits(bits) = self.depth { bits } else { 0 }
    }

    fn work_out(&self, at: Visible, budget: &mut Budget) -> Result<Draw, Stop> {
        let bits = self.bits();
        let (cfg, node, store) = (self.program.cfg(), self.program.node(at), &self.machine.working);
        let found = match &cfg[node].kind {
            NodeKind::Observed(observed) if self.passes_observations => {
                let value = store.value(cfg, node, &observed.value, budget)?;
                Outcomes { listed: vec![(value, Mass::ONE)], ..Outcomes::default() }
            }
            kind => store.evaluate(cfg, node, budget, |evaluator| {
                evaluator.sampled(kind, bits, self.arithmetic)
            })?,
        };
        self.weighed(at, found)
    }

    fn weighed(&self, at: Visible, found: Outcomes) -> Result<Draw, Stop> {
        let span = self.span(at);
        let found = if self.arithmetic == Arithmetic::Exact { found.exact(span)? } else { found };
        let weight = |probability: &_| Rc::new(Weight::new(probability, self.arithmetic));
        let if_any = |probability: &Mass| (!probability.is_zero()).then(|| weight(probability));
        Ok(Draw {
            outcomes: found.listed.into_iter().map(|(value, p)| (value, weight(&p))).collect(),
            rest: if_any(&found.rest),
            rejected: if_any(&found.rejected),
        })
    }
}

pub fn makes_objects(program: &Restriction) -> bool {
    program.visibles().any(|at| matches!(program.cfg()[program.node(at)].kind, NodeKind::New(_)))
}

/// Marks the stops: the draws, the calls, and the nodes at which a depth-first search that passes
/// neither closes a cycle.
fn stops(program: &Restriction) -> Vec<bool> {
    let is_draw = |at| {
        let kind = &program.cfg()[program.node(at)].kind;
        kind.sampled().is_some() || matches!(kind, NodeKind::Call(_))
    };
    let mut is_stop: Vec<_> = program.visibles().map(is_draw).collect();
    let mut is_seen = is_stop.clone();
    let mut is_on_path = vec![false; is_stop.len()];
    let mut stack: Vec<_> = program.visibles().map(|root| (root, false)).collect();
    stack.reverse();
    while let Some((at, is_finished)) = stack.pop() {
        if is_finished {
            is_on_path[at.index()] = false;
        } else if std::mem::replace(&mut is_seen[at.index()], true) {
            is_stop[at.index()] |= is_on_path[at.index()];
        } else {
            is_on_path[at.index()] = true;
            stack.push((at, true));
            stack.extend(program.successors(at).map(|next| (next, false)));
        }
    }
    is_stop
}
