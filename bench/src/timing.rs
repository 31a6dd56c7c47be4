//! Times a piece of work, and checks its answer against another tool's.

use std::collections::BTreeMap;
use std::time::Instant;

use anyhow::{Result, anyhow, ensure};
use cpu_time::ProcessTime;
use pslice_core::{Analysis, Fault, Quantity, Settings};
use serde::Deserialize;

/// The probability of each value.
pub type Answer = BTreeMap<String, Quantity>;

#[derive(Deserialize)]
pub struct Timed<T = Answer> {
    pub seconds: f64,
    pub answer: T,
}

/// Times `work` by the quickest of up to 100 runs: as many as fit in a second, and at least three
/// unless they take over three seconds. A run counts its processor time if that is less than its
/// wall time, as it is on a busy machine.
pub fn best<T>(mut work: impl FnMut() -> Result<T>) -> Result<Timed<T>> {
    let (mut least, mut total, mut runs) = (f64::INFINITY, 0.0, 0);
    loop {
        let (wall, processor) = (Instant::now(), ProcessTime::try_now()?);
        let answer = work()?;
        let seconds = wall.elapsed().min(processor.try_elapsed()?).as_secs_f64();
        (least, total, runs) = (least.min(seconds), total + seconds, runs + 1);
        if runs == 100 || total > if runs >= 3 { 1.0 } else { 3.0 } {
            return Ok(Timed { seconds: least, answer });
        }
    }
}

pub fn refused(fault: Fault) -> anyhow::Error {
    anyhow!("line {}: {}", fault.line, fault.message)
}

/// Does all that `pslice run` does between reading a text and printing. Fails unless the answer is
/// exact and has no note.
pub fn run(source: &str, settings: &Settings) -> Result<Answer> {
    let run = Analysis::new(source, settings).and_then(|analysis| analysis.run(&mut |_| {}));
    let run = run.map_err(refused)?;
    ensure!(run.exact && run.note.is_none(), "the answer is not whole: {:?}", run.note);
    Ok(run
        .outcomes
        .iter()
        .map(|outcome| (outcome.value.clone(), outcome.at_least().clone()))
        .collect())
}

/// Fails unless `ours` is within `tolerance` of each probability of `theirs`.
pub fn agree(ours: &Answer, theirs: &Answer, tolerance: f64) -> Result<()> {
    ensure!(!theirs.is_empty(), "there is no answer to compare with");
    for (value, expected) in theirs {
        let (found, expected) = (ours.get(value).map_or(0.0, Quantity::to_f64), expected.to_f64());
        ensure!((found - expected).abs() <= tolerance, "{value} has {found}, and not {expected}");
    }
    Ok(())
}
