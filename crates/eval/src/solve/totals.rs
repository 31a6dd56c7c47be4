//! The distribution of the total reward in a Markov chain, to tight bounds.
//!
//! The moves between one reward and the next are solved once, as a *hop*. All runs then take one
//! hop at a time, each with its total so far, until the mass that has not returned is negligible.

use std::collections::BTreeMap;
use std::rc::Rc;

use dashu_int::UBig;
use pslice_syntax::Span;
use pslice_syntax::ast::Operator;
use rustc_hash::FxHashMap;

use super::lifting::over_one_denominator;
use super::{Lost, RewardChain, solve};
use crate::arithmetic::calculate;
use crate::chain::{Chain, Next, State, Target, merged};
use crate::evaluation::NEGLIGIBLE;
use crate::fault::Stop;
use crate::network::ROW_BYTES;
use crate::weight::Weight;
use crate::{Budget, Value};

/// The budget steps that it costs to move one total along one hop, apart from the arithmetic.
const HOP_STEPS: u64 = 8;
/// The steps that are allowed for reporting one result, apart from reducing its mass.
const RESULT_STEPS: u64 = 2_000;

/// Where a hop leads.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Landing {
    /// To a state, with a reward. In the table of runs, the value is their total.
    State(u32, Value),
    Rejected,
    Diverged,
}

/// The hops from each state. There are none from a state that no hop lands at.
type Hops = Vec<Vec<(Landing, Weight)>>;

impl RewardChain<'_> {
    /// The mass on each value of the total reward plus what End returns, and the mass that is lost.
    /// Stops short where the budget would not last.
    pub fn totals(&self, budget: &mut Budget) -> Result<(Vec<(Value, Weight)>, Lost), Stop> {
        let mut hops = self.hops(budget)?;
        // The results may cost a quarter of the budget to reduce and report, and a quarter is spare.
        let (quarter, mut owed) = (budget.left() / 4, 0);
        let unit = to_whole_weights(&mut hops, budget)?;
        let add = |one: &Value, other: &Value, budget: &mut Budget| {
            calculate(one, Operator::Add, other, Span::default(), budget)
        };
        let (mut lost, mut returned) = (Lost::default(), Weight::ZERO);
        let mut results = BTreeMap::<Value, Weight>::new();
        let (mut runs, mut scale) = (vec![((0, Value::Int(0)), Weight::ONE)], Weight::ONE);
        let mut places = FxHashMap::default();
        loop {
            let (mut moved, mut bytes) = (Vec::new(), 0);
            places.clear();
            for ((state, total), mass) in runs.drain(..) {
                for (landing, weight) in &hops[state as usize] {
                    budget.spend(HOP_STEPS)?;
                    let landing = match landing {
                        Landing::State(to, reward) => {
                            Landing::State(*to, add(&total, reward, budget)?)
                        }
                        lost => lost.clone(),
                    };
                    let place = *places.entry(landing).or_insert_with_key(|landing| {
                        moved.push((landing.clone(), Weight::ZERO));
                        moved.len() - 1
                    });
                    moved[place].1.add_product(&mass, weight, budget)?;
                }
            }
            scale = scale.times(&unit, budget)?;
            let mut running = Weight::ZERO;
            for (landing, mass) in moved {
                bytes += ROW_BYTES + mass.bytes();
                match landing {
                    Landing::Rejected => lost.rejected.add_product(&mass, &scale, budget)?,
                    Landing::Diverged => lost.diverged.add_product(&mass, &scale, budget)?,
                    Landing::State(state, total) => match &self.returned[state as usize] {
                        Some(rest) => {
                            let mass = mass.times(&scale, budget)?;
                            returned.add(Weight::Float(mass.to_float()), budget)?;
                            let sum =
                                results.entry(add(&total, &rest.into(), budget)?).or_default();
                            owed -= sum.steps_to_mass();
                            owed += if sum.is_zero() { RESULT_STEPS } else { 0 };
                            sum.add(mass, budget)?;
                            owed += sum.steps_to_mass();
                        }
                        None => {
                            running.add(mass.clone(), budget)?;
                            runs.push(((state, total), mass));
                        }
                    },
                }
            }
            budget.hold(bytes)?;
            lost.unexplored = running.times(&scale, budget)?;
            if runs.is_empty()
                || is_negligible(&lost.unexplored, &returned)
                || owed > quarter
                || budget.left() < 2 * quarter
            {
                return Ok((results.into_iter().collect(), lost));
            }
        }
    }

    /// The hops from the entry, and from each state that a hop lands at.
    fn hops(&self, budget: &mut Budget) -> Result<Hops, Stop> {
        let (mut hops, mut waiting) = (vec![Vec::new(); self.returned.len()], vec![0]);
        while let Some(from) = waiting.pop() {
            if !hops[from as usize].is_empty() || self.returned[from as usize].is_some() {
                continue;
            }
            let passage = solve(self.until_reward(from, budget)?, budget)?;
            let Lost { rejected, diverged, .. } = passage.lost;
            let mut own = vec![(Landing::Rejected, rejected), (Landing::Diverged, diverged)];
            own.retain(|(_, weight)| !weight.is_zero());
            for (values, weight) in passage.exits {
                let [Value::Int(to), reward] = &*values else { continue };
                waiting.push(*to as u32);
                own.push((Landing::State(*to as u32, reward.clone()), weight));
            }
            own.iter_mut().try_for_each(|(_, weight)| weight.reduce(budget))?;
            hops[from as usize] = own;
        }
        Ok(hops)
    }

    /// The part of the chain that runs from `from` pass until they get a reward or return. The
    /// values of its exits are the state that they then come to, and the reward.
    fn until_reward(&self, from: u32, budget: &mut Budget) -> Result<Chain, Stop> {
        let mut part = Chain { entries: vec![(0, Weight::ONE)], ..Chain::default() };
        let mut found = vec![(from, None::<Value>)];
        let mut numbers = FxHashMap::from_iter([(found[0].clone(), 0)]);
        while let Some((state, reward)) = found.get(part.states.len()).cloned() {
            let whole = &self.chain.states[state as usize];
            if let Some(reward) = reward {
                let values = Rc::new([Value::Int(state.into()), reward]);
                part.states.push(State { at: whole.at, values, next: Next::Exit });
                continue;
            }
            let mut edges = whole.edges().to_vec();
            edges.retain(|(target, _)| *target == Target::Rejected);
            for own in self.chain.transitions_from(state) {
                budget.spend(super::SYSTEM_STEPS)?;
                // Rewards are of no account in a run that cannot return.
                let lands = self.returned[own.to as usize].is_some()
                    || !own.reward.is_zero() && self.may_return(own.to);
                let key = (own.to, lands.then(|| Value::from(&own.reward)));
                let number = *numbers.entry(key).or_insert_with_key(|key| {
                    found.push(key.clone());
                    found.len() as u32 - 1
                });
                edges.push((Target::State(number), own.probability.clone()));
            }
            let next = Next::Edges(merged(edges, budget)?);
            part.states.push(State { at: whole.at, values: whole.values.clone(), next });
        }
        Ok(part)
    }
}

/// Makes exact weights whole, so that sums of their products take no gcd. Returns the unit that
/// they then count.
fn to_whole_weights(hops: &mut Hops, budget: &mut Budget) -> Result<Weight, Stop> {
    let weights = hops.iter().flatten().map(|(_, weight)| weight);
    let Some((numerators, denominator)) = over_one_denominator(weights, budget)? else {
        return Ok(Weight::ONE);
    };
    for ((_, weight), numerator) in hops.iter_mut().flatten().zip(numerators) {
        *weight = Weight::whole(numerator);
    }
    Ok(Weight::ratio(UBig::ONE, denominator))
}

fn is_negligible(unexplored: &Weight, returned: &Weight) -> bool {
    // The logarithms are rounded, so two more bits make sure.
    let bits = i64::from(NEGLIGIBLE.ilog2()) + 2;
    !returned.is_zero() && unexplored.to_float().log2(1) + bits <= returned.to_float().log2(1)
}
