//! Branch and bound that completes one part at a time, around the largest item left.
//!
//! **Claim.** If the search ends without meeting its target, no partition costs that little.
//!
//! **Argument.** The largest item left is in some part, and parts have no order, so that part can be made
//! next. The search tries every set of companions for it, with these exceptions.
//!
//! - Items of equal weight are not told apart, since exchanging them changes no sum.
//! - A sum outside [`Problem::window`](super::problem::Problem::window), or a size that equal counts forbid, is in no partition that
//!   meets the target. Nor is a state whose [bounds] already cost more.
//! - Under max-min without equal counts, a part takes no more items once it is heavy enough. Any more could
//!   go to a later part instead, and make that no worse.
//! - Under makespan, a part is skipped if an item that is left fits into it in place of one lighter item, of
//!   two that weigh no more, or of none. That exchange makes no other part heavier. It makes this part
//!   heavier, or as heavy with fewer items, so repeating it ends at a part that is not skipped. With equal
//!   counts only the exchange of one for one is used.
//! - Under makespan and max-min, the parts made so far all meet the target, so the outcome depends only
//!   on the items and the number of parts that are left. A state that has failed is not searched again.
//!
//! **Source.** Korf's bin completion (2002), with the dominance criterion of Martello and Toth (1990). The
//! rules for the other objectives and for equal counts are ours.

use std::collections::HashSet;
use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::RangeInclusive;

use npp_core::{Sides, Stop};

use super::bounds;
use super::problem::Extremes;
use super::progress::{Decision, Progress};
use crate::word::Word;

/// The search takes a stack frame for each item. Items times bytes a weight may be this much.
const MOST_STACK: usize = 60_000;
const FRAME_BYTES: usize = 32;
/// With the set's spare room and its growth.
const BYTES_A_STATE: u64 = 100;
/// Pairs of a part's items are tested for dominance up to this size. In larger parts the pairs are
/// many, and seldom cut anything that single items do not.
const MOST_PAIRED: usize = 8;

/// Failed states are remembered as one bit for each item, so only up to this many items.
const MOST_REMEMBERED: usize = u128::BITS as usize;
/// Looking at this many kinds of item counts as one evaluation.
const KINDS_AN_EVALUATION: usize = 8;

/// The search continues for as long as all that it has tried is refuted.
type Flow = ControlFlow<Result<Decision, Stop>>;

/// Judges `target` within the evaluations up to `until`, and raises the bound if it is refuted.
#[inline(never)]
pub(super) fn settle<W: Word>(
    progress: &mut Progress<W>,
    target: W,
    until: u64,
) -> Result<Decision, Stop> {
    progress.settle(target, |progress, target| decide(progress, target, until))
}

fn decide<W: Word>(progress: &mut Progress<W>, target: W, until: u64) -> Result<Decision, Stop> {
    let problem = progress.problem;
    if problem.weights.len() * (size_of::<W>() + FRAME_BYTES) > MOST_STACK {
        return Ok(Decision::Open);
    }
    let (weights, left): (Vec<_>, Vec<_>) = problem.kinds().unzip();
    let firsts = left.iter().scan(0, |next, count| Some(std::mem::replace(next, *next + count)));
    let mut search = Search {
        firsts: firsts.collect(),
        weights,
        left,
        target,
        until,
        parts: vec![0; problem.weights.len()],
        taken: Vec::new(),
        used: 0,
        failed: HashSet::new(),
        prefix: Vec::new(),
        progress,
    };
    search
        .next_part(problem.parts, problem.no_extremes())
        .break_value()
        .unwrap_or(Ok(Decision::Refuted))
}

struct Search<'a, 'b, W> {
    progress: &'a mut Progress<'b, W>,
    target: W,
    until: u64,
    /// For each kind of item: its weight, the position of its first, and how many have no part.
    weights: Vec<W>,
    firsts: Vec<usize>,
    left: Vec<usize>,
    /// Each item's part. Parts count down, and part 0 takes what is left.
    parts: Vec<u32>,
    /// The kinds of the items placed, in order.
    taken: Vec<usize>,
    /// The items placed, if states are remembered.
    used: u128,
    failed: HashSet<(u128, usize)>,
    prefix: Vec<W>,
}

/// The part being made.
struct Open<W> {
    parts: usize,
    extremes: Extremes<W>,
    window: RangeInclusive<W>,
    sizes: RangeInclusive<usize>,
    /// Where its items begin in `taken`.
    start: usize,
}

impl<W: Word> Search<'_, '_, W> {
    fn pay(&mut self, work: usize) -> Flow {
        match self.progress.run.spend(1 + work as u64) {
            Err(stop) => Break(Err(stop)),
            Ok(()) if self.progress.is_before(self.until) => Continue(()),
            Ok(()) => Break(Ok(Decision::Open)),
        }
    }

    fn next_part(&mut self, parts: usize, extremes: Extremes<W>) -> Flow {
        let problem = self.progress.problem;
        // What is left of a spread depends on the parts made so far.
        let is_remembered = match problem.sides {
            Sides::Highest | Sides::Lowest => self.parts.len() <= MOST_REMEMBERED,
            Sides::Both => false,
        };
        if is_remembered && self.failed.contains(&(self.used, parts)) {
            return Continue(());
        }
        let kinds = self.weights.iter().zip(&self.left);
        bounds::running_sums(
            kinds.flat_map(|(&weight, &left)| std::iter::repeat_n(weight, left)),
            &mut self.prefix,
        );
        let (items, rest) = (self.prefix.len() - 1, self.prefix[self.prefix.len() - 1]);
        self.pay(items)?;
        let extremes = extremes.with(bounds::extremes(&self.prefix, parts, problem.equal_count));
        if problem.cost(extremes) > self.target {
            return Continue(());
        }
        let Some(largest) = self.left.iter().position(|&left| left > 0).filter(|_| parts > 1)
        else {
            return Break(self.progress.offer(self.parts.clone()).map(|()| Decision::Met));
        };
        let open = Open {
            parts,
            extremes,
            window: problem.window(self.target, extremes, rest, parts),
            sizes: problem.sizes(items, parts),
            start: self.taken.len(),
        };
        self.add(&open, largest, W::ZERO, rest)?;
        if is_remembered
            && (self.failed.len() as u64) < self.progress.run.limits().memory / 2 / BYTES_A_STATE
        {
            self.failed.insert((self.used, parts));
        }
        Continue(())
    }

    /// Puts one of `kind` in the part. `available` is the weight left of it and of all smaller kinds.
    fn add(&mut self, open: &Open<W>, kind: usize, sum: W, available: W) -> Flow {
        self.left[kind] -= 1;
        let (item, weight) = (self.firsts[kind] + self.left[kind], self.weights[kind]);
        let bit = 1u128.unbounded_shl(item as u32);
        (self.parts[item], self.used) = (open.parts as u32 - 1, self.used | bit);
        self.taken.push(kind);
        self.complete(open, kind, sum + weight, available - weight)?;
        self.taken.pop();
        (self.parts[item], self.used) = (0, self.used & !bit);
        self.left[kind] += 1;
        Continue(())
    }

    fn complete(&mut self, open: &Open<W>, from: usize, sum: W, mut available: W) -> Flow {
        let (problem, size) = (self.progress.problem, self.taken.len() - open.start);
        self.pay((self.weights.len() - from) / KINDS_AN_EVALUATION)?;
        // Under max-min, what a part does not need can go to a later one.
        let is_covered =
            problem.sides == Sides::Lowest && !problem.equal_count && sum >= *open.window.start();
        if size < *open.sizes.end() && !is_covered {
            for kind in from..self.weights.len() {
                if sum + available < *open.window.start() {
                    break;
                }
                if self.left[kind] > 0 && sum + self.weights[kind] <= *open.window.end() {
                    self.add(open, kind, sum, available)?;
                }
                available = available - self.weights[kind].times(self.left[kind]);
            }
        }
        if open.window.contains(&sum) && open.sizes.contains(&size) && !self.is_dominated(open, sum)
        {
            self.next_part(open.parts - 1, open.extremes.with(Extremes::of(sum)))?;
        }
        Continue(())
    }

    /// Under makespan, a part is no better than one that has a heavier item for none, one or two of its own.
    fn is_dominated(&self, open: &Open<W>, sum: W) -> bool {
        let problem = self.progress.problem;
        if problem.sides != Sides::Highest {
            return false;
        }
        let (slack, members) = (self.target - sum, &self.taken[open.start + 1..]);
        let can_replace = |given: W, least: W| {
            let fitting =
                self.weights.partition_point(|&weight| weight > given + slack)..self.weights.len();
            fitting.take_while(|&kind| self.weights[kind] >= least).any(|kind| self.left[kind] > 0)
        };
        let weights = || members.iter().map(|&kind| self.weights[kind]);
        let pairs = || {
            weights().enumerate().flat_map(|(place, a)| weights().take(place).map(move |b| a + b))
        };
        weights().any(|weight| can_replace(weight, weight + W::ONE))
            || !problem.equal_count
                && (can_replace(W::ZERO, W::ZERO)
                    || members.len() <= MOST_PAIRED && pairs().any(|pair| can_replace(pair, pair)))
    }
}
