//! All pairs of two lists of points that are within reach of each other in every coordinate.
//!
//! The longer list is cut in two across one coordinate. Each half can only match the points of the other list that are
//! within reach of its side of the cut, so no pair is lost. Short lists are compared point by point.

use std::sync::atomic::{AtomicU64, Ordering};

use npp_core::with_best_instructions;
use npp_exact::threads;

use crate::problem::Problem;
use crate::sets::members_of;

/// Lists with at most this many pairs are compared point by point.
const FEW_PAIRS: usize = 1 << 11;
/// Longer lists are shared among the threads.
const SHARED_LENGTH: usize = 1 << 13;
/// A cut is chosen from this many points.
const SAMPLE: usize = 15;
/// The work of judging a pair that matches. It also bounds the memory that such pairs take.
const WORK_PER_MATCH: u64 = 200;

/// Its last place holds the caller's number for it. The others are coordinates from 0 to below 2^30.
pub(super) type Point<const N: usize> = [i32; N];

/// Work that several threads draw on. Whether it runs out does not depend on their order.
pub(super) struct Allowance<'a> {
    problem: &'a Problem,
    spent: AtomicU64,
    limit: u64,
}

impl<'a> Allowance<'a> {
    pub(super) fn new(problem: &'a Problem, limit: u64) -> Self {
        Self { problem, spent: AtomicU64::new(0), limit }
    }

    /// `None` once it has run out, or the run is over.
    pub(super) fn spend(&self, work: u64) -> Option<()> {
        let spent = self.spent.fetch_add(work, Ordering::Relaxed) + work;
        (spent <= self.limit && self.problem.watch.check().is_ok()).then_some(())
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent.load(Ordering::Relaxed)
    }
}

pub(super) struct Matching<'a, const N: usize, J> {
    /// In the last place, more than any two numbers differ by.
    pub(super) reach: Point<N>,
    pub(super) columns: usize,
    pub(super) allowance: &'a Allowance<'a>,
    /// Is given the numbers of a pair that matches, and returns what is to be kept of it.
    pub(super) judge: J,
}

#[derive(Default)]
struct Tally {
    kept: Vec<u64>,
    unpaid: u64,
}

impl<const N: usize, J: Fn([i32; 2]) -> Option<u64> + Sync> Matching<'_, N, J> {
    /// `None` if the allowance runs out.
    pub(super) fn all(&self, lists: [&[Point<N>]; 2]) -> Option<Vec<u64>> {
        let mut tally = Tally::default();
        self.descend(lists, &mut tally)?;
        self.allowance.spend(tally.unpaid).map(|()| tally.kept)
    }

    fn descend(&self, lists: [&[Point<N>]; 2], tally: &mut Tally) -> Option<()> {
        let long = usize::from(lists[1].len() > lists[0].len());
        if lists[1 - long].is_empty() {
            return Some(());
        }
        let is_short = lists[0].len() * lists[1].len() <= FEW_PAIRS;
        let Some((column, cut)) = (!is_short).then(|| self.cut(lists[long])).flatten() else {
            return self.compare(lists, tally);
        };
        self.pay((lists[0].len() + lists[1].len()) as u64 * (4 + N as u64 / 2), tally)?;
        let half = |is_upper: bool| {
            [0, 1].map(|side| {
                // A long list takes a while to copy, and the search is over anyway.
                if lists[side].len() >= SHARED_LENGTH && self.allowance.spend(0).is_none() {
                    return Vec::new();
                }
                let reach = if side == long { 0 } else { self.reach[column] };
                let limit = if is_upper { cut - reach } else { cut + reach };
                self.filtered(lists[side], |point| (point[column] > limit) == is_upper)
            })
        };
        if lists[long].len() < SHARED_LENGTH {
            return [false, true].into_iter().try_for_each(|is_upper| {
                self.descend(half(is_upper).each_ref().map(Vec::as_slice), tally)
            });
        }
        let apart = |is_upper| self.all(half(is_upper).each_ref().map(Vec::as_slice));
        let (lower, upper) = threads::join(|| apart(false), || apart(true));
        tally.kept.extend(lower?.into_iter().chain(upper?));
        Some(())
    }

    /// The coordinate that is most spread out for its reach, and a value near its median with points on both
    /// sides. `None` if the sample is all within reach of itself, so that no cut would part much.
    fn cut(&self, list: &[Point<N>]) -> Option<(usize, i32)> {
        let sample: [_; SAMPLE] = std::array::from_fn(|place| &list[place * list.len() / SAMPLE]);
        let (mut lowest, mut highest) = (*sample[0], *sample[0]);
        for point in sample {
            lowest = std::array::from_fn(|column| lowest[column].min(point[column]));
            highest = std::array::from_fn(|column| highest[column].max(point[column]));
        }
        let span = |column: usize| {
            (highest[column] - lowest[column]) as f32 / (self.reach[column] as f32 + 0.5)
        };
        let column = (0..self.columns).max_by_key(|&column| span(column).to_bits())?;
        let median = *sample.map(|point| point[column]).select_nth_unstable(SAMPLE / 2).1;
        (span(column) > 1.0).then_some((column, median.min(highest[column] - 1)))
    }

    #[inline(always)]
    fn filtered(&self, list: &[Point<N>], stays: impl Fn(&Point<N>) -> bool) -> Vec<Point<N>> {
        with_best_instructions(
            self.allowance.problem.kernels,
            #[inline(always)]
            || {
                let mut kept = Vec::with_capacity(list.len());
                for block in list.chunks(64) {
                    let bits = block
                        .iter()
                        .enumerate()
                        .fold(0, |bits, (place, point)| bits | u64::from(stays(point)) << place);
                    kept.extend(members_of(&[bits]).map(|place| block[place]));
                }
                kept
            },
        )
    }

    fn compare(&self, [firsts, seconds]: [&[Point<N>]; 2], tally: &mut Tally) -> Option<()> {
        with_best_instructions(
            self.allowance.problem.kernels,
            #[inline(always)]
            || {
                for first in firsts {
                    let lowest: Point<N> =
                        std::array::from_fn(|place| first[place] - self.reach[place]);
                    let highest: Point<N> =
                        std::array::from_fn(|place| first[place] + self.reach[place]);
                    for second in seconds {
                        // A difference is negative where the second is out of reach.
                        let sign = |place: usize| {
                            (second[place] - lowest[place]) | (highest[place] - second[place])
                        };
                        if (0..N).fold(0, |signs, place| signs | sign(place)) >= 0 {
                            tally.unpaid += WORK_PER_MATCH;
                            tally.kept.extend((self.judge)([first[N - 1], second[N - 1]]));
                        }
                    }
                    self.pay(seconds.len() as u64 * (8 + N as u64) / 16 + 1, tally)?;
                }
                Some(())
            },
        )
    }

    #[inline(always)]
    fn pay(&self, work: u64, tally: &mut Tally) -> Option<()> {
        tally.unpaid += work;
        if tally.unpaid < 1 << 16 {
            Some(())
        } else {
            self.allowance.spend(std::mem::take(&mut tally.unpaid))
        }
    }
}
