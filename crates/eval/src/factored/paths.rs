//! Follows both sides of a random branch, each under its guard, and merges them where they meet.
//!
//! The path that is furthest behind runs first, so that paths meet as early as they can, and no
//! path starts a loop's next round while another is still in this one.

use std::collections::BTreeMap;

use pslice_cfg::Visible;
use pslice_syntax::VarId;

use super::guard::{Condition, Guard, Reduced};
use super::region::Region;
use super::symbolic::Symbolic;
use super::{FactoredRun, Step};
use crate::fault::Stop;
use crate::network::Handle;
use crate::{Budget, Value};

/// The runs in which a guard holds, waiting at one node.
struct Path<'a> {
    at: Visible,
    guard: Guard,
    live: &'a [VarId],
    /// The value of each variable in `live`.
    values: Vec<Symbolic>,
}

/// When a waiting path runs. The least goes first.
type Turn = (usize, usize);

/// The paths that have left one branch, and have not yet all come to its first postdominator.
struct Scope<'a> {
    until: Visible,
    /// The guard of all the paths together.
    guard: Guard,
    waiting: BTreeMap<Turn, Path<'a>>,
    rounds: Rounds,
}

impl<'a> FactoredRun<'a, '_> {
    /// Runs from `at` to `until`, which postdominates it. `test` is the value of the branch at
    /// `at`, if that is to fork. Returns whether any run arrives.
    pub(super) fn run_until(
        &mut self,
        mut at: Visible,
        mut test: Option<Handle>,
        until: Visible,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        self.reduce_guard(budget)?;
        let (guard, program) = (self.guard.clone(), self.runner.program);
        let scope =
            &mut Scope { until, guard, waiting: BTreeMap::new(), rounds: Rounds::default() };
        while at != until {
            let join = program.join(at).unwrap_or(until);
            let step = match test.take() {
                Some(test) => Some(Step::Fork(test)),
                None if self.is_unreached() => None,
                None => self
                    .ignoring_massless_failure(budget, |run, budget| run.step(at, join, budget))?,
            };
            let next = match step {
                None => None,
                Some(Step::To(next)) => Some(next),
                Some(Step::Fork(test)) if join == until => {
                    Some(self.fork(at, test, scope, budget)?)
                }
                Some(Step::Fork(test)) => {
                    self.nesting += 1;
                    let arrives = self.run_until(at, Some(test), join, budget)?;
                    self.nesting -= 1;
                    arrives.then_some(join)
                }
            };
            if let Some(next) = next.filter(|_| !self.is_unreached())
                && let Some(next) = self.arrive(at, next, scope, budget)?
            {
                at = next;
            } else if let Some(next) = self.resume(scope) {
                at = next;
            } else {
                self.guard.clone_from(&scope.guard);
                return Ok(false);
            }
        }
        self.guard.clone_from(&scope.guard);
        Ok(true)
    }

    /// Sets the false side of a branch aside, and returns the first node of the true side.
    fn fork(
        &mut self,
        at: Visible,
        test: Handle,
        scope: &mut Scope<'a>,
        budget: &mut Budget,
    ) -> Result<Visible, Stop> {
        let [on_false, on_true] = [false, true].map(|side| self.runner.program.successor(at, side));
        self.reduce_guard(budget)?;
        let before = self.guard.clone();
        self.guard.push(Condition { test: test.clone(), is_true: false });
        self.wait(at, on_false, false, scope, budget)?;
        self.guard = before;
        self.guard.push(Condition { test, is_true: true });
        Ok(on_true)
    }

    /// Moves the running path from `from` to `to`. Returns where it then is, or `None` if it has to
    /// wait.
    fn arrive(
        &mut self,
        from: Visible,
        mut to: Visible,
        scope: &mut Scope<'a>,
        budget: &mut Budget,
    ) -> Result<Option<Visible>, Stop> {
        let (program, mentioned) = (self.runner.program, self.liveness.mentioned(from));
        let rank = |at| program.cfg().rank(program.node(at));
        if !self.liveness.share_a_stretch(from, to) && scope.waiting.is_empty() {
            self.forget_dead(mentioned, [from, to], budget)?;
            self.leave_stretch();
        } else if to != scope.until && rank(to) <= rank(from) {
            self.forget_dead(mentioned, [from, to], budget)?;
            self.finish_round(budget)?;
            if scope.rounds.is_due() && scope.rounds.repeats(to, self.constants(to, budget)?) {
                // Unrolling would never end, but a Markov chain can tell what diverges.
                if self.guard.is_empty() {
                    return Err(Stop::OutOfBudget);
                }
                let rest = Region::new(to, scope.until, self.liveness, self.runner);
                self.ignoring_massless_failure(budget, |run, budget| {
                    run.cross_region(&rest, budget)
                })?;
                to = scope.until;
            }
        }
        let Some(&first) = scope.waiting.keys().next() else { return Ok(Some(to)) };
        if self.turn(from, to, scope) < first {
            return Ok(Some(to));
        }
        self.wait(from, to, true, scope, budget)?;
        self.liveness.on_arrival(from, to).iter().for_each(|&variable| self.forget(variable));
        Ok(None)
    }

    /// Puts a copy of the running path among the waiting ones, merged with the one at its node.
    fn wait(
        &mut self,
        from: Visible,
        at: Visible,
        stops_running: bool,
        scope: &mut Scope<'a>,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let (live, turn) = (self.liveness.on_arrival(from, at), self.turn(from, at, scope));
        budget.spend(20 + 2 * live.len() as u64)?;
        let mut values: Vec<_> = live.iter().map(|&variable| self.get(variable)).collect();
        if let Some(other) = scope.waiting.remove(&turn) {
            let own = std::mem::replace(&mut self.guard, other.guard);
            let theirs = self.reduce_guard(budget)?;
            self.guard = own;
            match (self.reduce_guard(budget)?, theirs) {
                (Reduced::When(own), Reduced::When(theirs)) => {
                    for (value, other) in values.iter_mut().zip(other.values) {
                        *value = self.select(&own, value.take(), other, budget)?;
                    }
                    // The last path of a scope gets the scope's guard back.
                    if !(stops_running && scope.waiting.is_empty()) {
                        let either = self.combine([own, theirs], false, budget)?;
                        self.set_guard(&either, budget)?;
                    }
                }
                (Reduced::Always, _) | (_, Reduced::Never) => {}
                (_, theirs) => {
                    values = other.values;
                    self.set_guard(&theirs, budget)?;
                }
            }
        }
        scope.waiting.insert(turn, Path { at, guard: self.guard.clone(), live, values });
        Ok(())
    }

    /// Makes the first waiting path the running one, and returns its node.
    fn resume(&mut self, scope: &mut Scope<'a>) -> Option<Visible> {
        let (_, Path { at, guard, live, values }) = scope.waiting.pop_first()?;
        self.guard = if scope.waiting.is_empty() { scope.guard.clone() } else { guard };
        live.iter().zip(values).for_each(|(&variable, value)| self.set(variable, value));
        Some(at)
    }

    /// The turn of a path that goes from `from` to `to`. Nodes take their turns in source order, and
    /// a path that goes back waits for the end of the loop.
    fn turn(&mut self, from: Visible, to: Visible, scope: &Scope) -> Turn {
        if to == scope.until {
            return (usize::MAX, 0);
        } else if to > from {
            return (to.index(), 0);
        }
        let program = self.runner.program;
        let ends = self.loop_ends.get_or_insert_with(|| {
            let mut ends = Vec::from_iter(0..program.visibles().len());
            for at in program.visibles() {
                program
                    .successors(at)
                    .filter(|&to| to < at)
                    .for_each(|to| ends[to.index()] = at.index());
            }
            // A loop ends no sooner than the loops that start inside it.
            for head in (0..ends.len()).rev() {
                let mut inner = head + 1;
                while inner <= ends[head] {
                    ends[head] = ends[head].max(ends[inner]);
                    inner = ends[inner] + 1;
                }
            }
            ends
        });
        (ends[to.index()], usize::MAX - to.index())
    }
}

/// Tells when the constants of an unrolled loop come round again (Brent's cycle detection).
#[derive(Default)]
struct Rounds {
    count: u64,
    remembered: Option<(Visible, Vec<Value>)>,
}

impl Rounds {
    /// Only one round in this many is compared, since the constants may be long lists.
    const STRIDE: u64 = 16;

    /// Counts a round, and returns whether to compare it.
    fn is_due(&mut self) -> bool {
        self.count += 1;
        self.count.is_multiple_of(Self::STRIDE)
    }

    fn repeats(&mut self, at: Visible, constants: Vec<Value>) -> bool {
        let now = Some((at, constants));
        let repeats = now == self.remembered;
        if self.count.is_power_of_two() {
            self.remembered = now;
        }
        repeats
    }
}
