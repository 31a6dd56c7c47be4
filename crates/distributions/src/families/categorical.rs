//! The categorical distribution: an index into a list of weights.

use std::rc::Rc;

use super::*;

#[derive(Clone, Debug)]
pub struct Categorical {
    /// The weights, scaled to sum to 1.
    pub probabilities: Rc<[f64]>,
}

const NO_WEIGHT: &str = "no weight is above 0";

impl Definition for Categorical {
    const BUILTIN: Builtin = Builtin {
        name: "Categorical",
        other_names: &[],
        parameters: &["weights"],
        help: "An index into the list, from 0, with probability in proportion to its weight.",
    };
    const CONDITIONS: &[Condition] = &[Condition::NotNegative("the weight {} is negative")];
    const SUPPORT: Support = Support::Indices;
    const MASSES: Option<Masses> = Some(Masses { list, of: None });

    fn mean(_: &[&RBig]) -> Option<RBig> {
        None
    }

    fn read(arguments: &mut dyn FloatArguments) -> Result<Self, Refused> {
        let mut weights = arguments.reals(0)?;
        let total: f64 = weights.iter().sum();
        if total == 0.0 {
            return Err(arguments.refuse(At::Argument(0), NO_WEIGHT));
        }
        if total.is_infinite() {
            let message = "the weights are too large for floating point";
            return Err(arguments.refuse(At::Argument(0), message));
        }
        Rc::make_mut(&mut weights).iter_mut().for_each(|weight| *weight /= total);
        Ok(Self { probabilities: weights })
    }
}

impl Sampleable for Categorical {
    fn log_density(&self, value: &Variate) -> Option<f64> {
        let index = value.integer(0, self.probabilities.len() as i64 - 1)?;
        Some(log(self.probabilities[index as usize]))
    }

    fn draw(&self, random: &mut Generator) -> Variate {
        Variate::Integer(self.index(random) as i64)
    }

    fn spread(&self) -> f64 {
        1.0
    }

    /// Proposes any other index, since indices have no order and each is as near as the next.
    fn nudge(&self, value: Variate, _: f64, random: &mut Generator) -> Option<Variate> {
        let index = value.integer(0, i64::MAX)? as usize;
        Some(Variate::Integer(other_than(index, self.probabilities.len(), random)? as i64))
    }

    fn steps(&self) -> usize {
        DRAW_STEPS + self.probabilities.len()
    }
}

impl Categorical {
    /// Draws an index.
    pub fn index(&self, random: &mut Generator) -> usize {
        let mut left: f64 = random.random();
        let reached = self.probabilities.iter().position(|p| {
            left -= p;
            left < 0.0
        });
        reached.or_else(|| self.probabilities.iter().rposition(|&p| p > 0.0)).unwrap_or(0)
    }
}

fn list(arguments: &mut dyn ExactArguments) -> Result<(), Refused> {
    let (weights, mut total) = (arguments.fractions(0)?, RBig::ZERO);
    for weight in &weights {
        arguments.add(&mut total, weight.clone())?;
    }
    if total.is_zero() {
        return Err(arguments.refuse(At::Argument(0), NO_WEIGHT));
    }
    let scale = RBig::ONE / total;
    for (index, weight) in weights.iter().enumerate() {
        let probability = arguments.product(weight, &scale)?;
        arguments.outcome(index.into(), probability);
    }
    Ok(())
}
