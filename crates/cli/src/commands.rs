//! What each command asks of the core, and prints.

use pslice_core::check::Painting;
use pslice_core::import::import;
use pslice_core::link::View;
use pslice_core::trace::TraceOptions;
use pslice_core::{Analysis, Fault, Keeps};
use serde::Serialize;

use crate::arguments::{Arguments, Command};
use crate::input::Input;
use crate::progress::with_progress;
use crate::show;

/// Runs the command. Returns the text for standard output, and any fault to report after it.
pub fn execute(arguments: &Arguments, input: &Input) -> Result<(String, Option<Fault>), Fault> {
    let (source, settings) = (&input.text, arguments.command.settings()?);
    let analysis = Analysis::new(source, &settings)?;
    show::notes(analysis.notes());
    show::warnings(&analysis.warnings(), input);
    let plain = |field: &str, text: String| {
        if arguments.json { json(&serde_json::json!({ field: text })) } else { text }
    };
    let mut fault = None;
    let output = match &arguments.command {
        Command::Run { .. } => {
            let run =
                with_progress("evaluating {bar:30} {percent}% of the budget", |stop, progress| {
                    analysis.run_until(stop, progress)
                })?;
            report(arguments, &run, show::run)
        }
        Command::Slice { slicing, .. } if slicing.compares_methods() => {
            report(arguments, &analysis.compare(), show::methods)
        }
        Command::Slice { .. } if settings.method.info().keeps == Keeps::Property => {
            let (slice, agreements) = analysis.agreements()?;
            report(arguments, &show::AbstractSlice { slice, agreements }, show::agreements)
        }
        Command::Slice { .. } => report(arguments, &analysis.slice(), show::slice),
        Command::Check { q, q0, .. } => report(
            arguments,
            &analysis.check(&Painting { q: q.0.clone(), q0: q0.0.clone() })?,
            show::check,
        ),
        Command::Trace { .. } => {
            let trace = analysis.trace(&TraceOptions::default())?;
            fault = trace.errors.first().cloned();
            report(arguments, &trace, show::trace)
        }
        Command::Graph { slicing, .. } if slicing.compares_methods() => {
            return Err(Fault::in_settings("a graph shows one method at a time")
                .hint("choose `pair`, `sli`, `weak` or `strong`"));
        }
        Command::Graph { format, .. } => plain("graph", analysis.graph((*format).into())),
        Command::Factor { factoring, .. } => {
            report(arguments, &analysis.factor(&factoring.options())?, show::factor)
        }
        Command::Sample { sampling, .. } => {
            let options = sampling.options();
            let sample = with_progress("sampling {bar:30} {percent}%", |stop, progress| {
                analysis.sample_until(&options, stop, progress)
            })?;
            report(arguments, &sample, show::sample)
        }
        Command::Import { .. } if arguments.json => json(&import(source, &settings)?),
        Command::Import { .. } | Command::Fmt { .. } => plain("program", analysis.format()),
        Command::Link { base, slicing, .. } => {
            let mut screen = analysis.screen();
            if slicing.compares_methods() {
                screen.view = View::Compare;
            }
            let page = base.split_once('#').map_or(base.as_str(), |(page, _)| page);
            let link = format!("{page}#{}", screen.to_fragment());
            plain("link", if arguments.json { link } else { link + "\n" })
        }
    };
    Ok((output, fault))
}

fn report<R: Serialize>(arguments: &Arguments, report: &R, for_people: fn(&R) -> String) -> String {
    if arguments.json { json(report) } else { for_people(report) }
}

pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default() + "\n"
}
