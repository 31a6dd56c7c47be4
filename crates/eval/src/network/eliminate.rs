//! Variable elimination.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Factor, Variable};
use crate::Budget;
use crate::fault::Stop;
use crate::sorting::{sort_by, sorted};

/// A variable with more neighbours than this gets the worst score, without its fill being computed.
const MOST_SCORED: usize = 40;

/// Sums out of the product of `factors` each variable for which `goes` holds. Returns the result as
/// a list of factors. `unfinished` is as for [`product`].
pub fn eliminate<'a>(
    factors: Vec<&'a Factor>,
    goes: &dyn Fn(Variable) -> bool,
    unfinished: &mut Vec<Variable>,
    budget: &mut Budget,
) -> Result<Vec<Cow<'a, Factor>>, Stop> {
    let order = order(&factors, goes, budget)?;
    let turn: FxHashMap<_, _> = order.iter().copied().zip(0..).collect();
    // Each factor waits in the bucket of the first of its variables to be eliminated. The last
    // bucket holds the result.
    let mut buckets = vec![Vec::new(); order.len() + 1];
    let bucket_of = |factor: &Factor| {
        let turns = factor.variables.iter().filter_map(|variable| turn.get(variable).copied());
        turns.min().unwrap_or(order.len())
    };
    factors.into_iter().for_each(|factor| buckets[bucket_of(factor)].push(Cow::Borrowed(factor)));
    let mut waiting_bytes = vec![0; buckets.len()];
    let mut bytes = 0;
    for (now, &variable) in order.iter().enumerate() {
        let mut bucket = std::mem::take(&mut buckets[now]);
        sort_by(&mut bucket, |factor| factor.rows.len() as u64);
        let sum = product(bucket, Some(variable), unfinished, budget)?;
        let (later, size) = (bucket_of(&sum), sum.bytes());
        waiting_bytes[later] += size;
        bytes = bytes + size - waiting_bytes[now];
        budget.hold(bytes)?;
        buckets[later].push(Cow::Owned(sum));
    }
    Ok(buckets.pop().unwrap_or_default())
}

/// Multiplies from left to right, and sums over one variable in the last step. If the budget
/// runs out, `unfinished` gets the variables of the table that was being made.
pub fn product(
    mut factors: Vec<Cow<Factor>>,
    summed: Option<Variable>,
    unfinished: &mut Vec<Variable>,
    budget: &mut Budget,
) -> Result<Factor, Stop> {
    if factors.len() < 2 {
        factors.resize_with(2, || Cow::Owned(Factor::unit()));
    }
    let mut total = factors.remove(0);
    for (factor, count) in factors.iter().zip(1..) {
        let mut kept = sorted([&total.variables[..], &factor.variables].concat(), |own| own.id);
        kept.retain(|&variable| count < factors.len() || Some(variable) != summed);
        let joined = total.join(factor, kept, budget);
        let both = || [&total.variables[..], &factor.variables].concat();
        total = Cow::Owned(joined.inspect_err(|_| *unfinished = both())?);
    }
    Ok(total.into_owned())
}

/// Chooses the elimination order by greedy weighted min-fill: next is the variable whose
/// elimination adds the lightest edges, where an edge weighs the product of its two variables'
/// sizes.
fn order(
    factors: &[&Factor],
    goes: &dyn Fn(Variable) -> bool,
    budget: &mut Budget,
) -> Result<Vec<Variable>, Stop> {
    let mut graph = Graph::default();
    factors.iter().try_for_each(|factor| graph.tie(&factor.variables, budget))?;
    let mut scores = FxHashMap::default();
    let mut queue = BinaryHeap::new();
    let mut order = Vec::new();
    let mut changed: Vec<_> = graph.neighbours.keys().copied().collect();
    loop {
        for variable in changed.into_iter().filter(|&variable| goes(variable)) {
            let score = graph.score(variable, budget)?;
            scores.insert(variable, score);
            queue.push(Reverse((score, variable)));
        }
        let mut candidates = std::iter::from_fn(|| queue.pop());
        let Some(Reverse((_, next))) =
            candidates.find(|Reverse((score, variable))| scores.get(variable) == Some(score))
        else {
            return Ok(order);
        };
        scores.remove(&next);
        order.push(next);
        changed = graph.remove(next, budget)?;
    }
}

/// The interaction graph: two variables are neighbours if they share a factor. The lists are
/// sorted.
#[derive(Default)]
struct Graph {
    neighbours: FxHashMap<Variable, Vec<Variable>>,
}

impl Graph {
    fn tie(&mut self, variables: &[Variable], budget: &mut Budget) -> Result<(), Stop> {
        for &variable in variables {
            let neighbours = self.neighbours.entry(variable).or_default();
            budget.spend((4 + 2 * variables.len() + neighbours.len() / 64) as u64)?;
            for &other in variables.iter().filter(|&&other| other != variable) {
                if let Err(place) = neighbours.binary_search(&other) {
                    neighbours.insert(place, other);
                }
            }
        }
        Ok(())
    }

    /// Removes a variable, connects its neighbours to each other, and returns them.
    fn remove(&mut self, variable: Variable, budget: &mut Budget) -> Result<Vec<Variable>, Stop> {
        let around = self.neighbours.remove(&variable).unwrap_or_default();
        for &other in &around {
            let neighbours = self.neighbours.entry(other).or_default();
            if let Ok(place) = neighbours.binary_search(&variable) {
                neighbours.remove(place);
            }
        }
        self.tie(&around, budget)?;
        Ok(around)
    }

    /// The cost of eliminating `variable`: the weight of the fill edges, and then the size of the
    /// product.
    fn score(&self, variable: Variable, budget: &mut Budget) -> Result<(u64, u64), Stop> {
        let around = &self.neighbours[&variable];
        if around.len() > MOST_SCORED {
            return Ok((u64::MAX, around.len() as u64));
        }
        budget.spend(10 + (around.len() * around.len()) as u64)?;
        let (mut fill, mut size) = (0u64, u64::from(variable.size));
        for (place, one) in around.iter().enumerate() {
            let tied = &self.neighbours[one];
            for other in around[..place].iter().filter(|other| tied.binary_search(other).is_err()) {
                fill = fill.saturating_add(u64::from(one.size) * u64::from(other.size));
            }
            size = size.saturating_mul(one.size.into());
        }
        Ok((fill, size))
    }
}
