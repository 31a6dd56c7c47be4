//! The normal distribution, by its standard deviation as `Normal` or its variance as `Gaussian`.

use super::*;

/// log √(2π)
const LOG_ROOT_TAU: f64 = 0.918_938_533_204_672_8;

#[derive(Clone, Debug)]
pub struct Normal {
    pub mean: f64,
    pub deviation: f64,
}

impl Definition for Normal {
    const BUILTIN: Builtin = Builtin {
        name: "Normal",
        other_names: &[],
        parameters: &["mean", "deviation"],
        help: "The bell curve, by its standard deviation.",
    };
    const CONDITIONS: &[Condition] = &[Condition::Any, Condition::POSITIVE];
    const SUPPORT: Support = Support::Reals(Bound::Infinite, Bound::Infinite);
    const MASSES: Option<Masses> = None;

    fn mean(parameters: &[&RBig]) -> Option<RBig> {
        parameters.first().map(|&mean| mean.clone())
    }

    fn read(arguments: &mut dyn FloatArguments) -> Result<Self, Refused> {
        Ok(Self { mean: arguments.real(0)?, deviation: arguments.real(1)? })
    }
}

pub struct Gaussian;

impl Definition<Normal> for Gaussian {
    const BUILTIN: Builtin = Builtin {
        name: "Gaussian",
        other_names: &[],
        parameters: &["mean", "variance"],
        help: "The bell curve, by its variance.",
    };
    const CONDITIONS: &[Condition] = &[Condition::Any, Condition::POSITIVE];
    const SUPPORT: Support = Support::Reals(Bound::Infinite, Bound::Infinite);
    const MASSES: Option<Masses> = None;

    fn mean(parameters: &[&RBig]) -> Option<RBig> {
        Normal::mean(parameters)
    }

    fn read(arguments: &mut dyn FloatArguments) -> Result<Normal, Refused> {
        Ok(Normal { mean: arguments.real(0)?, deviation: arguments.real(1)?.sqrt() })
    }
}

impl Sampleable for Normal {
    fn log_density(&self, value: &Variate) -> Option<f64> {
        let z = (value.real(f64::MIN, f64::MAX)? - self.mean) / self.deviation;
        Some(-0.5 * z * z - log(self.deviation) - LOG_ROOT_TAU)
    }

    fn draw(&self, random: &mut Generator) -> Variate {
        Variate::Real((self.mean + self.deviation * normal(random)).clamp(f64::MIN, f64::MAX))
    }

    fn spread(&self) -> f64 {
        self.deviation
    }
}
