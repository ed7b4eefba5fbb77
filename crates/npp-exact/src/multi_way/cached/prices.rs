//! Prices for the items under which few candidates are cheap.
//!
//! Any prices give a correct search if the parts of a partition cost no more than their total, so these floats only steer. Most candidates use up the small items,
//! which the other parts need too. Giving each candidate a share, in proportion to a product of factors for its
//! items, and scaling those until each item's shares add up to one, finds how sought after each item is. This is
//! iterative proportional fitting, and a price is the logarithm of what the factor lost.
//!
//! Under makespan the parts also share a fixed slack below the target, and under max-min above it. Few partitions give one
//! part much of that, so slack has a price too: a factor of e for the mean part's.

use std::ops::RangeInclusive;

use npp_core::Sides;

use super::items::Part;
use crate::multi_way::problem::Problem;
use crate::word::Word;

/// The integer price that stands for a factor of e.
const UNIT: f64 = 256.0;
/// A few sweeps give most of the gain, and more cost as much as they save.
const SWEEPS: usize = 5;
/// Of the candidates with one number of items, about this many are fitted, and stand for the rest. The cheap
/// ones mostly have few items, and are few enough all to count.
const SAMPLES: usize = 1 << 10;

/// The evaluations for each candidate, with the sorting that follows.
pub(super) const WORK_A_CANDIDATE: u64 = 3;

pub(super) struct Prices<W> {
    items: Vec<i32>,
    /// Where one end of the window binds: that end, the slack to it that all the parts have together, and its price.
    end: W,
    slack: W,
    slack_price: i32,
}

impl<W: Word> Prices<W> {
    #[inline(never)]
    pub(super) fn fit(
        subsets: &[Part<W>],
        problem: &Problem<W>,
        window: &RangeInclusive<W>,
    ) -> Self {
        let end = if problem.sides == Sides::Lowest { *window.start() } else { *window.end() };
        let slack = end.times(problem.parts).distance(problem.total);
        let is_priced = problem.sides != Sides::Both && slack > W::ZERO;
        let slack_price = if is_priced { UNIT as i32 * problem.parts as i32 } else { 0 };
        let mut prices = Self { items: Vec::new(), end, slack, slack_price };
        prices.items = fit_items(subsets, problem.weights.len(), problem.parts, |subset| {
            f64::from(prices.of_slack(subset.sum)) / UNIT
        });
        prices
    }

    /// The slacks of a partition's parts add up to the whole. Each price is rounded down by more than floats can err, so
    /// theirs add up to no more than the whole's.
    #[inline]
    fn of_slack(&self, sum: W) -> i32 {
        match self.slack_price {
            0 => 0,
            all => (sum.distance(self.end).share_of(self.slack) * f64::from(all) - 0.01) as i32,
        }
    }

    #[inline]
    pub(super) fn of(&self, subset: &Part<W>) -> i32 {
        subset.items.members().map(|item| self.items[item]).sum::<i32>() + self.of_slack(subset.sum)
    }

    /// The parts of a partition cost at most this together.
    pub(super) fn total(&self) -> i32 {
        self.items.iter().sum::<i32>() + self.slack_price
    }
}

/// `handicap` is the logarithm of the factor by which a subset's share starts lower.
fn fit_items<W: Word>(
    subsets: &[Part<W>],
    items: usize,
    parts: usize,
    handicap: impl Fn(&Part<W>) -> f64,
) -> Vec<i32> {
    let size = |subset: &Part<W>| subset.items.len();
    let mut counts = vec![0usize; items + 1];
    subsets.iter().for_each(|subset| counts[size(subset)] += 1);
    let strides: Vec<_> = counts.iter().map(|count| count.div_ceil(SAMPLES)).collect();
    let (mut holders, mut shares, mut waits) =
        (vec![Vec::new(); items], Vec::new(), vec![0; items + 1]);
    for subset in subsets {
        let size = size(subset);
        if waits[size] == 0 {
            waits[size] = strides[size];
            subset.items.members().for_each(|item| holders[item].push(shares.len() as u32));
            // Each item starts with a factor of a half, so that the first prices go by the number of items.
            shares.push(
                libm::ldexp(strides[size] as f64, -(size as i32)) * libm::exp(-handicap(subset)),
            );
        }
        waits[size] -= 1;
    }
    let mut prices = vec![std::f64::consts::LN_2; items];
    for _ in 0..SWEEPS {
        let scale = parts as f64 / shares.iter().sum::<f64>();
        shares.iter_mut().for_each(|share| *share *= scale);
        for (price, holders) in
            prices.iter_mut().zip(&holders).filter(|(_, holders)| !holders.is_empty())
        {
            let held: f64 = holders.iter().map(|&place| shares[place as usize]).sum();
            let scale = 1.0 / held;
            holders.iter().for_each(|&place| shares[place as usize] *= scale);
            *price += libm::log(held);
        }
    }
    prices.iter().map(|price| i32::from((price * UNIT) as i16)).collect()
}
