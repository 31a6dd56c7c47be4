//! Steps through a program in the order of Amtoft–Banerjee's Definition 4.19.
//!
//! A branch opens a *frame*. Its two arms run in turn, and what comes to the branch's first
//! postdominator waits there until all has come. A loop is a frame whose mass goes round: after k
//! rounds the waiting mass is ω_k (Amtoft–Banerjee, Definition 4.23), or for a slice φ_k
//! (Amtoft–Banerjee, Definition 4.24). After a few rounds the rest is solved exactly in one step.
//!
//! Several restrictions of one graph can run side by side, each in a *lane* of its own.

mod frame;
mod step;

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use pslice_cfg::{Cfg, ControlDependence, Icfg, NodeId, NodeKind, NodeSet, Restriction};
use pslice_syntax::VarId;

use crate::chain::{Entry, StateSpace};
use crate::deepening::solve_by_deepening;
use crate::fault::Stop;
use crate::runner::makes_objects;
use crate::table::transfer;
use crate::weight::Weight;
use crate::{Budget, Evaluation, Fate, Losses, Machine, Mass, Move, Store, Value};
use frame::{Frame, Packet};
pub use step::{Action, Ending, LoopProgress, Step};

/// How many rounds of a loop are shown, by how deeply it is nested.
const ROUNDS_SHOWN: [u32; 3] = [8, 3, 2];

/// Runs the `lanes` side by side, one node at a time, and shows `observer` each step. Tables hold
/// the variables that are live and those that are `shown`. A call that is not inlined is one step,
/// evaluated by the summaries of the `procedures`.
pub fn step_through(
    lanes: &[&Restriction],
    procedures: Option<&Icfg>,
    shown: &[VarId],
    machine: &mut Machine,
    budget: &mut Budget,
    observer: &mut dyn FnMut(Step) -> ControlFlow<()>,
) -> Ending {
    let live: Option<Vec<_>> =
        lanes.iter().map(|lane| lane.live_variables(shown, budget.room())).collect();
    let (Some(live), Some(first)) = (live, lanes.first()) else { return Ending::OutOfBudget };
    let cfg = first.cfg();
    let loop_deciders = ControlDependence::new(cfg).loop_deciders();
    let mut stepper = Stepper {
        cfg,
        procedures,
        lanes,
        live,
        machine,
        loop_deciders: loop_deciders.iter().flat_map(NodeSet::iter).collect(),
        outer: Vec::new(),
        frame: Frame::new(cfg.start(), None, lanes.len()),
        stays: 0,
        has_objects: makes_objects(first),
        results: vec![BTreeMap::new(); lanes.len()],
        returned: vec![Mass::ZERO; lanes.len()],
        losses: vec![Losses::default(); lanes.len()],
    };
    match stepper.run(budget, observer) {
        Ok(ControlFlow::Break(())) => Ending::Stopped,
        Err(Stop::OutOfBudget) => Ending::OutOfBudget,
        Err(Stop::Failure(failure)) => Ending::Failed(*failure),
        Ok(ControlFlow::Continue(())) => {
            let lanes = stepper.results.into_iter().zip(stepper.losses);
            let result = |(outcomes, losses)| Evaluation {
                outcomes: Vec::from_iter(outcomes),
                losses,
                moments: None,
            };
            Ending::Finished(lanes.map(result).collect())
        }
    }
}

struct Stepper<'a> {
    cfg: &'a Cfg,
    procedures: Option<&'a Icfg>,
    lanes: &'a [&'a Restriction<'a>],
    live: Vec<Vec<Vec<VarId>>>,
    machine: &'a mut Machine,
    loop_deciders: NodeSet,
    outer: Vec<Frame>,
    frame: Frame,
    stays: usize,
    has_objects: bool,
    results: Vec<BTreeMap<Value, Mass>>,
    returned: Vec<Mass>,
    losses: Vec<Losses>,
}

type Moves = Vec<Vec<Move>>;

impl Stepper<'_> {
    fn run(
        &mut self,
        budget: &mut Budget,
        observer: &mut dyn FnMut(Step) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Stop> {
        let start = self.cfg.start();
        for lane in 0..self.lanes.len() {
            let variables = self.live_at(lane, start);
            let store = Store::of(variables, variables.iter().map(|&v| self.machine.initial(v)));
            self.place(lane, None, start, &store, &Mass::ONE, budget)?;
        }
        loop {
            let mut in_loop = None;
            let (node, action, moves) =
                match (self.frame.pending.first_key_value(), self.frame.join) {
                    (None, None) => return Ok(ControlFlow::Continue(())),
                    (None, Some(join)) => {
                        in_loop = self.loop_progress();
                        (
                            join,
                            Action::Merge { branch: self.frame.branch },
                            self.merge(join, budget)?,
                        )
                    }
                    (Some((&(round, ..), _)), Some(exit)) if self.has_shown_enough(round) => {
                        (self.frame.branch, Action::Limit { exit }, self.limit(exit, budget)?)
                    }
                    (Some((&(_, _, node), _)), _) => {
                        (node, Action::Transfer, self.advance(budget)?)
                    }
                };
            let step = Step {
                node,
                action,
                moves: &moves,
                returned: &self.returned,
                losses: &self.losses,
                resting: self.resting(),
                in_loop: in_loop.or_else(|| self.loop_progress()),
            };
            if observer(step).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
    }

    fn frames(&self) -> impl Iterator<Item = &Frame> {
        std::iter::once(&self.frame).chain(self.outer.iter().rev())
    }

    fn has_shown_enough(&self, round: u32) -> bool {
        let depth = self.outer.iter().filter(|frame| frame.stay.is_some()).count();
        self.frame.stay.is_some() && round >= ROUNDS_SHOWN[depth.min(ROUNDS_SHOWN.len() - 1)]
    }

    fn live_at(&self, lane: usize, node: NodeId) -> &[VarId] {
        &self.live[lane][self.lanes[lane].next_visible(node).index()]
    }

    /// Moves the first pending packet through its node.
    fn advance(&mut self, budget: &mut Budget) -> Result<Moves, Stop> {
        let Some(((round, _, node), packet)) = self.frame.pending.pop_first() else {
            return Ok(Vec::new());
        };
        self.frame.round = round;
        let join = self.cfg.first_postdominator(node);
        if matches!(self.cfg[node].kind, NodeKind::Branch(_) | NodeKind::Forever) {
            self.open_frame(node, join, packet.mass);
        }
        let mut all_moves = Vec::new();
        for (lane, table) in packet.tables.into_iter().enumerate() {
            let program = self.lanes[lane];
            let is_in_lane = program.node(program.next_visible(node)) == node;
            let mut moves = if is_in_lane {
                transfer(self.cfg, self.procedures, node, table, &mut self.results[lane], budget)?
            } else {
                table.into_iter().map(|(store, mass)| Move::unchanged(store, mass)).collect()
            };
            if is_in_lane && matches!(self.cfg[node].kind, NodeKind::New(_)) {
                self.number_new_objects(lane, node, &mut moves, budget)?;
            }
            for Move { to, mass, fate, .. } in &moves {
                match (fate, to) {
                    (Fate::Returned, _) => budget.add(&mut self.returned[lane], mass.clone())?,
                    (Fate::Rejected, _) => {
                        budget.add(&mut self.losses[lane].rejected, mass.clone())?
                    }
                    (Fate::Diverged, _) => {
                        budget.add(&mut self.losses[lane].diverged, mass.clone())?
                    }
                    (_, None) => budget.add(&mut self.losses[lane].unexplored, mass.clone())?,
                    (_, Some(store)) => {
                        let successor = self.cfg.successor(node, *fate != Fate::False);
                        let next = join.filter(|_| !is_in_lane).unwrap_or(successor);
                        self.place(lane, Some(node), next, store, mass, budget)?;
                    }
                }
            }
            all_moves.push(moves);
        }
        Ok(all_moves)
    }

    /// Numbers the objects that a `new` has just made, so that the step shows them even if nothing
    /// reads them later.
    fn number_new_objects(
        &self,
        lane: usize,
        node: NodeId,
        moves: &mut [Move],
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let after = self.live_at(lane, self.cfg.successor(node, true));
        let mut variables = [self.live_at(lane, node), after, self.cfg[node].defines()].concat();
        variables.sort_unstable();
        variables.dedup();
        for store in moves.iter_mut().filter_map(|one| one.to.as_mut()) {
            *store = store.canonicalized(&variables, self.cfg.variables(), budget)?;
        }
        Ok(())
    }

    /// Opens a frame for `branch`. Branches that meet at one node share a frame, except that a loop
    /// gets its own.
    fn open_frame(&mut self, branch: NodeId, join: Option<NodeId>, entering: Mass) {
        let is_loop = self.loop_deciders.contains(branch);
        if self.frame.join == join && (self.frame.stay.is_some() || !is_loop) {
            return;
        }
        let mut frame = Frame::new(branch, join, self.lanes.len());
        self.stays += usize::from(is_loop);
        frame.stay = is_loop.then_some((self.stays, entering));
        self.outer.push(std::mem::replace(&mut self.frame, frame));
    }

    /// Adds mass to the packet that is bound for `node` in the current frame.
    fn place(
        &mut self,
        lane: usize,
        from: Option<NodeId>,
        node: NodeId,
        store: &Store,
        mass: &Mass,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let store = match self.has_objects {
            true => store.canonicalized(self.live_at(lane, node), self.cfg.variables(), budget)?,
            false => store.restricted_to(self.live_at(lane, node)),
        };
        let packet = if self.frame.join == Some(node) {
            &mut self.frame.waiting
        } else {
            let rank = self.cfg.rank(node);
            let goes_back = from.is_some_and(|from| rank <= self.cfg.rank(from));
            let key = (self.frame.round + u32::from(goes_back), rank, node);
            self.frame.pending.entry(key).or_insert_with(|| Packet::new(self.lanes.len()))
        };
        if lane == 0 {
            budget.add(&mut packet.mass, mass.clone())?;
        }
        budget.add(packet.tables[lane].entry(store).or_default(), mass.clone())
    }

    /// Closes the current frame, and passes what waited at its join to the frame outside.
    fn merge(&mut self, join: NodeId, budget: &mut Budget) -> Result<Moves, Stop> {
        let Some(outer) = self.outer.pop() else { return Ok(Vec::new()) };
        let closed = std::mem::replace(&mut self.frame, outer);
        let mut all_moves = Vec::new();
        for (lane, table) in closed.waiting.tables.into_iter().enumerate() {
            for (store, mass) in &table {
                budget.spend(store.steps())?;
                self.place(lane, Some(closed.branch), join, store, mass, budget)?;
            }
            all_moves.push(
                table.into_iter().map(|(store, mass)| Move::unchanged(store, mass)).collect(),
            );
        }
        Ok(all_moves)
    }

    /// Solves the rest of the current loop.
    fn limit(&mut self, exit: NodeId, budget: &mut Budget) -> Result<Moves, Stop> {
        let pending = std::mem::take(&mut self.frame.pending);
        let mut all_moves = Vec::new();
        for (lane, &program) in self.lanes.iter().enumerate() {
            let (mut moves, mut entries) = (Vec::new(), Vec::new());
            for (&(_, _, node), packet) in &pending {
                for (store, mass) in &packet.tables[lane] {
                    let values =
                        self.live_at(lane, node).iter().map(|&variable| store.get(variable));
                    entries.push(Entry {
                        at: program.next_visible(node),
                        values: values.collect(),
                        mass: Weight::from(mass),
                    });
                    moves.push(Move {
                        from: Some(store.clone()),
                        to: None,
                        mass: mass.clone(),
                        fate: Fate::Onward,
                    });
                }
            }
            let (live, until) = (&self.live[lane], program.next_visible(exit));
            let space = StateSpace { live, until, kept: &live[until.index()] };
            let solved = budget.at_most(budget.left() / 2, |budget| {
                solve_by_deepening(program, &space, &entries, self.machine, budget)
            })?;
            let losses = &mut self.losses[lane];
            losses.rejected += solved.losses.rejected;
            losses.diverged += solved.losses.diverged;
            losses.unexplored += solved.losses.unexplored;
            for (values, mass) in solved.outcomes {
                let store = Store::of(self.live_at(lane, exit), values.iter().cloned());
                self.place(lane, None, exit, &store, &mass, budget)?;
                moves.push(Move { from: None, to: Some(store), mass, fate: Fate::Onward });
            }
            all_moves.push(moves);
        }
        Ok(all_moves)
    }

    fn resting(&self) -> Vec<(NodeId, Mass, bool)> {
        let mut resting = BTreeMap::<_, Mass>::new();
        for frame in self.frames() {
            let pending = frame.pending.iter().map(|(&(_, _, node), packet)| (node, packet, false));
            for (node, packet, waits) in
                pending.chain(frame.join.map(|join| (join, &frame.waiting, true)))
            {
                if !packet.mass.is_zero() {
                    *resting.entry((node, waits)).or_default() += &packet.mass;
                }
            }
        }
        resting.into_iter().map(|((node, waits), mass)| (node, mass, waits)).collect()
    }

    fn loop_progress(&self) -> Option<LoopProgress> {
        self.frames().find_map(|frame| {
            let (stay, entered) = frame.stay.clone()?;
            let left = frame.waiting.mass.clone();
            Some(LoopProgress {
                stay,
                test: frame.branch,
                exit: frame.join?,
                round: frame.round + 1,
                entered,
                left,
            })
        })
    }
}
