//! Finds subsets of few items whose sum is in a narrow window.
//!
//! Let an item of weight w cost λ − μw. Among subsets of one sum, the cheapest then have the fewest items, whatever
//! μ is. The items are dealt into four lists, each list keeps its cheapest subsets, and these are joined as in cached
//! weakening. μ is chosen so that the joined subsets have about the wanted sum.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::LN_2;
use std::ops::RangeInclusive;

use libm::{exp, exp2, log1p, sinh};
use npp_core::{Run, Stop, Stream, sorting};

use crate::multi_way::cached::{Halves, some_within};
use crate::multi_way::counting::bisect;
use crate::multi_way::subset::Subset;
use crate::word::Word;

/// Of every 16 items, the rows and the columns of each half get these many. Rows are searched for every slab,
/// so they are the shorter lists.
const SHARES: [usize; 4] = [3, 5, 3, 5];
const DEAL: usize = 16;
/// A list of the cheapest subsets has about one bit less than the entropy that gives its mean sum.
const SPARE_BITS: f64 = 4.0;
/// The integer cost that stands for a factor of e.
const UNIT: f64 = 1024.0;
/// The evaluations for a key of each half.
const WORK_A_KEY: f64 = 0.7;
/// The evaluations for an entry of a list, and for each item in fitting the costs.
const WORK_AN_ENTRY: u64 = 3;
const WORK_AN_ITEM: u64 = 64;
/// The lists draw on at most this many items for each bit. Of more, the cheapest would be nearly equal, and their sums
/// would crowd around a few values.
const ITEMS_A_BIT: f64 = 6.0;
/// More subsets than this would add little choice.
const ENOUGH: usize = 1 << 12;

/// The costs, and how many subsets to join.
#[derive(Clone, Copy)]
pub(super) struct Tilt<W> {
    /// Weights are measured as shares of this.
    sum: W,
    lambda: f64,
    mu: f64,
    /// log2 of the product of the four lists' lengths.
    bits: f64,
}

/// About the evaluations for joining 2^`bits` subsets.
pub(super) fn work(bits: f64) -> f64 {
    WORK_AN_ITEM as f64 * ITEMS_A_BIT * bits / 2.0
        + WORK_A_KEY * exp2(bits / 2.0)
        + SHARES.iter().map(|&share| WORK_AN_ENTRY as f64 * length(bits, share)).sum::<f64>()
}

/// An even sample of the items, for joining 2^`bits` subsets.
pub(super) fn sample(stream: &mut Stream, items: &[u32], bits: f64) -> Vec<u32> {
    let count = items.len().min((ITEMS_A_BIT * bits) as usize);
    let offset = stream.below(items.len());
    (0..count).map(|place| items[(place * items.len() + offset) / count]).collect()
}

/// About the bytes for joining 2^`bits` subsets.
pub(super) fn bytes<W>(bits: f64) -> f64 {
    SHARES.iter().map(|&share| length(bits, share)).sum::<f64>()
        * (4 * size_of::<Subset<W>>() + 32) as f64
}

fn length(bits: f64, share: usize) -> f64 {
    exp2(bits * share as f64 / DEAL as f64)
}

impl<W: Word> Tilt<W> {
    /// If each item is taken with the chance 1 / (1 + e^cost), the mean sum is `sum`, and the entropy is that of
    /// the lists, or as near as it can be. It is largest at λ = 0.
    pub(super) fn fit(run: &mut Run, weights: &[W], sum: W, bits: f64) -> Result<Self, Stop> {
        run.spend(WORK_AN_ITEM * weights.len() as u64)?;
        let shares: Vec<_> = weights.iter().map(|weight| weight.share_of(sum)).collect();
        let largest = shares.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let chance = |cost: f64| 1.0 / (1.0 + exp(cost));
        let lambda_for = |mu: f64| {
            let mean = |lambda: f64| {
                shares.iter().map(|share| share * chance(lambda - mu * share)).sum::<f64>()
            };
            let reach = mu.abs() * largest + 20.0;
            bisect([-reach, reach], |lambda| mean(lambda) <= 1.0)
        };
        let mu_at = |step: f64| sinh(step) / largest;
        let entropy = |lambda: f64, mu: f64| {
            let costs = shares.iter().map(|share| (lambda - mu * share).abs());
            costs.map(|cost| log1p(exp(-cost)) + cost * chance(cost)).sum::<f64>() / LN_2
        };
        let wanted = bits + SPARE_BITS;
        let mu = mu_at(bisect([-6.0, 6.0], |step| {
            let lambda = lambda_for(mu_at(step));
            lambda > 0.0 && entropy(lambda, mu_at(step)) <= wanted
        }));
        Ok(Self { sum, lambda: lambda_for(mu), mu, bits })
    }

    fn cost(&self, weight: W) -> i64 {
        ((self.lambda - self.mu * weight.share_of(self.sum)) * UNIT) as i64
    }

    /// The places of the weights in some subsets whose sum is in the window. The weights descend.
    pub(super) fn subsets(
        &self,
        run: &mut Run,
        weights: &[W],
        window: RangeInclusive<W>,
    ) -> Result<Vec<Vec<u32>>, Stop> {
        let mut deal: Vec<_> =
            (0..4).flat_map(|list| std::iter::repeat_n(list, SHARES[list])).collect();
        let mut hands = [(); 4].map(|()| Vec::new());
        for (first, neighbours) in (0..).step_by(DEAL).zip(weights.chunks(DEAL)) {
            run.stream().shuffle(&mut deal);
            for ((place, &weight), &list) in (first..).zip(neighbours).zip(&deal) {
                hands[list].push(Item { place, weight, cost: self.cost(weight) });
            }
        }
        let lists: Vec<_> = hands
            .into_iter()
            .zip(SHARES)
            .map(|(items, share)| List::new(items, length(self.bits, share) as usize))
            .collect();
        let entries: usize = lists.iter().map(|list| list.entries.len()).sum();
        run.spend(weights.len() as u64 + WORK_AN_ENTRY * entries as u64)?;
        // A half's word has the index of its row above that of its column.
        let halves = Halves::of(
            [0, 1, 2, 3].map(|list| lists[list].by_sum(if list % 2 == 0 { 32 } else { 0 })),
        );
        let found = some_within(run, &halves, window, ENOUGH, 4 * work(self.bits) as u64)?;
        run.spend((found.len() * weights.len() / 8) as u64)?;
        let places = |words: [u64; 2]| {
            let indices = words.into_iter().flat_map(|word| [(word >> 32) as u32, word as u32]);
            lists.iter().zip(indices).flat_map(|(list, index)| list.places(index)).collect()
        };
        Ok(found.into_iter().map(|part| places(part.halves)).collect())
    }
}

#[derive(Clone, Copy)]
struct Item<W> {
    place: u32,
    weight: W,
    cost: i64,
}

/// The cheapest subsets of some items. The very cheapest has those that cost less than nothing, and each
/// other one is an earlier one with one item put in or taken out.
struct List<W> {
    /// By the size of their cost.
    items: Vec<Item<W>>,
    entries: Vec<Entry<W>>,
}

#[derive(Clone, Copy)]
struct Entry<W> {
    sum: W,
    earlier: u32,
    changed: u32,
}

impl<W: Word> List<W> {
    fn new(mut items: Vec<Item<W>>, length: usize) -> Self {
        sorting::sort_by_key(&mut items, |item| item.cost.abs());
        let sum =
            items.iter().filter(|item| item.cost < 0).fold(W::ZERO, |sum, item| sum + item.weight);
        let mut entries = vec![Entry { sum, earlier: 0, changed: 0 }];
        let extra = |changed: u32| items.get(changed as usize).map(|item| item.cost.abs());
        // A subset is followed by two: with the next item changed as well, and with it changed instead of the last.
        let mut next = BinaryHeap::from_iter(extra(0).map(|cost| Reverse((cost, 0u32, 0u32))));
        while entries.len() < length
            && let Some(Reverse((cost, earlier, changed))) = next.pop()
        {
            let (item, before) = (items[changed as usize], entries[earlier as usize].sum);
            if let Some(more) = extra(changed + 1) {
                next.push(Reverse((cost + more, entries.len() as u32, changed + 1)));
                next.push(Reverse((cost - item.cost.abs() + more, earlier, changed + 1)));
            }
            let sum = if item.cost < 0 { before - item.weight } else { before + item.weight };
            entries.push(Entry { sum, earlier, changed });
        }
        Self { items, entries }
    }

    /// Each with its index, shifted.
    fn by_sum(&self, shift: u32) -> Vec<Subset<W>> {
        let mut subsets: Vec<_> = self
            .entries
            .iter()
            .zip(0..)
            .map(|(entry, index)| Subset { sum: entry.sum, items: index << shift })
            .collect();
        subsets.sort_unstable_by_key(|subset| (subset.sum, subset.items));
        subsets
    }

    fn places(&self, mut index: u32) -> impl Iterator<Item = u32> {
        let mut is_in: Vec<_> = self.items.iter().map(|item| item.cost < 0).collect();
        while index > 0 {
            let entry = self.entries[index as usize];
            is_in[entry.changed as usize] ^= true;
            index = entry.earlier;
        }
        self.items.iter().zip(is_in).filter_map(|(item, is_in)| is_in.then_some(item.place))
    }
}
