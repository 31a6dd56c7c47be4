//! Measures how time and memory grow with the size of the program.

use std::process::Command;

use anyhow::{Context, Result, anyhow, ensure};
use pslice_cfg::Cfg;
use pslice_core::{Analysis, Quantity, Settings};
use pslice_slice::{Dependences, Loops, Proofs, SlicingPair, paper};

use crate::peers::report;
use crate::shapes::{TO_CALL, TO_EVALUATE, TO_SLICE};
use crate::table::{Table, ratio, time};
use crate::timing::{agree, best, refused, run};

/// The flag that makes this executable slice one [`Shape`](crate::shapes::Shape) and exit, so that
/// its peak memory is that shape's alone.
pub const SLICE_ONCE: &str = "--slice";
/// The flag that makes this executable run one shape with calls and exit, like [`SLICE_ONCE`].
pub const CALL_ONCE: &str = "--call";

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
        table.row(name, || growth(SLICE_ONCE, name, ["10000", "100000"]))?;
    }
    Ok(())
}

pub fn calls(filter: &str) -> Result<()> {
    let heading = ["2,000 calls", "20,000 calls", "growth", "memory, 2,000", "20,000", "growth"];
    let mut table = Table::new("calls", &heading, filter);
    for (name, _) in TO_CALL {
        table.row(name, || growth(CALL_ONCE, name, ["2000", "20000"]))?;
    }
    Ok(())
}

/// The time and the memory for a shape at two sizes, each in a process of its own, and their
/// growth.
fn growth(flag: &str, shape: &str, sizes: [&str; 2]) -> Result<Vec<String>> {
    let measure = |size| -> Result<(f64, f64)> {
        report(Command::new(std::env::current_exe()?).args([flag, shape, size]))
    };
    let ((small, few), (large, many)) = (measure(sizes[0])?, measure(sizes[1])?);
    let [few_text, many_text] = [few, many].map(|bytes| format!("{:.0} MB", bytes / 1e6));
    Ok(vec![time(small), time(large), ratio(large, small), few_text, many_text, ratio(many, few)])
}

/// Prints the seconds that it takes to parse, slice and print the slice, and the peak in bytes.
pub fn slice_once(shape: &str, nodes: usize) -> Result<()> {
    let (_, program) = TO_SLICE.iter().find(|(name, _)| *name == shape).context("no such shape")?;
    let (source, settings) = (program(nodes), Settings::default());
    let timed =
        best(|| Ok(Analysis::new(&source, &settings).map_err(refused)?.slice().nodes.len()))?;
    ensure!(timed.answer.abs_diff(nodes) < nodes / 100, "the program has {} nodes", timed.answer);
    print_with_peak(timed.seconds)
}

/// Prints the seconds and the peak in bytes for two runs: one that finds the result, and one whose
/// budget is too small, which goes on to slice the graph that holds the call stack.
pub fn call_once(shape: &str, calls: usize) -> Result<()> {
    let (_, program) = TO_CALL.iter().find(|(name, _)| *name == shape).context("no such shape")?;
    let (source, brief) =
        (program(calls), Settings { budget: Some(100_000), ..Settings::default() });
    let timed = best(|| {
        let cut_short = Analysis::new(&source, &brief).and_then(|it| it.run(&mut |_| {}));
        ensure!(!cut_short.map_err(refused)?.exact, "the small budget is enough");
        run(&source, &Settings::default())
    })?;
    let thirds = Vec::from_iter(timed.answer.values().map(Quantity::as_str));
    ensure!(thirds == ["1/3"; 3], "the result is {:?}", timed.answer);
    print_with_peak(timed.seconds)
}

fn print_with_peak(seconds: f64) -> Result<()> {
    let status =
        std::fs::read_to_string("/proc/self/status").context("memory is read as on Linux")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    let kilobytes: f64 = peak.context("the status has no peak")?.trim().parse()?;
    println!("[{seconds}, {}]", kilobytes * 1024.0);
    Ok(())
}

/// Prints the table of our slicer beside the BSP algorithm as Amtoft and Banerjee give it.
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
