//! Proofs that recursion ends: that with probability 1, calls among a group of procedures do not
//! nest for ever. Whether each loop on the way ends is that loop's own question.

use pslice_eval::{Budget, Mass, Value};
use rustc_hash::FxHashMap;

use super::activation::{Activation, SymbolicCall, Tree, explore};
use super::linear::{Linear, Symbol, is_short};
use super::symbolic::{FORM_STEPS, SymbolicValue};
use super::{ARGUING, Proofs};
use crate::interprocedural::{CallGraph, strongly_connected};

const MAX_MEASURES: usize = 8;
/// The most steps for one of the three proofs.
const ATTEMPT_STEPS: u64 = 2_000_000;

/// The termination verdict on a group of recursive procedures.
#[derive(Clone, Debug)]
pub enum Recursion {
    /// A linear form in the parameters, by their positions, is above a fixed bound and falls by at
    /// least `fall` on every cycle of calls.
    Ranking {
        measure: Vec<(usize, Mass)>,
        fall: Mass,
    },
    /// On average a call leads to at most `mean`, which is below 1, calls that are `depth` deeper.
    Subcritical {
        mean: Mass,
        depth: usize,
    },
    /// From the arguments that the program gives, only so many different calls arise. None leads to
    /// itself, or else they die out on average.
    FewCalls {
        count: usize,
        by_chance: bool,
    },
    Unknown,
    NotTried,
}

impl Recursion {
    pub fn ends(&self) -> bool {
        !matches!(self, Recursion::Unknown | Recursion::NotTried)
    }
}

/// The verdict on each group of units. `None` for a group that is not recursive.
pub(crate) fn judge_recursion(calls: &CallGraph, proofs: Proofs) -> Vec<Option<Recursion>> {
    let mut callers = vec![Vec::new(); calls.groups.len()];
    for (index, unit) in calls.units.iter().enumerate().filter(|(_, unit)| unit.is_called) {
        let outside = unit.sites.iter().filter(|site| !calls.is_recursive(index, site));
        outside.for_each(|site| callers[calls.units[site.callee].group].push(index));
    }
    let mut allowance = ARGUING;
    let judge = |(group, mut callers): (usize, Vec<usize>)| {
        let first = calls.groups[group][0];
        calls.units[first].sites.iter().find(|site| calls.is_recursive(first, site))?;
        callers.dedup();
        let prover = RecursionProver { calls, group };
        Some(match proofs {
            Proofs::None => Recursion::NotTried,
            _ => allowance
                .spend(|budget| prover.prove(&callers, budget))
                .unwrap_or(Recursion::Unknown),
        })
    };
    callers.into_iter().enumerate().map(judge).collect()
}

/// A procedure, with those of its arguments that are known.
type State = (usize, Vec<Option<Value>>);

struct RecursionProver<'a> {
    calls: &'a CallGraph<'a>,
    group: usize,
}

/// One activation for each state, and for each call that it makes, the state that this leads to.
struct Generations {
    activations: Vec<Activation>,
    children: Vec<Vec<usize>>,
}

impl RecursionProver<'_> {
    fn prove(&self, callers: &[usize], budget: &mut Budget) -> Option<Recursion> {
        let for_any_arguments = budget.at_most(2 * ATTEMPT_STEPS, |budget| {
            let members = self.calls.groups[self.group].iter().map(|&unit| (unit, Vec::new()));
            let all = self.unfold(members.collect(), |made| (made.callee, Vec::new()), budget)?;
            self.ranking(&all, budget).or_else(|| {
                all.dies_out(budget).map(|(mean, depth)| Recursion::Subcritical { mean, depth })
            })
        });
        for_any_arguments
            .or_else(|| budget.at_most(ATTEMPT_STEPS, |budget| self.few_calls(callers, budget)))
    }

    fn few_calls(&self, callers: &[usize], budget: &mut Budget) -> Option<Recursion> {
        let mut first = Vec::new();
        for &caller in callers {
            first.extend(
                explore(self.calls, caller, self.group, &[], budget)?.made.iter().map(known),
            );
        }
        let all = self.unfold(first, known, budget)?;
        let by_chance = has_cycle(all.children.len(), all.edges(|_, _| true));
        (!by_chance || all.dies_out(budget).is_some())
            .then_some(Recursion::FewCalls { count: all.children.len(), by_chance })
    }

    fn unfold(
        &self,
        first: Vec<State>,
        state_of: impl Fn(&SymbolicCall) -> State,
        budget: &mut Budget,
    ) -> Option<Generations> {
        let (mut states, mut index) = (Vec::new(), FxHashMap::default());
        let mut place = |state: State, states: &mut Vec<State>| {
            *index.entry(state).or_insert_with_key(|state| {
                states.push(state.clone());
                states.len() - 1
            })
        };
        first.into_iter().for_each(|state| _ = place(state, &mut states));
        let mut all = Generations { activations: Vec::new(), children: Vec::new() };
        while let Some((unit, arguments)) = states.get(all.activations.len()) {
            let activation = explore(self.calls, *unit, self.group, arguments, budget)?;
            all.children.push(
                activation.made.iter().map(|made| place(state_of(made), &mut states)).collect(),
            );
            all.activations.push(activation);
        }
        Some(all)
    }

    /// Tries the measures that the tests before the calls suggest.
    fn ranking(&self, all: &Generations, budget: &mut Budget) -> Option<Recursion> {
        let parameters = |activation: &Activation| self.calls.units[activation.unit].parameters;
        let mut measures: Vec<Vec<_>> = Vec::new();
        for activation in &all.activations {
            for fact in activation.made.iter().flat_map(|made| &made.facts) {
                let term = |(position, &parameter)| {
                    Some((position, fact.factor_of(Symbol::Start(parameter))?.clone()))
                };
                let measure: Vec<_> =
                    parameters(activation).iter().enumerate().filter_map(term).collect();
                if !measure.is_empty()
                    && measures.len() < MAX_MEASURES
                    && !measures.contains(&measure)
                {
                    measures.push(measure);
                }
            }
        }
        measures.into_iter().find_map(|measure| {
            let sum = |form: &dyn Fn(usize) -> Option<Linear>| {
                measure.iter().try_fold(Linear::default(), |sum, (at, factor)| {
                    Some(sum.plus(factor, &form(*at)?))
                })
            };
            // For each call, by how much the measure falls, if it does and has a bound there.
            let mut falls = Vec::new();
            for activation in &all.activations {
                let before =
                    sum(&|at| Some(Symbol::Start(*parameters(activation).get(at)?).into()))?;
                let mut fall = |made: &SymbolicCall| {
                    budget
                        .take(3 * FORM_STEPS * (measure.len() + made.facts.len()))
                        .then_some(())?;
                    let after = sum(&|at| made.arguments.get(at)?.clone().into_form())?;
                    let most = |form: Linear| activation.most(&form, &made.facts);
                    let change = most(after.clone().minus(&before))
                        .filter(|change| *change <= Mass::ZERO)?;
                    let is_bounded =
                        most(before.negated()).or_else(|| most(after.negated())).is_some();
                    Some((is_bounded && !change.is_zero()).then(|| -change))
                };
                falls.push(activation.made.iter().map(&mut fall).collect::<Option<Vec<_>>>()?);
            }
            let level = all.edges(|state, call| falls[state][call].is_none());
            (!has_cycle(falls.len(), level)).then_some(())?;
            Some(Recursion::Ranking { fall: falls.into_iter().flatten().flatten().min()?, measure })
        })
    }
}

impl Generations {
    fn edges(&self, keeps: impl Fn(usize, usize) -> bool) -> Vec<(usize, usize)> {
        let calls = self.children.iter().enumerate().flat_map(|(state, children)| {
            children.iter().enumerate().map(move |(call, &child)| (state, call, child))
        });
        calls
            .filter(|&(state, call, _)| keeps(state, call))
            .map(|(state, _, child)| (state, child))
            .collect()
    }

    /// A depth at which every state has less than one descendant on average, with the most that one has.
    fn dies_out(&self, budget: &mut Budget) -> Option<(Mass, usize)> {
        let mut means = vec![Mass::ONE; self.children.len()];
        for depth in 1..=2 * self.children.len().max(1) {
            let next = |(activation, children): (&Activation, &Vec<usize>)| {
                mean(&activation.tree, &|call| &means[children[call]], budget)
            };
            means = self.activations.iter().zip(&self.children).map(next).collect::<Option<_>>()?;
            let most = means.iter().max().cloned().unwrap_or_default();
            if most < Mass::ONE {
                return Some((most, depth));
            }
        }
        None
    }
}

/// The most that the calls of a tree weigh on average. `None` if a loop may repeat one.
fn mean<'a>(tree: &Tree, weight: &dyn Fn(usize) -> &'a Mass, budget: &mut Budget) -> Option<Mass> {
    budget.take(FORM_STEPS).then_some(())?;
    let mut of = |tree| mean(tree, weight, budget);
    let total = match tree {
        Tree::Calls(call, rest) => of(rest)? + weight(*call),
        Tree::Repeats => return None,
        Tree::Chance(ways) => {
            ways.iter().try_fold(Mass::ZERO, |sum, (p, way)| Some(sum + of(way)? * p))?
        }
        Tree::Adversary(ways) => {
            ways.iter().try_fold(Mass::ZERO, |most, way| Some(most.max(of(way)?)))?
        }
    };
    Some(total).filter(is_short)
}

fn known(made: &SymbolicCall) -> State {
    let value = |term: &SymbolicValue| {
        if let SymbolicValue::Known(value) = term { Some(value.clone()) } else { None }
    };
    (made.callee, made.arguments.iter().map(value).collect())
}

fn has_cycle(count: usize, edges: Vec<(usize, usize)>) -> bool {
    edges.iter().any(|(from, to)| from == to)
        || strongly_connected(count, edges.into_iter()).len() < count
}
