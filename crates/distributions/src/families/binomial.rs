//! The binomial distribution.

use super::*;

#[derive(Clone, Debug)]
pub struct Binomial {
    pub trials: i64,
    pub chance: Chance,
}

impl Definition for Binomial {
    const BUILTIN: Builtin = Builtin {
        name: "Binomial",
        other_names: &[],
        parameters: &["n", "p"],
        help: "The number of successes in n trials of probability p.",
    };
    const CONDITIONS: &[Condition] =
        &[Condition::NotNegative("the number of trials is negative"), Condition::Any];
    const SUPPORT: Support = Support::Integers(Bound::Constant(0), Bound::Argument(0));
    const MASSES: Option<Masses> = Some(Masses { list, of: Some(mass_of) });

    fn mean(parameters: &[&RBig]) -> Option<RBig> {
        let &[trials, p] = parameters else { return None };
        (&RBig::ZERO < p && p < &RBig::ONE).then(|| trials * p)
    }

    fn read(arguments: &mut dyn FloatArguments) -> Result<Self, Refused> {
        let trials = arguments.small_integer(0)?;
        arguments.limit(trials as f64, 0)?;
        Ok(Self { trials, chance: arguments.chance(1)? })
    }
}

impl Sampleable for Binomial {
    fn log_density(&self, value: &Variate) -> Option<f64> {
        let Self { trials, chance } = *self;
        let successes = value.integer(0, trials)?;
        let (k, rest) = (successes as f64, (trials - successes) as f64);
        let ways = lgamma(trials as f64 + 1.0) - lgamma(k + 1.0) - lgamma(rest + 1.0);
        Some(ways + log_power(k, log(chance.p)) + log_power(rest, chance.log_q()))
    }

    fn draw(&self, random: &mut Generator) -> Variate {
        let sampler = rand_distr::Binomial::new(self.trials as u64, self.chance.p);
        Variate::Integer(sampler.map_or(0, |sampler| random.sample(sampler) as i64))
    }

    fn spread(&self) -> f64 {
        (self.trials as f64 * self.chance.p * self.chance.q).sqrt()
    }
}

/// Reads the number of trials and the probability of success. A message about too many trials
/// points `at` that place.
fn parameters(arguments: &mut dyn ExactArguments, at: At) -> Result<(usize, RBig), Refused> {
    let values = arguments.integer(0)? + IBig::ONE;
    Ok((arguments.width(values, at)? - 1, arguments.probability(1)?))
}

fn list(arguments: &mut dyn ExactArguments) -> Result<(), Refused> {
    let (trials, p) = parameters(arguments, At::Draw)?;
    let q = RBig::ONE - &p;
    if q.is_zero() {
        arguments.outcome(trials.into(), RBig::ONE);
        return Ok(());
    }
    let term_words = trials as u64 * arguments.bits(&p) / 64;
    arguments.spend((trials as u64).saturating_mul(OUTCOME_STEPS + 2 * term_words))?;
    let (odds, mut term) = (&p / &q, q.pow(trials as isize));
    for successes in 0..=trials {
        let ways = RBig::from_parts((trials - successes).into(), UBig::from(successes + 1));
        let next = arguments.product(&term, &(&odds * ways))?;
        arguments.outcome(successes.into(), std::mem::replace(&mut term, next));
    }
    Ok(())
}

fn mass_of(arguments: &mut dyn ExactArguments, value: Option<IBig>) -> Result<RBig, Refused> {
    let (trials, p) = parameters(arguments, At::Argument(0))?;
    let successes = value.and_then(|k| usize::try_from(k).ok()).filter(|&k| k <= trials);
    let Some(successes) = successes else { return Ok(RBig::ZERO) };
    let failures = trials - successes;
    let fewer = successes.min(failures);
    arguments.spend(fewer as u64 * (2 + trials as u64 / 64))?;
    let ways = (0..fewer).fold(UBig::ONE, |ways, taken| ways * (trials - taken) / (taken + 1));
    let each = arguments.sequence(&p, successes.into(), failures.into(), At::Argument(1))?;
    arguments.product(&each, &ways.into())
}
