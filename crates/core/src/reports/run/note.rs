//! What the reader must know of a result besides its numbers.

use pslice_cfg::NodeId;
use pslice_eval::{Bottleneck, Evaluation, Losses, Mass};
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
        on_mass(program, evaluated, is_stopped),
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

fn on_mass(program: &LoadedProgram, evaluated: &Evaluated, is_stopped: bool) -> Option<String> {
    let evaluation = &evaluated.evaluation;
    let Losses { rejected, diverged, unexplored } = &evaluation.losses;
    if evaluation.is_exact() {
        let fate = match (rejected.is_zero(), diverged.is_zero()) {
            (_, true) => "is rejected by an observe",
            (true, false) => "loops for ever",
            (false, false) => "is rejected by an observe or loops for ever",
        };
        return evaluation
            .outcomes
            .is_empty()
            .then(|| format!("No run returns: every run {fate}."));
    }
    let cause =
        if is_stopped { "The evaluation was stopped.".into() } else { cause(program, evaluated) };
    let unexplored = Quantity::from(unexplored).short();
    let effect = match evaluation.outcomes.is_empty() {
        true => format!("No run returned, and mass {unexplored} is unexplored."),
        false => format!(
            "Mass {unexplored} is unexplored, so the probabilities are given as certain bounds."
        ),
    };
    let advice = match evaluated.obstacles.has_long_fractions && !program.settings.float {
        _ if is_stopped || evaluation.is_tight() => "",
        true => {
            " Most of the work went on long fractions, so try `--float`, or estimate the result with `pslice sample`."
        }
        false => " `pslice sample` can estimate the result.",
    };
    Some(format!("{cause} {effect}{advice}"))
}

/// Why the budget did not reach an exact result.
fn cause(program: &LoadedProgram, evaluated: &Evaluated) -> String {
    let evaluation = &evaluated.evaluation;
    if evaluated.obstacles.is_unbounded {
        let moments =
            evaluation.moments.as_ref().map_or("", |_| ", and its mean and variance are exact");
        return format!("The result has endlessly many values{moments}.");
    }
    let bottleneck = evaluated.obstacles.bottleneck.as_ref().filter(|_| !evaluation.is_tight());
    let Some(Bottleneck { node, variables, is_loop }) = bottleneck else {
        return match evaluation.outcomes.is_empty() && program.cfg().has_cycle() {
            true => "A loop may run for ever, or for more rounds than the budget allows.".into(),
            false => "There are too many stores to visit them all.".into(),
        };
    };
    let quoted = |&variable| format!("`{}`", excerpt(&program.variable_name(variable)));
    let mut names: Vec<_> = variables.iter().take(MOST_VALUES_NAMED).map(quoted).collect();
    if variables.len() > names.len() {
        names.push(format!("{} more", variables.len() - names.len()));
    }
    let of = if names.is_empty() { String::new() } else { format!(" of {}", listed(&names)) };
    let line = program.line(*node);
    match is_loop {
        true if evaluation.outcomes.is_empty() => {
            format!(
                "The joint table{of} grew too large in the loop at line {line}, which may run for ever."
            )
        }
        true => format!("The joint table{of} grew too large in the loop at line {line}."),
        false => format!("The joint table{of} grew too large at line {line}."),
    }
}
