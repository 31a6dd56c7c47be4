//! The least solution of x = f(x), where f has no negative coefficient and degree 2 at most.
//!
//! Unknowns that depend on each other are solved together. Where they are never multiplied by each
//! other, that is a linear system. Otherwise Newton's method comes up to the solution from below,
//! and the simplest fractions near it are tried.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::linear::{Row, Unsolved, solve};
use crate::budget::bits;
use crate::fault::Stop;
use crate::{Budget, Mass};

/// The significant bits that a lower bound keeps when it is rounded.
const PRECISION: usize = 256;
/// The most rounds of Newton's method, which gains at least a bit a round once it is under way.
const MOST_ROUNDS: usize = 160;
/// Newton's method stops once no unknown changes by more than 1 part in 2^`SETTLED_BITS`.
const SETTLED_BITS: usize = 100;
/// A fraction is tried as the exact solution if it is within 1 part in 2^`GUESS_BITS` of the lower
/// bound.
const GUESS_BITS: usize = 80;

/// A coefficient times at most two unknowns.
pub struct Monomial {
    coefficient: Mass,
    factors: [Option<usize>; 2],
}

impl Monomial {
    pub fn constant(coefficient: Mass) -> Self {
        Self { coefficient, factors: [None, None] }
    }

    pub fn scaled(coefficient: Mass, unknown: usize) -> Self {
        Self { coefficient, factors: [Some(unknown), None] }
    }

    pub fn product(left: usize, right: usize) -> Self {
        Self { coefficient: Mass::ONE, factors: [Some(left), Some(right)] }
    }
}

/// A system x = f(x), as the monomials that each unknown is the sum of. Every unknown is above 0.
#[derive(Default)]
pub struct Equations(Vec<Vec<Monomial>>);

pub struct Solution {
    pub values: Vec<Mass>,
    /// Whether the values are exact. Otherwise they are lower bounds.
    pub is_exact: bool,
}

impl Equations {
    pub fn add(&mut self, unknown: usize, term: Monomial) {
        self.0.resize_with(self.0.len().max(unknown + 1), Vec::new);
        self.0[unknown].push(term);
    }

    /// Solves for the `wanted` unknowns and those that they depend on, which must all be finite.
    /// With `may_round`, long fractions are rounded down.
    pub fn solve(
        &self,
        wanted: &[usize],
        may_round: bool,
        budget: &mut Budget,
    ) -> Result<Solution, Stop> {
        let mut solution = Solution { values: vec![Mass::ZERO; self.0.len()], is_exact: true };
        for members in self.components(wanted) {
            let places = members.iter().copied().zip(0..).collect();
            let mut component = Component {
                equations: self,
                members: &members,
                places,
                values: &mut solution.values,
            };
            solution.is_exact &= component.solve(budget)?;
            for &member in &members {
                if (may_round || !solution.is_exact)
                    && bits(&solution.values[member]) > 4 * PRECISION
                {
                    (solution.values[member], solution.is_exact) =
                        (rounded_down(&solution.values[member]), false);
                }
            }
        }
        Ok(solution)
    }

    /// The strongly connected components of the unknowns that `wanted` depends on, dependencies
    /// first.
    fn components(&self, wanted: &[usize]) -> impl Iterator<Item = Vec<usize>> {
        let mut graph = DiGraph::<(), ()>::new();
        self.0.iter().for_each(|_| _ = graph.add_node(()));
        let (mut is_needed, mut pending) = (vec![false; self.0.len()], wanted.to_vec());
        while let Some(unknown) = pending.pop() {
            if !std::mem::replace(&mut is_needed[unknown], true) {
                let needs = || self.0[unknown].iter().flat_map(|term| term.factors).flatten();
                graph.extend_with_edges(needs().map(|needed| (unknown as u32, needed as u32)));
                pending.extend(needs());
            }
        }
        let members = |nodes: Vec<petgraph::graph::NodeIndex>| {
            crate::sorting::sorted(nodes.iter().map(|node| node.index()).collect(), |&at| at as u64)
        };
        kosaraju_scc(&graph)
            .into_iter()
            .filter(move |nodes| is_needed[nodes[0].index()])
            .map(members)
    }
}

struct Component<'a> {
    equations: &'a Equations,
    members: &'a [usize],
    places: FxHashMap<usize, usize>,
    /// The values of all the unknowns. Those of the members start at 0.
    values: &'a mut [Mass],
}

impl Component<'_> {
    /// Solves for the members. Returns whether their values are exact, provided that those they
    /// depend on are.
    fn solve(&mut self, budget: &mut Budget) -> Result<bool, Stop> {
        let is_own =
            |factor: &Option<usize>| factor.is_some_and(|at| self.places.contains_key(&at));
        let mut terms = self.members.iter().flat_map(|&member| &self.equations.0[member]);
        let is_linear = !terms.any(|term| term.factors.iter().all(is_own));
        for _ in 0..MOST_ROUNDS {
            let Ok(changes) = solve(self.tangents(budget)?, budget)? else { return Ok(false) };
            let mut is_settled = true;
            for (&member, change) in self.members.iter().zip(changes) {
                let value = &mut self.values[member];
                is_settled &= change <= part_of(value, SETTLED_BITS);
                budget.add(value, change)?;
                if !is_linear {
                    *value = rounded_down(value);
                }
            }
            if is_linear {
                return Ok(true);
            } else if is_settled {
                break;
            }
        }
        self.guess(budget)
    }

    /// The linear system for one Newton step: the change that would make x = f(x), if f were its
    /// tangent at the present values.
    fn tangents(&self, budget: &mut Budget) -> Result<Vec<Row>, Stop> {
        let one = Mass::ONE;
        let value = |factor: Option<usize>| factor.map_or(&one, |at| &self.values[at]);
        let mut rows = Vec::new();
        for &member in self.members {
            let mut row = Row { constant: -&self.values[member], ..Row::default() };
            for Monomial { coefficient, factors: [left, right] } in &self.equations.0[member] {
                let by_right = budget.product(coefficient, value(*right))?;
                let whole = budget.product(&by_right, value(*left))?;
                budget.add(&mut row.constant, whole)?;
                for (factor, slope) in [(left, &by_right), (right, value(*left))] {
                    if let Some(&place) =
                        factor.and_then(|at| self.places.get(&at)).filter(|_| !slope.is_zero())
                    {
                        budget.add(row.entries.entry(place).or_default(), slope.clone())?;
                    }
                }
            }
            rows.push(row);
        }
        Ok(rows)
    }

    /// Tries the simplest fractions near the lower bounds, and keeps them if they are the least
    /// solution. By convexity, a solution is the least if the tangent there has a spectral radius
    /// of at most 1.
    fn guess(&mut self, budget: &mut Budget) -> Result<bool, Stop> {
        let mut bounds = Vec::new();
        for &member in self.members {
            let low = &self.values[member];
            budget.spend(20 * PRECISION as u64)?;
            let simplest =
                Mass::simplest_in(low - part_of(low, GUESS_BITS), low + part_of(low, GUESS_BITS));
            bounds.push(std::mem::replace(&mut self.values[member], simplest));
        }
        let rows = self.tangents(budget)?;
        let is_solution = rows.iter().all(|row| row.constant.is_zero());
        if is_solution && !matches!(solve(rows, budget)?, Err(Unsolved::Expanding)) {
            return Ok(true);
        }
        self.members.iter().zip(bounds).for_each(|(&member, bound)| self.values[member] = bound);
        Ok(false)
    }
}

/// `value` divided by 2^`bits`.
fn part_of(value: &Mass, bits: usize) -> Mass {
    value / Mass::from(UBig::ONE << bits)
}

/// Rounds `value` down to about [`PRECISION`] significant bits, and no lower than 0.
fn rounded_down(value: &Mass) -> Mass {
    let places =
        (PRECISION + value.denominator().bit_len()).saturating_sub(value.numerator().bit_len());
    let scaled = (value.numerator() << places) / IBig::from(value.denominator().clone());
    Mass::from_parts(scaled.max(IBig::ZERO), UBig::ONE << places)
}
