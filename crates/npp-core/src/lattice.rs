//! The sums that the parts could have in one column, if the free items could be cut into equal pieces.
//!
//! A part's sum is its *load*, the weight that is pinned to it, plus a multiple of the *step*, the greatest common
//! divisor of the free weights. The sums add up to the total.
//!
//! **Claim.** In every partition, the lowest level is at most [`Lattice::lowest`] and the highest is at least
//! [`Lattice::highest`]. The spread is at least the width of [`Lattice::narrowest`].
//!
//! **Argument.** Every partition has such sums, so it is no better than the best of them.
//!
//! - *Highest.* It is at least the mean level and each load's. We fill each part up to that, and add the steps that
//!   are left where they end lowest. Also, the largest free item is in some part.
//! - *Lowest.* It is at most the mean level of the parts whose loads are not above it. We fill each part to at least
//!   that, and take the steps that are too many from where they leave most. Also, n free items reach only n of
//!   the n + 1 parts with the lowest loads.
//! - *Spread.* The levels span at least the window between two such bounds. A part that can have no level in that
//!   window is at most at its [cap](Lattice::caps), or at least a step above it. Take those parts in the order of their
//!   caps' levels. If one is the first to stay below, the lowest level is at most its own, and all before it are above.
//!
//! **Source.** Ours.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_bigint::BigUint;
use num_integer::Integer;

use crate::{Instance, Sides, sorting};

/// Levels are those of the column's own instance.
#[doc(hidden)]
#[derive(Debug)]
pub struct Lattice {
    seats: Vec<Seat>,
    step: BigUint,
    total: BigUint,
    /// The level of a sum of 1 in a part whose share is 1.
    common: BigUint,
    largest: BigUint,
    /// How many free items weigh anything.
    weighty: usize,
}

#[derive(Debug)]
struct Seat {
    load: BigUint,
    share: BigUint,
    /// What turns its sum into its level.
    factor: BigUint,
}

impl Lattice {
    /// Panics if there are several columns.
    pub fn of(column: &Instance) -> Self {
        let seat = |part: usize| Seat {
            load: BigUint::ZERO,
            share: column.shares().map_or(1u8.into(), |shares: &[BigUint]| shares[part].clone()),
            factor: column.share_factor(part),
        };
        let mut seats: Vec<_> = (0..column.goal().parts()).map(seat).collect();
        let (mut step, mut largest, mut weighty) = (BigUint::ZERO, BigUint::ZERO, 0);
        for item in 0..column.items() {
            let weight = column.number(item);
            if let Some(part) = column.pin(item) {
                seats[part].load += weight;
            } else if weight.bits() > 0 {
                step = if step.bits() == 1 { step } else { step.gcd(&weight) };
                (largest, weighty) = (largest.max(weight), weighty + 1);
            }
        }
        let (total, common) = (column.total().clone(), &seats[0].share * &seats[0].factor);
        Self { seats, step: step.max(1u8.into()), total, common, largest, weighty }
    }

    /// No partition has a better value.
    pub(crate) fn bound(&self, sides: Sides) -> BigUint {
        match sides {
            Sides::Highest => self.highest(),
            Sides::Lowest => self.lowest(),
            Sides::Both => {
                let [lowest, highest] = self.narrowest(self.lowest(), self.highest());
                highest - lowest
            }
        }
    }

    pub fn step(&self) -> &BigUint {
        &self.step
    }

    pub fn loads(&self) -> impl Iterator<Item = &BigUint> {
        self.seats.iter().map(|seat| &seat.load)
    }

    /// Each part's greatest sum whose level is at most this, or else its load.
    pub fn caps(&self, level: &BigUint) -> Vec<BigUint> {
        let cap = |seat: &Seat| self.above_load(seat, level / &seat.factor, BigUint::div_floor);
        self.seats.iter().map(cap).collect()
    }

    /// Each part's least sum whose level is at least this.
    pub fn floors(&self, level: &BigUint) -> Vec<BigUint> {
        let floor =
            |seat: &Seat| self.above_load(seat, level.div_ceil(&seat.factor), BigUint::div_ceil);
        self.seats.iter().map(floor).collect()
    }

    fn above_load(
        &self,
        seat: &Seat,
        sum: BigUint,
        divide: fn(&BigUint, &BigUint) -> BigUint,
    ) -> BigUint {
        let free = sum.max(seat.load.clone()) - &seat.load;
        divide(&free, &self.step) * &self.step + &seat.load
    }

    /// The lowest and the highest level of parts with these sums.
    pub fn extremes(&self, sums: &[BigUint]) -> [BigUint; 2] {
        let levels = || self.seats.iter().zip(sums).map(|(seat, sum)| sum * &seat.factor);
        [levels().min(), levels().max()].map(Option::unwrap_or_default)
    }

    fn load_levels(&self) -> impl Iterator<Item = BigUint> {
        self.seats.iter().map(|seat| &seat.load * &seat.factor)
    }

    fn total_share(&self) -> BigUint {
        self.seats.iter().map(|seat| &seat.share).sum()
    }

    pub fn highest(&self) -> BigUint {
        let mean = &self.total * &self.common / self.total_share();
        let mut sums = self.caps(&self.load_levels().fold(mean, Ord::max));
        let next = |part: usize, sum: &BigUint| {
            Reverse(((sum + &self.step) * &self.seats[part].factor, part))
        };
        let mut lowest: BinaryHeap<_> =
            sums.iter().enumerate().map(|(part, sum)| next(part, sum)).collect();
        let mut placed: BigUint = sums.iter().sum();
        while placed < self.total
            && let Some(Reverse((_, part))) = lowest.pop()
        {
            sums[part] += &self.step;
            placed += &self.step;
            lowest.push(next(part, &sums[part]));
        }
        let [_, highest] = self.extremes(&sums);
        let with_largest =
            self.seats.iter().map(|seat| (&seat.load + &self.largest) * &seat.factor);
        highest.max(with_largest.min().unwrap_or_default())
    }

    pub fn lowest(&self) -> BigUint {
        let mut by_load: Vec<_> = self.load_levels().zip(&self.seats).collect();
        sorting::sort_by(&mut by_load, |a, b| a.0.cmp(&b.0));
        let (mut rest, mut share) = (self.total.clone(), self.total_share());
        for (_, seat) in by_load[1..].iter().rev() {
            if &seat.load * &share > &rest * &seat.share {
                (rest, share) = (rest - &seat.load, share - &seat.share);
            }
        }
        let mut sums = self.floors(&(rest * &self.common).div_ceil(&share));
        let next = |part: usize, sum: &BigUint| {
            let seat = &self.seats[part];
            (*sum > seat.load).then(|| ((sum - &self.step) * &seat.factor, part))
        };
        let mut highest: BinaryHeap<_> =
            sums.iter().enumerate().filter_map(|(part, sum)| next(part, sum)).collect();
        let mut placed: BigUint = sums.iter().sum();
        while placed > self.total
            && let Some((_, part)) = highest.pop()
        {
            sums[part] -= &self.step;
            placed -= &self.step;
            highest.extend(next(part, &sums[part]));
        }
        let [lowest, _] = self.extremes(&sums);
        by_load
            .get(self.weighty)
            .map_or(lowest.clone(), |(unreached, _)| lowest.min(unreached.clone()))
    }

    /// A window of levels that is no wider than any partition's spread. `lowest` and `highest` are bounds on the
    /// extremes, and at least as strong as the lattice's own.
    pub fn narrowest(&self, lowest: BigUint, mut highest: BigUint) -> [BigUint; 2] {
        let around = |(seat, cap): (&Seat, BigUint)| {
            [&cap * &seat.factor, (cap + &self.step) * &seat.factor]
        };
        let levels = self.seats.iter().zip(self.caps(&highest)).map(around);
        let mut outside: Vec<_> = levels.filter(|[below, _]| *below < lowest).collect();
        outside.sort_unstable();
        let mut windows = Vec::new();
        for [below, above] in outside {
            windows.push([below, highest.clone()]);
            highest = highest.max(above);
        }
        windows.push([lowest, highest]);
        windows.into_iter().min_by_key(|[low, high]| high - low).expect("there is a window")
    }

    /// Sums with levels in the window that add up to the total, as far as it has any.
    pub fn sums_within(&self, [lowest, highest]: &[BigUint; 2]) -> Vec<BigUint> {
        let mut sums = self.floors(lowest);
        let placed: BigUint = sums.iter().sum();
        let mut left = self.total.clone().max(placed.clone()) - placed;
        for (sum, cap) in sums.iter_mut().zip(self.caps(highest)) {
            let more = (cap.max(sum.clone()) - &*sum).min(left.clone());
            left -= &more;
            *sum += more;
        }
        sums
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Goal, Objective, Stream};

    /// Where the free items are single steps, the lattice is the problem itself.
    #[test]
    fn the_bounds_hold_and_are_met_by_equal_free_items() {
        let mut stream = Stream::keyed(&[]);
        for case in 0..400 {
            let (parts, free) = (2 + stream.below(3), stream.below(6));
            let (step, are_equal) = (1 + stream.below(3), case % 2 == 0);
            let weight = |item| match item {
                0 | 1 => stream.below(8) as u64,
                _ => (step * if are_equal { 1 } else { stream.below(7) }) as u64,
            };
            let instance = Instance::new("", (0..free + 2).map(weight)).unwrap();
            let pins: Vec<_> =
                (0..free + 2).map(|item| (item < 2).then(|| stream.below(parts) as u32)).collect();
            let shares: Vec<_> = (0..parts).map(|_| (1 + stream.below(7)).into()).collect();
            for objective in [Objective::Spread, Objective::Makespan, Objective::MaxMin] {
                let goal = Goal::new(parts as u32, objective, false).unwrap();
                let instance = instance.with_goal(goal).with_shares(&shares).with_pins(&pins);
                let value = |code: usize| {
                    let part = |item: usize| {
                        pins[item]
                            .unwrap_or_else(|| (code / parts.pow(item as u32 - 2) % parts) as u32)
                    };
                    instance.value(&(0..free + 2).map(part).collect::<Vec<_>>()).unwrap()
                };
                let better = |a, b| if objective.prefers(&a, &b) { a } else { b };
                let best = (0..parts.pow(free as u32)).map(value).reduce(better).unwrap();
                let bound = instance.bound();
                assert!(!objective.prefers(&best, &bound), "{instance:?}");
                assert!(!are_equal || best == bound, "{instance:?}");
            }
        }
    }
}
