//! A program's result beside those of its slices.

mod classes;
mod equivalence;
mod evaluate;
mod property;

use std::cell::OnceCell;
use std::collections::BTreeMap;

use pslice_eval::{Evaluation, Value, is_never_exact};
use serde::{Deserialize, Serialize};

use crate::check::{Painting, painted};
use crate::program::LoadedProgram;
use crate::run::{Account, Evaluated, Outcome, moments, moments_line, note};
use crate::text::spell_column;
use crate::{DEFAULT_BUDGET, Fault, Keeps, Method, methods};
pub use equivalence::Equivalence;
pub(crate) use equivalence::equivalence_of;
use equivalence::mass_of;
use evaluate::{Candidate, SliceForm, kept_if_finished};
pub(crate) use evaluate::{evaluate_original, evaluate_text};

/// The most values that are listed. The heaviest are kept.
const MAX_ROWS: usize = 200;

/// Below this budget, tight bounds may yet give way to an exact answer at little cost.
const SETTLING_BUDGET: u64 = DEFAULT_BUDGET / 16;

/// The report of the Result view: a row for each value, and a column for the original and each
/// slice.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ResultTable {
    pub values: Vec<String>,
    /// The property whose classes the values are, such as "the parity of `d`". `None` if they are
    /// values of the result itself.
    pub property: Option<String>,
    /// How many more values there are.
    pub unlisted: usize,
    /// The original's mean and variance as a line of text, if they are exact and worth showing.
    pub moments: Option<String>,
    pub original: Column,
    /// The slice that was asked for, and then a contrasting method's slice if that is different.
    pub slices: Vec<SliceColumn>,
}

/// One program's distribution in a [`ResultTable`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Column {
    /// The outcome for each of the table's values, or `None` where the value has no mass.
    pub outcomes: Vec<Option<Outcome>>,
    pub mass: Account,
    /// Whether the masses are the slice's, since Q₀ has no exact mass, as in a
    /// [`Run`](crate::run::Run).
    pub masses_of_slice: bool,
    pub note: Option<String>,
    /// The stores visited: one counts once for each node that gives it.
    pub stores: u64,
    /// How many nodes of the original were sliced away and never run. Running them too would have
    /// taken more than `stores`.
    pub skipped: usize,
    /// Whether a larger budget would change nothing worth showing.
    pub settled: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SliceColumn {
    /// The method that made the slice. `None` for a Q that the user painted.
    pub method: Option<Method>,
    pub nodes: usize,
    pub result: Result<Column, Fault>,
    pub equivalence: Equivalence,
}

impl ResultTable {
    /// Whether a larger budget would change nothing worth showing: no line is left unchecked, and
    /// each column is exact, or has bounds that agree to 15 places after a fair try at more.
    pub fn is_settled(&self) -> bool {
        self.columns().all(|column| column.settled)
    }

    fn columns(&self) -> impl Iterator<Item = &Column> {
        self.slices.iter().filter_map(|slice| slice.result.as_ref().ok()).chain([&self.original])
    }
}

/// The slices and finished evaluations that one attempt at a [`ResultTable`] caches for the next,
/// which has a larger budget.
#[derive(Default)]
pub(crate) struct Finished {
    original: OnceCell<Evaluated>,
    slices: OnceCell<Vec<Candidate>>,
}

impl Finished {
    /// The original's result, if it was sliced and evaluated as `run` would do it.
    pub fn run(&self) -> Option<&Evaluated> {
        self.original.get().filter(|original| original.q.is_some())
    }
}

pub(crate) fn result(
    program: &LoadedProgram,
    painting: Option<&Painting>,
    finished: &Finished,
) -> Result<ResultTable, Fault> {
    let original = kept_if_finished(&finished.original, || evaluate_original(program));
    let slices = || finished.slices.get_or_init(|| slices_to_compare(program));
    if painting.is_none() && program.settings.method.info().keeps == Keeps::Property {
        return property::compare_properties(program, original, &slices()[0]);
    }
    let original = original?;
    let candidates = match painting {
        Some(painting) => {
            let q = painted(program, painting)?.0.iter().chain([program.cfg().end()]).collect();
            &vec![Candidate::of_nodes(program, None, q)]
        }
        None => slices(),
    };
    let evaluated =
        |slice: &Candidate| (slice.method, slice.size, slice.evaluate(program, Some(&original)));
    Ok(comparison(program, &original, &Vec::from_iter(candidates.iter().map(evaluated))))
}

/// The slice that was asked for, and the textbook slice as a contrast, if that is another program.
/// The contrast to the textbook slice is the slicing pair.
fn slices_to_compare(program: &LoadedProgram) -> Vec<Candidate> {
    let (method, first) = (program.settings.method, methods::slice_as_asked(program, None));
    let other = match method.info().keeps {
        Keeps::Property => None,
        Keeps::Values => Some(Method::Pair),
        Keeps::Distribution | Keeps::Masses => Some(Method::Weak),
    };
    let second = other.map(|other| (other, methods::slice(program, other, false, None)));
    // Both slices take the same form, nodes or text, so that equal ones can be recognised.
    let by_nodes = first.restriction.is_some() && !program.settings.simplify;
    let candidate = |(method, slicing): (_, methods::Slicing)| match slicing.restriction {
        Some(nodes) if by_nodes => Candidate::of_nodes(program, Some(method), nodes),
        _ => Candidate::new(Some(method), slicing.size, SliceForm::Text(slicing.program)),
    };
    let mut slices: Vec<_> = [(method, first)].into_iter().chain(second).map(candidate).collect();
    slices.dedup_by(|second, first| first.subject == second.subject);
    slices
}

/// Sets the results side by side. Each slice comes with its method and its number of nodes.
fn comparison(
    program: &LoadedProgram,
    original: &Evaluated,
    slices: &[(Option<Method>, usize, Result<Evaluated, Fault>)],
) -> ResultTable {
    let results = slices.iter().filter_map(|(.., result)| result.as_ref().ok());
    let evaluations = std::iter::once(original).chain(results).map(|found| &found.evaluation);
    let (values, unlisted) = heaviest_values(evaluations);
    let spelt = spell_column(&values);
    let column = |evaluated: &Evaluated| {
        let evaluation = &evaluated.evaluation;
        let returned = evaluation.returned();
        let outcome = |(value, text): (&&Value, &String)| {
            Some(Outcome::new(
                text.clone(),
                mass_of(evaluation, value)?,
                &returned,
                &evaluation.losses,
            ))
        };
        Column {
            outcomes: values.iter().zip(&spelt).map(outcome).collect(),
            mass: Account::new(&returned, &evaluation.losses),
            masses_of_slice: !evaluated.inexact_q0.is_empty(),
            note: note(program, evaluated, false),
            stores: evaluated.stores(),
            skipped: 0,
            settled: (evaluated.unchecked.is_empty() || has_inexact_draw(program))
                && (evaluation.is_exact()
                    || program.budget() >= SETTLING_BUDGET && evaluation.is_tight()),
        }
    };
    let slice_column = |(method, nodes, result): &(_, _, Result<Evaluated, Fault>)| SliceColumn {
        method: *method,
        nodes: *nodes,
        result: result.as_ref().map(column).map_err(Fault::clone),
        equivalence: equivalence_of(original, result.as_ref().ok()),
    };
    ResultTable {
        original: Column { skipped: original.skipped(program), ..column(original) },
        slices: slices.iter().map(slice_column).collect(),
        moments: moments(program, &original.evaluation)
            .and_then(|found| moments_line(found.each_ref(), spelt.iter())),
        values: spelt.clone(),
        property: None,
        unlisted,
    }
}

/// Whether some draw has no exact masses. No budget is enough to check what rests on such a draw.
fn has_inexact_draw(program: &LoadedProgram) -> bool {
    let mut draws = program.cfg().nodes().filter_map(|node| program.cfg()[node].kind.sampled());
    draws.any(|(from, _)| is_never_exact(from))
}

/// The values to list, in order, and how many are left off. The first evaluation's values have
/// precedence.
fn heaviest_values<'a>(
    evaluations: impl Iterator<Item = &'a Evaluation>,
) -> (Vec<&'a Value>, usize) {
    let mut ranks = BTreeMap::new();
    for (position, evaluation) in evaluations.enumerate() {
        for (value, mass) in &evaluation.outcomes {
            ranks.entry(value).or_insert((position, std::cmp::Reverse(mass)));
        }
    }
    let mut values: Vec<_> = ranks.into_iter().collect();
    let unlisted = values.len().saturating_sub(MAX_ROWS);
    if unlisted > 0 {
        values.select_nth_unstable_by_key(MAX_ROWS, |&(value, rank)| (rank, value));
        values.truncate(MAX_ROWS);
        values.sort();
    }
    (values.into_iter().map(|(value, _)| value).collect(), unlisted)
}
