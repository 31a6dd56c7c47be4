//! Evaluates a program once for all runs, with its store as a network of factors.
//!
//! A node that reads only constants is simply run, which unrolls a loop with a fixed count. Any
//! other node is cut into *pieces* that read few random variables, and each piece becomes a factor.
//!
//! | File | Job |
//! |---|---|
//! | `symbolic`, `store` | Values that differ between runs |
//! | `expression`, `lists` | Cutting an expression into pieces |
//! | `guard`, `paths` | Following both sides of a random test |
//! | `branch`, `region` | Choosing between a fork and one piece for a whole `if` or loop |
//! | `cross`, `tabulate`, `memo` | Turning a piece into a factor |

mod branch;
mod cross;
mod expression;
mod guard;
mod lists;
mod memo;
mod paths;
mod region;
mod store;
mod symbolic;
mod tabulate;

use std::rc::Rc;

use pslice_cfg::{Liveness, NodeKind, Visible};
use pslice_syntax::ast::{DistributionKind, Expr};
use pslice_syntax::builtins::ListDraw;
use pslice_syntax::{VarId, Variables};
use rustc_hash::FxHashMap;

use crate::counters::Counters;
use crate::fault::Stop;
use crate::network::{Handle, Network, SHORT_ROWS, Variable};
use crate::runner::{Depth, Runner};
use crate::solve::Lost;
use crate::weight::Weight;
use crate::{Bottleneck, Budget, Value};
use cross::{QUICK_ROWS, TRIAL_STEPS};
use guard::Guard;
use memo::Memo;
use region::Region;
use symbolic::Symbolic;
use tabulate::Piece;

/// A trial of fine pieces gets 1 step in this many.
const TRIAL_SHARE: u64 = 16;

/// How finely a program is cut into pieces.
#[derive(Clone, Copy, PartialEq)]
pub enum Grain {
    /// Each item of a list is a variable, and wide expressions and branches are taken apart.
    Fine,
    /// The same, but with only a small share of the budget once a list has random items.
    FineOnTrial,
    /// A list is one variable, and each statement, `if` or loop is one piece. This suits items that
    /// are all compared, and have few joint values.
    Coarse,
}

/// The values that End returns.
pub struct Arrival {
    pub results: Vec<(Value, Weight)>,
    /// The weights of the results are to be multiplied by this.
    pub scale: Weight,
    pub lost: Lost,
    /// Whether the rejected mass must be computed as what is missing from 1, and not read from
    /// `lost`.
    pub rejects_the_rest: bool,
}

/// Runs the program from Start to End by factored evaluation. Stops as if out of budget if a loop
/// on constants alone never ends, or if `counters` has found the result.
pub fn run_factored(
    runner: &mut Runner,
    liveness: &Liveness,
    counters: &Counters,
    grain: Grain,
    weighs_rejections: bool,
    budget: &mut Budget,
) -> Result<Arrival, Stop> {
    let program = runner.program;
    program.visibles().for_each(|at| runner.machine.reset(program.uses(at)));
    let mut run = FactoredRun {
        at: program.start(),
        liveness,
        counters: (runner.depth() == Depth::Complete).then_some(counters),
        grain,
        runner,
        network: Network::new(),
        random: FxHashMap::default(),
        names: Vec::new(),
        guard: Guard::new(),
        nesting: 0,
        last_reads: FxHashMap::default(),
        regions: FxHashMap::default(),
        forks: FxHashMap::default(),
        trials: FxHashMap::default(),
        draws: FxHashMap::default(),
        memo: Memo::default(),
        loop_ends: None,
        left_at_round: budget.left(),
        lost: Lost::default(),
        weighs_rejections,
        may_reject: false,
        codes: Vec::new(),
    };
    let (results, scale) = run.results(budget).inspect_err(|_| run.note_bottleneck())?;
    let rejects_the_rest = run.may_reject && !weighs_rejections;
    Ok(Arrival { results, scale, lost: run.lost, rejects_the_rest })
}

struct FactoredRun<'a, 'b> {
    runner: &'a mut Runner<'b>,
    liveness: &'a Liveness,
    /// `None` once they have been tried.
    counters: Option<&'a Counters>,
    grain: Grain,
    /// The node that is being evaluated.
    at: Visible,
    network: Network,
    /// The program variables that are not constants.
    random: FxHashMap<VarId, Symbolic>,
    /// For each variable of the network, the author's variable that last held it.
    names: Vec<Option<VarId>>,
    guard: Guard,
    /// How many forks the running path is inside.
    nesting: usize,
    /// The variables that die at this node, each with how often it is still to be read.
    last_reads: FxHashMap<VarId, usize>,
    /// A cache of the regions that a loop may come back to, by their first node.
    regions: FxHashMap<Visible, Rc<Region>>,
    /// How often each way out of a loop has forked.
    forks: FxHashMap<Visible, usize>,
    /// For each branch whose region has had a trial, whether it was quick to tabulate whole.
    trials: FxHashMap<Visible, bool>,
    /// The draws that have been taken apart. They are kept so that `memo` can name their arguments.
    draws: FxHashMap<Visible, Rc<(NodeKind, Vec<Expr>)>>,
    memo: Memo,
    /// For each node, the last node of the loops that it heads. Found when a path first waits.
    loop_ends: Option<Vec<usize>>,
    /// The budget that was left when a loop last finished a round.
    left_at_round: u64,
    lost: Lost,
    weighs_rejections: bool,
    may_reject: bool,
    /// A buffer for unpacking a row.
    codes: Vec<u32>,
}

/// Where control goes after a node.
enum Step {
    To(Visible),
    /// To both sides of a branch, whose test is this Boolean variable.
    Fork(Handle),
}

impl FactoredRun<'_, '_> {
    /// The values that End returns, and the scale by which to multiply their weights.
    fn results(&mut self, budget: &mut Budget) -> Result<(Vec<(Value, Weight)>, Weight), Stop> {
        let (program, end) = (self.runner.program, self.runner.program.end());
        if !self.run_until(program.start(), None, end, budget)? {
            return Ok(Default::default());
        }
        self.at = end;
        self.note_last_reads(&[]);
        let (visits, kind) = (self.runner.visits[end.index()], self.runner.kind(end));
        let result = self.ignoring_massless_failure(budget, |run, budget| match kind {
            NodeKind::End(value) if program.has_end() => run.value(value, budget),
            _ => Ok(Symbolic::Constant(Value::Null)),
        })?;
        let Some(result) = result.filter(|_| !self.network.is_empty()) else {
            return Ok(Default::default());
        };
        let result = self.fit_in_key(vec![result], budget)?.remove(0);
        let (given, inputs) = (self.given(&result), self.random_among([&result]));
        let factor = self.network.marginal_outside(&[], &inputs, budget)?;
        self.runner.visits[end.index()] = visits + factor.rows.len() as u64;
        let (mut results, mut values) = (Vec::new(), Vec::new());
        for (row, weight) in factor.rows {
            self.load(std::slice::from_ref(&given), &inputs, row, &mut values, budget)?;
            results.extend(values.pop().map(|value| (value.with_whole_numbers(), weight)));
        }
        Ok((results, factor.scale))
    }

    /// Passes the node `at`, or the region from there to its first postdominator `join`.
    fn step(&mut self, at: Visible, join: Visible, budget: &mut Budget) -> Result<Step, Stop> {
        let (program, kind) = (self.runner.program, self.runner.kind(at));
        let reads = program.uses(at);
        self.at = at;
        budget.spend(2)?;
        let is_constant = !self.runner.is_draw(at) && reads.iter().all(|&own| !self.is_random(own));
        if is_constant && let Some(next) = self.runner.execute(at, budget)? {
            program.defines(at).iter().for_each(|&variable| self.forget(variable));
            return Ok(Step::To(next));
        }
        self.last_reads.clear();
        match kind {
            NodeKind::Branch(test) => return self.branch(test, join, budget),
            NodeKind::Assign { targets, value, .. } => {
                self.note_last_reads(self.liveness.on_arrival(at, join));
                let parts = self.parts(value, targets, budget)?;
                let has_items = parts.iter().any(|part| matches!(part, Symbolic::Sequence(_)));
                if has_items && self.grain == Grain::FineOnTrial {
                    (self.grain, self.runner.cuts.by_trial) = (Grain::Fine, true);
                    budget.narrow(budget.left() / TRIAL_SHARE);
                }
                targets.iter().zip(parts).for_each(|(&target, part)| self.assign(target, part));
            }
            NodeKind::Observe(test) => {
                self.note_last_reads(self.liveness.on_arrival(at, join));
                self.observe(test, budget)?;
            }
            _ if self.runner.is_draw(at) && !self.are_narrow(reads) => {
                self.note_last_reads(self.liveness.on_arrival(at, join));
                self.draw(kind, budget)?;
            }
            _ => {
                let region = self.region(join, budget)?;
                self.cross_region(&region, budget)?;
            }
        }
        self.forget_dead(reads, [at, join], budget)?;
        self.forget_dead(program.defines(at), [at, join], budget)?;
        Ok(Step::To(join))
    }

    /// Notes the variables that the node reads for the last time, given those that are `live` after
    /// it. Each is forgotten as it is read, so that its items can be summed out as they are used.
    fn note_last_reads(&mut self, live: &[VarId]) {
        let kind = self.runner.kind(self.at);
        self.last_reads.clear();
        kind.each_read(&mut |variable, _| {
            if live.binary_search(&variable).is_err() || kind.defines().contains(&variable) {
                *self.last_reads.entry(variable).or_default() += 1;
            }
        });
    }

    /// Whether an expression that reads `variables` can be one piece.
    fn are_narrow(&mut self, variables: &[VarId]) -> bool {
        let values = variables.iter().filter_map(|own| self.random.get(own));
        !variables.iter().any(|&variable| self.is_sequence(variable))
            && (variables.len() < 2
                || self.grain == Grain::Coarse
                || self.is_narrow(values, QUICK_ROWS))
    }

    /// Passes a draw or an observed sample, evaluating each of its arguments on its own.
    fn draw(&mut self, kind: &NodeKind, budget: &mut Budget) -> Result<(), Stop> {
        let apart = self.draws.entry(self.at).or_insert_with(|| {
            let (mut kind, mut parts, mut parameters) =
                (kind.clone(), Vec::new(), Variables::default());
            kind.each_expression_mut(&mut |part| {
                let parameter = Expr::variable(part.span, parameters.temporary(""));
                parts.push(std::mem::replace(part, parameter));
            });
            Rc::new((kind, parts))
        });
        let (kind, parts) = &*apart.clone();
        let arguments = self.values(parts, budget)?;
        let is_choice = matches!(kind, NodeKind::Draw { distribution, .. }
            if matches!(distribution.kind, DistributionKind::FromList(ListDraw::Choice, _)));
        let drawn = match is_choice {
            true => self.choose(Piece::Draw(kind), arguments, budget)?,
            false => self.cross(Piece::Draw(kind), None, arguments, budget)?,
        };
        kind.defines().iter().zip(drawn).for_each(|(&target, value)| self.assign(target, value));
        Ok(())
    }

    fn new_variable(&mut self, values: Vec<Value>, budget: &mut Budget) -> Result<Handle, Stop> {
        let handle = self.network.variable(values, budget)?;
        self.names.push(None);
        Ok(handle)
    }

    /// Drops the caches for the nodes so far, which no run comes back to.
    fn leave_stretch(&mut self) {
        self.trials.clear();
        self.regions.clear();
        self.forks.clear();
        self.draws.clear();
        self.memo = Memo::default();
    }

    /// Sums out what has died in a loop's round, if that costs about as much as the round did.
    fn finish_round(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let round_steps = self.left_at_round - budget.left();
        self.network.sum_out_dead(TRIAL_STEPS + round_steps.saturating_mul(4), budget)?;
        (self.left_at_round, self.memo.is_in_loop) = (budget.left(), true);
        Ok(())
    }

    /// Tells the runner which table was being made when the budget ran out, if it is a large one.
    fn note_bottleneck(&mut self) {
        let (program, table) = (self.runner.program, self.network.unfinished.take());
        let looping = self.regions.get(&self.at).filter(|region| region.is_loop);
        let looping = looping.filter(|_| self.runner.cuts.by_budget);
        let rows = table
            .iter()
            .fold(1usize, |rows, own: &Variable| rows.saturating_mul(own.size as usize));
        let variables = match looping {
            Some(region) => {
                let changed = region.uses_up.iter().chain(&region.gives);
                changed.copied().collect()
            }
            None if rows > SHORT_ROWS => {
                let named = table.iter().filter_map(|own| self.names[own.id as usize]);
                named.chain(program.defines(self.at).iter().copied()).collect()
            }
            None => return,
        };
        let mut variables = region::sorted(variables);
        variables.retain(|&variable| !program.cfg().variables().is_temporary(variable));
        let (node, is_loop) = (program.node(self.at), looping.is_some());
        self.runner.bottleneck.get_or_insert(Bottleneck { node, variables, is_loop });
    }
}
