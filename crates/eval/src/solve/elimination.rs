//! Gaussian elimination of a component, in any field.
//!
//! The visits v to the states satisfy vᵢ · (what leaves i) = enteringᵢ + Σₛ vₛ · pₛᵢ. Each pivot is
//! the sum of what leaves its state, and never 1 minus what stays (Grassmann, Taksar and Heyman).
//! With no subtraction, floats keep their relative accuracy however rare the way out is.

use std::borrow::Borrow;

use super::Rows;
use super::pattern::Pattern;
use crate::Budget;
use crate::fault::Stop;
use crate::weight::Weight;

/// The numbers that elimination works in. `Default` must give 0.
pub trait Field: Clone + Default {
    const ONE: Self;

    fn add_product(&mut self, left: &Self, right: &Self, budget: &mut Budget) -> Result<(), Stop>;
    fn inverse(&self) -> Option<Self>;
    /// Readies an entry to be kept and used many times. Returns the bytes of its digits.
    fn compact(&mut self, budget: &mut Budget) -> Result<u64, Stop>;
    fn digit_bytes(&self) -> u64;
}

impl Field for Weight {
    const ONE: Self = Weight::ONE;

    fn add_product(&mut self, left: &Self, right: &Self, budget: &mut Budget) -> Result<(), Stop> {
        Weight::add_product(self, left, right, budget)
    }

    fn inverse(&self) -> Option<Self> {
        Weight::inverse(self)
    }

    fn compact(&mut self, budget: &mut Budget) -> Result<u64, Stop> {
        self.reduce(budget).map(|()| self.bytes())
    }

    fn digit_bytes(&self) -> u64 {
        self.bytes()
    }
}

/// The LU factors of a component: the values of the entries in a [`Pattern`].
pub struct Factors<'a, T> {
    pattern: &'a Pattern,
    lower: Vec<Vec<T>>,
    /// The rows of the upper factor, each divided by its pivot.
    upper: Vec<Vec<T>>,
    inverse_pivots: Vec<T>,
}

impl<'a, T: Field> Factors<'a, T> {
    /// Factorises `rows`. Returns `None` if a pivot is 0, which happens only modulo a prime.
    pub fn new(
        pattern: &'a Pattern,
        rows: &Rows<impl Borrow<T>>,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Stop> {
        let mut factors =
            Self { pattern, lower: Vec::new(), upper: Vec::new(), inverse_pivots: Vec::new() };
        let mut work = vec![T::default(); rows.len() + 1];
        let mut bytes = 0;
        for (state, row) in rows.iter().enumerate() {
            for (column, entry) in row {
                let column = rows.len().min(*column as usize);
                work[column].add_product(entry.borrow(), &T::ONE, budget)?;
            }
            let mut lower = Vec::with_capacity(pattern.lower[state].len());
            for &earlier in &pattern.lower[state] {
                let mut through = std::mem::take(&mut work[earlier as usize]);
                bytes += through.compact(budget)?;
                let (columns, onward) = factors.upper_row(earlier as usize);
                scatter(&mut work, &through, columns, onward, budget)?;
                lower.push(through);
            }
            work[state] = T::default();
            let mut pivot = T::default();
            for &column in &pattern.upper[state] {
                pivot.add_product(&work[column as usize], &T::ONE, budget)?;
            }
            bytes += pivot.compact(budget)?;
            let Some(inverse) = pivot.inverse() else { return Ok(None) };
            let mut upper = vec![T::default(); pattern.upper[state].len()];
            for (share, &column) in upper.iter_mut().zip(&pattern.upper[state]) {
                share.add_product(&std::mem::take(&mut work[column as usize]), &inverse, budget)?;
                bytes += share.compact(budget)?;
            }
            budget.hold(bytes)?;
            factors.lower.push(lower);
            factors.upper.push(upper);
            factors.inverse_pivots.push(inverse);
        }
        Ok(Some(factors))
    }

    /// The visits to each state, given what enters at each.
    pub fn solve(&self, mut mass: Vec<T>, budget: &mut Budget) -> Result<Vec<T>, Stop> {
        let count = mass.len();
        mass.push(T::default());
        let mut bytes = 0;
        for state in 0..count {
            let arriving = std::mem::take(&mut mass[state]);
            let (columns, onward) = self.upper_row(state);
            scatter(&mut mass, &arriving, columns, onward, budget)?;
            bytes += arriving.digit_bytes();
            budget.hold(bytes)?;
            mass[state] = arriving;
        }
        mass.pop();
        for state in (0..count).rev() {
            let mut visits = T::default();
            visits.add_product(&mass[state], &self.inverse_pivots[state], budget)?;
            scatter(&mut mass, &visits, &self.pattern.lower[state], &self.lower[state], budget)?;
            bytes += visits.digit_bytes();
            budget.hold(bytes)?;
            mass[state] = visits;
        }
        Ok(mass)
    }

    fn upper_row(&self, state: usize) -> (&[u32], &[T]) {
        (&self.pattern.upper[state], &self.upper[state])
    }
}

/// Adds `amount` times a sparse row to `totals`.
fn scatter<T: Field>(
    totals: &mut [T],
    amount: &T,
    columns: &[u32],
    entries: &[T],
    budget: &mut Budget,
) -> Result<(), Stop> {
    for (&column, entry) in columns.iter().zip(entries) {
        totals[column as usize].add_product(amount, entry, budget)?;
    }
    Ok(())
}
