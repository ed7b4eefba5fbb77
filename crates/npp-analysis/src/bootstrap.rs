//! A bootstrap interval for the ratio of two algorithms' means.

use npp_core::Stream;

const RESAMPLES: usize = 10_000;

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
                *sum += seeds
                    .iter()
                    .map(|_| seeds[stream.below(seeds.len())])
                    .sum::<f64>();
            }
        }
        divide(sums[0], sums[1])
    };
    let mut ratios: Vec<_> = (0..RESAMPLES).map(resample).collect();
    ratios.sort_unstable_by(f64::total_cmp);
    let tail = (alpha / 2.0 * RESAMPLES as f64) as usize;
    Ratio {
        estimate: divide(a.iter().flatten().sum(), b.iter().flatten().sum()),
        low: ratios[tail],
        high: ratios[RESAMPLES - 1 - tail],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_covers_the_true_ratio_with_five_instances_and_three_seeds() {
        let mut stream = Stream::keyed(&[]);
        let mut cell = |mean| {
            [(); 5].map(|()| {
                (0..3)
                    .map(|_| crate::exponential(&mut stream, mean) as f64)
                    .collect()
            })
        };
        let ratios: Vec<_> = (0..400)
            .map(|_| ratio_of_means(&cell(2e3), &cell(1e3), 0.05))
            .collect();
        let covered = ratios
            .iter()
            .filter(|ratio| (ratio.low..ratio.high).contains(&2.0))
            .count();
        assert!((380..400).contains(&covered), "{covered}");
    }
}
