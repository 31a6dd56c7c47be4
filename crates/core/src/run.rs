//! The result of a program.

use pslice_cfg::{NodeSet, Restriction};
use pslice_eval::{Budget, Evaluation, Losses, Mass, evaluate};
use serde::{Deserialize, Serialize};

use crate::naming::spell_column;
use crate::{Analysis, Fault, Quantity};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Run {
    /// Whether no mass is unexplored.
    pub exact: bool,
    pub outcomes: Vec<Outcome>,
    pub mass: Account,
    /// Why there is no result, or only bounds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub value: String,
    pub mass: Quantity,
    /// Where the result is exact. Otherwise the probability lies from `lower` to `upper`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub probability: Option<Quantity>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lower: Option<Quantity>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub upper: Option<Quantity>,
}

/// Where the mass went.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Account {
    pub returned: Quantity,
    pub rejected: Quantity,
    pub diverged: Quantity,
    pub unexplored: Quantity,
}

impl Analysis<'_> {
    /// `progress` hears what share of the budget is spent.
    pub fn run(&self, progress: &mut dyn FnMut(f64)) -> Result<Run, Fault> {
        let evaluation = self.evaluate(&self.cfg.reachable(), progress)?;
        let values: Vec<_> = evaluation.outcomes.iter().map(|(value, _)| value).collect();
        let returned = evaluation.returned();
        let outcome = |(value, (_, mass)): (String, &(_, Mass))| {
            Outcome::new(value, mass, &returned, &evaluation.losses)
        };
        let run = Run {
            exact: evaluation.is_exact(),
            outcomes: spell_column(&values)
                .into_iter()
                .zip(&evaluation.outcomes)
                .map(outcome)
                .collect(),
            mass: Account::new(&returned, &evaluation.losses),
            note: note(&evaluation),
        };
        Ok(if self.settings.float { run.into_decimals() } else { run })
    }

    pub(crate) fn evaluate(
        &self,
        nodes: &NodeSet,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Evaluation, Fault> {
        let mut report = |spent| progress(spent as f64 / self.budget() as f64);
        let mut budget = Budget::with_progress(self.budget(), &mut report);
        evaluate(&Restriction::new(&self.cfg, nodes), &mut self.machine()?, &mut budget)
            .map_err(|failure| self.fault(failure))
    }
}

impl Outcome {
    pub(crate) fn new(value: String, mass: &Mass, returned: &Mass, losses: &Losses) -> Self {
        // The unexplored mass may all return this value, or all return others.
        let most = returned + &losses.unexplored;
        let share = |mass: &Mass| Some(Quantity::from(&(mass / &most)));
        let (probability, lower, upper) = if losses.unexplored.is_zero() {
            (share(mass), None, None)
        } else {
            (None, share(mass), share(&(mass + &losses.unexplored)))
        };
        Self { value, mass: mass.into(), probability, lower, upper }
    }

    /// The probability, or its lower bound.
    pub fn at_least(&self) -> &Quantity {
        self.probability.as_ref().or(self.lower.as_ref()).unwrap_or(&self.mass)
    }

    /// The probability in a few characters: a fraction, a rounded decimal, or a range.
    pub fn short(&self) -> String {
        let Some(upper) = &self.upper else { return self.at_least().short() };
        let (lower, upper) = (self.at_least().decimal(6), upper.decimal(6));
        if lower == upper { format!("≈{lower}") } else { format!("≈{lower} to {upper}") }
    }
}

impl Account {
    pub(crate) fn new(returned: &Mass, losses: &Losses) -> Self {
        Self {
            returned: returned.into(),
            rejected: (&losses.rejected).into(),
            diverged: (&losses.diverged).into(),
            unexplored: (&losses.unexplored).into(),
        }
    }

    pub fn parts(&self) -> [(&'static str, &Quantity); 4] {
        [
            ("returned", &self.returned),
            ("rejected", &self.rejected),
            ("diverged", &self.diverged),
            ("unexplored", &self.unexplored),
        ]
    }
}

impl Run {
    /// Spells every mass and probability as a decimal.
    fn into_decimals(mut self) -> Self {
        let Account { returned, rejected, diverged, unexplored } = &mut self.mass;
        let in_outcomes = self.outcomes.iter_mut().flat_map(|outcome| {
            let Outcome { mass, probability, lower, upper, .. } = outcome;
            [Some(mass), probability.as_mut(), lower.as_mut(), upper.as_mut()].into_iter().flatten()
        });
        for quantity in in_outcomes.chain([returned, rejected, diverged, unexplored]) {
            *quantity = quantity.as_decimal();
        }
        self
    }

    /// A table for spreadsheets, which would read the fraction 1/3 as a date: it holds decimals,
    /// and each exact fraction as a numerator and a denominator.
    pub fn to_csv(&self) -> String {
        let chance = if self.exact { "probability" } else { "lower,upper" };
        let mut csv = format!("value,{chance},mass,mass_numerator,mass_denominator\r\n");
        for outcome in &self.outcomes {
            let amounts = [Some(outcome.at_least()), outcome.upper.as_ref(), Some(&outcome.mass)];
            let decimals: Vec<_> =
                amounts.into_iter().flatten().map(|amount| amount.decimal(15)).collect();
            let mass = outcome.mass.as_str();
            let (numerator, denominator) = mass.split_once('/').unwrap_or((mass, "1"));
            csv += &format!(
                "{},{},{numerator},{denominator}\r\n",
                csv_cell(&outcome.value),
                decimals.join(",")
            );
        }
        csv
    }
}

/// Strings keep the quotes of their spelling, so no cell starts with the user's `=`, `+` or `@`.
fn csv_cell(value: &str) -> String {
    if value.contains([',', '"']) {
        format!("\"{}\"", value.replace('"', "\"\""))
    } else {
        value.to_owned()
    }
}

pub(crate) fn note(evaluation: &Evaluation) -> Option<String> {
    let Losses { rejected, diverged, unexplored } = &evaluation.losses;
    let unexplored_mass = Quantity::from(unexplored).short();
    Some(match (evaluation.outcomes.is_empty(), evaluation.is_exact()) {
        (false, true) => return None,
        (false, false) => format!(
            "There are too many stores to visit them all. Mass {unexplored_mass} is unexplored, so the probabilities are given as certain bounds."
        ),
        (true, false) => format!(
            "No run returned before the evaluation budget ended, and mass {unexplored_mass} is unexplored. The program may run for ever, or have too many stores."
        ),
        (true, true) if diverged.is_zero() => {
            "No run returns: every run is rejected by an observe.".into()
        }
        (true, true) if rejected.is_zero() => "No run returns: every run loops for ever.".into(),
        (true, true) => {
            "No run returns: every run is rejected by an observe or loops for ever.".into()
        }
    })
}
