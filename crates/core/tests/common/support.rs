//! Short ways to ask the core.

use std::path::{Path, PathBuf};

use pslice_core::run::Run;
use pslice_core::slice::{Set, Slice};
use pslice_core::{Analysis, Fault, Settings};

pub fn with<T>(source: &str, settings: &Settings, ask: impl FnOnce(&Analysis) -> T) -> T {
    ask(&Analysis::new(source, settings).unwrap_or_else(|fault| panic!("{fault:?} in\n{source}")))
}

pub fn analyse<T>(source: &str, ask: impl FnOnce(&Analysis) -> T) -> T {
    with(source, &Settings::default(), ask)
}

pub fn try_run(source: &str, settings: &Settings) -> Result<Run, Fault> {
    Analysis::new(source, settings)?.run(&mut |_| {})
}

pub fn run(source: &str) -> Run {
    try_run(source, &Settings::default()).unwrap_or_else(|fault| panic!("{fault:?} in\n{source}"))
}

pub fn slice(source: &str) -> Slice {
    analyse(source, |analysis| analysis.slice())
}

/// `Q 1 4; Q0 2 3`
pub fn pair(slice: &Slice) -> String {
    let ids = |set| slice.ids(set).iter().map(|id| format!(" {id}")).collect::<String>();
    format!("Q{}; Q0{}", ids(Set::Q), ids(Set::Q0))
}

/// `2 → 1/3; 3 → 2/3`
pub fn probabilities(run: &Run) -> String {
    assert!(run.exact);
    run.outcomes
        .iter()
        .map(|outcome| format!("{} → {}", outcome.value, outcome.at_least()))
        .collect::<Vec<_>>()
        .join("; ")
}

pub fn as_numbers(text: &str) -> String {
    text.replace("true", "1").replace("false", "0")
}

pub fn example(name: &str) -> &'static str {
    pslice_core::gallery::find(name).unwrap().source()
}

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// The name and text of each file with this extension in a folder, by name.
pub fn files(folder: &str, extension: &str) -> Vec<(String, String)> {
    let paths =
        std::fs::read_dir(in_repository(folder)).unwrap().map(|entry| entry.unwrap().path());
    let named = |path: PathBuf| {
        (
            path.file_stem().unwrap().to_str().unwrap().to_owned(),
            std::fs::read_to_string(&path).unwrap(),
        )
    };
    let mut files: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|found| found == extension))
        .map(named)
        .collect();
    files.sort();
    assert!(!files.is_empty());
    files
}
