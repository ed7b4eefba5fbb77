//! Rank tests for paired samples.

use std::cmp::Ordering;
use std::f64::consts::SQRT_2;

use statrs::distribution::{Binomial, ChiSquared, ContinuousCDF, DiscreteCDF};

/// Up to these sizes the signed-rank test is exact, as SciPy's is.
const MOST_EXACT: usize = 50;
const MOST_EXACT_WITH_TIES: usize = 13;

pub(crate) fn normal_tail(z: f64) -> f64 {
    libm::erfc(z / SQRT_2) / 2.0
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

/// The value nearest to this share of the way up. There is at least one value, and they are reordered.
pub(crate) fn quantile(values: &mut [f64], share: f64) -> f64 {
    let place = (share * (values.len() - 1) as f64).round() as usize;
    *values.select_nth_unstable_by(place, f64::total_cmp).1
}

/// From 1 for the smallest; equal values share the mean of their ranks.
pub(crate) fn ranks_by<T>(values: &[T], compare: impl Fn(&T, &T) -> Ordering) -> Vec<f64> {
    let mut order: Vec<_> = (0..values.len()).collect();
    order.sort_by(|&a, &b| compare(&values[a], &values[b]));
    let (mut ranks, mut below) = (vec![0.0; values.len()], 0);
    for equal in order.chunk_by(|&a, &b| compare(&values[a], &values[b]).is_eq()) {
        equal
            .iter()
            .for_each(|&place| ranks[place] = below as f64 + (equal.len() + 1) as f64 / 2.0);
        below += equal.len();
    }
    ranks
}

pub(crate) struct SignedRank {
    /// Two-sided.
    pub(crate) p: f64,
    /// The rank-biserial correlation: −1 if every difference is negative, 1 if every one is positive.
    pub(crate) effect: f64,
}

/// Wilcoxon's test, with zeros dropped. Where it is not exact, it is the normal approximation,
/// corrected for ties and not for continuity.
pub(crate) fn signed_rank(differences: &[f64]) -> SignedRank {
    let differences: Vec<_> =
        differences.iter().copied().filter(|&difference| difference != 0.0).collect();
    let ranks = ranks_by(&differences, |a, b| a.abs().total_cmp(&b.abs()));
    let signed: f64 =
        ranks.iter().zip(&differences).map(|(rank, difference)| rank.copysign(*difference)).sum();
    let (total, squares) = ranks
        .iter()
        .fold((0.0, 0.0), |(total, squares), rank| (total + rank, squares + rank * rank));
    let has_ties = squares < (1..=ranks.len()).map(|rank| (rank as f64).powi(2)).sum();
    let tail = if ranks.len() <= if has_ties { MOST_EXACT_WITH_TIES } else { MOST_EXACT } {
        exact_tail(&ranks, (total - signed.abs()) / 2.0)
    } else {
        normal_tail(signed.abs() / f64::sqrt(squares))
    };
    SignedRank { p: (2.0 * tail).min(1.0), effect: signed / f64::max(total, 1.0) + 0.0 }
}

/// The chance that a random subset of the ranks sums to `most` or less.
fn exact_tail(ranks: &[f64], most: f64) -> f64 {
    let halves = |rank: f64| (2.0 * rank) as usize;
    // Without ties every rank is whole, and so is every sum.
    let unit = if ranks.iter().all(|&rank| halves(rank) % 2 == 0) { 2 } else { 1 };
    let subsets = &mut vec![0u64; halves(most) / unit + 1][..];
    subsets[0] = 1;
    for &rank in ranks {
        let (step, mut sum) = (halves(rank) / unit, subsets.len() - 1);
        while sum >= step {
            subsets[sum] += subsets[sum - step];
            sum -= 1;
        }
    }
    subsets.iter().sum::<u64>() as f64 / (1u64 << ranks.len()) as f64
}

/// The chance of `heads` or more when a fair coin is tossed `heads + tails` times.
pub(crate) fn sign_test(heads: usize, tails: usize) -> f64 {
    let tosses = Binomial::new(0.5, (heads + tails) as u64).expect("a half is a probability");
    tosses.cdf(tails as u64)
}

/// Holm's step-down adjustment.
pub(crate) fn holm(p: &[f64]) -> Vec<f64> {
    let mut order: Vec<_> = (0..p.len()).collect();
    order.sort_by(|&a, &b| p[a].total_cmp(&p[b]));
    let (mut adjusted, mut highest) = (vec![0.0; p.len()], 0.0);
    for (smaller, place) in order.into_iter().enumerate() {
        highest = (p[place] * (p.len() - smaller) as f64).clamp(highest, 1.0);
        adjusted[place] = highest;
    }
    adjusted
}

/// Each column's mean rank within the rows, and Friedman's p, corrected for ties.
/// `None` without a row or a second column.
pub(crate) fn friedman(rows: &[Vec<f64>]) -> Option<(Vec<f64>, f64)> {
    let columns = rows.first()?.len();
    let distribution = ChiSquared::new(columns as f64 - 1.0).ok()?;
    let middle = (columns + 1) as f64 / 2.0;
    let (mut sums, mut within) = (vec![0.0; columns], 0.0);
    for row in rows {
        for (sum, rank) in sums.iter_mut().zip(ranks_by(row, f64::total_cmp)) {
            *sum += rank - middle;
            within += (rank - middle).powi(2);
        }
    }
    let between: f64 = sums.iter().map(|sum| sum * sum).sum();
    let p =
        if between == 0.0 { 1.0 } else { distribution.sf((columns - 1) as f64 * between / within) };
    Some((sums.iter().map(|sum| middle + sum / rows.len() as f64).collect(), p))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_close(ours: f64, theirs: f64) {
        assert!((ours / theirs - 1.0).abs() < 1e-9, "{ours} against {theirs}");
    }

    /// `scripts/measure/scipy_reference.py` writes the file.
    #[test]
    fn the_tests_agree_with_scipy() {
        let reference: serde_json::Value =
            serde_json::from_str(include_str!("scipy_reference.json")).unwrap();
        let wilcoxon: Vec<(Vec<f64>, f64)> =
            serde_json::from_value(reference["wilcoxon"].clone()).unwrap();
        let tables: Vec<(Vec<Vec<f64>>, Vec<f64>, f64)> =
            serde_json::from_value(reference["friedman"].clone()).unwrap();
        assert!(wilcoxon.len() > 20 && tables.len() > 3);
        for (differences, p) in wilcoxon {
            assert_close(signed_rank(&differences).p, p);
        }
        for (rows, mean_ranks, p) in tables {
            let ours = friedman(&rows).unwrap();
            assert_close(ours.1, p);
            ours.0
                .into_iter()
                .zip(mean_ranks)
                .for_each(|(ours, theirs)| assert_close(ours, theirs));
        }
    }

    #[test]
    fn holm_steps_down_and_stays_in_order() {
        assert_eq!(
            holm(&[0.125, 0.015625, 0.1875, 0.75, 0.625]),
            [0.5, 0.078125, 0.5625, 1.0, 1.0]
        );
        assert_eq!(holm(&[0.25, 0.1875]), [0.375, 0.375]);
    }

    #[test]
    fn the_effect_is_the_balance_of_ranks_and_no_difference_is_no_evidence() {
        assert_eq!(signed_rank(&[-3.0, -2.0, 0.0, 1.0, -4.0]).effect, -0.8);
        let none = signed_rank(&[0.0; 30]);
        assert_eq!((none.p, none.effect), (1.0, 0.0));
    }

    #[test]
    fn the_tails_match_known_values() {
        assert!((normal_tail(1.959964) - 0.025).abs() < 1e-7);
        assert_close(sign_test(8, 2), 56.0 / 1024.0);
        assert_eq!(sign_test(0, 0), 1.0);
    }
}
