//! The candidates that are left at each depth of a search.
//!
//! Most are too expensive ever to be looked at. So a depth's list is drawn from the one above it only as far
//! as is asked for, and what is drawn serves all the branches below.

use std::ops::RangeInclusive;

use npp_core::{Kernels, with_best_instructions};

use super::FEW;
use super::items::{Items, Part};
use super::prices::Prices;
use crate::multi_way::subset::positions;
use crate::threads;
use crate::word::Word;

/// A price of an item has 16 bits, so that of a candidate fits above this many.
const PLACE_BITS: u32 = 40;

/// All lists of these are in ascending order of price.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub(super) struct Candidate {
    pub(super) items: Items,
    pub(super) price: i32,
    /// Its sum, on the [`Ruler`].
    mark: u32,
}

/// Puts the candidates' sums into 32 bits, however wide they are. A larger sum never has a lower mark.
pub(super) struct Ruler<W> {
    sums: RangeInclusive<W>,
    shift: u64,
}

impl<W: Word> Ruler<W> {
    pub(super) fn new(sums: RangeInclusive<W>) -> Self {
        Self { shift: sums.end().less(*sums.start()).bits().saturating_sub(32), sums }
    }

    #[inline(always)]
    pub(super) fn mark(&self, sum: W) -> u32 {
        sum.min(*self.sums.end()).less(*self.sums.start()).bits_from(self.shift) as u32
    }
}

/// Cheapest first, and otherwise in their order.
pub(super) fn by_price<W: Word>(
    subsets: &[Part<W>],
    prices: &Prices<W>,
    ruler: &Ruler<W>,
) -> Vec<Candidate> {
    // Price and place in one word sort several times faster than the candidates would.
    let key = |place, subset: &Part<W>| i64::from(prices.of(subset)) << PLACE_BITS | place as i64;
    let mut keys = vec![0; subsets.len()];
    threads::fill(&mut keys, subsets, FEW, key);
    sort(&mut keys, rayon::current_num_threads());
    let candidate = |_, key: &i64| {
        let Part { sum, items } = subsets[(key & ((1 << PLACE_BITS) - 1)) as usize];
        Candidate { items, price: (key >> PLACE_BITS) as i32, mark: ruler.mark(sum) }
    };
    let mut candidates = bytemuck::zeroed_vec(keys.len());
    threads::fill(&mut candidates, &keys, FEW, candidate);
    candidates
}

/// The standard library's sort is much faster than rayon's, so each thread gives it one range of the keys.
fn sort(keys: &mut [i64], threads: usize) {
    if threads < 2 || keys.len() < FEW {
        return keys.sort_unstable();
    }
    let (low, _, high) = keys.select_nth_unstable(keys.len() / 2);
    threads::join(|| sort(low, threads.div_ceil(2)), || sort(high, threads.div_ceil(2)));
}

/// What a depth asks of the candidates above it.
#[derive(Clone, Copy)]
pub(super) struct Filter {
    /// The first place to look at.
    pub(super) from: usize,
    pub(super) taken: Items,
    /// The marks of the lightest and the heaviest that may stay.
    pub(super) low: u32,
    pub(super) high: u32,
}

struct Level {
    /// Its `from` moves on as candidates are drawn.
    filter: Filter,
    /// All up to this price have been drawn.
    price: i32,
    /// The first `count` are in use.
    list: Vec<Candidate>,
    count: usize,
}

pub(super) struct Candidates<'a> {
    root: &'a [Candidate],
    /// For each depth from 1.
    levels: Vec<Level>,
}

impl<'a> Candidates<'a> {
    pub(super) fn new(root: &'a [Candidate]) -> Self {
        Self { root, levels: Vec::new() }
    }

    /// Starts the list of a depth from 1 afresh.
    pub(super) fn begin(&mut self, depth: usize, filter: Filter) {
        match self.levels.get_mut(depth - 1) {
            Some(level) => (level.filter, level.price, level.count) = (filter, i32::MIN, 0),
            None => self.levels.push(Level { filter, price: i32::MIN, list: Vec::new(), count: 0 }),
        }
    }

    /// Those drawn so far.
    pub(super) fn at(&self, depth: usize) -> &[Candidate] {
        depth
            .checked_sub(1)
            .map_or(self.root, |level| &self.levels[level].list[..self.levels[level].count])
    }

    /// Draws all up to `price` into a depth's list, and returns how many were looked at.
    pub(super) fn draw(&mut self, depth: usize, price: i32) -> usize {
        if depth == 0 || self.levels[depth - 1].price >= price {
            return 0;
        }
        let seen_above = self.draw(depth - 1, price);
        let (above, below) = self.levels.split_at_mut(depth - 1);
        let (source, level) =
            (above.last().map_or(self.root, |above| &above.list[..above.count]), &mut below[0]);
        let Filter { from, taken, low, high } = level.filter;
        let source = &source[from..];
        let source = &source[..source.partition_point(|candidate| candidate.price <= price)];
        if level.list.len() < level.count + source.len() {
            level.list.resize(level.count + source.len(), source[0]);
        }
        let (list, mut count) = (&mut level.list[..], level.count);
        // Every one is copied and only some are kept, so that there is no branch to mispredict.
        for candidate in source {
            list[count] = *candidate;
            count += usize::from(
                !candidate.items.meets(taken) & (low <= candidate.mark) & (candidate.mark <= high),
            );
        }
        (level.filter.from, level.price, level.count) = (from + source.len(), price, count);
        seen_above + source.len()
    }
}

/// The one of `items` that is in the fewest candidates, and how many those are. Of several it is the largest.
pub(super) fn rarest(candidates: &[Candidate], items: Items, kernels: Kernels) -> (Items, usize) {
    with_best_instructions(
        kernels,
        #[inline(always)]
        || {
            let mut least = u64::MAX;
            for word in (0..2).filter(|&word| items.0[word] != 0) {
                let counts = counts(candidates, word);
                let key = |bit: usize| {
                    u64::from(counts[bit % 8][bit / 8]) << 8 | (64 * word + bit) as u64
                };
                least = positions(items.0[word]).map(key).fold(least, u64::min);
            }
            (Items::only(least as usize % 128), (least >> 8) as usize)
        },
    )
}

/// How many candidates have each bit of one word, by the bit's place in its byte and then by the byte.
#[inline(always)]
fn counts(candidates: &[Candidate], word: usize) -> [[u32; 8]; 8] {
    const LOW_BITS: u64 = u64::MAX / 255;
    let mut counts = [[0; 8]; 8];
    // Each byte of a word counts for one item, so a chunk must not overflow a byte.
    for chunk in candidates.chunks(u8::MAX.into()) {
        let mut bytes = [0u64; 8];
        for subset in chunk {
            (0..8).for_each(|bit| bytes[bit] += subset.items.0[word] >> bit & LOW_BITS);
        }
        for (counts, bytes) in counts.iter_mut().zip(bytes) {
            counts
                .iter_mut()
                .zip(bytes.to_le_bytes())
                .for_each(|(count, byte)| *count += u32::from(byte));
        }
    }
    counts
}
