//! The uniform distribution on an interval of real numbers.

use super::*;

#[derive(Clone, Debug)]
pub struct Uniform {
    pub low: f64,
    pub high: f64,
}

impl Definition for Uniform {
    const BUILTIN: Builtin = Builtin {
        name: "Uniform",
        other_names: &[],
        parameters: &["low", "high"],
        help: "A real number from low to high. For integers, see UniformInt.",
    };
    const CONDITIONS: &[Condition] = &[Condition::Any, Condition::Any];
    const SUPPORT: Support = Support::Reals(Bound::Argument(0), Bound::Argument(1));
    const MASSES: Option<Masses> = None;

    fn mean(parameters: &[&RBig]) -> Option<RBig> {
        let &[low, high] = parameters else { return None };
        (low < high).then(|| (low + high) / RBig::from(2u8))
    }

    fn read(arguments: &mut dyn FloatArguments) -> Result<Self, Refused> {
        let (low, high) = (arguments.real(0)?, arguments.real(1)?);
        if low < high && (high - low).is_finite() {
            return Ok(Self { low, high });
        }
        Err(arguments
            .refuse(At::Draw, &format!("`Uniform` cannot range from {low:?} up to {high:?}")))
    }
}

impl Sampleable for Uniform {
    fn log_density(&self, value: &Variate) -> Option<f64> {
        value.real(self.low, self.high).map(|_| -log(self.high - self.low))
    }

    fn draw(&self, random: &mut Generator) -> Variate {
        Variate::Real((self.low + (self.high - self.low) * random.random::<f64>()).min(self.high))
    }

    fn spread(&self) -> f64 {
        (self.high - self.low) / 2.0
    }
}
