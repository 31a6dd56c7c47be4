//! The Bernoulli distribution: one toss of a biased coin.

use super::*;

#[derive(Clone, Debug)]
pub struct Bernoulli {
    pub chance: Chance,
}

impl Definition for Bernoulli {
    const BUILTIN: Builtin = Builtin {
        name: "Bernoulli",
        other_names: &["flip", "ﬂip"],
        parameters: &["p"],
        help: "true with probability p, and otherwise false.",
    };
    const CONDITIONS: &[Condition] = &[Condition::Any];
    const SUPPORT: Support = Support::Booleans;
    const MASSES: Option<Masses> = Some(Masses { list, of: None });

    fn mean(_: &[&RBig]) -> Option<RBig> {
        None
    }

    fn read(arguments: &mut dyn FloatArguments) -> Result<Self, Refused> {
        Ok(Self { chance: arguments.chance(0)? })
    }
}

impl Sampleable for Bernoulli {
    fn log_density(&self, value: &Variate) -> Option<f64> {
        Some(if *value == Variate::Boolean(true) {
            log(self.chance.p)
        } else {
            self.chance.log_q()
        })
    }

    fn draw(&self, random: &mut Generator) -> Variate {
        Variate::Boolean(random.random::<f64>() < self.chance.p)
    }

    fn spread(&self) -> f64 {
        1.0
    }
}

fn list(arguments: &mut dyn ExactArguments) -> Result<(), Refused> {
    let p = arguments.probability(0)?;
    arguments.outcome(IBig::ZERO, RBig::ONE - &p);
    arguments.outcome(IBig::ONE, p);
    Ok(())
}
