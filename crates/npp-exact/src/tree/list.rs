//! Builds the sorted lists, and traces an entry back to its signs.

use std::ops::Range;

use npp_core::{Stop, Watch};

use super::pairs::{Entry, Halt, Pair, Pairs};
use super::plan::{Plan, SIGN_BITS};
use super::sort::sort_distinct;
use crate::threads;
use crate::word::Word;

/// Short lists are built side by side. Long ones are built one at a time, by all threads, so that
/// memory does not grow with the threads.
const SHORT: usize = 1 << 14;
/// Too few numbers to be worth another thread.
const TRIVIAL_ITEMS: usize = 11;
/// A long list is filled in lanes, which take blocks of rows in turn and so fill evenly.
const LANES: usize = 8;
const BLOCKS_A_LANE: usize = 64;

pub(super) struct List<W> {
    /// Ascending, and with no key twice.
    pub(super) entries: Vec<Entry<W>>,
    /// It has every sum of its numbers.
    pub(super) is_whole: bool,
    /// The sums formed here and below.
    pub(super) formed: u64,
    node: Node,
}

struct Node {
    items: Range<usize>,
    origins: Origins,
}

/// What the origins of a list's entries are.
enum Origins {
    /// A bit for each of its numbers.
    Signs,
    /// A place among the sums of its one block.
    Block,
    /// For each child, a place and a sign.
    Children(Box<[Spent; 2]>),
}

/// What is kept of a list once its parent is built.
struct Spent {
    node: Node,
    /// Empty for a block, whose origins its parent has taken over.
    origins: Vec<u64>,
}

impl<W: Word> List<W> {
    /// Tells `set` what each leaf adds to an entry, or to its negative: the leaf, the place of a block's sum,
    /// and whether it is subtracted.
    pub(super) fn leaves(
        &self,
        index: usize,
        negative: bool,
        set: &mut dyn FnMut(usize, usize, bool),
    ) {
        self.node.leaves(self.entries[index].origin, negative, set);
    }

    fn is_block(&self) -> bool {
        matches!(self.node.origins, Origins::Block)
    }

    fn spent(self) -> Spent {
        let kept = if self.is_block() { &[] } else { &self.entries[..] };
        Spent { origins: kept.iter().map(|entry| entry.origin).collect(), node: self.node }
    }
}

impl Node {
    fn leaves(&self, origin: u64, negative: bool, set: &mut dyn FnMut(usize, usize, bool)) {
        match &self.origins {
            Origins::Signs => (0..)
                .zip(self.items.clone())
                .for_each(|(bit, item)| set(item, 0, (origin >> bit & 1 == 1) != negative)),
            Origins::Block => set(self.items.start, origin as usize, negative),
            Origins::Children(children) => {
                for (child, half) in children.iter().zip([origin as u32, (origin >> 32) as u32]) {
                    let place = half as usize / 2;
                    let origin = child.origins.get(place).copied().unwrap_or(place as u64);
                    child.node.leaves(origin, (half % 2 == 1) != negative, set);
                }
            }
        }
    }
}

/// What the tree is built on.
pub(super) enum Leaves<'a, W> {
    Numbers(&'a [W]),
    /// Gives the sums of a block, in any order.
    Blocks(&'a (dyn Fn(usize) -> Vec<Entry<W>> + Sync)),
}

pub(super) struct Builder<'a, W> {
    leaves: Leaves<'a, W>,
    plan: &'a Plan,
    watch: &'a Watch,
}

impl<'a, W: Word> Builder<'a, W> {
    pub(super) fn new(leaves: Leaves<'a, W>, plan: &'a Plan, watch: &'a Watch) -> Self {
        Self { leaves, plan, watch }
    }

    pub(super) fn quarters(&self) -> Result<[List<W>; 4], Stop> {
        let [first, second] = self.plan.halves(0..self.plan.leaves());
        let ([a, b], [c, d]) = (self.siblings(first, 0)?, self.siblings(second, 0)?);
        Ok([a, b, c, d])
    }

    pub(super) fn siblings(&self, items: Range<usize>, level: usize) -> Result<[List<W>; 2], Stop> {
        let [first, second] = self.plan.halves(items);
        let is_trivial = first.len() <= TRIVIAL_ITEMS && matches!(self.leaves, Leaves::Numbers(_));
        if !is_trivial && self.plan.length(level) <= SHORT {
            let (first, second) =
                threads::join(|| self.list(first, level), || self.list(second, level));
            return Ok([first?, second?]);
        }
        Ok([self.list(first, level)?, self.list(second, level)?])
    }

    fn list(&self, items: Range<usize>, level: usize) -> Result<List<W>, Stop> {
        if items.len() <= 1 {
            return self.leaf(items);
        }
        let children = self.siblings(items.clone(), level + 1)?;
        let [first, second] = &children;
        let (pairs, length) =
            (Pairs::new(&first.entries, &second.entries), self.plan.length(level));
        let has_signs = items.len() <= SIGN_BITS && matches!(self.leaves, Leaves::Numbers(_));
        let mut entries = if has_signs {
            let signs = |list: &List<W>, (index, minus): (usize, bool)| {
                list.entries[index].origin ^ (u64::from(minus) * ((1 << list.node.items.len()) - 1))
            };
            self.smallest(pairs, length, |[x, y]| {
                signs(first, x) | signs(second, y) << first.node.items.len()
            })?
        } else {
            let half = |list: &List<W>, (index, minus): (usize, bool)| {
                2 * if list.is_block() { list.entries[index].origin } else { index as u64 }
                    + u64::from(minus)
            };
            self.smallest(pairs, length, |[x, y]| half(first, x) | half(second, y) << 32)?
        };
        let is_whole = first.is_whole && second.is_whole && entries.len() as u64 == pairs.count();
        let formed = first.formed + second.formed + entries.len() as u64;
        let origins = match (has_signs, children) {
            (true, _) => Origins::Signs,
            (false, children) => Origins::Children(Box::new(children.map(List::spent))),
        };
        sort_distinct(&mut entries, self.watch)?;
        Ok(List { entries, is_whole, formed, node: Node { items, origins } })
    }

    /// One leaf, or none.
    #[inline(never)]
    fn leaf(&self, items: Range<usize>) -> Result<List<W>, Stop> {
        let only = |key| (vec![Entry { key, origin: 0 }], Origins::Signs);
        let (mut entries, origins) = match self.leaves {
            _ if items.is_empty() => only(W::ZERO),
            Leaves::Numbers(keys) => only(keys[items.start]),
            Leaves::Blocks(sums) => (sums(items.start), Origins::Block),
        };
        let (formed, is_whole) = (entries.len() as u64, matches!(origins, Origins::Signs));
        sort_distinct(&mut entries, self.watch)?;
        Ok(List { entries, is_whole, formed, node: Node { items, origins } })
    }

    /// All the sums if there are at most `length`; otherwise nearly that many of the smallest.
    #[inline(never)]
    fn smallest(
        &self,
        pairs: Pairs<W>,
        length: usize,
        origin: impl Fn(Pair) -> u64 + Sync,
    ) -> Result<Vec<Entry<W>>, Stop> {
        let (length, end) = if pairs.count() <= length as u64 {
            (pairs.count() as usize, pairs.end())
        } else {
            let probes = (length as u64 / 16).clamp(1, 1 << 13);
            (length, pairs.window_end(W::ZERO, length as u64, probes))
        };
        let rows = pairs.rows().len();
        // Equal lanes of equal blocks, or a list with every sum would overflow one of them.
        let is_even = rows.is_multiple_of(LANES) || (length as u64) < pairs.count();
        let lanes = if length > SHORT && rows >= LANES && is_even { LANES } else { 1 };
        let blocks = if lanes == 1 { 1 } else { LANES * BLOCKS_A_LANE.min(rows / LANES) };
        let fill = |(lane, room): (usize, &mut [Entry<W>])| {
            let mut filled = 0;
            let swept = (lane..blocks).step_by(lanes).try_for_each(|block| {
                self.watch.check().map_err(Halt::Stopped)?;
                let rows = block_rows(block, blocks, rows, lanes);
                pairs.sweep(rows, &(W::ZERO..end), Some(self.watch), |key, pair| {
                    *room.get_mut(filled).ok_or(Halt::Full)? = Entry { key, origin: origin(pair) };
                    filled += 1;
                    Ok(())
                })
            });
            match swept {
                Err(Halt::Stopped(stop)) => Err(stop),
                _ => Ok(filled),
            }
        };
        let room = length / lanes;
        let mut entries = bytemuck::zeroed_vec(room * lanes);
        let filled: Vec<_> =
            threads::map(entries.chunks_mut(room).enumerate(), fill).collect::<Result<_, _>>()?;
        close_gaps(&mut entries, room, &filled);
        Ok(entries)
    }
}

/// The blocks of one turn of the lanes are equally long; the very last takes the rows left over.
#[inline(never)]
fn block_rows(block: usize, blocks: usize, rows: usize, lanes: usize) -> Range<usize> {
    let turn_start = |turn: usize| turn * (rows / lanes) / (blocks / lanes);
    let (turn, lane) = (block / lanes, block % lanes);
    let size = turn_start(turn + 1) - turn_start(turn);
    let start = turn_start(turn) * lanes + lane * size;
    start..if block + 1 == blocks { rows } else { start + size }
}

/// Moves the last entries into the unfilled ends of the lanes.
fn close_gaps<T: Copy>(entries: &mut Vec<T>, room: usize, filled: &[usize]) {
    let total: usize = filled.iter().sum();
    let lanes =
        || filled.iter().enumerate().map(|(lane, filled)| (lane * room, lane * room + filled));
    let gaps = lanes().flat_map(|(start, end)| end..(start + room).min(total));
    let strays = lanes().flat_map(|(start, end)| start.max(total)..end);
    gaps.zip(strays).for_each(|(gap, stray)| entries[gap] = entries[stray]);
    entries.truncate(total);
}
