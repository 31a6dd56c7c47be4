//! How our costs grow.

use std::process::Command;

use anyhow::{Context, Result, anyhow, ensure};
use pslice_cfg::Cfg;
use pslice_core::{Analysis, Settings};
use pslice_slice::{Dependences, Loops, Proofs, SlicingPair, paper};

use crate::peers::report;
use crate::shapes::{TO_EVALUATE, TO_SLICE};
use crate::table::{Table, ratio, time};
use crate::timing::{agree, best, refused, run};

/// Has this program slice one shape, so that the peak of its memory is that shape's alone.
pub const SLICE_ONCE: &str = "--slice";

pub fn length(filter: &str) -> Result<()> {
    let heading = ["100, exact", "1,000", "10,000", "100, floats", "1,000", "10,000"];
    let mut table = Table::new("length", &heading, filter);
    for (name, program) in TO_EVALUATE {
        table.row(name, || {
            let (mut exact, mut floats) = (Vec::new(), Vec::new());
            for source in [100, 1000, 10_000].map(program) {
                let timed =
                    |float| best(|| run(&source, &Settings { float, ..Settings::default() }));
                let (in_fractions, in_floats) = (timed(false)?, timed(true)?);
                agree(&in_floats.answer, &in_fractions.answer, 1e-9)?;
                exact.push(time(in_fractions.seconds));
                floats.push(time(in_floats.seconds));
            }
            Ok([exact, floats].concat())
        })?;
    }
    Ok(())
}

pub fn slicing(filter: &str) -> Result<()> {
    let heading =
        ["10,000 nodes", "100,000 nodes", "growth", "memory, 10,000", "100,000", "growth"];
    let mut table = Table::new("slicing", &heading, filter);
    for (name, _) in TO_SLICE {
        table.row(name, || {
            let measure = |nodes| -> Result<(f64, f64)> {
                report(Command::new(std::env::current_exe()?).args([SLICE_ONCE, name, nodes]))
            };
            let ((small, few), (large, many)) = (measure("10000")?, measure("100000")?);
            let [few_text, many_text] = [few, many].map(|bytes| format!("{:.0} MB", bytes / 1e6));
            Ok(vec![
                time(small),
                time(large),
                ratio(large, small),
                few_text,
                many_text,
                ratio(many, few),
            ])
        })?;
    }
    Ok(())
}

/// Prints the seconds that it takes to parse, slice and print the slice, and the peak in bytes.
pub fn slice_once(shape: &str, nodes: usize) -> Result<()> {
    let (_, program) = TO_SLICE.iter().find(|(name, _)| *name == shape).context("no such shape")?;
    let (source, settings) = (program(nodes), Settings::default());
    let timed =
        best(|| Ok(Analysis::new(&source, &settings).map_err(refused)?.slice().nodes.len()))?;
    ensure!(timed.answer.abs_diff(nodes) < nodes / 100, "the program has {} nodes", timed.answer);
    let status =
        std::fs::read_to_string("/proc/self/status").context("memory is read as on Linux")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    let kilobytes: f64 = peak.context("the status has no peak")?.trim().parse()?;
    println!("[{}, {}]", timed.seconds, kilobytes * 1024.0);
    Ok(())
}

pub fn paper(filter: &str) -> Result<()> {
    let heading = ["the paper's BSP, 2,000 nodes", "pslice", "faster by"];
    let mut table = Table::new("pairs", &heading, filter);
    for (name, program) in TO_SLICE {
        table.row(name, || {
            let cfg = pslice_syntax::parse(&program(2000))
                .and_then(|program| Cfg::new(&program.body.statements, &program.variables, None))
                .map_err(|fault| anyhow!(fault.message))?;
            let ours = best(|| {
                let dependences = Dependences::new(&cfg);
                let essential = Loops::new(&dependences, Proofs::None).essential(&dependences);
                let SlicingPair { q, q0, .. } = SlicingPair::best(&dependences, &essential);
                Ok((essential, (q, q0)))
            })?;
            let (essential, pair) = &ours.answer;
            let papers = best(|| Ok(paper::best_slicing_pair(&cfg, essential, &mut |_| {})))?;
            ensure!(papers.answer == *pair, "the pairs differ");
            Ok(vec![time(papers.seconds), time(ours.seconds), ratio(papers.seconds, ours.seconds)])
        })?;
    }
    Ok(())
}
