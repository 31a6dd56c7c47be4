//! Evaluates a program region by region, with its store as a network of factors.
//!
//! Control stays at one node for all runs at once. A node that reads only constants is simply run,
//! which unrolls a loop with a fixed count. Any other node starts a region, which becomes a factor.

mod cross;
mod region;
mod tabulate;

use std::rc::Rc;

use pslice_cfg::{Liveness, Visible};
use pslice_syntax::VarId;
use rustc_hash::FxHashMap;

use crate::fault::Stop;
use crate::network::{Network, Variable};
use crate::runner::Runner;
use crate::solve::{Exit, Lost, Passage};
use crate::weight::Weight;
use crate::{Budget, Value};
use cross::{TRIAL_STEPS, random_among};
use region::Region;
use tabulate::Given;

/// The stores that reach End, restricted to the variables that it reads.
pub struct Arrival {
    pub passage: Passage,
    /// The weights of the exits are to be multiplied by this.
    pub scale: Weight,
    /// Whether the rejected mass must be computed as what is missing from 1, and not read from
    /// `passage`.
    pub rejects_the_rest: bool,
}

/// Runs the program from Start to End by factored evaluation. Stops as if out of budget if a loop
/// on constants alone never ends.
pub fn run_factored(
    runner: &mut Runner,
    liveness: &Liveness,
    weighs_rejections: bool,
    budget: &mut Budget,
) -> Result<Arrival, Stop> {
    let mut run = FactoredRun {
        runner,
        liveness,
        network: Network::new(),
        random: FxHashMap::default(),
        regions: FxHashMap::default(),
        lost: Lost::default(),
        weighs_rejections,
        may_reject: false,
        codes: Vec::new(),
    };
    let (exits, scale) = match run.until_end(budget) {
        Ok(()) if run.network.is_empty() => Default::default(),
        Ok(()) => run.stores_at_end(budget)?,
        // A part that shares no variable with the failure may have left it no mass.
        Err(Stop::Failure(_)) if run.mass(budget)?.is_zero() => Default::default(),
        Err(stop) => return Err(stop),
    };
    let rejects_the_rest = run.may_reject && !weighs_rejections;
    Ok(Arrival { passage: Passage { exits, lost: run.lost }, scale, rejects_the_rest })
}

struct FactoredRun<'a, 'b> {
    runner: &'a mut Runner<'b>,
    liveness: &'a Liveness,
    network: Network,
    /// The network variable of each program variable that is random. The other live variables are
    /// constants, which the machine's store holds.
    random: FxHashMap<VarId, Variable>,
    /// A cache of the regions that a loop may come back to, by their first node.
    regions: FxHashMap<Visible, Rc<[Region<'b>]>>,
    lost: Lost,
    weighs_rejections: bool,
    may_reject: bool,
    /// A buffer for unpacking a row.
    codes: Vec<u32>,
}

impl<'b> FactoredRun<'_, 'b> {
    fn until_end(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let (program, cfg) = (self.runner.program, self.runner.program.cfg());
        program.visibles().for_each(|at| self.runner.machine.reset(program.uses(at)));
        let (mut at, mut rounds, mut left) = (program.start(), Rounds::default(), budget.left());
        while let Some(join) = program.join(at).filter(|_| !self.network.is_empty()) {
            let next = self.step(at, join, budget)?;
            let goes_back = cfg.rank(program.node(next)) <= cfg.rank(program.node(at));
            if !self.liveness.share_a_stretch(at, next) {
                self.forget_dead(at, next, budget)?;
                self.regions.clear();
            } else if goes_back && !self.network.is_empty() {
                self.forget_dead(at, next, budget)?;
                let round_steps = left - budget.left();
                self.network.sum_out_dead(TRIAL_STEPS + round_steps.saturating_mul(4), budget)?;
                if rounds.repeats(next, self.constants(next, budget)?) {
                    return Err(Stop::OutOfBudget);
                }
                left = budget.left();
            }
            at = next;
        }
        Ok(())
    }

    /// Passes the node `at`, or the region from there to `join`. Returns where control then is.
    fn step(&mut self, at: Visible, join: Visible, budget: &mut Budget) -> Result<Visible, Stop> {
        let program = self.runner.program;
        budget.spend(2)?;
        let is_constant =
            !self.runner.is_draw(at) && program.uses(at).iter().all(|&read| !self.is_random(read));
        if is_constant && let Some(next) = self.runner.execute(at, budget)? {
            program.defines(at).iter().for_each(|&variable| self.forget(variable));
            return Ok(next);
        }
        let regions = match self.regions.get(&at) {
            Some(known) => known.clone(),
            None => {
                let regions: Rc<[_]> = Region::at(at, join, self.liveness, self.runner).into();
                budget.spend(regions.iter().map(|region| 30 + 8 * region.nodes as u64).sum())?;
                self.regions.entry(at).or_insert(regions).clone()
            }
        };
        for region in regions.iter() {
            if !self.network.is_empty() {
                self.cross(region, budget)?;
            }
        }
        Ok(join)
    }

    /// Whether `variable` is random. One that has a single possible value left is turned into a
    /// constant here.
    fn is_random(&mut self, variable: VarId) -> bool {
        let Some(&own) = self.random.get(&variable) else { return false };
        let [only] = *self.network.possible(own) else { return true };
        self.runner.machine.set(variable, self.network.value(own, only));
        self.forget(variable);
        false
    }

    fn given(&mut self, variable: VarId) -> Given {
        if self.is_random(variable) {
            Given::Random(self.random[&variable])
        } else {
            Given::Constant(self.runner.machine.get(variable))
        }
    }

    fn forget(&mut self, variable: VarId) {
        if let Some(own) = self.random.remove(&variable) {
            self.network.kill(own);
        }
    }

    /// Forgets the variables that are not live once control has gone from one node to another.
    fn forget_dead(&mut self, from: Visible, to: Visible, budget: &mut Budget) -> Result<(), Stop> {
        let (mentioned, live) = (self.liveness.mentioned(from), self.liveness.on_arrival(from, to));
        let dead = mentioned.iter().filter(|variable| live.binary_search(variable).is_err());
        dead.for_each(|&variable| self.forget(variable));
        budget.spend(mentioned.len() as u64)
    }

    /// The live values of the current stretch, with `Unset` for the random ones.
    fn constants(&mut self, at: Visible, budget: &mut Budget) -> Result<Vec<Value>, Stop> {
        let live = &self.liveness.by_node()[at.index()];
        let constant = |&variable| match self.given(variable) {
            Given::Constant(value) => value,
            Given::Random(_) => Value::Unset,
        };
        let values: Vec<_> = live.iter().map(constant).collect();
        budget.spend(4 + values.iter().map(|value| value.size() as u64).sum::<u64>())?;
        Ok(values)
    }

    fn mass(&self, budget: &mut Budget) -> Result<Weight, Stop> {
        self.network.marginal_outside(&[], &[], budget)?.scalar(budget)
    }

    /// The stores that reach End, and the scale by which to multiply their weights.
    fn stores_at_end(&mut self, budget: &mut Budget) -> Result<(Vec<Exit>, Weight), Stop> {
        let reads = self.runner.program.uses(self.runner.program.end());
        let given: Vec<_> = reads.iter().map(|&variable| self.given(variable)).collect();
        let factor = self.network.marginal_outside(&[], &random_among(&given), budget)?;
        let mut exits = Vec::new();
        for (row, weight) in factor.rows {
            self.load(reads, &given, &factor.variables, row, budget)?;
            budget.spend(16 + 4 * reads.len() as u64)?;
            exits.push((self.runner.machine.save(reads).collect(), weight));
        }
        Ok((exits, factor.scale))
    }
}

/// Tells when the constants of an unrolled loop come round again (Brent's cycle detection).
#[derive(Default)]
struct Rounds {
    count: u64,
    remembered: Option<(Visible, Vec<Value>)>,
}

impl Rounds {
    fn repeats(&mut self, at: Visible, constants: Vec<Value>) -> bool {
        let now = Some((at, constants));
        let repeats = now == self.remembered;
        self.count += 1;
        if self.count.is_power_of_two() {
            self.remembered = now;
        }
        repeats
    }
}
