//! The uniform distribution on a range of integers.

use super::*;

#[derive(Clone, Debug)]
pub struct UniformInt {
    pub low: i64,
    pub high: i64,
}

impl Definition for UniformInt {
    const BUILTIN: Builtin = Builtin {
        name: "UniformInt",
        other_names: &["DiscreteUniform", "unif"],
        parameters: &["low", "high"],
        help: "An integer from low to high, both included, each as likely as the others.",
    };
    const CONDITIONS: &[Condition] = &[Condition::Any, Condition::Any];
    const SUPPORT: Support = Support::Integers(Bound::Argument(0), Bound::Argument(1));
    const MASSES: Option<Masses> = Some(Masses { list, of: Some(mass_of) });

    fn mean(parameters: &[&RBig]) -> Option<RBig> {
        let &[low, high] = parameters else { return None };
        (low <= high).then(|| (low + high) / RBig::from(2u8))
    }

    fn read(arguments: &mut dyn FloatArguments) -> Result<Self, Refused> {
        let (low, high) =
            ordered(arguments.small_integer(0)?, arguments.small_integer(1)?, arguments)?;
        Ok(Self { low, high })
    }
}

impl Sampleable for UniformInt {
    fn log_density(&self, value: &Variate) -> Option<f64> {
        value.integer(self.low, self.high).map(|_| -log(self.high.abs_diff(self.low) as f64 + 1.0))
    }

    fn draw(&self, random: &mut Generator) -> Variate {
        Variate::Integer(random.random_range(self.low..=self.high))
    }

    fn spread(&self) -> f64 {
        self.high.abs_diff(self.low) as f64 / 2.0
    }
}

/// Refuses bounds that have no integer between them.
fn ordered<N: Ord + Into<IBig>>(
    low: N,
    high: N,
    arguments: &mut dyn DrawArguments,
) -> Result<(N, N), Refused> {
    if low <= high {
        return Ok((low, high));
    }
    let (low, high) = (arguments.brief(low.into()), arguments.brief(high.into()));
    Err(arguments.refuse(At::Draw, &format!("there is no integer from {low} up to {high}")))
}

fn list(arguments: &mut dyn ExactArguments) -> Result<(), Refused> {
    let (low, high) = ordered(arguments.integer(0)?, arguments.integer(1)?, arguments)?;
    let width = arguments.width(high - &low + IBig::ONE, At::Draw)?;
    let words = arguments.bits(&low.clone().into()) / 64 + 1;
    arguments.spend(width as u64 * (OUTCOME_STEPS + 2 * words))?;
    let each = RBig::from_parts(IBig::ONE, width.into());
    (0..width).for_each(|offset| arguments.outcome(&low + offset, each.clone()));
    Ok(())
}

fn mass_of(arguments: &mut dyn ExactArguments, value: Option<IBig>) -> Result<RBig, Refused> {
    let (low, high) = ordered(arguments.integer(0)?, arguments.integer(1)?, arguments)?;
    let is_inside = value.is_some_and(|value| low <= value && value <= high);
    Ok(RBig::from(u8::from(is_inside)) / RBig::from(high - low + IBig::ONE))
}
