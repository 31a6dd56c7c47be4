//! The beta distribution.

use super::*;

/// The greatest float below 1.
const ALMOST_ONE: f64 = 1.0 - f64::EPSILON / 2.0;

#[derive(Clone, Debug)]
pub struct Beta {
    pub a: f64,
    pub b: f64,
}

impl Definition for Beta {
    const BUILTIN: Builtin = Builtin {
        name: "Beta",
        other_names: &[],
        parameters: &["a", "b"],
        help: "A real number from 0 to 1.",
    };
    const CONDITIONS: &[Condition] = &[Condition::POSITIVE, Condition::POSITIVE];
    const SUPPORT: Support = Support::Reals(Bound::Constant(0), Bound::Constant(1));
    const MASSES: Option<Masses> = None;

    fn mean(parameters: &[&RBig]) -> Option<RBig> {
        let &[a, b] = parameters else { return None };
        Some(a / (a + b))
    }

    fn read(arguments: &mut dyn FloatArguments) -> Result<Self, Refused> {
        Ok(Self { a: arguments.limited(0)?, b: arguments.limited(1)? })
    }
}

impl Sampleable for Beta {
    fn log_density(&self, value: &Variate) -> Option<f64> {
        let (&Self { a, b }, x) = (self, value.real(0.0, 1.0)?);
        let scale = lgamma(a + b) - lgamma(a) - lgamma(b);
        Some(scale + log_power(a - 1.0, log(x)) + log_power(b - 1.0, log1p(-x)))
    }

    fn draw(&self, random: &mut Generator) -> Variate {
        let odds = log_gamma_draw(self.a, random) - log_gamma_draw(self.b, random);
        Variate::Real(positive((1.0 / (1.0 + exp(-odds))).min(ALMOST_ONE)))
    }

    fn spread(&self) -> f64 {
        0.5 / (self.a + self.b + 1.0).sqrt()
    }

    fn log_atom_width(&self, value: &Variate) -> Option<f64> {
        match value.real(0.0, 1.0)? {
            LEAST => Some(log_width(LEAST, self.a)),
            ALMOST_ONE => Some(log_width(1.0 - ALMOST_ONE, self.b)),
            _ => None,
        }
    }
}
