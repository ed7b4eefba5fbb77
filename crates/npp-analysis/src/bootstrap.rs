//! Percentile bootstrap intervals, from a fixed stream.

use npp_core::Stream;

const RESAMPLES: usize = 10_000;
/// Large samples are resampled less often, down to a tenth, to keep to about this many draws.
const DRAWS: usize = 2_000_000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ratio {
    pub(crate) estimate: f64,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

/// The ratio of the mean of `a` to that of `b`, both by instance and seed, with a percentile
/// interval that leaves out `alpha`. Instances are resampled in pairs, then seeds within each.
pub(crate) fn ratio_of_means(a: &[Vec<f64>], b: &[Vec<f64>], alpha: f64) -> Ratio {
    let divide = |a: f64, b: f64| if a == b { 1.0 } else { a / b };
    let mut stream = Stream::keyed(&[b"bootstrap"]);
    let resample = |_| {
        let mut sums = [0.0; 2];
        for _ in 0..a.len() {
            let instance = stream.below(a.len());
            for (sum, seeds) in sums.iter_mut().zip([&a[instance], &b[instance]]) {
                *sum += stream.resampled_sum(seeds);
            }
        }
        divide(sums[0], sums[1])
    };
    let [low, high] = percentiles((0..RESAMPLES).map(resample).collect(), alpha);
    Ratio { estimate: divide(a.iter().flatten().sum(), b.iter().flatten().sum()), low, high }
}

/// An interval for the mean of `values` that leaves out `alpha`.
pub(crate) fn interval_of_mean(values: &[f64], alpha: f64) -> [f64; 2] {
    interval_of_difference(values, &[], alpha)
}

/// Likewise for the mean of `a` less that of `b`, which are independent samples.
pub(crate) fn interval_of_difference(a: &[f64], b: &[f64], alpha: f64) -> [f64; 2] {
    let mut stream = Stream::keyed(&[b"bootstrap"]);
    let mut mean = |values: &[f64]| stream.resampled_sum(values) / values.len().max(1) as f64;
    let resamples = (DRAWS / (a.len() + b.len()).max(1)).clamp(RESAMPLES / 10, RESAMPLES);
    percentiles((0..resamples).map(|_| mean(a) - mean(b)).collect(), alpha)
}

fn percentiles(mut values: Vec<f64>, alpha: f64) -> [f64; 2] {
    let tail = (alpha / 2.0 * values.len() as f64) as usize;
    [tail, values.len() - 1 - tail]
        .map(|place| *values.select_nth_unstable_by(place, f64::total_cmp).1)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The mean of 400 draws from 0 and 1 is binomial: by its exact distribution, the central 95%
    /// run from 180 to 220 ones, and the central 80% from 187 to 213.
    #[test]
    fn the_interval_of_a_mean_has_the_percentiles_of_the_binomial_distribution() {
        let values: Vec<_> = (0..400).map(|place| f64::from(place % 2)).collect();
        for (alpha, expected) in [(0.05, [180.0, 220.0]), (0.2, [187.0, 213.0])] {
            let ones = interval_of_mean(&values, alpha).map(|mean| mean * 400.0);
            assert!((0..2).all(|end| (ones[end] - expected[end]).abs() < 1.01), "{ones:?}");
        }
    }

    /// With nine zeros and a one, 35% of the resamples have no one, 93% two at most and 99% three.
    #[test]
    fn a_skewed_sample_has_a_skewed_interval() {
        let values: Vec<_> = (0..10).map(|place| f64::from(place == 0)).collect();
        assert_eq!(interval_of_mean(&values, 0.05), [0.0, 0.3]);
        assert_eq!(interval_of_difference(&[0.0], &values, 0.05), [-0.3, 0.0]);
    }

    #[test]
    fn the_interval_covers_the_true_ratio_with_five_instances_and_three_seeds() {
        let mut stream = Stream::keyed(&[]);
        let mut cell = |mean| {
            [(); 5].map(|()| (0..3).map(|_| crate::exponential(&mut stream, mean) as f64).collect())
        };
        let ratios: Vec<_> =
            (0..400).map(|_| ratio_of_means(&cell(2e3), &cell(1e3), 0.05)).collect();
        let covered = ratios.iter().filter(|ratio| (ratio.low..ratio.high).contains(&2.0)).count();
        assert!((380..400).contains(&covered), "{covered}");
    }
}
