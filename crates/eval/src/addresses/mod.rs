//! Finds an address that one run reaches twice.

mod apart;

use std::rc::Rc;

use pslice_cfg::{NodeId, NodeSet, Restriction, Visible};
use pslice_syntax::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::fault::Stop;
use crate::objects::canonicalize_heap;
use crate::runner::Runner;
use crate::{Arithmetic, Budget, Machine, Value};
pub use apart::doubtful_sites;

const STATE_STEPS: u64 = 60;

/// Whether some run reaches an address twice.
pub enum Repeat {
    Never,
    /// A run of positive probability reaches an address twice.
    Found(Diagnostic),
    Unknown,
}

/// The failure of a run that comes to an address again. `shown` is the address as a value prints.
pub fn reached_twice(shown: &str, span: Span) -> Diagnostic {
    Diagnostic::new(span, format!("one run reaches the address {shown} twice"))
        .hint("give each draw an address of its own, as in `\"x_\" + str(i)`")
}

/// Searches the runs of `program` for an address that the `sites`, which it must contain, reach
/// twice. A site that is not `needed` is there for its address alone, and draws nothing.
pub fn find_repeat(
    program: &Restriction,
    sites: &NodeSet,
    needed: &NodeSet,
    machine: &mut Machine,
    budget: &mut Budget,
) -> Repeat {
    let mut search = RepeatSearch {
        runner: Runner::new(program, machine, Arithmetic::Float),
        histories: vec![(0, u32::MAX)],
        addresses: FxHashMap::default(),
        longer: FxHashMap::default(),
    };
    match search.run(sites, needed, budget) {
        Ok(Some(repeat)) => Repeat::Found(repeat),
        Ok(None) if !search.runner.cuts.any() => Repeat::Never,
        _ => Repeat::Unknown,
    }
}

/// A breadth-first search over stores, each paired with the addresses reached so far.
struct RepeatSearch<'a> {
    runner: Runner<'a>,
    /// The sequences of addresses that runs have reached, each as an earlier history plus one
    /// address. History 0 is empty.
    histories: Vec<(usize, u32)>,
    addresses: FxHashMap<Value, u32>,
    longer: FxHashMap<(usize, u32), usize>,
}

impl RepeatSearch<'_> {
    fn run(
        &mut self,
        sites: &NodeSet,
        needed: &NodeSet,
        budget: &mut Budget,
    ) -> Result<Option<Diagnostic>, Stop> {
        let program = self.runner.program;
        let live = program.live_variables(&[], budget.room()).ok_or(Stop::OutOfBudget)?;
        let (mut seen, mut pending) = (FxHashSet::default(), std::collections::VecDeque::new());
        let mut run_on =
            |runner: &mut Runner, from: Visible, history: usize, budget: &mut Budget| {
                let Some(at) =
                    runner.advance(from, program.end(), budget)?.filter(|&at| at != program.end())
                else {
                    return Ok::<_, Stop>(None);
                };
                let mut values: Vec<_> = runner.machine.save(&live[at.index()]).collect();
                budget.spend(
                    STATE_STEPS + 4 * values.iter().map(|value| value.size() as u64).sum::<u64>(),
                )?;
                if runner.has_objects {
                    canonicalize_heap(
                        &live[at.index()],
                        &mut values,
                        program.cfg().variables(),
                        budget,
                    )?;
                }
                let state = (at, Rc::<[Value]>::from(values), history);
                Ok(seen.insert(state.clone()).then_some(state))
            };
        self.runner.machine.reset(&live[program.start().index()]);
        pending.extend(run_on(&mut self.runner, program.start(), 0, budget)?);
        while let Some((at, values, mut history)) = pending.pop_front() {
            let (node, next) = (program.node(at), program.successor(at, true));
            self.runner.machine.load(&live[at.index()], &values);
            if sites.contains(node) {
                match self.reach(node, history, budget)? {
                    Ok(longer) => history = longer,
                    Err(repeat) => return Ok(Some(repeat)),
                }
            }
            if !self.runner.is_draw(at) {
                if let Some(next) = self.runner.execute(at, budget)? {
                    pending.extend(run_on(&mut self.runner, next, history, budget)?);
                }
            } else if !needed.contains(node) {
                pending.extend(run_on(&mut self.runner, next, history, budget)?);
            } else {
                for (value, _) in &self.runner.draw(at, budget)?.outcomes {
                    self.runner.machine.load(&live[at.index()], &values);
                    self.runner.set_drawn(at, value);
                    pending.extend(run_on(&mut self.runner, next, history, budget)?);
                }
            }
        }
        Ok(None)
    }

    /// Extends `history` with the site's address. Returns the new history, or the diagnostic if the
    /// address is a repeat.
    fn reach(
        &mut self,
        site: NodeId,
        history: usize,
        budget: &mut Budget,
    ) -> Result<Result<usize, Diagnostic>, Stop> {
        let cfg = self.runner.program.cfg();
        let Some((_, Some(written))) = cfg[site].kind.sampled() else { return Ok(Ok(history)) };
        let address = self.runner.machine.working.value(cfg, site, written, budget)?;
        let fresh = self.addresses.len() as u32;
        let number = *self.addresses.entry(address.clone()).or_insert(fresh);
        if let Some(&known) = self.longer.get(&(history, number)) {
            return Ok(Ok(known));
        }
        let mut earlier = if number == fresh { 0 } else { history };
        while earlier != 0 {
            budget.spend(1)?;
            if self.histories[earlier].1 == number {
                return Ok(Err(reached_twice(&address.brief(), written.span)));
            }
            earlier = self.histories[earlier].0;
        }
        self.histories.push((history, number));
        self.longer.insert((history, number), self.histories.len() - 1);
        Ok(Ok(self.histories.len() - 1))
    }
}
