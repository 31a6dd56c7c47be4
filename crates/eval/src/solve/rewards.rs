//! The mean and variance of the total reward in a Markov chain.
//!
//! Let R be the reward that a run has collected, and let vₖ(s) be the expected sum of Rᵏ over its
//! visits to the state s. Then v₀, v₁ and v₂ solve the same linear system, each with a right-hand
//! side that is made of the ones before it.

use super::elimination::Factors;
use super::pattern::Pattern;
use super::{Rows, SYSTEM_STEPS, components};
use crate::chain::{Chain, Next, State, Target, Transition};
use crate::fault::Stop;
use crate::weight::Weight;
use crate::{Budget, Mass, Moments};

/// A Markov chain with rewards, whose runs enter at state 0. The result of a run is its total reward
/// plus what End returns.
pub struct RewardChain<'a> {
    pub(super) chain: &'a Chain,
    /// For each state, what End returns if it is an exit.
    pub(super) returned: Vec<Option<Mass>>,
    /// For each state, its strongly connected component, or `None` if no run from it returns.
    component: Vec<Option<usize>>,
}

impl<'a> RewardChain<'a> {
    pub fn new(
        chain: &'a Chain,
        returned: Vec<Option<Mass>>,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        budget.spend(SYSTEM_STEPS * (chain.states.len() + chain.transitions.len()) as u64)?;
        let mut component = vec![None; chain.states.len()];
        for (index, states) in Vec::from_iter(components(chain)).iter().enumerate().rev() {
            let returns = states.iter().any(|state| {
                let mut successors = chain.states[*state as usize].successors();
                returned[*state as usize].is_some()
                    || successors.any(|to| component[to as usize].is_some())
            });
            states.iter().for_each(|&state| component[state as usize] = returns.then_some(index));
        }
        Ok(Self { chain, returned, component })
    }

    pub(super) fn may_return(&self, state: u32) -> bool {
        self.component[state as usize].is_some()
    }

    /// Whether some cycle changes the total, which then takes endlessly many values. Otherwise each
    /// state of a component has a potential, and each reward is a difference of two.
    pub fn is_unbounded(&self, budget: &mut Budget) -> Result<bool, Stop> {
        let mut inside = vec![Vec::new(); self.component.len()];
        for transition in self.transitions() {
            if self.component[transition.from as usize] == self.component[transition.to as usize] {
                inside[transition.from as usize].push(transition);
            }
        }
        let mut potential: Vec<Option<Mass>> = vec![None; inside.len()];
        for root in 0..inside.len() {
            let mut stack = Vec::from_iter(potential[root].is_none().then_some((root, Mass::ZERO)));
            while let Some((state, total)) = stack.pop() {
                budget.spend_on(&total, &total)?;
                match &potential[state] {
                    Some(known) if *known != total => return Ok(true),
                    Some(_) => continue,
                    None => {}
                }
                stack.extend(
                    inside[state].iter().map(|own| (own.to as usize, &total + &own.reward)),
                );
                potential[state] = Some(total);
            }
        }
        Ok(false)
    }

    /// The moments of the result, among the runs that return. There must be some.
    pub fn moments(&self, budget: &mut Budget) -> Result<Moments, Stop> {
        let (count, certain) = (self.component.len(), Weight::ONE);
        let outside = count as u32;
        let row = |(from, state): (u32, &'a State)| {
            if !self.may_return(from) || matches!(state.next, Next::Exit) {
                return vec![(outside, &certain)];
            }
            let column = |target| if let Target::State(to) = target { to } else { outside };
            let edges = state.edges().iter().map(|(target, weight)| (column(*target), &**weight));
            edges.filter(|&(to, _)| to != from).collect()
        };
        let rows: Rows<&Weight> = (0..).zip(&self.chain.states).map(row).collect();
        let pattern = Pattern::new(&rows, budget)?;
        let factors = Factors::<Weight>::new(&pattern, &pattern.reorder_rows(rows), budget)?;
        let factors = factors.ok_or(Stop::OutOfBudget)?;
        // Weights are not negative, so each sign is solved for on its own.
        let solve = |entering: Vec<Mass>, budget: &mut Budget| {
            let mut visits = vec![Mass::ZERO; count];
            for sign in [Mass::ONE, Mass::NEG_ONE] {
                let part = |own: &Mass| Weight::from(&(own * &sign).max(Mass::ZERO));
                let part: Vec<_> = entering.iter().map(part).collect();
                if part.iter().all(Weight::is_zero) {
                    continue;
                }
                let found = factors.solve(pattern.reorder(part), budget)?;
                for (state, total) in visits.iter_mut().enumerate() {
                    *total += found[pattern.place(state)].to_mass(budget)? * &sign;
                }
            }
            Ok::<_, Stop>(visits)
        };

        let mut entering = vec![Mass::ZERO; count];
        entering[0] = Mass::ONE;
        let mut visits = vec![solve(entering, budget)?];
        while visits.len() < 3 {
            let mut entering = vec![Mass::ZERO; count];
            for own in self.transitions().filter(|own| !own.reward.is_zero()) {
                let gain = gain(&visits, own.from as usize, &own.reward, visits.len(), budget)?;
                let gain =
                    budget.product(&gain, &own.probability.to_mass(&mut Budget::new(u64::MAX))?)?;
                budget.add(&mut entering[own.to as usize], gain)?;
            }
            visits.push(solve(entering, budget)?);
        }

        let mut sums = [Mass::ZERO, Mass::ZERO, Mass::ZERO];
        for (exit, rest) in self.returned.iter().enumerate() {
            let Some(rest) = rest else { continue };
            for (power, sum) in sums.iter_mut().enumerate() {
                let gain = gain(&visits, exit, rest, power, budget)?;
                budget.add(sum, gain + &visits[power][exit])?;
            }
        }
        let [mass, first, second] = sums;
        let mean = first / &mass;
        Ok(Moments { variance: second / mass - &mean * &mean, mean })
    }

    fn transitions(&self) -> impl Iterator<Item = &'a Transition> {
        self.chain.transitions.iter().filter(|own| self.may_return(own.to))
    }
}

/// The expected sum of (R + `reward`)ᵏ − Rᵏ over the visits to `state`, for k = `power`.
fn gain(
    visits: &[Vec<Mass>],
    state: usize,
    reward: &Mass,
    power: usize,
    budget: &mut Budget,
) -> Result<Mass, Stop> {
    let once = budget.product(&visits[0][state], reward)?;
    match power {
        0 => Ok(Mass::ZERO),
        1 => Ok(once),
        _ => budget.product(&(once + &visits[1][state] * Mass::from(2)), reward),
    }
}
