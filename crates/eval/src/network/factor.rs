//! A table of weights over some variables. It holds only the rows that are not 0.
//!
//! Exact weights are integers with one scale for the whole table, so sums take no gcd.

use dashu_int::UBig;

use super::key::{Key, NO_ROW, Projection, RowIndex, Variable, width};
use crate::Budget;
use crate::fault::Stop;
use crate::weight::{Weight, divide, gcd, scaled, widen, words};

/// The bytes that a row takes apart from its digits, including its entry in an index.
pub const ROW_BYTES: u64 = 112;
/// The budget steps that it costs to start a factor, and to add a row to it.
const FACTOR_STEPS: u64 = 40;
const ROW_STEPS: u64 = 6;

/// A sparse table of weights over some variables of the network.
#[derive(Clone)]
pub struct Factor {
    /// The factor's variables, sorted.
    pub variables: Vec<Variable>,
    pub rows: Vec<(Key, Weight)>,
    /// Every row's weight is to be multiplied by this.
    pub scale: Weight,
    /// The length of the weights when they were last known to share no divisor.
    reduced_words: u64,
}

impl Factor {
    /// The product of no factors.
    pub fn unit() -> Self {
        Self::of_whole_rows(Vec::new(), vec![(0, Weight::ONE)])
    }

    /// Makes a factor from rows whose keys are distinct and whose weights are integers or floats.
    pub fn of_whole_rows(variables: Vec<Variable>, rows: Vec<(Key, Weight)>) -> Self {
        Self { variables, rows, scale: Weight::ONE, reduced_words: 1 }
    }

    /// Makes a factor from any rows, adding up those that have the same key.
    pub fn new(
        variables: Vec<Variable>,
        rows: Vec<(Key, Weight)>,
        scale: &Weight,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let mut denominator = UBig::ONE;
        for fraction in rows.iter().filter_map(|(_, weight)| weight.as_fraction()) {
            widen(&mut denominator, &fraction.denominator, budget)?;
        }
        let mut sums = Sums::new(variables, Some(rows.len()), budget)?;
        for (key, weight) in rows {
            let weight = match weight {
                Weight::Exact(own) if own.denominator == denominator => {
                    Weight::whole(own.numerator)
                }
                Weight::Exact(own) => Weight::whole(scaled(&own, &denominator, budget)?),
                float => float,
            };
            sums.add(key, weight, budget)?;
        }
        let scale = scale.times(&Weight::ratio(UBig::ONE, denominator), budget)?;
        sums.finish(scale, 1, budget)
    }

    /// The product of two factors, summed over all their variables but `kept`.
    pub fn join(
        &self,
        other: &Self,
        kept: Vec<Variable>,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let (long, short) =
            if self.rows.len() >= other.rows.len() { (self, other) } else { (other, self) };
        let shared: Vec<_> = long.variables.iter().copied().filter(|&v| short.has(v)).collect();
        let sums_nothing =
            kept.len() + shared.len() == long.variables.len() + short.variables.len();
        let mut sums = Sums::new(kept, (!sums_nothing).then_some(long.rows.len()), budget)?;
        let projections = |factor: &Self| {
            [&shared, &sums.variables].map(|to| Projection::new(&factor.variables, to))
        };
        let ([long_shared, long_kept], [short_shared, short_kept]) =
            (projections(long), projections(short));

        // The short factor's rows that agree on the shared variables form a linked list.
        let mut first = RowIndex::new(width(&shared)?, short.rows.len());
        budget.spend(first.steps() * (long.rows.len() + short.rows.len()) as u64)?;
        let links: Vec<_> = (short.rows.iter().zip(0..))
            .map(|(&(key, _), row)| {
                (short_kept.apply(key), std::mem::replace(first.slot(short_shared.apply(key)), row))
            })
            .collect();
        for (key, weight) in &long.rows {
            let (own_part, mut row) = (long_kept.apply(*key), first.get(long_shared.apply(*key)));
            while row != NO_ROW {
                let (other_part, next) = links[row as usize];
                let product = weight.times(&short.rows[row as usize].1, budget)?;
                sums.add(own_part | other_part, product, budget)?;
                row = next;
            }
        }
        let scale = self.scale.times(&other.scale, budget)?;
        sums.finish(scale, self.reduced_words.max(other.reduced_words), budget)
    }

    pub fn has(&self, variable: Variable) -> bool {
        self.variables.binary_search(&variable).is_ok()
    }

    /// Keeps the rows in which `variable` has this code, and drops the variable.
    pub fn fix(&mut self, variable: Variable, code: u32) {
        let others: Vec<_> = self.variables.iter().copied().filter(|&v| v != variable).collect();
        let [own, rest] = [&[variable][..], &others].map(|to| Projection::new(&self.variables, to));
        self.rows.retain(|&(key, _)| own.apply(key) == code.into());
        self.rows.iter_mut().for_each(|(key, _)| *key = rest.apply(*key));
        self.variables = others;
    }

    /// The weight of a factor that has no variables.
    pub fn scalar(&self, budget: &mut Budget) -> Result<Weight, Stop> {
        self.rows.first().map_or(Ok(Weight::ZERO), |(_, weight)| weight.times(&self.scale, budget))
    }

    pub fn bytes(&self) -> u64 {
        self.rows.iter().map(|(_, weight)| ROW_BYTES + weight.bytes()).sum()
    }

    /// Moves the weights' common divisor into the scale, once they have doubled in length.
    fn reduce_if_doubled(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let length = |rows: &[(Key, Weight)]| {
            let mut longest = 1;
            for (_, weight) in rows {
                longest = longest.max(words(&weight.as_fraction()?.numerator));
            }
            Some(longest)
        };
        if length(&self.rows).is_none_or(|length| length <= 2 * self.reduced_words) {
            return Ok(());
        }
        let mut shared = UBig::ZERO;
        for fraction in self.rows.iter().filter_map(|(_, weight)| weight.as_fraction()) {
            if !shared.is_one() {
                shared = gcd(&shared, &fraction.numerator, budget)?;
            }
        }
        if !shared.is_one() {
            for (_, weight) in &mut self.rows {
                if let Weight::Exact(fraction) = weight {
                    fraction.numerator = divide(&fraction.numerator, &shared, budget)?;
                }
            }
            self.scale = self.scale.times(&Weight::whole(shared), budget)?;
        }
        self.reduced_words = length(&self.rows).unwrap_or(1);
        Ok(())
    }
}

/// A factor under construction, which adds up the rows that have the same key.
struct Sums {
    variables: Vec<Variable>,
    rows: Vec<(Key, Weight)>,
    /// `None` if no key comes twice.
    index: Option<RowIndex>,
    bytes: u64,
}

impl Sums {
    /// Starts a factor of about `expected` rows. That is `None` if no key will come twice.
    fn new(
        variables: Vec<Variable>,
        expected: Option<usize>,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        budget.spend(FACTOR_STEPS)?;
        let bits = width(&variables)?;
        let index = expected.map(|rows| RowIndex::new(bits, rows));
        Ok(Self { variables, rows: Vec::new(), index, bytes: 0 })
    }

    fn add(&mut self, key: Key, weight: Weight, budget: &mut Budget) -> Result<(), Stop> {
        if let Some(index) = &mut self.index {
            budget.spend(index.steps())?;
            let row = index.slot(key);
            if *row != NO_ROW {
                return self.rows[*row as usize].1.add(weight, budget);
            }
            *row = u32::try_from(self.rows.len()).or(Err(Stop::OutOfBudget))?;
        }
        self.bytes += ROW_BYTES + weight.bytes();
        self.rows.push((key, weight));
        budget.hold(self.bytes)?;
        budget.spend(ROW_STEPS)
    }

    fn finish(
        self,
        scale: Weight,
        reduced_words: u64,
        budget: &mut Budget,
    ) -> Result<Factor, Stop> {
        let mut factor =
            Factor { variables: self.variables, rows: self.rows, scale, reduced_words };
        factor.rows.shrink_to_fit();
        factor.reduce_if_doubled(budget)?;
        Ok(factor)
    }
}
