//! An estimate of the result, by Metropolis–Hastings.

mod chains;
mod convergence;
mod estimate;
mod outside;
mod warnings;

use std::sync::atomic::AtomicBool;

use pslice_density::Tally;
use pslice_density::diagnostics::{Mixing, Summary, summary};
use pslice_density::limits::MAX_PARTS;
pub use pslice_draw::decimal::chance;
use pslice_draw::decimal::{grouped, significant, to_place};
use pslice_draw::histogram;
pub use pslice_draw::histogram::Bin;
use pslice_eval::Budget;
use serde::{Deserialize, Serialize};

use crate::Fault;
use crate::program::LoadedProgram;
use crate::run::Plan;
use crate::text::spell_column;
use chains::{Drawn, draw};
pub(crate) use estimate::estimate;
pub use estimate::{Estimate, EstimateOptions, Figure, Plot, ROUNDS};
use outside::check_outside;

pub const DEFAULT_SAMPLES: u64 = 100_000;
pub const DEFAULT_SEED: u64 = 1;

/// The most samples that can be asked for.
pub const MAX_SAMPLES: u64 = 10_000_000_000;

/// Numbers with more different values than this get a histogram.
const MOST_BARS: usize = 30;

/// For a result that is not a number, how many of its commonest outcomes are used to judge mixing.
const OUTCOMES_JUDGED: usize = 4;

/// Stands for an infinite R̂, which JSON cannot hold.
const LARGEST_R_HAT: f64 = 1e6;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SampleOptions {
    /// How many samples to take, over all chains. Each is the result after one more move.
    pub samples: u64,
    pub seed: u64,
    /// Runs the whole program at each move. The samples are the same.
    pub no_factor: bool,
}

impl Default for SampleOptions {
    fn default() -> Self {
        Self { samples: DEFAULT_SAMPLES, seed: DEFAULT_SEED, no_factor: false }
    }
}

/// The report of `sample`: the estimated distribution, and how far it can be trusted.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Sample {
    /// The result's mean and variance, if it is a number.
    #[serde(flatten)]
    pub moments: Option<Moments>,
    pub samples: u64,
    pub chains: usize,
    /// The effective sample size. This and `r_hat` are the worst over the result's parts, and are
    /// `None` if all samples are the same.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ess: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub r_hat: Option<f64>,
    /// The share of the moves that were accepted.
    pub acceptance: f64,
    /// The moments of the result's first parts, if it is a tuple or list of numbers.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<Moments>,
    /// Each value with its share of the samples, if the values are few and hold no float.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub outcomes: Vec<Share>,
    /// The histogram of a result that is a number with many values. Far tails are left out.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub histogram: Vec<Bin>,
    /// Reasons not to trust the estimate.
    pub warnings: Vec<String>,
    /// What was sampled, and which lines were not checked for failures.
    pub note: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Moments {
    pub mean: f64,
    pub variance: f64,
    /// The standard error of the mean.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Share {
    pub value: String,
    pub probability: f64,
}

pub(crate) fn sample(
    program: &LoadedProgram,
    options: &SampleOptions,
    stop: &AtomicBool,
    progress: &mut dyn FnMut(f64),
) -> Result<Sample, Fault> {
    let budget = &mut Budget::new(program.settings.budget.unwrap_or(u64::MAX)).until(stop);
    Ok(sampled(program, &Plan::new(program)?, options, budget, progress)?.0)
}

fn sampled(
    program: &LoadedProgram,
    plan: &Plan,
    options: &SampleOptions,
    budget: &mut Budget,
    progress: &mut dyn FnMut(f64),
) -> Result<(Sample, Drawn), Fault> {
    if !(1..=MAX_SAMPLES).contains(&options.samples) {
        let message = format!("the number of samples must be from 1 to {}", grouped(MAX_SAMPLES));
        return Err(Fault::in_settings(message));
    }
    let (nodes, machine) = (plan.q().unwrap_or(&plan.needed), program.machine()?);
    let drawn = draw(program, nodes, &machine, options, budget, progress)?;
    let outside = check_outside(program, nodes, &plan.needed, options.seed)?;
    let mut sample = Sample::of(&drawn, outside.note);
    sample.warnings = warnings::of(&sample, &drawn, options.samples);
    sample.warnings.extend(outside.warning);
    Ok((sample, drawn))
}

impl Sample {
    fn of(drawn: &Drawn, note: String) -> Self {
        let tally = &drawn.tally;
        let summaries: Vec<_> =
            (0..tally.width().min(MAX_PARTS)).map(|part| summary(&tally.part(part))).collect();
        let (outcomes, by_outcome) = outcomes(tally, summaries.is_empty());
        let mixings = || summaries.iter().chain(&by_outcome).filter_map(|summary| summary.mixing);
        let mut parts =
            summaries.iter().map(Moments::of).collect::<Option<Vec<_>>>().unwrap_or_default();
        let has_bins = tally.is_number() && !(1..=MOST_BARS).contains(&outcomes.len());
        Self {
            moments: if tally.is_number() { parts.pop() } else { None },
            samples: drawn.samples,
            chains: tally.lengths().count(),
            ess: mixings().map(|Mixing { ess, .. }| ess).reduce(f64::min),
            r_hat: mixings().map(|Mixing { r_hat, .. }| r_hat.min(LARGEST_R_HAT)).reduce(f64::max),
            acceptance: drawn.counts.accepted as f64 / drawn.counts.proposals.max(1) as f64,
            parts,
            outcomes,
            histogram: if has_bins { histogram::bins(&tally.part(0)) } else { Vec::new() },
            warnings: Vec::new(),
            note,
        }
    }

    /// The numbers that describe the estimate, each with its name.
    pub fn figures(&self) -> Vec<(String, String)> {
        let mut figures = Vec::new();
        if let Some(moments) = self.moments {
            figures.push(("mean".into(), moments.mean_text()));
            figures.push(("variance".into(), significant(moments.variance, 3)));
        }
        for (part, place) in self.parts.iter().zip(1..) {
            let text = format!("{}, variance {}", part.mean_text(), significant(part.variance, 3));
            figures.push((format!("mean of part {place}"), text));
        }
        let plural = if self.chains == 1 { "" } else { "s" };
        let samples = format!("{} in {} chain{plural}", grouped(self.samples), self.chains);
        figures.push(("samples".into(), samples));
        figures.extend(self.ess.map(|ess| ("effective samples".into(), grouped(ess as u64))));
        figures.extend(self.r_hat.map(|r_hat| ("R-hat".into(), r_hat_text(r_hat))));
        figures.push(("moves accepted".into(), format!("{:.0}%", 100.0 * self.acceptance)));
        figures
    }

    /// The outcomes to list where there is no histogram: the commonest, in order of value.
    pub fn commonest(&self) -> Vec<&Share> {
        let mut places: Vec<_> = (0..self.outcomes.len()).collect();
        let share = |place: usize| self.outcomes[place].probability;
        places.sort_by(|&one, &other| share(other).total_cmp(&share(one)));
        places.truncate(if self.histogram.is_empty() { MOST_BARS } else { 0 });
        places.sort_unstable();
        places.into_iter().map(|place| &self.outcomes[place]).collect()
    }
}

impl Moments {
    /// The moments of a summary. `None` if its mean or variance is not finite.
    fn of(&Summary { mean, variance, mixing }: &Summary) -> Option<Self> {
        let error = mixing.map(|mixing| (variance / mixing.ess).sqrt());
        (mean.is_finite() && variance.is_finite()).then_some(Self { mean, variance, error })
    }

    /// The mean with its standard error, as in `1.502 ± 0.004`.
    fn mean_text(&self) -> String {
        match self.error {
            Some(error) => {
                format!("{} ± {}", to_place(self.mean, error), significant(error, 1))
            }
            None => significant(self.mean, 6),
        }
    }
}

fn r_hat_text(r_hat: f64) -> String {
    if r_hat < 100.0 { format!("{r_hat:.3}") } else { "over 100".into() }
}

/// Each outcome's share of the samples. If `are_judged` is set, also returns a summary for each of
/// the commonest outcomes, of the 0-or-1 series that says whether a sample is that outcome.
fn outcomes(tally: &Tally, are_judged: bool) -> (Vec<Share>, Vec<Summary>) {
    let Some((values, chains)) = tally.outcomes() else { return Default::default() };
    let mut counts = vec![0u64; values.len()];
    chains.iter().flatten().for_each(|&place| counts[place] += 1);
    let total: u64 = counts.iter().sum();
    let share =
        |(value, &count): (String, &u64)| Share { value, probability: count as f64 / total as f64 };
    let mut commonest: Vec<_> = (0..values.len()).filter(|_| are_judged).collect();
    commonest.sort_by_key(|&place| std::cmp::Reverse(counts[place]));
    let judge = |place: usize| {
        let is_it =
            |chain: &Vec<usize>| chain.iter().map(|&other| f64::from(other == place)).collect();
        let series: Vec<Vec<f64>> = chains.iter().map(is_it).collect();
        summary(&series.iter().map(Vec::as_slice).collect::<Vec<_>>())
    };
    let summaries = commonest.into_iter().take(OUTCOMES_JUDGED).map(judge).collect();
    (spell_column(&values).into_iter().zip(&counts).map(share).collect(), summaries)
}
