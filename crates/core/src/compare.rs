//! A program's result beside those of its slices.

use std::collections::BTreeMap;

use pslice_cfg::NodeSet;
use pslice_eval::{Evaluation, Mass, Value};
use pslice_slice::Proofs;
use serde::{Deserialize, Serialize};

use crate::check::Painting;
use crate::naming::spell_column;
use crate::run::{Account, Outcome, note};
use crate::{Analysis, Fault, Method, Quantity};

/// The most values that are listed. The heaviest are kept.
const MAX_ROWS: usize = 200;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Comparison {
    pub values: Vec<String>,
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
    pub note: Option<String>,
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
    Different,
    /// One of them has only bounds, and those leave room for agreement.
    WithinBounds,
    /// The original returns nothing, so it has no distribution to keep.
    NoResult,
}

impl Comparison {
    pub fn is_exact(&self) -> bool {
        let slices = self.slices.iter().filter_map(|slice| slice.result.as_ref().ok());
        slices.chain([&self.original]).all(|column| column.mass.unexplored.is_zero())
    }
}

impl Analysis<'_> {
    pub fn compare(&self, painting: Option<&Painting>) -> Result<Comparison, Fault> {
        let everything = self.cfg.reachable();
        let original = self.evaluate(&everything, &mut |_| {})?;
        let slices: Vec<_> = (self.slices_to_compare(painting)?.into_iter())
            .map(|(method, nodes)| {
                let result = if nodes == everything {
                    Ok(original.clone())
                } else {
                    self.evaluate(&nodes, &mut |_| {})
                };
                (method, self.numbers(nodes.iter()).len(), result)
            })
            .collect();

        let evaluations = slices.iter().filter_map(|(.., result)| result.as_ref().ok());
        let (values, unlisted) = heaviest_values(std::iter::once(&original).chain(evaluations));
        let spelt = spell_column(&values);
        let column = |evaluation: &Evaluation| {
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
                note: note(evaluation),
            }
        };
        let slice_column =
            |(method, nodes, result): &(_, _, Result<Evaluation, Fault>)| SliceColumn {
                method: *method,
                nodes: *nodes,
                result: result.as_ref().map(column).map_err(Fault::clone),
                agreement: agreement(&original, result.as_ref().ok()),
            };
        Ok(Comparison {
            original: column(&original),
            slices: slices.iter().map(slice_column).collect(),
            values: spelt.clone(),
            unlisted,
        })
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

/// `slice` is `None` where it fails.
fn agreement(original: &Evaluation, slice: Option<&Evaluation>) -> Agreement {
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
