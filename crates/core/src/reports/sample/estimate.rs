//! An estimate as the page shows it. The page asks for one round after another, each with twice
//! the samples, so that it grows sharper while it is watched.

use std::cell::OnceCell;

use pslice_draw::decimal::{chance, significant};
use pslice_draw::{histogram, plot};
use pslice_eval::{Arithmetic, Budget, Evaluation};
use serde::{Deserialize, Serialize};

use super::chains::{Drawn, draw};
use super::convergence::{divergences, probabilities};
use super::{DEFAULT_SAMPLES, Sample, SampleOptions, sampled};
use crate::Fault;
use crate::program::LoadedProgram;
use crate::run::Plan;

/// The number of rounds. The last has as many samples as `pslice sample` takes by default.
pub const ROUNDS: u32 = 6;

/// The most steps to spend on an exact result to compare the estimate with.
const EXACT_STEPS: u64 = 20_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct EstimateOptions {
    /// The round to compute, counted from 0.
    pub round: u32,
    pub seed: u32,
    /// Whether to show how the chains went, and compare them with the exact result.
    pub in_depth: bool,
}

/// The report of the Sample view: one round's estimate, with its figures and plots.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    /// Whether no further round is worth asking for.
    pub is_last: bool,
    pub warnings: Vec<String>,
    pub note: String,
    /// The outcomes, where they are few.
    pub outcomes: Vec<Figure>,
    pub histogram: Option<Plot>,
    pub figures: Vec<Figure>,
    pub plots: Vec<Plot>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    pub label: String,
    pub text: String,
    /// The length of an outcome's bar, from 0 to 1.
    pub bar: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plot {
    pub title: String,
    /// The plot as SVG markup, which holds none of the user's text.
    pub svg: String,
    pub caption: String,
}

/// Samples one round. `exact` caches the exact result from one round to the next.
pub(crate) fn estimate(
    program: &LoadedProgram,
    options: EstimateOptions,
    exact: &OnceCell<Option<Evaluation>>,
) -> Result<Estimate, Fault> {
    let rounds_left = (ROUNDS - 1).saturating_sub(options.round);
    let asked = SampleOptions {
        samples: DEFAULT_SAMPLES >> rounds_left,
        seed: options.seed.into(),
        no_factor: false,
    };
    let (mut plan, mut budget) = (Plan::new(program)?, Budget::new(program.budget()));
    let (sample, drawn) = sampled(program, &plan, &asked, &mut budget, &mut |_| {})?;
    let evaluate = || {
        let found = plan.evaluate(Arithmetic::Float, &mut Budget::new(EXACT_STEPS)).ok()?;
        Some(found.evaluation)
            .filter(|it| !it.outcomes.is_empty() && (it.is_exact() || it.is_tight()))
    };
    let exact = options.in_depth.then(|| exact.get_or_init(evaluate).as_ref()).flatten();

    let mut plots = Vec::from_iter(options.in_depth.then(|| traces(&drawn)).flatten());
    if let Some(exact) = exact {
        let is_sliced = plan.q().is_some_and(|q| q.len() < program.cfg().reachable().len());
        let original = is_sliced.then(|| {
            draw(
                program,
                &program.cfg().reachable(),
                &program.machine()?,
                &asked,
                &mut budget,
                &mut |_| {},
            )
        });
        plots.extend(convergence(&drawn, original, exact));
    }
    let figure = |(label, text)| Figure { label, text, bar: 0.0 };
    Ok(Estimate {
        // The next round would cost twice as much.
        is_last: rounds_left == 0 || budget.left() < program.budget() / 5 * 3,
        outcomes: outcomes(&sample, &drawn, exact),
        histogram: histogram(&sample, &drawn),
        figures: sample.figures().into_iter().map(figure).collect(),
        plots,
        warnings: sample.warnings,
        note: sample.note,
    })
}

fn outcomes(sample: &Sample, drawn: &Drawn, exact: Option<&Evaluation>) -> Vec<Figure> {
    let expected =
        exact.zip(drawn.tally.outcomes()).map(|(exact, (values, _))| probabilities(exact, &values));
    let longest = sample.outcomes.iter().map(|share| share.probability).fold(0.0, f64::max);
    let row = |share: &super::Share| {
        let place = sample.outcomes.iter().position(|other| std::ptr::eq(other, share));
        let mut text = format!("≈{}", chance(share.probability));
        if let Some((expected, place)) = expected.as_ref().zip(place) {
            text += &format!(", where the exact result has {}", chance(expected[place]));
        }
        Figure { label: share.value.clone(), text, bar: share.probability / longest }
    };
    let mut rows: Vec<_> = sample.commonest().into_iter().map(row).collect();
    if !rows.is_empty() && rows.len() < sample.outcomes.len() {
        let text = format!("{} rarer values", sample.outcomes.len() - rows.len());
        rows.push(Figure { label: "…".into(), text, bar: 0.0 });
    }
    rows
}

fn histogram(sample: &Sample, drawn: &Drawn) -> Option<Plot> {
    let is_of_part = !sample.parts.is_empty() && sample.outcomes.is_empty();
    let bins =
        if is_of_part { histogram::bins(&drawn.tally.part(0)) } else { sample.histogram.clone() };
    let outside = 1.0 - bins.iter().map(|bin| bin.probability).sum::<f64>();
    (!bins.is_empty()).then(|| Plot {
        title: if is_of_part { "The result’s first part" } else { "The result" }.into(),
        svg: plot::histogram(&bins),
        caption: match outside {
            ..0.005 => String::new(),
            _ => format!("{:.1}% of the samples lie further out.", 100.0 * outside),
        },
    })
}

fn traces(drawn: &Drawn) -> Option<Plot> {
    let tally = &drawn.tally;
    let (svg, what) = if tally.width() > 0 {
        let (svg, (low, high)) = plot::traces(&tally.part(0));
        let name = if tally.is_number() { "The result" } else { "The result’s first part" };
        (svg, format!("{name}, from {} to {},", significant(low, 3), significant(high, 3)))
    } else {
        let as_numbers = |chain: Vec<usize>| chain.into_iter().map(|place| place as f64).collect();
        let chains: Vec<Vec<f64>> = tally.outcomes()?.1.into_iter().map(as_numbers).collect();
        let (svg, _) = plot::traces(&chains.iter().map(Vec::as_slice).collect::<Vec<_>>());
        (svg, "The outcomes, in order from the bottom,".into())
    };
    let caption = format!("{what} along each chain. Chains that have mixed look alike.");
    Some(Plot { title: "Trace plot".into(), svg, caption })
}

/// Plots how the samples of the slice and of the original approach the exact result. `original` is
/// `None` if the slice is the whole program.
fn convergence(
    drawn: &Drawn,
    original: Option<Result<Drawn, Fault>>,
    exact: &Evaluation,
) -> Option<Plot> {
    let own = divergences(&drawn.tally, exact)?;
    let mut caption = String::from(
        "The KL divergence of a chain’s samples from the exact result, against their number, averaged over the chains. Lower is better.",
    );
    let other =
        original.as_ref().map(|original| divergences(&original.as_ref().ok()?.tally, exact));
    let curves = match other {
        Some(Some(original)) => vec![("original", original), ("slice", own)],
        Some(None) => {
            caption += " The original could not be sampled.";
            vec![("slice", own)]
        }
        None => {
            caption += " The slice is the whole program.";
            vec![("original", own)]
        }
    };
    Some(Plot { title: "Convergence".into(), svg: plot::convergence(&curves), caption })
}
