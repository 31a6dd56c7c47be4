//! The Dirichlet distribution.

use std::rc::Rc;

use super::*;

#[derive(Clone, Debug)]
pub struct Dirichlet {
    pub shapes: Rc<[f64]>,
}

impl Definition for Dirichlet {
    const BUILTIN: Builtin = Builtin {
        name: "Dirichlet",
        other_names: &[],
        parameters: &["concentrations"],
        help: "A list of probabilities that sum to 1.",
    };
    const CONDITIONS: &[Condition] = &[Condition::Positive("the concentration {} is not above 0")];
    const SUPPORT: Support = Support::Simplex;
    const MASSES: Option<Masses> = None;

    fn mean(_: &[&RBig]) -> Option<RBig> {
        None
    }

    fn read(arguments: &mut dyn FloatArguments) -> Result<Self, Refused> {
        let shapes = arguments.reals(0)?;
        if shapes.is_empty() {
            let message = "`Dirichlet` needs at least one concentration";
            return Err(arguments.refuse(At::Argument(0), message));
        }
        arguments.limit(shapes.iter().sum(), 0)?;
        Ok(Self { shapes })
    }
}

impl Sampleable for Dirichlet {
    fn log_density(&self, value: &Variate) -> Option<f64> {
        let Variate::Shares(shares) = value else { return None };
        let mut total = lgamma(self.shapes.iter().sum());
        for (&shape, &share) in self.shapes.iter().zip(shares) {
            total += log_power(shape - 1.0, log(share)) - lgamma(shape);
        }
        let is_inside = shares.len() == self.shapes.len()
            && shares.iter().all(|&share| share >= 0.0)
            && (shares.iter().sum::<f64>() - 1.0).abs() <= SUM_TOLERANCE;
        is_inside.then_some(total)
    }

    fn draw(&self, random: &mut Generator) -> Variate {
        let logs: Vec<_> = self.shapes.iter().map(|&shape| log_gamma_draw(shape, random)).collect();
        let most = logs.iter().copied().fold(f64::MIN, f64::max);
        let total: f64 = logs.iter().map(|log| exp(log - most)).sum();
        Variate::Shares(logs.iter().map(|log| positive(exp(log - most) / total)).collect())
    }

    fn spread(&self) -> f64 {
        0.5 / (self.shapes.iter().sum::<f64>() + 1.0).sqrt()
    }

    fn steps(&self) -> usize {
        DRAW_STEPS * self.shapes.len()
    }

    fn dimension(&self) -> usize {
        self.shapes.len()
    }

    fn log_atom_width(&self, value: &Variate) -> Option<f64> {
        let Variate::Shares(shares) = value else { return None };
        let atoms = self.shapes.iter().zip(shares).filter(|&(_, &share)| share == LEAST);
        atoms.map(|(&shape, _)| log_width(LEAST, shape)).reduce(|sum, next| sum + next)
    }
}
