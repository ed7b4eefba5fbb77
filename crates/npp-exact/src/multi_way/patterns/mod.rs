//! For small weights: can every part be one of the patterns of items that a target allows? This is for the
//! goals under which a part can also be too light; [`packing`](super::packing) has the other.
//!
//! Column generation looks for prices that refute it. Failing that, its fractional solution is
//! rounded, a few bins at a time.
//!
//! **Claim.** Give each item any price, and let P be the highest total price of a set of items that could
//! be one part. If all the prices add up to more than k·P, there is no partition into k such parts.
//!
//! **Argument.** Each part holds a price of P at most, and the parts hold every item. This is true of
//! any prices, so the floats of the simplex method only have to suggest them. They are rounded to integers,
//! and P is computed from those exactly, by [`knapsack`]. Bins that rounding has fixed may lose a
//! partition, so prices refute only before any is fixed.
//!
//! What could be a part is an *exact bin*: a range of weights, and with equal counts a number of items. A makespan
//! or a smallest sum gives one range. A spread of d gives one from each possible lowest sum to d above it, and
//! is refuted when all of those are.
//!
//! No range need end above the highest possible lowest sum plus the largest item. While two parts differ by
//! more than that item, a move or a swap brings them closer, and keeps equal counts equal.
//!
//! **Source.** The relaxation of Gilmore and Gomory (1961), whose dual solution the prices are. The exact bins
//! are ours.

mod dive;

mod knapsack;

use std::ops::RangeInclusive;

use npp_core::{Objective, Run, Stop};

use self::dive::{Dive, Relaxed, Stock, worth};

use self::knapsack::{Bin, Kind, Knapsack, Pattern};

use super::problem::Problem;
use super::progress::{Decision, Progress};
use crate::two_way::groups::bundles;
use crate::word::Word;

const MOST_ITEMS: usize = 1 << 17;
/// Of the mean part's sum.
const MOST_BITS: u64 = 20;
/// With more, a relaxation takes minutes.
const MOST_KINDS: usize = 1000;
/// The time of a relaxation grows with about the cube of the kinds.
const MANY_KINDS: usize = 256;
/// Pricing fills a table of items times capacity, of up to this many cells.
const MOST_CELLS: usize = 1 << 22;

/// Keeps its place between rounds.
pub(super) struct Patterns {
    stock: Stock,
    dive: Option<Dive>,
    failed_dives: usize,

    /// No partition has all its sums in one of these.
    refuted: Vec<RangeInclusive<usize>>,
}

/// Whether the weights are small enough for a table with a cell for each sum.
pub(super) fn applies<W: Word>(problem: &Problem<W>) -> bool {
    problem.weights.len() <= MOST_ITEMS && problem.total.over(problem.parts).bits() <= MOST_BITS
}

/// A sum of a problem to which the method applies. Larger ones are as good as infinite.
fn small<W: Word>(sum: W) -> usize {
    if sum.bits() < 48 { sum.bits_from(0) as usize } else { 1 << 48 }
}

impl Patterns {
    /// `None` where the method does not apply.
    pub(super) fn new<W: Word>(problem: &Problem<W>) -> Option<Self> {
        let is_packing = problem.objective == Objective::Makespan && !problem.equal_count;
        (applies(problem) && !is_packing).then(|| {
            let (weights, counts) =
                problem.kinds().map(|(weight, count)| (small(weight), count)).unzip();
            let stock = Stock { weights, counts, pool: Vec::new(), knapsack: Knapsack::default() };
            Self { stock, dive: None, failed_dives: 0, refuted: Vec::new() }
        })
    }

    pub(super) fn advance<W: Word>(
        &mut self,
        progress: &mut Progress<W>,
        work: u64,
    ) -> Result<(), Stop> {
        let until = progress.after(work);
        while progress.is_before(until) && !self.stock.weights.is_empty() {
            let decide = |progress: &mut Progress<W>, target| self.fill(progress, target, until);
            if progress.settle(progress.bound(), decide)? == Decision::Open {
                break;
            }
        }
        Ok(())
    }

    /// Whether one relaxation takes seconds, in which local search would gain more.
    pub(super) fn is_slow(&self) -> bool {
        self.stock.weights.len() > MANY_KINDS
    }

    fn is_affordable(&self, bin: &Bin, memory: u64) -> bool {
        let Stock { weights, counts, .. } = &self.stock;
        let kinds = weights.len();
        let copies = weights.iter().zip(counts).map(|(&weight, &count)| bin.copies(weight, count));
        let rows: usize = copies.map(|copies| bundles(copies).count()).sum();
        let cells = bin.cells().saturating_mul(rows.max(1));
        kinds <= MOST_KINDS
            && cells <= MOST_CELLS
            && 8 * cells as u64 + 16 * (kinds as u64).pow(2) <= memory / 4
    }

    /// The ranges of sums that the target allows take turns.
    fn fill<W: Word>(
        &mut self,
        progress: &mut Progress<W>,
        target: W,
        until: u64,
    ) -> Result<Decision, Stop> {
        let problem = progress.problem;
        let sizes =
            problem.equal_count.then(|| problem.sizes(problem.weights.len(), problem.parts));
        while progress.is_before(until) {
            let mut open = ranges(progress, target);
            progress.run.spend(
                (problem.weights.len() + open.len() * (1 + self.refuted.len() / 8)) as u64,
            )?;
            open.retain(|sums| {
                let covers = |refuted: &RangeInclusive<usize>| {
                    refuted.contains(sums.start()) && refuted.contains(sums.end())
                };
                !sums.is_empty() && !self.refuted.iter().any(covers)
            });
            if open.is_empty() {
                return Ok(Decision::Refuted);
            }
            let bin = Bin {
                sums: open.swap_remove(self.failed_dives % open.len()),
                sizes: sizes.clone(),
            };
            let failed_dives = self.failed_dives;
            match self.dive(progress, bin, until)? {
                Decision::Refuted => {}
                Decision::Open if self.failed_dives > failed_dives => {}
                decision => return Ok(decision),
            }
        }
        Ok(Decision::Open)
    }

    /// Relaxes and rounds in turn, until the items are in bins or the relaxation is refuted.
    fn dive<W: Word>(
        &mut self,
        progress: &mut Progress<W>,
        bin: Bin,
        until: u64,
    ) -> Result<Decision, Stop> {
        let parts = progress.problem.parts;
        if !self.is_affordable(&bin, progress.run.limits().memory) {
            return Ok(Decision::Open);
        }

        let mut dive = match self.dive.take().filter(|dive| dive.bin == bin) {
            Some(dive) => dive,
            None => Dive::new(progress.run, &self.stock, bin.clone(), Vec::new(), parts)?,
        };
        loop {
            let fixed = dive.bins.len();
            match dive.relax(progress.run, &mut self.stock, until)? {
                None => {
                    self.dive = Some(dive);
                    return Ok(Decision::Open);
                }
                Some(Relaxed::Refuted(prices)) if fixed == 0 => {
                    return self
                        .remember(progress.run, &bin, &prices, parts)
                        .map(|()| Decision::Refuted);
                }
                Some(Relaxed::Fits) => {}
                Some(_) => break,
            }
            let bins = dive.round(progress.run, self.failed_dives > 0);
            dive = Dive::new(progress.run, &self.stock, bin.clone(), bins, parts)?;
            if dive.bins.len() == parts && !dive.has_items() {
                return progress.offer(self.parts(&dive.bins)).map(|()| Decision::Met);
            }
            if dive.bins.len() >= parts || dive.bins.len() == fixed {
                break;
            }
        }
        self.failed_dives += 1;
        Ok(Decision::Open)
    }

    /// Prices that refute one range of sums often refute a wider one, which saves relaxing each in turn.
    fn remember(
        &mut self,
        run: &mut Run,
        bin: &Bin,
        prices: &[Kind],
        parts: usize,
    ) -> Result<(), Stop> {
        let Bin { sums, sizes } = bin;
        let wider = Bin { sums: 0..=sums.end() + sums.end() / 4, sizes: sizes.clone() };
        let (filled, all) = (self.stock.knapsack.fill(run, prices, &wider)?, worth(prices));
        let falls_short = |&weight: &usize| filled.falls_short(weight, parts, all);
        let low = (0..*sums.start()).rev().take_while(falls_short).last().unwrap_or(*sums.start());
        let high = (sums.end() + 1..=wider.capacity())
            .take_while(falls_short)
            .last()
            .unwrap_or(*sums.end());
        self.refuted.push(low..=high);
        Ok(())
    }

    /// Each weight's bin.
    fn parts(&self, bins: &[Pattern]) -> Vec<u32> {
        let mut by_kind = vec![Vec::new(); self.stock.counts.len()];
        for (bin, pattern) in (0..).zip(bins) {
            pattern
                .iter()
                .for_each(|&(kind, copies)| by_kind[kind].extend(std::iter::repeat_n(bin, copies)));
        }
        by_kind.concat()
    }
}

/// If any partition meets the target, one does that has all its sums in one of these.
fn ranges<W: Word>(progress: &Progress<W>, target: W) -> Vec<RangeInclusive<usize>> {
    let (problem, extremes) = (progress.problem, progress.extremes);
    let (total, others, ceiling) =
        (small(problem.total), problem.parts - 1, small(extremes.lowest + problem.weights[0]));
    let narrowed = |low: usize, high: usize| {
        let high = high.min(ceiling).min(total.saturating_sub(others.saturating_mul(low)));
        low.max(total.saturating_sub(others.saturating_mul(high)))..=high
    };
    let window = progress.window(target);
    let (low, high) = (small(*window.start()), small(*window.end()));
    if problem.objective == Objective::Spread {
        let lowests = small(extremes.highest.less(target))..=small(extremes.lowest);
        let mut ranges: Vec<_> =
            lowests.map(|lowest| narrowed(lowest, lowest + small(target))).collect();
        ranges.dedup();
        ranges
    } else {
        vec![narrowed(low, high)]
    }
}
