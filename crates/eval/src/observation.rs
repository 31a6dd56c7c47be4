//! What a node that samples gives. An observed sample is a draw with one outcome, which rejects the
//! mass of all the others.

use dashu_int::{IBig, UBig};
use pslice_cfg::NodeKind;
use pslice_syntax::ast::{Distribution, DistributionKind, Expr, Operator};
use pslice_syntax::builtins::Family;
use pslice_syntax::{Diagnostic, Span};

use crate::arithmetic::{calculate, power};
use crate::distribution::{Outcomes, checked_width};
use crate::expression::Evaluator;
use crate::fault::Stop;
use crate::{Mass, Value};

impl Value {
    /// Fails unless it is a string.
    pub fn address(&self, span: Span) -> Result<&str, Stop> {
        let Value::Text(text) = self else {
            return Err(Diagnostic::new(
                span,
                format!("an address is a string, not {}", self.brief()),
            )
            .hint("write `\"x_\" + str(i)`")
            .into());
        };
        Ok(text)
    }
}

impl Evaluator<'_, '_> {
    /// `depth` is as for [`Evaluator::outcomes`].
    pub fn sampled(&mut self, node: &NodeKind, depth: u32) -> Result<Outcomes, Stop> {
        let Some((distribution, address)) = node.sampled() else { return Ok(Outcomes::default()) };
        if let Some(address) = address {
            self.value(address)?.address(address.span)?;
        }
        let NodeKind::Observed(observed) = node else { return self.outcomes(distribution, depth) };
        let value = self.value(&observed.value)?;
        let mut found = Outcomes::default();
        let chance = self.chance_of(&value, distribution, &mut found.is_rounded)?;
        found.rejected = Mass::ONE - &chance;
        found.listed.extend((!chance.is_zero()).then_some((value, chance)));
        Ok(found)
    }

    /// Wide distributions are not listed for it.
    fn chance_of(
        &mut self,
        value: &Value,
        from: &Distribution,
        is_rounded: &mut bool,
    ) -> Result<Mass, Stop> {
        let (span, whole) = (from.span, value.integer(from.span).ok());
        let count = whole.clone().and_then(|whole| UBig::try_from(whole).ok());
        let (family, parameters) = match &from.kind {
            DistributionKind::Named(family, parameters) => (Some(*family), &parameters[..]),
            DistributionKind::Table(_) => (None, &[][..]),
        };
        Ok(match (family, parameters) {
            (Some(Family::UniformInt), [low, high]) => {
                let (low, high) = self.bounds(low, high, span)?;
                let is_inside = whole.is_some_and(|whole| low <= whole && whole <= high);
                Mass::from(u8::from(is_inside)) / Mass::from(high - low + IBig::ONE)
            }
            (Some(Family::Geometric), [p]) => {
                let p = self.success_chance(p, is_rounded)?;
                let Some(failures) = count else { return Ok(Mass::ZERO) };
                self.path_chance(&p, [UBig::ONE, failures], span)?
            }
            (Some(Family::Binomial), [trials, p]) => {
                self.binomial_chance(count, trials, p, is_rounded)?
            }
            _ => {
                let all = self.outcomes(from, 0)?;
                *is_rounded = all.is_rounded;
                let matching = all.listed.into_iter().filter(|(other, _)| other.equals(value));
                matching.fold(Mass::ZERO, |sum, (_, chance)| sum + chance)
            }
        })
    }

    fn binomial_chance(
        &mut self,
        successes: Option<UBig>,
        trials: &Expr,
        p: &Expr,
        is_rounded: &mut bool,
    ) -> Result<Mass, Stop> {
        let count = checked_width(self.trials(trials)? + IBig::ONE, trials.span)? - 1;
        let chance = self.probability(p, is_rounded)?;
        let successes = successes.and_then(|k| usize::try_from(k).ok()).filter(|&k| k <= count);
        let Some(successes) = successes else { return Ok(Mass::ZERO) };
        let fewer = successes.min(count - successes);
        self.budget.spend(fewer as u64 * (2 + count as u64 / 64))?;
        let ways = (0..fewer).fold(UBig::ONE, |ways, taken| ways * (count - taken) / (taken + 1));
        let each =
            self.path_chance(&chance, [successes.into(), (count - successes).into()], p.span)?;
        self.budget.product(&each, &ways.into())
    }

    /// Of so many successes and so many failures, in one order.
    fn path_chance(
        &mut self,
        p: &Mass,
        [successes, failures]: [UBig; 2],
        span: Span,
    ) -> Result<Mass, Stop> {
        let mut raised = |base: Mass, times: UBig| {
            power(&base.into(), &Mass::from(times).into(), span, self.budget)
        };
        let (won, lost) = (raised(p.clone(), successes)?, raised(Mass::ONE - p, failures)?);
        Ok(calculate(&won, Operator::Multiply, &lost, span, self.budget)?
            .number(span)?
            .into_owned())
    }
}
