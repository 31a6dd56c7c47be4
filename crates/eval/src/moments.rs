//! The mean and variance of a numeric result.

use crate::fault::Stop;
use crate::weight::Weight;
use crate::{Budget, Evaluation, Mass};

/// The mean and variance of a result, given that the program returns. Booleans count as 0 and 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Moments {
    pub mean: Mass,
    pub variance: Mass,
}

impl Evaluation {
    /// The exact moments of the result, if the masses were found in exact arithmetic. `None` if
    /// some outcome is no exact number, if nothing returns, if the budget ends, or if mass is
    /// unexplored and they were not found by other means.
    pub fn moments(&self, budget: &mut Budget) -> Option<Moments> {
        if self.moments.is_some() || !self.is_exact() {
            return self.moments.clone();
        }
        self.outcomes.iter().all(|(value, _)| value.as_number().is_some()).then_some(())?;
        self.summed_moments(budget).ok()?
    }

    fn summed_moments(&self, budget: &mut Budget) -> Result<Option<Moments>, Stop> {
        // A weight has no sign, so the values below 0 are summed apart.
        let [mut total, mut above, mut below, mut squares] = [Weight::ZERO; 4];
        for (value, mass) in &self.outcomes {
            let number = value.as_number().unwrap_or_default();
            let (size, mass) = (Weight::from(&*number), Weight::from(mass));
            let share = mass.times(&size, budget)?;
            squares.add(share.times(&size, budget)?, budget)?;
            if *number < Mass::ZERO { &mut below } else { &mut above }.add(share, budget)?;
            total.add(mass, budget)?;
        }
        let Some(scale) = total.inverse() else { return Ok(None) };
        let mut average = |sum: Weight| sum.times(&scale, budget)?.to_mass(budget);
        let (mean, mean_square) = (average(above)? - average(below)?, average(squares)?);
        let square = budget.product(&mean, &mean)?;
        budget.spend_on(&mean_square, &square)?;
        Ok(Some(Moments { mean, variance: mean_square - square }))
    }
}
