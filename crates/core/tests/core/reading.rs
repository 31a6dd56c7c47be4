//! Programs as people write and save them, other tools' files, and the limits.

mod documents;
mod limits;
mod messages;
mod networks;
mod papers;
mod pgcl;
mod prob;
mod saving;
mod spellings;

use pslice_core::import::import;
use pslice_core::{Analysis, Settings};

use crate::support::{as_numbers, probabilities, try_run};

/// The probabilities, which the text that is printed for the program must give too.
#[track_caller]
fn result_with(source: &str, settings: &Settings) -> String {
    let run = |source: &str, settings| match try_run(source, settings) {
        Ok(run) => as_numbers(&probabilities(&run)),
        Err(fault) => panic!("{fault:?} in\n{source}"),
    };
    let direct = run(source, settings);
    let printed = Analysis::new(source, settings).unwrap().format();
    let inputs = Settings { inputs: settings.inputs.clone(), ..Settings::default() };
    assert_eq!(run(&printed, &inputs), direct, "{printed}");
    direct
}

#[track_caller]
fn result(source: &str) -> String {
    result_with(source, &Settings::default())
}

fn named(extension: &str) -> Settings {
    Settings { extension: Some(extension.into()), ..Settings::default() }
}

#[track_caller]
fn format_of(source: &str) -> Option<String> {
    import(source, &Settings::default()).unwrap().format
}

fn case(path: &str) -> String {
    std::fs::read_to_string(crate::support::in_repository("tests/cases").join(path)).unwrap()
}
