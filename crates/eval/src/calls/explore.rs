//! Lists the stores that each call reaches, and writes the equations for their masses.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use pslice_cfg::{Icfg, NodeKind, Restriction, Visible};
use pslice_syntax::VarId;
use rustc_hash::FxHashMap;

use super::equations::{Equations, Monomial};
use crate::chain::UNITS_PER_BIT;
use crate::expression::assign;
use crate::fault::Stop;
use crate::runner::{Cuts, Depth, Runner};
use crate::weight::Weight;
use crate::{Arithmetic, Budget, Machine, Mass, Value};

/// The budget steps that it costs to hold a state, and a term of an equation.
const STATE_STEPS: u64 = 80;
const TERM_STEPS: u64 = 24;
/// The runner and live variables of one procedure, or of the main program.
pub struct Frame<'a> {
    pub runner: Runner<'a>,
    live: Vec<Vec<VarId>>,
}

impl<'a> Frame<'a> {
    /// Prepares to run `program`. Returns `None` if the live variables need more than `room`.
    pub fn new(
        program: &'a Restriction,
        machine: &'a mut Machine,
        depth: Depth,
        room: usize,
    ) -> Option<Self> {
        let mut runner = Runner::new(program, machine, Arithmetic::Exact);
        runner.restart(depth);
        Some(Self { live: program.live_variables(&[], room)?, runner })
    }
}

/// The equations that exploration gives, and the unknowns for how the outermost call ends.
pub struct Explored {
    pub equations: Equations,
    /// Each returned value, with the unknown for its mass.
    pub results: Vec<(Value, usize)>,
    /// The unknowns for the rejected and the unexplored mass, if there is any.
    pub losses: [Option<usize>; 2],
}

/// Where mass can arrive within one call: a state, or one of the ways in which the call ends.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Destination {
    State(Visible, Rc<[Value]>),
    Returned(Value),
    Rejected,
    Unexplored,
}

/// The mass that arrives at one destination within one summary.
struct Unknown {
    summary: usize,
    place: Destination,
    /// −log₂ of the probability of the first path found to it, from Start.
    surprisal: i64,
}

/// The summary of one procedure for one list of arguments.
struct Summary {
    frame: usize,
    surprisal: i64,
    /// The unknowns for the ways in which the call ends. `callers` has those of the states that
    /// make the call. Each pair of a caller and an end is joined once.
    ends: Vec<usize>,
    callers: Vec<usize>,
}

struct Explorer<'a, 'b> {
    icfg: &'a Icfg,
    frames: &'a mut [Frame<'b>],
    equations: Equations,
    unknowns: Vec<Unknown>,
    known: FxHashMap<(usize, Destination), usize>,
    summaries: Vec<Summary>,
    by_call: FxHashMap<(usize, Vec<Value>), usize>,
    /// The unknowns still to visit: the likeliest first, and then the oldest.
    queue: BinaryHeap<Reverse<(i64, usize)>>,
}

/// Explores the call `entry`, or the main program if that is `None`, and builds its equations.
/// `frames[0]` is the main program's. Notes in `cuts` why it left stores unexplored, if it did.
pub fn explore(
    icfg: &Icfg,
    frames: &mut [Frame],
    entry: Option<(usize, &[Value])>,
    cuts: &mut Cuts,
    budget: &mut Budget,
) -> Result<Explored, Stop> {
    let depth = frames[0].runner.depth();
    let mut explorer = Explorer {
        icfg,
        frames,
        equations: Equations::default(),
        unknowns: Vec::new(),
        known: FxHashMap::default(),
        summaries: Vec::new(),
        by_call: FxHashMap::default(),
        queue: BinaryHeap::new(),
    };
    let (frame, arguments) =
        entry.map_or((0, &[][..]), |(index, arguments)| (index + 1, arguments));
    explorer.summary(frame, arguments.to_vec(), 0, budget)?;
    while let Some(Reverse((surprisal, unknown))) = explorer.queue.pop() {
        let is_too_light =
            matches!(depth, Depth::Bits(bits) if surprisal > i64::from(bits) * UNITS_PER_BIT);
        explorer.visit(unknown, is_too_light, cuts, budget)?;
        if depth == Depth::Complete && cuts.any() {
            return Err(Stop::OutOfBudget);
        }
    }
    let ends = &explorer.summaries[0].ends;
    let result = |&end: &usize| match &explorer.unknowns[end].place {
        Destination::Returned(value) => Some((value.with_whole_numbers(), end)),
        _ => None,
    };
    Ok(Explored {
        results: ends.iter().filter_map(result).collect(),
        losses: [Destination::Rejected, Destination::Unexplored]
            .map(|place| explorer.known.get(&(0, place)).copied()),
        equations: explorer.equations,
    })
}

impl Explorer<'_, '_> {
    /// Returns the index of the summary for a call, and starts exploring it if it is new.
    fn summary(
        &mut self,
        frame: usize,
        arguments: Vec<Value>,
        surprisal: i64,
        budget: &mut Budget,
    ) -> Result<usize, Stop> {
        budget.spend(4 + arguments.iter().map(|value| value.size() as u64).sum::<u64>())?;
        let (key, summary) = ((frame, arguments), self.summaries.len());
        if let Some(&known) = self.by_call.get(&key) {
            return Ok(known);
        }
        let Frame { runner, live } = &mut self.frames[frame];
        let start = runner.program.start();
        runner.machine.reset(&live[start.index()]);
        if let Some(index) = frame.checked_sub(1) {
            runner.machine.load(&self.icfg.procedures[index].parameters, &key.1);
        }
        self.by_call.insert(key, summary);
        self.summaries.push(Summary { frame, surprisal, ends: Vec::new(), callers: Vec::new() });
        let place = self.run_on(frame, start, budget)?;
        self.add(summary, place, surprisal, Monomial::constant(Mass::ONE), budget)?;
        Ok(summary)
    }

    /// Runs a frame's working store from `from` to its next [`Destination`].
    fn run_on(
        &mut self,
        frame: usize,
        from: Visible,
        budget: &mut Budget,
    ) -> Result<Destination, Stop> {
        let Frame { runner, live } = &mut self.frames[frame];
        let (cfg, end) = (runner.program.cfg(), runner.program.end());
        Ok(match (runner.advance(from, end, budget)?, runner.kind(end)) {
            (Some(at), NodeKind::End(value)) if at == end => {
                runner.visits[end.index()] += 1;
                Destination::Returned(runner.machine.working.value(
                    cfg,
                    cfg.end(),
                    value,
                    budget,
                )?)
            }
            (Some(at), _) => {
                Destination::State(at, runner.machine.save(&live[at.index()]).collect())
            }
            (None, _) => Destination::Rejected,
        })
    }

    fn add(
        &mut self,
        summary: usize,
        place: Destination,
        surprisal: i64,
        term: Monomial,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let size = match &place {
            Destination::State(_, values) => values.iter().map(Value::size).sum(),
            Destination::Returned(value) => value.size(),
            Destination::Rejected | Destination::Unexplored => 0,
        };
        let fresh = self.unknowns.len();
        let unknown = *self.known.entry((summary, place.clone())).or_insert(fresh);
        budget.spend(
            TERM_STEPS + if unknown == fresh { STATE_STEPS + 4 * size as u64 } else { size as u64 },
        )?;
        if unknown == fresh {
            self.unknowns.push(Unknown { summary, place, surprisal });
            self.queue.push(Reverse((surprisal, unknown)));
        }
        self.equations.add(unknown, term);
        Ok(())
    }

    fn visit(
        &mut self,
        unknown: usize,
        is_too_light: bool,
        cuts: &mut Cuts,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let Unknown { summary, ref place, surprisal } = self.unknowns[unknown];
        let Destination::State(at, values) = place.clone() else {
            self.summaries[summary].ends.push(unknown);
            let callers = self.summaries[summary].callers.clone();
            return callers
                .into_iter()
                .try_for_each(|caller| self.join(caller, unknown, cuts, budget));
        };
        if is_too_light {
            cuts.by_depth = true;
            return self.add(
                summary,
                Destination::Unexplored,
                0,
                Monomial::scaled(Mass::ONE, unknown),
                budget,
            );
        }
        let frame = self.summaries[summary].frame;
        let Frame { runner, live } = &mut self.frames[frame];
        runner.machine.load(&live[at.index()], &values);
        if let NodeKind::Call(call) = runner.kind(at) {
            runner.visits[at.index()] += 1;
            let (cfg, node) = (runner.program.cfg(), runner.program.node(at));
            let arguments = runner
                .machine
                .working
                .evaluate(cfg, node, budget, |e| e.values(&call.arguments))?;
            let callee = self.icfg.find(&call.procedure).ok_or(Stop::OutOfBudget)?;
            let called = self.summary(callee + 1, arguments, surprisal, budget)?;
            self.summaries[called].callers.push(unknown);
            let ends = self.summaries[called].ends.clone();
            return ends.into_iter().try_for_each(|end| self.join(unknown, end, cuts, budget));
        }
        if !runner.is_draw(at) {
            let next = runner.execute(at, budget)?;
            let place =
                next.map_or(Ok(Destination::Rejected), |next| self.run_on(frame, next, budget))?;
            return self.add(
                summary,
                place,
                surprisal,
                Monomial::scaled(Mass::ONE, unknown),
                budget,
            );
        }
        let (draw, next) = (runner.draw(at, budget)?, runner.program.successor(at, true));
        cuts.by_depth |= draw.rest.is_some();
        let send = |explorer: &mut Self, place, chance: &Weight, budget: &mut Budget| {
            let surprisal = surprisal - chance.to_float().log2(UNITS_PER_BIT);
            let term = Monomial::scaled(chance.to_mass(budget)?, unknown);
            explorer.add(summary, place, surprisal, term, budget)
        };
        for (value, chance) in &draw.outcomes {
            let Frame { runner, live } = &mut self.frames[frame];
            runner.machine.load(&live[at.index()], &values);
            runner.set_drawn(at, value);
            let place = self.run_on(frame, next, budget)?;
            send(self, place, chance, budget)?;
        }
        for (place, chance) in
            [(Destination::Rejected, &draw.rejected), (Destination::Unexplored, &draw.rest)]
        {
            chance.iter().try_for_each(|chance| send(self, place.clone(), chance, budget))?;
        }
        Ok(())
    }

    /// Takes the state `caller` past its call, which ends in `end`.
    fn join(
        &mut self,
        caller: usize,
        end: usize,
        cuts: &mut Cuts,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let (from, to) = (&self.unknowns[caller], &self.unknowns[end]);
        let (summary, frame) = (from.summary, self.summaries[from.summary].frame);
        let surprisal =
            from.surprisal + (to.surprisal - self.summaries[to.summary].surprisal).max(0);
        let Frame { runner, live } = &mut self.frames[frame];
        let place = match (&from.place, &to.place) {
            (Destination::State(..), Destination::Returned(_)) if matches!(runner.depth(), Depth::Bits(bits) if surprisal > i64::from(bits) * UNITS_PER_BIT) =>
            {
                cuts.by_depth = true;
                Destination::Unexplored
            }
            (Destination::State(at, values), Destination::Returned(value)) => {
                runner.machine.load(&live[at.index()], values);
                let (targets, span) = (
                    runner.program.defines(*at),
                    runner.program.cfg()[runner.program.node(*at)].span,
                );
                if !targets.is_empty() {
                    assign(targets, value.clone(), span, |target, part| {
                        runner.machine.set(target, part)
                    })?;
                }
                let next = runner.program.successor(*at, true);
                self.run_on(frame, next, budget)?
            }
            (_, lost) => lost.clone(),
        };
        self.add(summary, place, surprisal, Monomial::product(caller, end), budget)
    }
}
