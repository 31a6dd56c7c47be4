//! The gamma distribution, by its shape and scale.

use super::*;

#[derive(Clone, Debug)]
pub struct Gamma {
    pub shape: f64,
    pub scale: f64,
}

impl Definition for Gamma {
    const BUILTIN: Builtin = Builtin {
        name: "Gamma",
        other_names: &[],
        parameters: &["shape", "scale"],
        help: "A positive real number.",
    };
    const CONDITIONS: &[Condition] = &[Condition::POSITIVE, Condition::POSITIVE];
    const SUPPORT: Support = Support::Reals(Bound::Constant(0), Bound::Infinite);
    const MASSES: Option<Masses> = None;

    fn mean(parameters: &[&RBig]) -> Option<RBig> {
        let &[shape, scale] = parameters else { return None };
        Some(shape * scale)
    }

    fn read(arguments: &mut dyn FloatArguments) -> Result<Self, Refused> {
        Ok(Self { shape: arguments.limited(0)?, scale: arguments.real(1)? })
    }
}

impl Sampleable for Gamma {
    fn log_density(&self, value: &Variate) -> Option<f64> {
        let (&Self { shape, scale }, x) = (self, value.real(0.0, f64::MAX)?);
        Some(log_power(shape - 1.0, log(x)) - x / scale - lgamma(shape) - shape * log(scale))
    }

    fn draw(&self, random: &mut Generator) -> Variate {
        Variate::Real(positive(exp(log(self.scale) + log_gamma_draw(self.shape, random))))
    }

    fn spread(&self) -> f64 {
        self.shape.sqrt() * self.scale
    }

    fn log_atom_width(&self, value: &Variate) -> Option<f64> {
        (*value == Variate::Real(LEAST)).then(|| log_width(LEAST, self.shape))
    }
}
