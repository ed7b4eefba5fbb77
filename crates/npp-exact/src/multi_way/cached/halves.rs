//! All the subsets of the items, as four short lists.
//!
//! The items are [dealt](super::deal) into two halves, and a half's subset is a row joined with a column. A subset of
//! the left half with the sum x has the key x + H, where H is the heaviest row and column of the right half
//! together. A subset of the right half with the sum y has the key H − y + high. The right key less the left is
//! then high − (x + y), so the two make a sum in a window exactly when the right key is above the left by
//! at most the window's width.

use std::hint::select_unpredictable;
use std::ops::Range;

use npp_core::{Run, Stop};

use super::deal::Deal;
use crate::multi_way::subset::{Subset, add_item, with_room};
use crate::threads;
use crate::word::Word;

/// So many binary searches go side by side, so that their cache misses overlap.
const SEARCHES: usize = 32;
/// Shorter lists are not worth another thread.
const SHORT: usize = 1 << 12;
/// For an estimate, a row stands for one part in this many of the rows between it and the nearer end. The keys
/// at either end come from the few rows there, so those all count.
const SAMPLE_RATIO: usize = 8;

pub(super) struct Half<W> {
    pub(super) rows: Vec<Subset<W>>,
    /// What each column adds to a key, ascending; and its items.
    pub(super) columns: Vec<W>,
    pub(super) column_items: Vec<u64>,
    /// What some rows add to a key, and how many rows each stands for.
    samples: Vec<(W, u64)>,
}

pub(in crate::multi_way) struct Halves<W> {
    pub(super) sides: [Half<W>; 2],
    /// H.
    pub(super) heaviest: W,
}

/// Positions in a half, and weights.
type Lacking<W> = Vec<(usize, W)>;

/// The four lists while they grow.
pub(super) struct Growing<W> {
    /// The rows and the columns of each half, with the items that each still lacks, last first.
    lists: Vec<(Vec<Subset<W>>, Lacking<W>)>,
    heaviest: W,
    room: usize,
}

impl<W: Word> Growing<W> {
    /// For the subsets that weigh at most `heaviest`. A list may have `room` entries, to which its shape is fitted.
    pub(super) fn new(weights: &[W], deal: &Deal, heaviest: W, room: usize) -> Self {
        let lists = (0..2).flat_map(|side| {
            let (weights, rows) = deal.half(side, weights, room);
            let items: Vec<_> = weights.into_iter().enumerate().collect();
            let (rows, columns) = items.split_at(rows);
            [rows, columns]
                .map(|items| (vec![Subset::EMPTY], items.iter().rev().copied().collect()))
        });
        Self { lists: lists.collect(), heaviest, room }
    }

    pub(super) fn is_done(&self) -> bool {
        self.lists.iter().all(|(_, lacking)| lacking.is_empty())
    }

    /// Adds one item to each list. Returns false, and adds none, if one would outgrow its room.
    pub(super) fn grow(&mut self, run: &mut Run) -> Result<bool, Stop> {
        let more = |(list, lacking): &(Vec<_>, Lacking<W>)| {
            lacking.last().map_or(0, |&(_, weight)| with_room(list, weight, self.heaviest))
        };
        let more: Vec<_> = self.lists.iter().map(more).collect();
        if self.lists.iter().zip(&more).any(|((list, _), more)| list.len() + more > self.room) {
            return Ok(false);
        }
        run.spend(more.iter().sum::<usize>() as u64)?;
        let is_long = more.iter().any(|&more| more > SHORT);
        let grow = |((list, lacking), more): (&mut (Vec<_>, Lacking<W>), usize)| {
            lacking.pop().into_iter().for_each(|item| add_item(list, item, more));
        };
        let lists = self.lists.iter_mut().zip(more);
        if is_long {
            threads::map(lists, grow).for_each(drop)
        } else {
            lists.for_each(grow)
        }
        Ok(true)
    }

    pub(super) fn finish(&mut self) -> Halves<W> {
        Halves::of([0, 1, 2, 3].map(|list| std::mem::take(&mut self.lists[list].0)))
    }
}

impl<W: Word> Halves<W> {
    pub(super) fn bytes(&self) -> u64 {
        let entries: usize =
            self.sides.iter().map(|half| half.rows.len() + half.columns.len()).sum();
        (entries * size_of::<Subset<W>>()) as u64
    }

    /// From the rows and the columns of the left half, and those of the right, all ascending. The bits of a row
    /// and a column are joined, whatever they stand for.
    pub(in crate::multi_way) fn of([a, b, mut c, mut d]: [Vec<Subset<W>>; 4]) -> Self {
        let heaviest = c[c.len() - 1].sum + d[d.len() - 1].sum;
        let half = |rows: Vec<_>, columns: Vec<Subset<W>>| {
            let (columns, column_items) =
                columns.iter().map(|subset| (subset.sum, subset.items)).unzip();
            Half { samples: samples(&rows), rows, columns, column_items }
        };
        let right = || {
            for list in [&mut c, &mut d] {
                list.reverse();
                let most = list[0].sum;
                list.iter_mut().for_each(|subset| subset.sum = most - subset.sum);
            }
            half(c, d)
        };
        Self { sides: threads::join(|| half(a, b), right).into(), heaviest }
    }
}

impl<W: Word> Half<W> {
    /// The rows that give some key in `keys` when `offset` is added, each with its own key, and the columns that do.
    pub(super) fn spans(&self, offset: W, keys: &Range<W>) -> Vec<(Subset<W>, Range<usize>)> {
        let heaviest = self.columns[self.columns.len() - 1];
        let first = self.rows.partition_point(|row| row.sum + offset + heaviest < keys.start);
        let last = self.rows.partition_point(|row| row.sum + offset < keys.end).max(first);
        let mut spans = Vec::new();
        for rows in self.rows[first..last].chunks(SEARCHES / 2) {
            let mut limits = [W::ZERO; SEARCHES];
            for (limits, row) in limits.chunks_mut(2).zip(rows) {
                limits
                    .copy_from_slice(&[keys.start, keys.end].map(|key| key.less(row.sum + offset)));
            }
            for (ends, row) in self.each_below(&limits).chunks(2).zip(rows) {
                let row = Subset { sum: row.sum + offset, items: row.items };
                spans.extend((ends[0] < ends[1]).then_some((row, ends[0]..ends[1])));
            }
        }
        spans
    }

    /// How many columns are below each limit.
    fn each_below(&self, limits: &[W; SEARCHES]) -> [usize; SEARCHES] {
        let (mut places, mut size) = ([0; SEARCHES], self.columns.len());
        while size > 1 {
            let half = size / 2;
            for (place, limit) in places.iter_mut().zip(limits) {
                *place = select_unpredictable(
                    self.columns[*place + half] < *limit,
                    *place + half,
                    *place,
                );
            }
            size -= half;
        }
        std::array::from_fn(|search| {
            places[search] + usize::from(self.columns[places[search]] < limits[search])
        })
    }

    fn below(&self, start: W, key: W) -> usize {
        let limit = key.less(start);
        self.columns.partition_point(|&column| column < limit)
    }

    /// About how many keys are below `key`, when `offset` is added to each.
    pub(super) fn estimate_below(&self, offset: W, key: W) -> u64 {
        self.samples.iter().map(|&(row, rows)| self.below(row + offset, key) as u64 * rows).sum()
    }
}

fn samples<W: Word>(rows: &[Subset<W>]) -> Vec<(W, u64)> {
    let (mut samples, mut start) = (Vec::new(), 0);
    while start < rows.len() {
        let count = (start.min(rows.len() - start) / SAMPLE_RATIO).max(1);
        samples.push((rows[start + count / 2].sum, count as u64));
        start += count;
    }
    samples
}
