//! What the reader must know of a result besides its numbers.

use pslice_cfg::NodeId;
use pslice_eval::{Evaluation, Losses, Mass};
use pslice_import::Format;
use pslice_syntax::excerpt;

use super::{Evaluated, Outcome};
use crate::Quantity;
use crate::program::LoadedProgram;
use crate::text::{capitalised, listed, spell_column};

const MOST_LINES_NAMED: usize = 10;
const MOST_VALUES_NAMED: usize = 8;
const PRODIGY_DIVIDES: &str = "it divides by 1 − rejected, and not by the returned mass";

pub(crate) fn note(
    program: &LoadedProgram,
    evaluated: &Evaluated,
    is_stopped: bool,
) -> Option<String> {
    let inexact_q0 = lines_named(program, &evaluated.inexact_q0).map(|(lines, _)| {
        format!("Q₀, on {lines}, has no exact mass, so the masses are the slice's. It is independent of the result: the probabilities hold unless it fails or lets no mass through.")
    });
    let unchecked = on_unchecked(program, &evaluated.unchecked);
    let may_repeat = lines_named(program, &evaluated.may_repeat).map(|(lines, _)| {
        format!("Not every run was checked for reaching an address of {lines} twice, which is a failure.")
    });
    let notes = [
        on_mass(&evaluated.evaluation, is_stopped),
        on_prodigy(program, evaluated),
        inexact_q0,
        unchecked,
        may_repeat,
    ];
    notes.into_iter().flatten().reduce(|first, second| format!("{first} {second}"))
}

/// A note with the figures that Prodigy gives for a pGCL program. They differ from ours if mass
/// diverges.
fn on_prodigy(program: &LoadedProgram, evaluated: &Evaluated) -> Option<String> {
    let Evaluation { outcomes, losses, .. } = &evaluated.evaluation;
    if program.source.imported_from != Some(Format::Pgcl) {
        return None;
    }
    if !evaluated.inexact_q0.is_empty() {
        // The rejected and diverged masses of Q₀ are unknown, so there is no figure to give.
        return program.cfg().has_cycle().then(|| {
            format!("If mass diverges, Prodigy's figures are lower than these: {PRODIGY_DIVIDES}.")
        });
    }
    if losses.diverged.is_zero() {
        return None;
    }
    let not_rejected = Mass::ONE - &losses.rejected;
    let spelt = |mass: &Mass| {
        let amount = Quantity::from(mass);
        if program.settings.float { amount.decimal(6) } else { amount.short() }
    };
    let explored = &not_rejected - &losses.unexplored;
    let figure = |mass: &Mass| match Outcome::new(String::new(), mass, &explored, losses) {
        Outcome { probability: Some(_), .. } => spelt(&(mass / &not_rejected)),
        bounded => bounded.short(),
    };
    let shown = &outcomes[..outcomes.len().min(MOST_VALUES_NAMED)];
    let values = spell_column(&Vec::from_iter(shown.iter().map(|(value, _)| value)));
    let mut figures: Vec<_> = (values.iter().zip(shown))
        .map(|(value, (_, mass))| format!("{} for `{}`", figure(mass), excerpt(value)))
        .collect();
    if outcomes.is_empty() {
        figures.push(format!("{} for every value", figure(&Mass::ZERO)));
    } else if outcomes.len() > shown.len() {
        figures.push("so on".into());
    }
    let (diverged, figures) = (spelt(&losses.diverged), listed(&figures));
    let at_least = if losses.unexplored.is_zero() { "" } else { " or more" };
    Some(format!(
        "Mass {diverged}{at_least} diverges, so Prodigy's figures differ: {PRODIGY_DIVIDES}. It gives {figures}."
    ))
}

pub(crate) fn on_unchecked(program: &LoadedProgram, nodes: &[NodeId]) -> Option<String> {
    lines_named(program, nodes).map(|(lines, is_one)| {
        let (verb, pronoun) = if is_one { ("was", "it") } else { ("were", "one") };
        format!("{} {verb} sliced away and not checked in every store. The result holds unless {pronoun} fails.", capitalised(&lines))
    })
}

/// Names the lines of `nodes`, as in `lines 2 and 5`, and says whether there is only one. `None` if
/// there are no nodes.
fn lines_named(program: &LoadedProgram, nodes: &[NodeId]) -> Option<(String, bool)> {
    let mut lines: Vec<_> = nodes.iter().map(|&node| program.line(node)).collect();
    lines.sort_unstable();
    lines.dedup();
    let mut named: Vec<_> = lines.iter().take(MOST_LINES_NAMED).map(u32::to_string).collect();
    if lines.len() > MOST_LINES_NAMED {
        named.push(format!("{} more", lines.len() - MOST_LINES_NAMED));
    }
    let noun = if lines.len() == 1 { "line" } else { "lines" };
    (!lines.is_empty()).then(|| (format!("{noun} {}", listed(&named)), lines.len() == 1))
}

fn on_mass(evaluation: &Evaluation, is_stopped: bool) -> Option<String> {
    let Losses { rejected, diverged, unexplored } = &evaluation.losses;
    let unexplored_mass = Quantity::from(unexplored).short();
    let (cause, end) = match is_stopped {
        true => ("The evaluation was stopped.", "was stopped"),
        false => ("There are too many stores to visit them all.", "budget ended"),
    };
    Some(match (evaluation.outcomes.is_empty(), evaluation.is_exact()) {
        (false, true) => return None,
        (false, false) => format!(
            "{cause} Mass {unexplored_mass} is unexplored, so the probabilities are given as certain bounds."
        ),
        (true, false) => format!(
            "No run returned before the evaluation {end}, and mass {unexplored_mass} is unexplored. The program may run for ever, or have too many stores."
        ),
        (true, true) if diverged.is_zero() => {
            "No run returns: every run is rejected by an observe.".into()
        }
        (true, true) if rejected.is_zero() => "No run returns: every run loops for ever.".into(),
        (true, true) => {
            "No run returns: every run is rejected by an observe or loops for ever.".into()
        }
    })
}
