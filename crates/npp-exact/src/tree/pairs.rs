//! The absolute signed sums of two sorted lists, a window of values at a time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use bytemuck::Zeroable;
use npp_core::{Stop, Watch};

use crate::word::Word;

/// The clock is read after about this many steps.
const STEPS_PER_POLL: usize = 1 << 15;
const FEWEST_SAMPLES: usize = 32;

/// An absolute signed sum of some numbers, and where its signs come from.
#[derive(Clone, Copy, Debug, Zeroable)]
pub(super) struct Entry<W> {
    pub(super) key: W,
    pub(super) origin: u64,
}

/// A position in each list, and whether that entry is subtracted.
pub(super) type Pair = [(usize, bool); 2];

/// Why a sweep ended early.
pub(super) enum Halt {
    /// The visitor takes no more.
    Full,
    Stopped(Stop),
}

/// For x in the first list and y in the second: |x − y| and x + y. Neither list is empty.
#[derive(Clone, Copy)]
pub(super) struct Pairs<'a, W> {
    first: &'a [Entry<W>],
    second: &'a [Entry<W>],
}

impl<'a, W: Word> Pairs<'a, W> {
    pub(super) fn new(first: &'a [Entry<W>], second: &'a [Entry<W>]) -> Self {
        Self { first, second }
    }

    pub(super) fn rows(&self) -> Range<usize> {
        0..self.first.len()
    }

    pub(super) fn count(&self) -> u64 {
        2 * self.first.len() as u64 * self.second.len() as u64
    }

    /// Above every sum.
    pub(super) fn end(&self) -> W {
        self.first[self.first.len() - 1].key + self.second[self.second.len() - 1].key + W::ONE
    }

    /// Visits each sum in `window` whose x is one of `rows`, in no order of value.
    #[inline]
    pub(super) fn sweep(
        &self,
        rows: Range<usize>,
        window: &Range<W>,
        watch: Option<&Watch>,
        mut visit: impl FnMut(W, Pair) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let (low, high, second) = (window.start, window.end, self.second);
        let first = &self.first[rows.clone()];
        let mut steps = 0;
        let mut poll = |more: usize| {
            steps += more + 1;
            if steps > STEPS_PER_POLL {
                steps = 0;
                return watch.map_or(Ok(()), Watch::check).map_err(Halt::Stopped);
            }
            Ok(())
        };
        let least = first[0].key;

        let mut start = self.count_below(least + W::ONE, high);
        for (row, x) in rows.clone().zip(first) {
            let mut column = advance(second, &mut start, |y| y + high <= x.key);
            while let Some(y) = second.get(column).filter(|y| y.key + low <= x.key) {
                visit(x.key - y.key, [(row, false), (column, true)])?;
                column += 1;
            }
            poll(column - start)?;
        }

        let gap = low.max(W::ONE);
        let mut start = self.count_below(least + gap, W::ZERO);
        for (row, x) in rows.clone().zip(first) {
            let (from, to) = (x.key + gap, x.key + high);
            let mut column = advance(second, &mut start, |y| y < from);
            while let Some(y) = second.get(column).filter(|y| y.key < to) {
                visit(y.key - x.key, [(row, true), (column, false)])?;
                column += 1;
            }
            poll(column - start)?;
        }

        let mut end = self.count_below(high, least);
        for (row, x) in rows.zip(first) {
            while end > 0 && second[end - 1].key + x.key >= high {
                end -= 1;
            }
            if end == 0 {
                break;
            }
            let mut column = end;
            while column > 0 && second[column - 1].key + x.key >= low {
                column -= 1;
                visit(x.key + second[column].key, [(row, false), (column, false)])?;
            }
            poll(end - column)?;
        }
        Ok(())
    }

    /// How many y have y + `offset` < `limit`.
    fn count_below(&self, limit: W, offset: W) -> usize {
        self.second.partition_point(|y| y.key + offset < limit)
    }

    /// A pair with this sum, which a sweep has visited.
    #[inline(never)]
    pub(super) fn find(&self, sum: W) -> Pair {
        let mut found = None;
        let _ = self.sweep(self.rows(), &(sum..sum + W::ONE), None, |_, pair| {
            found = Some(pair);
            Err(Halt::Full)
        });
        found.expect("the sum came from these lists")
    }

    /// The end of a window from `start` with about `wanted` sums, and with one at least if any is
    /// left. It is found by taking about `probes` sums in order from a sample of the rows, which
    /// assumes nothing about how they are spread.
    #[inline(never)]
    pub(super) fn window_end(&self, start: W, wanted: u64, probes: u64) -> W {
        let stride =
            ((wanted / probes) as usize).clamp(1, self.first.len().div_ceil(FEWEST_SAMPLES));
        let mut heap = BinaryHeap::new();
        for x in self.first.iter().rev().step_by(stride).map(|x| x.key) {
            let starts = [
                (Ray::Below, self.count_below(x + W::ONE, start).wrapping_sub(1)),
                (Ray::Above, self.count_below(x + start.max(W::ONE), W::ZERO)),
                (Ray::Sum, self.count_below(start, x)),
            ];
            heap.extend(starts.into_iter().filter_map(|(ray, column)| self.probe(x, ray, column)));
        }
        let Some(&Reverse((least, ..))) = heap.peek() else {
            return self.end();
        };
        for _ in 0..wanted / stride as u64 {
            let Some(Reverse((_, x, ray, column))) = heap.pop() else {
                break;
            };
            let next = if ray == Ray::Below { column.wrapping_sub(1) } else { column + 1 };
            heap.extend(self.probe(x, ray, next));
        }
        heap.peek().map_or(self.end(), |Reverse((sum, ..))| (*sum).max(least + W::ONE))
    }

    fn probe(&self, x: W, ray: Ray, column: usize) -> Option<Reverse<(W, W, Ray, usize)>> {
        let y = self.second.get(column)?.key;
        let sum = if ray == Ray::Sum { x + y } else { x.distance(y) };
        Some(Reverse((sum, x, ray, column)))
    }
}

/// The three ascending runs of sums that one x has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Ray {
    Below,
    Above,
    Sum,
}

#[inline]
fn advance<W: Word>(list: &[Entry<W>], place: &mut usize, skip: impl Fn(W) -> bool) -> usize {
    while list.get(*place).is_some_and(|entry| skip(entry.key)) {
        *place += 1;
    }
    *place
}
