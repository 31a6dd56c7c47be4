//! The geometric distribution, which counts failures and so starts at 0.

use super::*;

#[derive(Clone, Debug)]
pub struct Geometric {
    pub chance: Chance,
}

impl Definition for Geometric {
    const BUILTIN: Builtin = Builtin {
        name: "Geometric",
        other_names: &[],
        parameters: &["p"],
        help: "The number of failures before the first success of probability p: 0, 1, 2, …",
    };
    const CONDITIONS: &[Condition] =
        &[Condition::Positive("`Geometric` needs a probability above 0")];
    const SUPPORT: Support = Support::Integers(Bound::Constant(0), Bound::Infinite);
    const MASSES: Option<Masses> = Some(Masses { list, of: Some(mass_of) });

    fn mean(parameters: &[&RBig]) -> Option<RBig> {
        let &[p] = parameters else { return None };
        (p < &RBig::ONE).then(|| (RBig::ONE - p) / p)
    }

    fn read(arguments: &mut dyn FloatArguments) -> Result<Self, Refused> {
        let chance = arguments.chance(0)?;
        arguments.limit(1.0 / chance.p, 0)?;
        Ok(Self { chance })
    }
}

impl Sampleable for Geometric {
    fn log_density(&self, value: &Variate) -> Option<f64> {
        let failures = value.integer(0, i64::MAX)? as f64;
        Some(log(self.chance.p) + log_power(failures, self.chance.log_q()))
    }

    fn draw(&self, random: &mut Generator) -> Variate {
        Variate::Integer((exponential(random) / -self.chance.log_q()) as i64)
    }

    fn spread(&self) -> f64 {
        1.0 / self.chance.p
    }
}

fn list(arguments: &mut dyn ExactArguments) -> Result<(), Refused> {
    let p = arguments.probability(0)?;
    let (q, mut rest) = (RBig::ONE - &p, RBig::ONE);
    for failures in 0u64.. {
        let probability = arguments.product(&rest, &p)?;
        arguments.outcome(failures.into(), probability);
        rest = arguments.product(&rest, &q)?;
        if arguments.stops_at(&rest) {
            break;
        }
    }
    Ok(())
}

fn mass_of(arguments: &mut dyn ExactArguments, value: Option<IBig>) -> Result<RBig, Refused> {
    let p = arguments.probability(0)?;
    match value.and_then(|value| UBig::try_from(value).ok()) {
        Some(failures) => arguments.sequence(&p, UBig::ONE, failures, At::Draw),
        None => Ok(RBig::ZERO),
    }
}
