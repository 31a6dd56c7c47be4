//! How quickly samples approach the exact result, as in Figure 19 of Hur et al.

use pslice_density::Tally;
use pslice_eval::{Evaluation, Value};

const FIRST_COUNT: usize = 10;

/// The exact probability of each of `values`, as nearly as a float holds it.
pub(super) fn probabilities(exact: &Evaluation, values: &[&Value]) -> Vec<f64> {
    let returned = exact.returned();
    let probability = |value: &&Value| {
        let place = exact.outcomes.binary_search_by(|(other, _)| other.cmp(value));
        place.map_or(0.0, |place| (&exact.outcomes[place].1 / &returned).to_f64_fast())
    };
    values.iter().map(probability).collect()
}

/// For growing n, the Kullback–Leibler divergence of a chain's first n samples from the exact
/// distribution, averaged over the chains.
pub(super) fn divergences(tally: &Tally, exact: &Evaluation) -> Option<Vec<(f64, f64)>> {
    let (values, chains) = tally.outcomes()?;
    let expected = probabilities(exact, &values);
    let length = chains.iter().map(Vec::len).min()?;
    let mut counts = vec![vec![0u32; values.len()]; chains.len()];
    let (mut points, mut taken) = (Vec::new(), 0);
    while taken < length {
        let next = (taken + taken / 4).max(FIRST_COUNT).min(length);
        let mut total = 0.0;
        for (chain, counts) in chains.iter().zip(&mut counts) {
            chain[taken..next].iter().for_each(|&place| counts[place] += 1);
            for (&count, expected) in counts.iter().zip(&expected).filter(|(count, _)| **count > 0)
            {
                let share = f64::from(count) / next as f64;
                total += share * (share / expected).ln();
            }
        }
        taken = next;
        points.push((taken as f64, total / chains.len() as f64));
    }
    points.retain(|(_, divergence)| *divergence > 0.0 && divergence.is_finite());
    (points.len() > 1).then_some(points)
}
