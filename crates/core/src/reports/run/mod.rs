//! The report of `run`: the distribution of a program's result, exact or within bounds.

mod addresses;
mod evaluated;
mod moments;
mod note;
mod plan;
mod whole;

use std::sync::atomic::AtomicBool;

use pslice_cfg::NodeSet;
use pslice_eval::{Arithmetic, Budget, Losses, Mass};
use serde::{Deserialize, Serialize};

use crate::program::LoadedProgram;
use crate::text::spell_column;
use crate::{Fault, Quantity};
pub(crate) use addresses::check_addresses;
pub(crate) use evaluated::Evaluated;
pub(crate) use moments::{moments, moments_line};
pub(crate) use note::{note, on_unchecked};
pub(crate) use plan::Plan;
pub(crate) use whole::{evaluate, summarised};

/// The steps spent on finding bounds after the user stops a run: about a tenth of a second.
const STEPS_AFTER_STOP: u64 = 16_000_000;

/// With floats, bounds move apart by 1 part in this many, which covers the rounding.
const FLOAT_SLACK: u64 = 10_000_000_000;

/// The distribution of a program's result, with where the mass went and the work that it took.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Run {
    /// Whether no mass is unexplored.
    pub exact: bool,
    pub outcomes: Vec<Outcome>,
    pub mass: Account,
    /// The mean of a numeric result, given that the program returns. It and the variance are here
    /// only where they are exact, which they may be although mass is unexplored.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean: Option<Quantity>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub variance: Option<Quantity>,
    /// Whether the masses are the slice's, since Q₀ has no exact mass. The probabilities are the
    /// program's.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub masses_of_slice: bool,
    #[serde(default)]
    pub work: Work,
    /// Why there is no result or only bounds, and which lines were not checked for failures.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub value: String,
    pub mass: Quantity,
    /// The value's probability, if the result is exact. Otherwise it lies from `lower` to `upper`.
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

/// What it took to evaluate the program as written.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Work {
    pub nodes: usize,
    /// The stores visited. A store counts once for each node that gives it.
    pub stores: u64,
    /// How many nodes were sliced away and never run, so that `stores` has none of theirs.
    pub skipped: usize,
    /// The part of the work that was done in Q. `None` if the program was not sliced.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slice: Option<SliceWork>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SliceWork {
    pub nodes: usize,
    pub stores: u64,
}

/// Evaluates the program and reports its result. `known` is the exact result, if another report has
/// found it already.
pub(crate) fn run(
    program: &LoadedProgram,
    known: Option<&Evaluated>,
    stop: &AtomicBool,
    progress: &mut dyn FnMut(f64),
) -> Result<Run, Fault> {
    let arithmetic = if program.settings.float { Arithmetic::Float } else { Arithmetic::Exact };
    let mut report = |spent| progress(spent as f64 / program.budget() as f64);
    let mut budget = Budget::with_progress(program.budget(), &mut report).until(stop);
    let mut evaluated = match known.filter(|_| arithmetic == Arithmetic::Exact) {
        Some(known) => known.clone(),
        None => evaluate(program, arithmetic, &mut budget)?,
    };
    if budget.is_stopped() && !evaluated.evaluation.is_exact() {
        // The search for an exact answer comes first, and leaves no bounds behind.
        let steps = STEPS_AFTER_STOP.min(program.budget());
        let brief = evaluate(program, arithmetic, &mut Budget::new(steps))?;
        if brief.unexplored() < evaluated.unexplored() {
            evaluated = brief;
        }
    }

    let evaluation = &evaluated.evaluation;
    let values: Vec<_> = evaluation.outcomes.iter().map(|(value, _)| value).collect();
    let returned = evaluation.returned();
    let outcome = |(value, (_, mass)): (String, &(_, Mass))| match arithmetic {
        Arithmetic::Exact => Outcome::new(value, mass, &returned, &evaluation.losses),
        Arithmetic::Float => Outcome::of_floats(value, mass, &returned, &evaluation.losses),
    };
    let outcomes = spell_column(&values).into_iter().zip(&evaluation.outcomes).map(outcome);
    let moments = (arithmetic == Arithmetic::Exact).then(|| moments(program, evaluation)).flatten();
    let (mean, variance) = moments.map(|[mean, variance]| (mean, variance)).unzip();
    let run = Run {
        exact: evaluation.is_exact(),
        outcomes: outcomes.collect(),
        mass: Account::new(&returned, &evaluation.losses),
        mean,
        variance,
        work: work(program, &evaluated),
        masses_of_slice: !evaluated.inexact_q0.is_empty(),
        note: note(program, &evaluated, budget.is_stopped()),
    };
    Ok(if program.settings.float { run.into_decimals() } else { run })
}

fn work(program: &LoadedProgram, evaluated: &Evaluated) -> Work {
    // Checks come last in the visits, and may run nodes of Q again.
    let slice = |q: &NodeSet| {
        let in_q = evaluated.visits.iter().filter(|&&(node, _)| q.contains(node)).take(q.len());
        let stores = in_q.map(|&(_, stores)| stores).sum();
        SliceWork { nodes: program.count(q.iter()), stores }
    };
    Work {
        nodes: program.size(),
        stores: evaluated.stores(),
        skipped: evaluated.skipped(program),
        slice: evaluated.q.as_ref().map(slice),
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

    fn of_floats(value: String, mass: &Mass, returned: &Mass, losses: &Losses) -> Self {
        if losses.unexplored.is_zero() {
            return Self::new(value, mass, returned, losses);
        }
        let (most, slack) =
            (returned + &losses.unexplored, Mass::ONE + Mass::ONE / Mass::from(FLOAT_SLACK));
        let lower = mass / &most / &slack;
        let upper = ((mass + &losses.unexplored) / most * slack).min(Mass::ONE);
        let [lower, upper] = [lower, upper].map(|bound| Some(Quantity::from(&bound)));
        Self { value, mass: mass.into(), probability: None, lower, upper }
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
    /// The mean and variance as a line of text, if they are exact and worth showing.
    pub fn moments_line(&self) -> Option<String> {
        let values = self.outcomes.iter().map(|outcome| &outcome.value);
        moments_line([self.mean.as_ref()?, self.variance.as_ref()?], values)
    }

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

    /// The outcomes as CSV. A spreadsheet would read the fraction 1/3 as a date, so the table holds
    /// decimals, and each exact mass as a numerator and a denominator.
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

/// Escapes a value for CSV. Strings keep the quotes of their spelling, so no cell starts with the
/// user's `=`, `+` or `@`.
fn csv_cell(value: &str) -> String {
    if value.contains([',', '"']) {
        format!("\"{}\"", value.replace('"', "\"\""))
    } else {
        value.to_owned()
    }
}
