//! Times the textbook problems in `tests/classics`, and checks their means against Storm's.

use std::fs::{read_dir, read_to_string};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use pslice_core::run::Run;
use pslice_core::sample::SampleOptions;
use pslice_core::{Analysis, Quantity, Settings};

use crate::peers;
use crate::table::{Table, time};
use crate::timing::{best, refused};

const FOLDER: &str = "tests/classics";

/// What a program's first line claims, as in `// answer: P(true) = 2/3`.
struct Claim<'a> {
    /// The value whose probability is claimed, or `None` for the mean.
    value: Option<&'a str>,
    number: &'a str,
    needs_floats: bool,
    allows_estimate: bool,
}

impl<'a> Claim<'a> {
    fn of(source: &'a str) -> Option<Self> {
        let line = source.lines().next()?.strip_prefix("// answer: ")?;
        let (subject, rest) = line.split_once(" = ")?;
        Some(Self {
            value: subject.strip_prefix("P(").and_then(|value| value.strip_suffix(')')),
            number: rest.split([',', ';']).next()?,
            needs_floats: rest.contains("--float"),
            allows_estimate: rest.contains("estimate"),
        })
    }

    /// Fails unless the run gives the claimed number: digit for digit where it is exact, and
    /// otherwise to within 10⁻⁹.
    fn check(&self, run: &Run) -> Result<()> {
        let outcome = |value| run.outcomes.iter().find(|outcome| outcome.value == value);
        let found = match self.value {
            Some(value) => outcome(value).map(|outcome| outcome.at_least()),
            None => run.mean.as_ref(),
        };
        let found = found.context("there is no answer")?;
        let is_rounded = self.value.is_some() && (self.needs_floats || !run.exact);
        let is_close = is_rounded && (found.to_f64() - self.to_f64()?).abs() < 1e-9;
        ensure!(is_close || found.as_str() == self.number, "the answer is {found}");
        Ok(())
    }

    fn to_f64(&self) -> Result<f64> {
        Ok(serde_json::from_value::<Quantity>(self.number.into())?.to_f64())
    }
}

/// Prints a row for each program. One with a PRISM model in `bench/workloads` has Storm's time too.
pub fn classics(filter: &str) -> Result<()> {
    let heading = ["answer", "pslice", "mean", "Storm's mean", "Storm, exact"];
    let mut table = Table::new("classics", &heading, filter);
    let mut paths = read_dir(FOLDER)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        let name = path.file_stem().context("a file has no name")?.to_string_lossy();
        table.row(&name, || row(&name, &read_to_string(&path)?))?;
    }
    Ok(())
}

fn row(name: &str, source: &str) -> Result<Vec<String>> {
    let claim = Claim::of(source).context("the first line has no answer")?;
    let settings = Settings { float: claim.needs_floats, ..Settings::default() };
    let read = || Analysis::new(source, &settings).map_err(refused);
    let ours = best(|| read()?.run(&mut |_| {}).map_err(refused))?;
    let (kind, seconds) = match claim.check(&ours.answer) {
        Ok(()) if ours.answer.exact => ("exact", ours.seconds),
        Ok(()) if claim.value.is_none() => ("exact mean", ours.seconds),
        Ok(()) => ("tight bounds", ours.seconds),
        Err(_) if claim.allows_estimate => {
            let estimate = || read()?.sample(&SampleOptions::default()).map_err(refused);
            ("estimate", best(estimate)?.seconds)
        }
        Err(wrong) => return Err(wrong),
    };
    let mut cells = vec![kind.into(), time(seconds)];
    let model = format!("bench/workloads/{name}.pm");
    if Path::new(&model).exists() {
        let storm = peers::python(&["storm-mean", &model])?;
        let (mean, theirs) = ours.answer.mean.zip(storm.answer.get("mean")).context("no mean")?;
        ensure!(mean == *theirs, "the means differ");
        cells.extend([mean.to_string(), theirs.to_string(), time(storm.seconds)]);
    }
    cells.resize(5, String::new());
    Ok(cells)
}
