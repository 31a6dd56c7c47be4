//! Solves x = A·x + b, where A has no negative entry.
//!
//! Unlike a Markov chain's, the rows of A may sum to more than 1, so `crate::solve` does not apply.

use std::collections::BTreeMap;

use crate::fault::Stop;
use crate::{Budget, Mass};

/// One equation: a sparse row of A, and its entry of b.
#[derive(Default)]
pub struct Row {
    pub entries: BTreeMap<usize, Mass>,
    pub constant: Mass,
}

/// Why elimination failed. The pivots are all above 0 exactly if A's spectral radius is below 1.
pub enum Unsolved {
    /// The last pivot is 0 and the others are above 0, so the spectral radius is 1.
    Critical,
    Expanding,
}

pub fn solve(mut rows: Vec<Row>, budget: &mut Budget) -> Result<Result<Vec<Mass>, Unsolved>, Stop> {
    for own in 0..rows.len() {
        let mut row = std::mem::take(&mut rows[own]);
        while let Some(entry) = row.entries.first_entry().filter(|entry| *entry.key() < own) {
            let (earlier, through) = entry.remove_entry();
            for (&column, onward) in &rows[earlier].entries {
                let more = budget.product(&through, onward)?;
                budget.add(row.entries.entry(column).or_default(), more)?;
            }
            let more = budget.product(&through, &rows[earlier].constant)?;
            budget.add(&mut row.constant, more)?;
        }
        let pivot = Mass::ONE - row.entries.remove(&own).unwrap_or_default();
        if pivot <= Mass::ZERO {
            let is_critical = pivot.is_zero() && own + 1 == rows.len();
            return Ok(Err(if is_critical { Unsolved::Critical } else { Unsolved::Expanding }));
        }
        let scale = Mass::ONE / pivot;
        for entry in row.entries.values_mut().chain([&mut row.constant]) {
            *entry = budget.product(entry, &scale)?;
        }
        rows[own] = row;
    }
    let mut values = vec![Mass::ZERO; rows.len()];
    for (own, Row { entries, mut constant }) in rows.into_iter().enumerate().rev() {
        for (later, entry) in entries {
            let more = budget.product(&entry, &values[later])?;
            budget.add(&mut constant, more)?;
        }
        values[own] = constant;
    }
    Ok(Ok(values))
}
