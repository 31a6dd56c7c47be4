//! How far to trust several chains of one number: the split R̂ and the effective sample size of
//! Gelman et al., *Bayesian Data Analysis*, with Geyer's initial monotone sequence.

/// Longer half chains are averaged in batches before their autocorrelations are taken, which keeps
/// the variance of their mean and bounds the cost.
const MOST_BATCHES: usize = 1_000;

/// The shortest half chain for which the diagnostics mean anything.
const LEAST_LENGTH: usize = 4;

/// The mean, variance and convergence diagnostics of one number, over all chains.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Summary {
    pub mean: f64,
    pub variance: f64,
    /// The convergence diagnostics. `None` if the samples are too few, all the same, or too large
    /// to square.
    pub mixing: Option<Mixing>,
}

/// How well the chains have mixed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mixing {
    /// The effective sample size: how many independent samples would give the mean as precisely. At
    /// most the number of samples.
    pub ess: f64,
    /// The split R̂. It is 1 if the halves of all chains agree in centre and in spread, and
    /// infinite if each stays at a value of its own.
    pub r_hat: f64,
}

pub fn summary(chains: &[&[f64]]) -> Summary {
    let all = || chains.iter().flat_map(|chain| chain.iter().copied());
    let count = all().count() as f64;
    // Taken from the first sample, so that a constant has itself as its mean and no variance.
    let first = all().next().unwrap_or(0.0);
    let mean = first + all().map(|x| (x - first) / count).sum::<f64>();
    let variance = all().map(|x| (x - mean) * (x - mean)).sum::<f64>() / (count - 1.0).max(1.0);
    let length = chains.iter().map(|chain| chain.len() / 2).min().unwrap_or(0);
    let says_something = length >= LEAST_LENGTH && variance > 0.0 && variance.is_finite();
    let mixing = says_something.then(|| {
        let halves = |map: &dyn Fn(f64) -> f64| -> Vec<Vec<f64>> {
            let halves = chains.iter().flat_map(|chain| chain.chunks_exact(length).take(2));
            halves.map(|half| half.iter().map(|&x| map(x - mean)).collect()).collect()
        };
        let (plain, folded) = (halves(&|x| x), halves(&f64::abs));
        let r_hat = Spread::of(&plain).r_hat().max(Spread::of(&folded).r_hat());
        Mixing { ess: ess(&plain).min(count), r_hat }
    });
    Summary { mean, variance, mixing }
}

/// The two variances that R̂ compares, for several series of equal length.
struct Spread {
    /// The mean of the variances within each series.
    within: f64,
    /// An estimate of the posterior variance, which is too large until the series have mixed.
    pooled: f64,
}

impl Spread {
    fn of(series: &[Vec<f64>]) -> Self {
        let length = series[0].len() as f64;
        let each: Vec<_> = series.iter().map(|one| variance(one)).collect();
        let means: Vec<_> = series.iter().map(|one| mean(one)).collect();
        let within = mean(&each);
        Self { within, pooled: within * (length - 1.0) / length + variance(&means) }
    }

    fn r_hat(&self) -> f64 {
        if self.pooled == 0.0 { 1.0 } else { (self.pooled / self.within).sqrt().max(1.0) }
    }
}

fn ess(halves: &[Vec<f64>]) -> f64 {
    let size = halves[0].len().div_ceil(MOST_BATCHES);
    let batched: Vec<Vec<_>> =
        halves.iter().map(|half| half.chunks_exact(size).map(mean).collect()).collect();
    let (spread, length) = (Spread::of(&batched), batched[0].len());
    let centres: Vec<_> = batched.iter().map(|series| mean(series)).collect();
    let correlation = |lag: usize| {
        let covariance = |(series, centre): (&Vec<f64>, &f64)| {
            let pairs = series.iter().zip(&series[lag..]);
            pairs.map(|(x, y)| (x - centre) * (y - centre)).sum::<f64>() / length as f64
        };
        let covariances: Vec<_> = batched.iter().zip(&centres).map(covariance).collect();
        if lag == 0 { 1.0 } else { 1.0 - (spread.within - mean(&covariances)) / spread.pooled }
    };
    let (mut time, mut last) = (-1.0, f64::INFINITY);
    for lag in (0..length - 1).step_by(2) {
        let pair = correlation(lag) + correlation(lag + 1);
        if pair.is_nan() || pair <= 0.0 {
            break;
        }
        last = last.min(pair);
        time += 2.0 * last;
    }
    let variance_of_mean = spread.pooled * f64::max(time, 1.0) / (length * batched.len()) as f64;
    // The minimum also stands in where the halves leave out the one sample that differs.
    (Spread::of(halves).pooled / variance_of_mean).min(f64::MAX)
}

fn mean(numbers: &[f64]) -> f64 {
    numbers[0] + numbers.iter().map(|x| x - numbers[0]).sum::<f64>() / numbers.len() as f64
}

fn variance(numbers: &[f64]) -> f64 {
    let centre = mean(numbers);
    numbers.iter().map(|x| (x - centre) * (x - centre)).sum::<f64>() / (numbers.len() - 1) as f64
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand_distr::StandardNormal;

    use super::*;
    use crate::generator;

    /// An autoregressive series: each sample is `memory` times the last, plus noise of size
    /// `scale`.
    fn autoregressive(stream: u64, memory: f64, scale: f64) -> Vec<f64> {
        let (mut random, mut x) = (generator(1, stream), 0.0);
        let next = |_| {
            x = memory * x + scale * random.sample::<f64, _>(StandardNormal);
            x
        };
        (0..50_000).map(next).collect()
    }

    fn mixing(chains: &[Vec<f64>]) -> Option<Mixing> {
        summary(&chains.iter().map(Vec::as_slice).collect::<Vec<_>>()).mixing
    }

    #[test]
    fn the_effective_size_of_an_autoregression_is_the_textbook_one() {
        for memory in [0.0, 0.5, 0.9, 0.99] {
            let chains: Vec<_> = (0..4).map(|stream| autoregressive(stream, memory, 1.0)).collect();
            let Mixing { ess, r_hat } = mixing(&chains).unwrap();
            let expected = 200_000.0 * (1.0 - memory) / (1.0 + memory);
            assert!((ess / expected - 1.0).abs() < 0.2, "{ess} for {expected}");
            assert!(r_hat < 1.01);
        }
    }

    #[test]
    fn r_hat_notices_chains_of_another_centre_or_spread() {
        let plain = autoregressive(0, 0.0, 1.0);
        let shifted = autoregressive(1, 0.0, 1.0).iter().map(|x| x + 1.0).collect();
        let apart = mixing(&[plain.clone(), shifted]).unwrap();
        assert!(apart.r_hat > 1.1 && apart.ess < 20.0, "{apart:?}");
        assert!(mixing(&[plain, autoregressive(1, 0.0, 3.0)]).unwrap().r_hat > 1.1);
    }

    #[test]
    fn stuck_chains_disagree_or_say_nothing() {
        let stuck = mixing(&[vec![0.1; 100], vec![0.7; 100]]).unwrap();
        assert!(stuck.r_hat.is_infinite() && stuck.ess < 4.0, "{stuck:?}");
        assert_eq!(mixing(&[vec![0.1; 100], vec![0.1; 100]]), None);
        assert_eq!(mixing(&[vec![0.0, 1.0], vec![]]), None);
    }
}
