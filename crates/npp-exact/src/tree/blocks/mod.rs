//! A round whose tree has blocks of up to 128 numbers as its leaves.
//!
//! Overlapping halves give a block more small sums than a tree of disjoint halves does in the same time. They cannot
//! take many more numbers, as too few of their pairs would be disjoint. Such a round proves nothing.

mod flips;
mod join;
mod layout;
mod store;
mod table;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::time::Instant;

use npp_core::{BigUint, Numbers, Run, Stop, Watch, sorting};

use self::flips::{Flips, Sums};
pub(super) use self::layout::Layout;
use self::table::{Mask, Table};
use super::list::{Builder, Leaves, List};
use super::matching::closest_places;
use super::pairs::Entry;
use super::plan::Plan;
use super::{Effort, Found, Round, match_quarters};
use crate::threads;
use crate::two_way::groups::Groups;
use crate::word::{HEADROOM, Word};

/// The lists are cut short if they would otherwise take more than this share of the time that is left.
const MOST_OF_THE_TIME: f64 = 0.9;
/// The tree above the blocks is rehearsed unless there is this many times the time that was planned for it.
const SAFE_RATIO: f64 = 8.0;
/// A rehearsal has this share of each list.
const REHEARSED_SHARE: f64 = 1.0 / 16.0;
/// An entry of a whole list can take this many times as long as one of a rehearsal, which fits the cache better.
const TREE_CAUTION: f64 = 2.5;
/// A single block gives up to this many of its least sums to choose from.
const MOST_LAST_SUMS: usize = 1 << 20;

/// Numbers are crowded if a third of the gaps between neighbours are this many times narrower than the mean gap.
const CROWDED_RATIO: usize = 64;

/// Equal numbers, clusters and numbers of a smaller scale cancel among themselves. Such subsets would fill a block's lists,
/// and all overlap.
pub(crate) fn are_crowded(numbers: &Numbers) -> bool {
    let sorted = ascending(numbers);
    let (Some(least), Some(most)) = (sorted.first(), sorted.last()) else { return true };
    let narrow = (most - least) / (CROWDED_RATIO * sorted.len());
    3 * sorted.windows(2).filter(|pair| &pair[1] - &pair[0] <= narrow).count() >= sorted.len()
}

/// Whether three of the numbers seldom cancel, as two of the small ones outweigh the largest.
pub(crate) fn are_alike(numbers: &Numbers) -> bool {
    let sorted = ascending(numbers);
    sorted.last().is_some_and(|most| 2u8 * &sorted[sorted.len() / 4] > *most)
}

fn ascending(numbers: &Numbers) -> Vec<BigUint> {
    let mut sorted = numbers.to_vec();
    sorting::sort_by(&mut sorted, Ord::cmp);
    sorted
}

struct Block {
    /// Places in the shuffled numbers.
    items: Range<usize>,
    sums: Sums,
}

pub(super) fn round(
    run: &mut Run,
    numbers: &Numbers,
    layout: &Layout,
    effort: Effort,
    found: &mut Found,
) -> Result<Option<Round>, Stop> {
    let groups = Groups::apart(numbers, layout.items);
    let mut order = Vec::from_iter(0..groups.len());
    run.stream().shuffle(&mut order);
    let shuffled: Vec<_> = order.iter().map(|&group| groups.numbers().get(group)).collect();
    let mut clock = Clock {
        watch: run.watch(),
        started: Instant::now(),
        planned: layout.work + layout.first_match(),
        done: 0.0,
    };
    let blocks = build(run, &shuffled, layout, &mut clock)?;
    let mut found = |run: &mut Run, signs: Vec<bool>| {
        let mut minus = vec![false; order.len()];
        order.iter().zip(signs).for_each(|(&group, sign)| minus[group] = sign);
        found(run, groups.parent_signs(&minus))
    };
    clock.planned *= SAFE_RATIO;
    let top = Top { numbers: &shuffled, blocks: &blocks, layout, effort, clock };
    let left = top.clock.watch.time_left();
    let Some(left) = left.filter(|_| layout.blocks > 1 && top.clock.share_in_time() < 1.0) else {
        return top.search(run, 1.0, u64::MAX, &mut found);
    };
    // The tree gives nothing until its first window is matched, and its speed depends on the machine's memory far more
    // than that of the blocks does. A rehearsal measures it, and leaves a partition in case the time runs out even so.
    let started = Instant::now();
    if top.search(run, REHEARSED_SHARE, 1, &mut found)?.is_none() {
        return Ok(None);
    }
    let taken = started.elapsed();
    let needed = TREE_CAUTION * taken.as_secs_f64() / REHEARSED_SHARE;
    let share = MOST_OF_THE_TIME * left.saturating_sub(taken).as_secs_f64() / needed;
    top.search(run, share.clamp(REHEARSED_SHARE, 1.0), u64::MAX, &mut found)
}

/// The work that a round was planned to take, against the time that is left.
struct Clock {
    watch: Watch,
    started: Instant,
    planned: f64,
    done: f64,
}

impl Clock {
    /// The share of the rest of the plan that there is time for. An unfinished round would give nothing.
    fn share_in_time(&self) -> f64 {
        let needed = self.started.elapsed().as_secs_f64() / self.done * self.planned;
        let is_telling = self.done > self.planned / 16.0;
        let left = self.watch.time_left().filter(|_| is_telling);
        left.map_or(1.0, |left| (MOST_OF_THE_TIME * left.as_secs_f64() / needed).min(1.0))
    }
}

fn build(
    run: &mut Run,
    numbers: &[BigUint],
    layout: &Layout,
    clock: &mut Clock,
) -> Result<Vec<Block>, Stop> {
    let (shape, grain) = (&layout.shape, 1 + usize::from(layout.in_pairs));
    let mut memory = bytemuck::zeroed_vec(layout.room());
    // The first block is a short one, so it has room for a number that is left over.
    let start = |block: usize| {
        numbers.len() / grain * block / layout.blocks * grain + block.min(numbers.len() % grain)
    };
    let mut block = |items: Range<usize>| {
        let mut flips =
            Flips::new(&numbers[items.clone()], shape, &mut memory, run.limits().kernels);
        let mut length = 0;
        for (place, level) in shape.levels.iter().enumerate() {
            let share = if level.is_last_of_all { 1.0 } else { clock.share_in_time() };
            run.spend((share * level.work) as u64)?;
            length = (share * level.length as f64) as usize + 1;
            if place > 0 {
                flips.join(level, length, &clock.watch)?;
            }
            // A list is paid for in two halves: when it is written, and when it is joined.
            let below = place.checked_sub(1).map_or(0.0, |below| shape.levels[below].work);
            let own = if place + 1 == shape.levels.len() { level.work } else { level.work / 2.0 };
            clock.done += share * (below / 2.0 + own);
            clock.planned -= below / 2.0 + own;
        }
        Ok(Block {
            items,
            sums: flips.finish(if layout.blocks == 1 { MOST_LAST_SUMS } else { length }),
        })
    };
    (0..layout.blocks).map(|index| block(start(index)..start(index + 1))).collect()
}

/// The tree above the blocks.
struct Top<'a> {
    numbers: &'a [BigUint],
    blocks: &'a [Block],
    layout: &'a Layout,
    effort: Effort,
    clock: Clock,
}

impl Top<'_> {
    /// With this `share` of each list, it matches at most about `most_sums`.
    fn search(
        &self,
        run: &mut Run,
        share: f64,
        most_sums: u64,
        found: &mut Found,
    ) -> Result<Option<Round>, Stop> {
        let shortened = |&length: &u64| (length as f64 * share).ceil() as u64;
        let lengths = Vec::from_iter(self.layout.lengths.iter().map(shortened));
        let plan = Plan::of_blocks(self.blocks.len(), &lengths, run.limits().memory);
        let search = match plan.useful_bits_above_blocks() + HEADROOM {
            ..=128 => Self::search_in::<ruint::Uint<128, 2>>,
            _ => Self::search_in::<ruint::Uint<256, 4>>,
        };
        search(self, run, &plan, share, most_sums, found)
    }

    fn search_in<W: Word>(
        &self,
        run: &mut Run,
        plan: &Plan,
        share: f64,
        most_sums: u64,
        found: &mut Found,
    ) -> Result<Option<Round>, Stop> {
        // The bits that the blocks have cancelled are left out of the keys.
        let bits = self.blocks.iter().map(|block| block.sums.bits).max().unwrap_or(0)
            + u64::from(self.blocks.len().ilog2());
        let shift = (bits + HEADROOM + 1).saturating_sub(W::BITS);
        let table = |block: usize| self.table::<W>(&self.blocks[block], shift);
        let leaf = |block: usize| {
            let table = table(block);
            let entry =
                |place, signs: &Mask| Entry { key: table.sum(signs).0, origin: place as u64 };
            let signs = &self.blocks[block].sums.signs;
            let mut entries = bytemuck::zeroed_vec((signs.len() as f64 * share).ceil() as usize);
            threads::fill(&mut entries, signs, 1 << 12, entry);
            entries
        };
        let mut minus = vec![false; self.numbers.len()];
        let mut trace = |list: &List<W>, index: usize, negative: bool, minus: &mut [bool]| {
            list.leaves(index, negative, &mut |block, place, negative| {
                let Block { items, sums } = &self.blocks[block];
                let signs = &sums.signs[place];
                let (signs, negative) =
                    (u128::from_le_bytes(*signs), negative != table(block).sum(signs).1);
                (0..)
                    .zip(items.clone())
                    .for_each(|(bit, item)| minus[item] = (signs >> bit & 1 == 1) != negative);
            });
        };
        let builder = Builder::new(Leaves::Blocks(&leaf), plan, &self.clock.watch);
        let round = |formed: u64| Round {
            seconds_an_entry: self.clock.started.elapsed().as_secs_f64()
                / (self.clock.done + formed as f64),
            exhausted: None,
            has_blocks: true,
        };
        if self.blocks.len() >= 4 {
            let lists = builder.quarters()?;
            let round = round(lists.iter().map(|list| list.formed).sum());
            let sums = self.effort.sums(
                plan,
                self.clock.done as u64 + plan.entries(),
                self.clock.started,
                &self.clock.watch,
            );
            let matched = match_quarters(
                run,
                &lists,
                plan,
                sums.min(most_sums),
                minus.len(),
                &mut trace,
                found,
            )?;
            return Ok(matched.map(|_| round));
        }
        let lists = builder.siblings(0..self.blocks.len(), 0)?;
        let formed = lists.iter().map(|list| list.formed).sum();
        run.spend(formed)?;
        let closest =
            closest_places(lists.each_ref().map(|list| &list.entries[..]), |entry| entry.key);
        for (side, (list, index)) in
            lists.iter().zip(closest.expect("no list is empty")).enumerate()
        {
            trace(list, index, side == 1, &mut minus);
        }
        Ok(found(run, minus)?.continue_value().map(|()| round(formed)))
    }

    /// For the signed sums of a block, in units of 2^`shift`.
    fn table<W: Word>(&self, block: &Block, shift: u64) -> Table<W> {
        let wrap = BigUint::from(1u8) << W::BITS;
        let keys = || {
            self.numbers[block.items.clone()]
                .iter()
                .map(|number| W::from_big(&((number >> shift) % &wrap)))
        };
        let subtracted: Vec<_> = keys().map(|key| key.wrapping_add(key).wrapping_neg()).collect();
        Table::new(keys().fold(W::ZERO, W::wrapping_add), &subtracted)
    }
}
