//! What slicing and factorisation buy in sampling, and our sampler beside WebPPL's.

use std::fs::{read_to_string, write};

use anyhow::{Context, Result, ensure};
use pslice_core::sample::{Moments, Sample, SampleOptions};
use pslice_core::{Analysis, Settings, gallery};
use pslice_density::diagnostics::summary;

use crate::table::{Table, ratio, time};
use crate::timing::{Timed, best, refused};
use crate::{models, peers};

/// The effective sample size that a measurement must reach. The sample count grows until it does.
const EFFECTIVE_SAMPLES: f64 = 200.0;
const FEWEST_SAMPLES: u64 = 100_000;

/// How many standard errors two estimates may differ by.
const LEEWAY: f64 = 5.0;

/// Times all that `pslice sample` does between reading a text and printing, warm-up included.
fn sample(source: &str, samples: u64, no_slice: bool, no_factor: bool) -> Result<Timed<Sample>> {
    let settings = Settings { no_slice, ..Settings::default() };
    let options = SampleOptions { samples, no_factor, ..SampleOptions::default() };
    best(|| Analysis::new(source, &settings).and_then(|it| it.sample(&options)).map_err(refused))
}

/// Samples until [`EFFECTIVE_SAMPLES`] is reached. Also returns the effective samples per second,
/// for the part of the result that has the fewest.
fn converged(source: &str, no_slice: bool) -> Result<(Sample, f64)> {
    let mut samples = FEWEST_SAMPLES;
    loop {
        let Timed { seconds, answer } = sample(source, samples, no_slice, false)?;
        let ess = answer.ess.context("every sample is the same")?;
        if ess >= EFFECTIVE_SAMPLES {
            return Ok((answer, ess / seconds));
        }
        samples *= ((1.2 * EFFECTIVE_SAMPLES / ess).ceil() as u64).clamp(2, 16);
    }
}

fn agree(one: &Moments, other: &Moments) -> Result<()> {
    let error = one.error.unwrap_or(0.0).hypot(other.error.unwrap_or(0.0));
    ensure!((one.mean - other.mean).abs() <= LEEWAY * error, "{one:?} differs from {other:?}");
    Ok(())
}

fn rate(per_second: f64) -> String {
    format!("{per_second:.*}", usize::from(per_second < 100.0))
}

pub fn slicing(filter: &str) -> Result<()> {
    let heading = ["nodes", "kept", "original, ESS/s", "slice, ESS/s", "faster by"];
    let mut table = Table::new("hur", &heading, filter);
    let example = |name| gallery::find(name).map_or("", |example| example.source()).to_owned();
    let benchmarks = [
        ("Ex3", example("hur-3")),
        ("Ex5", example("hur-5")),
        ("Noisy OR, synthetic", models::noisy_or()),
        ("Burglar alarm, synthetic", example("bench-burglar")),
        ("Linear regression, synthetic", models::regression()),
        ("HIV, synthetic, known means", models::hiv(false)),
        ("HIV, synthetic, unknown means", models::hiv(true)),
        ("Chess, synthetic, 7 divisions", models::chess(7)),
        ("Chess, synthetic, all meet all", models::chess(1)),
        ("Halo, synthetic", models::halo()),
    ];
    for (name, source) in benchmarks {
        table.row(name, || {
            let slice = Analysis::new(&source, &Settings::default()).map_err(refused)?.slice();
            let [(whole, slow), (sliced, fast)] =
                [converged(&source, true)?, converged(&source, false)?];
            let [whole, sliced] =
                [&whole, &sliced].map(|found| found.moments.iter().chain(&found.parts));
            whole.zip(sliced).try_for_each(|(one, other)| agree(one, other))?;
            let [nodes, kept] = [slice.nodes.len(), slice.size].map(|count| count.to_string());
            Ok(vec![nodes, kept, rate(slow), rate(fast), ratio(fast, slow)])
        })?;
    }
    Ok(())
}

/// Prints the table of what factorisation gains. The baseline is the same sampler on the same text,
/// running the whole program at each move.
pub fn factorisation(filter: &str) -> Result<()> {
    let mut table = Table::new("mixture", &["plain", "factored", "faster by", "Böck–Cito"], filter);
    for (name, is_unrolled, target) in [("with loops", false, "2×"), ("unrolled", true, "10×")] {
        table.row(name, || {
            let source = models::mixture(is_unrolled);
            let plain = sample(&source, FEWEST_SAMPLES, true, true)?;
            let factored = sample(&source, FEWEST_SAMPLES, true, false)?;
            ensure!(plain.answer == factored.answer, "the chains differ");
            let gain = ratio(plain.seconds, factored.seconds);
            Ok(vec![time(plain.seconds), time(factored.seconds), gain, target.into()])
        })?;
    }
    Ok(())
}

/// Prints the table of our sampler beside WebPPL's. Both take the same number of samples in four
/// chains, after half as many moves of warm-up.
pub fn webppl(filter: &str) -> Result<()> {
    const SAMPLES: u64 = 200_000;
    let heading = ["WebPPL, ESS", "ESS/s", "pslice in wasm, ESS", "ESS/s", "faster by"];
    let mut table = Table::new("webppl", &heading, filter);
    for method in ["prior", "drift", "incremental"] {
        table.row(method, || {
            let [theirs, ours] =
                ["wppl", "pslice"].map(|end| format!("{}/mixture.{end}", peers::FOLDER));
            let given = format!(
                "var data = {};\nvar samples = {SAMPLES};\nvar method = '{method}';\n",
                models::mixture_data()
            );
            write(&theirs, given + &read_to_string("bench/workloads/mixture.wppl")?)?;
            write(&ours, models::mixture(false))?;

            let (theirs, ours) =
                (peers::webppl_chains(&theirs)?, peers::our_estimate(&ours, SAMPLES)?);
            let found = summary(&theirs.answer.iter().map(Vec::as_slice).collect::<Vec<_>>());
            let ess = found.mixing.context("every sample is the same")?.ess;
            let moments = |mean, variance: f64, ess: f64| Moments {
                mean,
                variance,
                error: Some((variance / ess).sqrt()),
            };
            let peers::Estimate { mean, variance, ess: our_ess } = ours.answer;
            agree(&moments(found.mean, found.variance, ess), &moments(mean, variance, our_ess))?;
            let [slow, fast] = [ess / theirs.seconds, our_ess / ours.seconds];
            Ok(vec![rate(ess), rate(slow), rate(our_ess), rate(fast), ratio(fast, slow)])
        })?;
    }
    Ok(())
}
