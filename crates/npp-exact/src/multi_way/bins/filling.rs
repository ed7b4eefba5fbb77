//! Fills one bin after another with random items, and swaps them for others until the bin is nearly full.
//!
//! First-fit decreasing is left with items of one size, and then wastes up to one of them in each bin. A random sample
//! leaves all sizes to the end. Only the heaviest item goes first, as it would be the hardest to place later.

use std::collections::VecDeque;

use npp_core::{Run, Stop};

use super::packing::Best;
use crate::word::Word;

/// A bin looks at each item this many times at most.
const MOST_PASSES: usize = 2;

/// A weight, and its place among them all.
type Item<W> = (W, u32);

/// The items without a bin, in random order.
struct Pool<W> {
    queue: VecDeque<Item<W>>,
    /// All before this place have a bin, though some may still be in the queue.
    heaviest: u32,
}

impl<W> Pool<W> {
    fn next(&mut self) -> Option<Item<W>> {
        std::iter::from_fn(|| self.queue.pop_front()).find(|&(_, place)| place >= self.heaviest)
    }
}

/// The bin being filled, apart from its first item.
struct Open<W> {
    /// Lightest first.
    members: Vec<Item<W>>,
    sum: W,
    room: W,
}

impl<W: Word> Open<W> {
    fn add(&mut self, item: Item<W>) {
        self.members.insert(self.members.partition_point(|&member| member < item), item);
        self.sum = self.sum + item.0;
    }

    fn remove(&mut self, member: usize) -> Item<W> {
        self.sum = self.sum - self.members[member].0;
        self.members.remove(member)
    }

    /// Takes items for as long as that brings the sum closer to the room, so the last may overfill it.
    fn sample(&mut self, pool: &mut Pool<W>) {
        while let Some(item) = pool.next() {
            if (self.sum + item.0).distance(self.room) >= self.sum.distance(self.room) {
                pool.queue.push_back(item);
                break;
            }
            self.members.push(item);
            self.sum = self.sum + item.0;
        }
        self.members.sort_unstable();
    }

    /// Considers up to so many items, for as long as that `is_wanted`. Returns how many.
    fn swap(&mut self, pool: &mut Pool<W>, tries: usize, is_wanted: fn(&Self) -> bool) -> usize {
        let mut tried = 0;
        while tried < tries
            && is_wanted(self)
            && let Some(item) = pool.next()
        {
            pool.queue.extend(self.consider(item));
            tried += 1;
        }
        tried
    }

    /// Takes the item if that makes the bin fuller, or less overfull. Returns the one that is left out.
    fn consider(&mut self, item: Item<W>) -> Option<Item<W>> {
        let excess = (self.sum + item.0).less(self.room);
        if excess == W::ZERO {
            self.add(item);
            return None;
        }
        let lightest_enough = self.members.partition_point(|member| member.0 < excess);
        let member = lightest_enough.min(self.members.len().saturating_sub(1));
        let is_gain = |&(weight, _): &Item<W>| match self.sum > self.room {
            true => weight > item.0,
            false => weight >= excess && weight < item.0,
        };
        if !self.members.get(member).is_some_and(is_gain) {
            return Some(item);
        }
        let left_out = self.remove(member);
        self.add(item);
        Some(left_out)
    }
}

/// Offers a packing with so many `tries` for each bin, if that has fewer bins than the best.
#[inline(never)]
pub(super) fn refill<W: Word>(run: &mut Run, best: &mut Best<W>, tries: usize) -> Result<(), Stop> {
    let bins = fill(run, &best.weights, best.capacity, tries, best.bins - 1)?;
    bins.map_or(Ok(()), |bins| best.offer(best.of_items(&bins)))
}

/// Each weight's bin; `None` if that takes more than `most` bins. The weights descend.
#[inline(never)]
fn fill<W: Word>(
    run: &mut Run,
    weights: &[W],
    capacity: W,
    tries: usize,
    most: usize,
) -> Result<Option<Vec<u32>>, Stop> {
    const NO_BIN: u32 = u32::MAX;
    run.spend(weights.len() as u64)?;
    let mut items: Vec<_> = weights.iter().copied().zip(0..).collect();
    run.stream().shuffle(&mut items);
    let (mut pool, mut bins) =
        (Pool { queue: items.into(), heaviest: 0 }, vec![NO_BIN; weights.len()]);
    for bin in 0..most as u32 {
        let first = pool.heaviest as usize;
        (bins[first], pool.heaviest) = (bin, pool.heaviest + 1);
        let mut open = Open { members: Vec::new(), sum: W::ZERO, room: capacity - weights[first] };
        open.sample(&mut pool);
        let tries = tries.min(MOST_PASSES * pool.queue.len());
        let mut tried = open.swap(&mut pool, tries, |open| open.sum > open.room);
        while open.sum > open.room {
            pool.queue.push_back(open.remove(open.members.len() - 1));
        }
        tried += open.swap(&mut pool, tries, |open| open.sum < open.room);
        run.spend((1 + tried + open.members.len()) as u64)?;
        open.members.iter().for_each(|&(_, place)| bins[place as usize] = bin);
        match bins[first..].iter().position(|&bin| bin == NO_BIN) {
            Some(placed) => pool.heaviest = (first + placed) as u32,
            None => return Ok(Some(bins)),
        }
    }
    Ok(None)
}
