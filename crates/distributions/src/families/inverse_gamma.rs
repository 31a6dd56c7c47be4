//! The inverse gamma distribution, by its shape and scale.

use super::*;

#[derive(Clone, Debug)]
pub struct InverseGamma {
    pub shape: f64,
    pub scale: f64,
}

impl Definition for InverseGamma {
    const BUILTIN: Builtin = Builtin {
        name: "InverseGamma",
        other_names: &[],
        parameters: &["shape", "scale"],
        help: "The reciprocal of a Gamma draw.",
    };
    const CONDITIONS: &[Condition] = &[Condition::POSITIVE, Condition::POSITIVE];
    const SUPPORT: Support = Support::Reals(Bound::Constant(0), Bound::Infinite);
    const MASSES: Option<Masses> = None;

    /// A shape of 2 or less has no finite variance, so proofs are given no mean.
    fn mean(_: &[&RBig]) -> Option<RBig> {
        None
    }

    fn read(arguments: &mut dyn FloatArguments) -> Result<Self, Refused> {
        Ok(Self { shape: arguments.limited(0)?, scale: arguments.real(1)? })
    }
}

impl Sampleable for InverseGamma {
    fn log_density(&self, value: &Variate) -> Option<f64> {
        let (&Self { shape, scale }, x) = (self, value.real(0.0, f64::MAX)?);
        Some(shape * log(scale) - lgamma(shape) - (shape + 1.0) * log(x) - scale / x)
    }

    fn draw(&self, random: &mut Generator) -> Variate {
        Variate::Real(positive(exp(log(self.scale) - log_gamma_draw(self.shape, random))))
    }

    fn spread(&self) -> f64 {
        self.scale / (self.shape + 1.0)
    }

    fn log_atom_width(&self, value: &Variate) -> Option<f64> {
        (*value == Variate::Real(f64::MAX)).then(|| log_width(f64::MAX, self.shape))
    }

    /// Is never true, as the tail is so heavy that a value far beyond the spread is ordinary.
    fn is_too_narrow_at(&self, _: f64) -> bool {
        false
    }
}
