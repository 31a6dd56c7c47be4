//! The exponential distribution, by its rate.

use super::*;

#[derive(Clone, Debug)]
pub struct Exponential {
    pub rate: f64,
}

impl Definition for Exponential {
    const BUILTIN: Builtin = Builtin {
        name: "Exponential",
        other_names: &[],
        parameters: &["rate"],
        help: "A waiting time.",
    };
    const CONDITIONS: &[Condition] = &[Condition::POSITIVE];
    const SUPPORT: Support = Support::Reals(Bound::Constant(0), Bound::Infinite);
    const MASSES: Option<Masses> = None;

    fn mean(parameters: &[&RBig]) -> Option<RBig> {
        let &[rate] = parameters else { return None };
        Some(RBig::ONE / rate)
    }

    fn read(arguments: &mut dyn FloatArguments) -> Result<Self, Refused> {
        Ok(Self { rate: arguments.real(0)? })
    }
}

impl Sampleable for Exponential {
    fn log_density(&self, value: &Variate) -> Option<f64> {
        Some(log(self.rate) - self.rate * value.real(0.0, f64::MAX)?)
    }

    fn draw(&self, random: &mut Generator) -> Variate {
        Variate::Real(positive(exponential(random) / self.rate))
    }

    fn spread(&self) -> f64 {
        1.0 / self.rate
    }
}
