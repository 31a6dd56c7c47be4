//! The Poisson distribution. Its probabilities are irrational, so it has no exact masses.

use super::*;

/// From this count on, three terms of Stirling's series are right to 14 decimal places.
const LEAST_FOR_STIRLING: f64 = 40.0;

#[derive(Clone, Debug)]
pub struct Poisson {
    pub rate: f64,
}

impl Definition for Poisson {
    const BUILTIN: Builtin = Builtin {
        name: "Poisson",
        other_names: &[],
        parameters: &["rate"],
        help: "A count with the given mean.",
    };
    const CONDITIONS: &[Condition] = &[Condition::NotNegative("{} is not a rate: it is negative")];
    const SUPPORT: Support = Support::Integers(Bound::Constant(0), Bound::Infinite);
    const MASSES: Option<Masses> = None;

    fn mean(parameters: &[&RBig]) -> Option<RBig> {
        let &[rate] = parameters else { return None };
        (!rate.is_zero()).then(|| rate.clone())
    }

    fn read(arguments: &mut dyn FloatArguments) -> Result<Self, Refused> {
        Ok(Self { rate: arguments.limited(0)? })
    }
}

impl Sampleable for Poisson {
    fn log_density(&self, value: &Variate) -> Option<f64> {
        let k = value.integer(0, i64::MAX)? as f64;
        if k < LEAST_FOR_STIRLING || self.rate < 1.0 {
            return Some(log_power(k, log(self.rate)) - self.rate - lgamma(k + 1.0));
        }
        // The terms above nearly cancel for a large rate, so Stirling's series stands for log k!.
        let (excess, square) = (k - self.rate, k * k);
        let series = (1.0 / 12.0 - (1.0 / 360.0 - 1.0 / 1260.0 / square) / square) / k;
        Some(excess - k * log1p(excess / self.rate) - log(std::f64::consts::TAU * k) / 2.0 - series)
    }

    fn mode(&self) -> Option<i64> {
        Some(self.rate as i64)
    }

    fn draw(&self, random: &mut Generator) -> Variate {
        // The library refuses a rate of 0.
        let sampler = rand_distr::Poisson::new(self.rate);
        Variate::Integer(sampler.map_or(0.0, |sampler| random.sample(sampler)) as i64)
    }

    fn spread(&self) -> f64 {
        self.rate.sqrt()
    }
}
