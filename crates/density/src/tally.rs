//! What is kept of the results of several chains: which outcome each was, and its numbers.

use std::collections::BTreeMap;

use pslice_eval::Value;

use crate::limits::{MAX_OUTCOMES, MAX_PARTS};
use crate::store::is_same;

/// A result with more items or bytes than this is not counted as an outcome.
const LARGEST_OUTCOME: usize = 2_000;

/// The results that several chains have returned, kept as outcomes and as series of numbers.
pub struct Tally {
    chains: Vec<Kept>,
    /// The id of each distinct result. `None` once the results prove too many, too large, or
    /// continuous.
    outcomes: Option<BTreeMap<Value, u16>>,
    kind: ResultKind,
}

#[derive(Default)]
struct Kept {
    last: Value,
    outcomes: Vec<u16>,
    parts: Vec<Vec<f64>>,
}

/// The form that all the results so far share.
#[derive(Clone, Copy, PartialEq)]
enum ResultKind {
    Unseen,
    Number,
    Numbers(usize),
    Other,
}

impl Tally {
    pub fn new(chains: usize) -> Self {
        let chains = (0..chains).map(|_| Kept::default()).collect();
        Self { chains, outcomes: Some(BTreeMap::new()), kind: ResultKind::Unseen }
    }

    pub fn add(&mut self, chain: usize, result: &Value) {
        let kept = &mut self.chains[chain];
        if is_same(result, &kept.last) {
            kept.outcomes.extend(kept.outcomes.last().copied());
            kept.parts.iter_mut().for_each(|part| part.extend(part.last().copied()));
            return;
        }
        kept.last = result.clone();

        let outcome = self.outcomes.as_mut().filter(|_| is_countable(result)).map(|outcomes| {
            let next = outcomes.len() as u16;
            *outcomes.entry(result.clone()).or_insert(next)
        });
        kept.outcomes.push(outcome.unwrap_or(0));
        if outcome.is_none_or(|outcome| usize::from(outcome) >= MAX_OUTCOMES) {
            self.outcomes = None;
        }

        let (kind, parts) = match items(result) {
            Some(parts) => (ResultKind::Numbers(parts.len()), &parts[..parts.len().min(MAX_PARTS)]),
            None => (ResultKind::Number, std::slice::from_ref(result)),
        };
        let mut fits = self.kind == ResultKind::Unseen || self.kind == kind;
        kept.parts.resize(parts.len(), Vec::new());
        for (series, part) in kept.parts.iter_mut().zip(parts) {
            let number = part.to_float().filter(|number| number.is_finite());
            fits &= number.is_some();
            series.extend(number.filter(|_| fits));
        }
        self.kind = if fits { kind } else { ResultKind::Other };
    }

    /// How many results each chain has given.
    pub fn lengths(&self) -> impl Iterator<Item = usize> {
        self.chains.iter().map(|chain| chain.outcomes.len())
    }

    pub fn is_number(&self) -> bool {
        self.kind == ResultKind::Number
    }

    /// How many numbers each result is made of, or 0 if the results differ in that or are not
    /// numeric.
    pub fn width(&self) -> usize {
        match self.kind {
            ResultKind::Number => 1,
            ResultKind::Numbers(count) => count,
            ResultKind::Unseen | ResultKind::Other => 0,
        }
    }

    /// Each chain's series of the number at index `part` of the results. Only the first
    /// [`MAX_PARTS`] are kept.
    pub fn part(&self, part: usize) -> Vec<&[f64]> {
        self.chains.iter().filter_map(|chain| Some(&chain.parts.get(part)?[..])).collect()
    }

    /// The distinct results in order, and for each chain the index of each sample among them.
    /// `None` if the results are too many, too large, or continuous.
    pub fn outcomes(&self) -> Option<(Vec<&Value>, Vec<Vec<usize>>)> {
        let outcomes = self.outcomes.as_ref()?;
        let mut places = vec![0; outcomes.len()];
        outcomes.values().enumerate().for_each(|(place, &id)| places[usize::from(id)] = place);
        let series =
            |chain: &Kept| chain.outcomes.iter().map(|&id| places[usize::from(id)]).collect();
        Some((outcomes.keys().collect(), self.chains.iter().map(series).collect()))
    }
}

/// Whether a result is small, and holds no float.
fn is_countable(result: &Value) -> bool {
    if result.size() > LARGEST_OUTCOME {
        return false;
    }
    let Some(parts) = items(result) else { return !matches!(result, Value::Float(_)) };
    let mut stack = vec![parts];
    while let Some(parts) = stack.pop() {
        if parts.iter().any(|part| matches!(part, Value::Float(_))) {
            return false;
        }
        stack.extend(parts.iter().filter_map(items));
    }
    true
}

/// The parts of a list or tuple.
fn items(value: &Value) -> Option<&[Value]> {
    value.items().map(|items| &items.values[..])
}
