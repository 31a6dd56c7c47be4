//! A program's result beside those of its slices.

use std::collections::BTreeMap;

use pslice_cfg::NodeSet;
use pslice_eval::{Arithmetic, Budget, Evaluation, Mass, Value, is_never_exact};
use pslice_slice::Proofs;
use serde::{Deserialize, Serialize};

use crate::check::Painting;
use crate::naming::spell_column;
use crate::run::plan::Findings;
use crate::run::{Account, Outcome};
use crate::{Analysis, DEFAULT_BUDGET, Fault, Method, Quantity};

/// The most values that are listed. The heaviest are kept.
const MAX_ROWS: usize = 200;

/// A program that takes no more than this is evaluated as it stands, so that ω owes nothing to the
/// slicer. It is under a millisecond.
const UNSLICED_STEPS: u64 = 100_000;

/// Below this budget, tight bounds may yet give way to an exact answer at little cost.
const SETTLING_BUDGET: u64 = DEFAULT_BUDGET / 16;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Comparison {
    pub values: Vec<String>,
    /// What the values are the classes of, if not the result itself: the parity of `d`.
    pub property: Option<String>,
    /// How many more values there are.
    pub unlisted: usize,
    pub original: Column,
    /// First the slice that was asked for; then that of the other method, if it keeps other nodes.
    pub slices: Vec<SliceColumn>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Column {
    /// One for each listed value that has mass.
    pub outcomes: Vec<Option<Outcome>>,
    pub mass: Account,
    /// As in a [`Run`](crate::run::Run).
    pub masses_of_slice: bool,
    pub note: Option<String>,
    /// The stores visited: one counts once for each node that gives it.
    pub stores: u64,
    /// The nodes of the original that were sliced away and never run. Running them too would have
    /// taken more than `stores`.
    pub skipped: usize,
    /// Whether a larger budget would change nothing worth showing.
    pub settled: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SliceColumn {
    /// `None` for a painted Q.
    pub method: Option<Method>,
    pub nodes: usize,
    pub result: Result<Column, Fault>,
    pub agreement: Agreement,
}

/// How a slice's distribution φ stands to the original's ω.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Agreement {
    /// ω = c·φ, checked exactly.
    Scaled(Quantity),
    /// The probabilities are the same, and c is not known: Q₀ has no exact mass.
    ByIndependence,
    Different,
    /// One of them has only bounds, and those leave room for agreement.
    WithinBounds,
    /// The original returns nothing, so it has no distribution to keep.
    NoResult,
}

impl Comparison {
    /// Whether a larger budget would change nothing worth showing: no line is left unchecked, and
    /// each column is exact, or has bounds that agree to 15 places after a fair try at more.
    pub fn is_settled(&self) -> bool {
        self.columns().all(|column| column.settled)
    }

    fn columns(&self) -> impl Iterator<Item = &Column> {
        self.slices.iter().filter_map(|slice| slice.result.as_ref().ok()).chain([&self.original])
    }
}

impl Analysis<'_> {
    pub fn compare(&self, painting: Option<&Painting>) -> Result<Comparison, Fault> {
        let (original, evaluated) = self.original()?;
        // Beside bounds, a slice can only be compared within bounds.
        let steps = if original.evaluation.is_exact() { self.budget() } else { self.budget() / 2 };
        let mut machine = self.machine()?;
        let slices: Vec<_> = (self.slices_to_compare(painting)?.into_iter())
            .map(|(method, nodes)| {
                let result = if nodes == evaluated {
                    // The visits of the checks, which come last, are the original's alone.
                    let visits = original.visits.iter().take(nodes.len()).copied().collect();
                    Ok(Findings::of(original.evaluation.clone(), visits))
                } else {
                    self.findings(&nodes, Arithmetic::Exact, &mut machine, &mut Budget::new(steps))
                };
                (method, self.count(nodes.iter()), result)
            })
            .collect();

        Ok(self.comparison(&original, &slices))
    }

    /// Each slice comes with its method and its number of nodes.
    pub(crate) fn comparison(
        &self,
        original: &Findings,
        slices: &[(Option<Method>, usize, Result<Findings, Fault>)],
    ) -> Comparison {
        let results = slices.iter().filter_map(|(.., result)| result.as_ref().ok());
        let evaluations = std::iter::once(original).chain(results).map(|found| &found.evaluation);
        let (values, unlisted) = heaviest_values(evaluations);
        let spelt = spell_column(&values);
        let column = |findings: &Findings| {
            let evaluation = &findings.evaluation;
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
                masses_of_slice: !findings.unweighed.is_empty(),
                note: self.note(findings, false),
                stores: findings.stores(),
                skipped: 0,
                settled: (findings.unchecked.is_empty() || self.has_inexact_draw())
                    && (evaluation.is_exact()
                        || self.budget() >= SETTLING_BUDGET && evaluation.is_tight()),
            }
        };
        let slice_column =
            |(method, nodes, result): &(_, _, Result<Findings, Fault>)| SliceColumn {
                method: *method,
                nodes: *nodes,
                result: result.as_ref().map(column).map_err(Fault::clone),
                agreement: agreement_of(original, result.as_ref().ok()),
            };
        Comparison {
            original: Column { skipped: self.skipped(original), ..column(original) },
            slices: slices.iter().map(slice_column).collect(),
            values: spelt.clone(),
            property: None,
            unlisted,
        }
    }

    /// With the nodes that were evaluated for it.
    pub(crate) fn original(&self) -> Result<(Findings, NodeSet), Fault> {
        self.refuse_arbitrary()?;
        let is_flat = self.procedures.as_ref().is_none_or(|icfg| icfg.can_inline());
        let everything = if is_flat { self.cfg.reachable() } else { NodeSet::default() };
        let brief = &mut Budget::new(UNSLICED_STEPS.min(self.budget()));
        // The fast path has the last word on faults: a limit does not bind what it slices away.
        if is_flat
            && (everything.len() as u64) < brief.left() / 100
            && let Ok(found) =
                self.findings(&everything, Arithmetic::Exact, &mut self.machine()?, brief)
            && found.evaluation.is_exact()
        {
            return Ok((Findings { may_repeat: self.check_addresses()?, ..found }, everything));
        }
        let whole = self.whole(Arithmetic::Exact, &mut Budget::new(self.budget()))?;
        Ok((whole.findings, whole.needed))
    }

    /// No budget is enough to check what rests on one.
    fn has_inexact_draw(&self) -> bool {
        let mut draws = self.cfg.nodes().filter_map(|node| self.cfg[node].kind.sampled());
        draws.any(|(from, _)| is_never_exact(from))
    }

    fn slices_to_compare(
        &self,
        painting: Option<&Painting>,
    ) -> Result<Vec<(Option<Method>, NodeSet)>, Fault> {
        if let Some(painting) = painting {
            let (q, _) = self.painted(painting)?;
            return Ok(vec![(None, q.iter().chain([self.cfg.end()]).collect())]);
        }
        let other = if self.settings.method == Method::Weak { Method::Pair } else { Method::Weak };
        let slice = |method| (Some(method), self.sliced(method, Proofs::Decisive).pair.q);
        let mut slices = vec![slice(self.settings.method), slice(other)];
        slices.dedup_by(|(_, second), (_, first)| first == second);
        Ok(slices)
    }
}

fn mass_of<'a>(evaluation: &'a Evaluation, value: &Value) -> Option<&'a Mass> {
    let index = evaluation.outcomes.binary_search_by(|(other, _)| other.cmp(value)).ok()?;
    Some(&evaluation.outcomes[index].1)
}

/// In order of value, with the number left off. The first evaluation's values have precedence.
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

/// As [`agreement`], where the masses of either may be only those of its Q.
pub(crate) fn agreement_of(original: &Findings, slice: Option<&Findings>) -> Agreement {
    let is_weighed = |found: &Findings| found.unweighed.is_empty();
    match agreement(&original.evaluation, slice.map(|found| &found.evaluation)) {
        Agreement::Scaled(_) if !(is_weighed(original) && slice.is_none_or(is_weighed)) => {
            Agreement::ByIndependence
        }
        found => found,
    }
}

/// `slice` is `None` where it fails.
pub(crate) fn agreement(original: &Evaluation, slice: Option<&Evaluation>) -> Agreement {
    if original.outcomes.is_empty() {
        return if original.is_exact() { Agreement::NoResult } else { Agreement::WithinBounds };
    }
    let Some(slice) = slice.filter(|slice| !(slice.outcomes.is_empty() && slice.is_exact())) else {
        return Agreement::Different;
    };
    let [most, slice_most] =
        [original, slice].map(|side| side.returned() + &side.losses.unexplored);
    // Whether some value is surely likelier on one side than it can be on the other.
    let exceeds = |one: &Evaluation, one_most: &Mass, other: &Evaluation, other_most: &Mass| {
        one.outcomes.iter().any(|(value, mass)| {
            let upper = mass_of(other, value).unwrap_or(&Mass::ZERO) + &other.losses.unexplored;
            mass * other_most > upper * one_most
        })
    };
    if exceeds(original, &most, slice, &slice_most) || exceeds(slice, &slice_most, original, &most)
    {
        Agreement::Different
    } else if original.is_exact() && slice.is_exact() {
        Agreement::Scaled((&(most / slice_most)).into())
    } else {
        Agreement::WithinBounds
    }
}
