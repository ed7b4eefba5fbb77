//! What is left to search of an instance, with one cost to minimise for every objective.
//!
//! **Claim.** Unless counts must be equal, some optimal partition has each item that reaches the mean sum
//! alone in its part. So such items can be set aside one by one, each with a part. Zeros can go anywhere.
//!
//! **Argument.** Let the item weigh w, and its companions x. The lightest other part weighs some l ≤ w, as w
//! reaches the mean. Moving the companions there gives the sums w and l + x. Both lie between l and w + x,
//! so the lowest sum does not fall and the highest does not rise.
//!
//! **Source.** Ours.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use npp_core::{BigUint, Instance, Sides, sorting};

use crate::word::Word;

/// The lowest and the highest sum of a partition, or bounds on them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extremes<W> {
    pub(super) lowest: W,
    pub(super) highest: W,
}

impl<W: Word> Extremes<W> {
    pub(super) fn of(sum: W) -> Self {
        Self { lowest: sum, highest: sum }
    }

    pub(super) fn with(self, other: Self) -> Self {
        Self { lowest: self.lowest.min(other.lowest), highest: self.highest.max(other.highest) }
    }
}

pub(super) struct Problem<W> {
    /// Largest first, in units of the common divisor.
    pub(super) weights: Vec<W>,
    pub(super) total: W,
    pub(super) parts: usize,
    pub(super) sides: Sides,
    pub(super) equal_count: bool,
    /// The position in the instance of each item that is alone, and then of each weight.
    positions: Vec<u32>,
    alone: usize,
    largest: W,
    items: usize,
    unit: BigUint,
}

impl<W: Word> Problem<W> {
    pub(super) fn new(instance: &Instance) -> Self {
        // Setting items aside, and every method after it, takes the parts to be interchangeable.
        instance.assert_plain();
        let (goal, unit) = (instance.goal(), instance.common_divisor().clone());
        let mut order = heaviest_first::<W>(instance);
        order.retain(|&(Reverse(weight), _)| goal.equal_count() || weight > W::ZERO);
        let (mut weights, positions): (Vec<_>, _) =
            order.into_iter().map(|(Reverse(weight), item)| (weight, item)).unzip();
        let (mut total, mut alone) = (W::from_big(&(instance.total() / &unit)), 0);
        let largest = weights.first().copied().unwrap_or(W::ZERO);
        while let Some(&weight) = weights.get(alone)
            && !goal.equal_count()
            && alone + 1 < goal.parts()
            && weight.times(goal.parts() - alone) >= total
        {
            total = total - weight;
            alone += 1;
        }
        weights.drain(..alone);
        Self {
            weights,
            total,
            parts: goal.parts() - alone,
            sides: goal.objective().sides(),
            equal_count: goal.equal_count(),
            positions,
            alone,
            largest,
            items: instance.items(),
            unit,
        }
    }

    /// Some of the weights, at ascending places, as a problem of their own. It has no assignment to give.
    pub(super) fn group(&self, places: &[u32], parts: usize) -> Self {
        let weights: Vec<_> = places.iter().map(|&place| self.weights[place as usize]).collect();
        Self {
            total: weights.iter().fold(W::ZERO, |total, &weight| total + weight),
            largest: weights.first().copied().unwrap_or(W::ZERO),
            weights,
            parts,
            positions: Vec::new(),
            alone: 0,
            items: 0,
            unit: self.unit.clone(),
            ..*self
        }
    }

    /// Each distinct weight, with how many have it.
    pub(super) fn kinds(&self) -> impl Iterator<Item = (W, usize)> {
        self.weights.chunk_by(|a, b| a == b).map(|same| (same[0], same.len()))
    }

    /// What holds before any part is made.
    pub(super) fn no_extremes(&self) -> Extremes<W> {
        Extremes { lowest: self.total, highest: self.largest }
    }

    pub(super) fn cost(&self, extremes: Extremes<W>) -> W {
        let Extremes { lowest, highest } = extremes.with(self.no_extremes());
        match self.sides {
            Sides::Both => highest.less(lowest),
            Sides::Lowest => self.total - lowest,
            Sides::Highest => highest,
        }
    }

    pub(super) fn extremes_of(&self, sums: &[W]) -> Extremes<W> {
        sums.iter().fold(self.no_extremes(), |extremes, &sum| extremes.with(Extremes::of(sum)))
    }

    pub(super) fn sums(&self, parts: &[u32]) -> Vec<W> {
        let mut sums = vec![W::ZERO; self.parts];
        for (&part, &weight) in parts.iter().zip(&self.weights) {
            sums[part as usize] = sums[part as usize] + weight;
        }
        sums
    }

    /// The objective that a cost stands for.
    pub(super) fn value(&self, cost: W) -> BigUint {
        let units = match self.sides {
            Sides::Lowest => self.total - cost,
            Sides::Both | Sides::Highest => cost,
        };
        units.to_big() * &self.unit
    }

    /// The sums that a further part can have within a cost of `target`, when `parts` parts, it
    /// included, share `rest`.
    ///
    /// A spread keeps every sum within `target` of the extremes. Then the other parts, each within
    /// those limits, must be able to take exactly what this one leaves.
    pub(super) fn window(
        &self,
        target: W,
        extremes: Extremes<W>,
        rest: W,
        parts: usize,
    ) -> RangeInclusive<W> {
        let (low, high) = match self.sides {
            Sides::Both => (extremes.highest.less(target), extremes.lowest + target),
            Sides::Lowest => (self.total.less(target), rest),
            Sides::Highest => (W::ZERO, target),
        };
        let high = high.min(rest);
        low.max(rest.less(high.times(parts - 1)))..=high.min(rest.less(low.times(parts - 1)))
    }

    /// The sizes that a further part can have, when `parts` parts share `items`.
    pub(super) fn sizes(&self, items: usize, parts: usize) -> RangeInclusive<usize> {
        if self.equal_count { items / parts..=items.div_ceil(parts) } else { 0..=items }
    }

    /// Each item's part, from each weight's.
    pub(super) fn assignment(&self, parts: &[u32]) -> Vec<u32> {
        let mut assignment = vec![0; self.items];
        let all = (0..self.alone as u32).chain(parts.iter().map(|part| part + self.alone as u32));
        self.positions.iter().zip(all).for_each(|(&item, part)| assignment[item as usize] = part);
        assignment
    }

    /// Each weight's part, from each item's. Those that shared a part with an item that is now
    /// alone, or that have no part left, go to the first.
    pub(super) fn restricted(&self, assignment: &[u32]) -> Vec<u32> {
        let (alone, rest) = self.positions.split_at(self.alone);
        let mut names = vec![None; self.parts + self.alone];
        alone.iter().for_each(|&item| names[assignment[item as usize] as usize] = Some(0));
        let mut unused = (0..self.parts as u32).chain(std::iter::repeat(0));
        let name = |&item: &u32| {
            *names[assignment[item as usize] as usize]
                .get_or_insert_with(|| unused.next().unwrap_or(0))
        };
        rest.iter().map(name).collect()
    }
}

/// Each weight in units of the common divisor, with its item. Equal ones go by position.
#[inline(never)]
pub(super) fn heaviest_first<W: Word>(instance: &Instance) -> Vec<(Reverse<W>, u32)> {
    let weight = |item| Reverse(W::from_big(&(instance.number(item) / instance.common_divisor())));
    let mut items: Vec<_> = (0..instance.items()).map(weight).zip(0..).collect();
    sorting::sort_unstable(&mut items);
    items
}
