//! Bin packing: the fewest parts whose sums are at most a cap, and then their least makespan.
//!
//! First-fit decreasing and the counting [`bound`] settle many instances. Otherwise these take turns, in
//! rounds that double. [`filling`] suits many items to a bin. [`balancing`] asks the methods for a given number of
//! parts, which suits few large numbers. [`Counts`] works with patterns, which suits the rest, and
//! [`rounding`] brings large numbers within its reach.

mod balancing;
mod bound;
mod filling;
mod packing;
mod rounding;
#[cfg(test)]
mod tests;

use npp_core::{BigUint, Goal, Instance, Limits, Objective, Outcome, Run, Stop};

use self::balancing::Balancing;
use self::packing::Best;
pub use self::packing::{Packing, drop_empty_parts};
use self::rounding::{Direction, Rounding};
use super::patterns::capped::{Counts, Verdict};
use super::{FIRST_WORK, MOST_WORK};
use crate::word::{HEADROOM, Word, with_word};
use crate::{multi_way, two_way};

/// In the first round, filling tries this many swaps for each item. Its work is the measure of a round.
const TRIES_AN_ITEM: usize = 4;
const BALANCING_SHARE: u64 = 4;
/// Patterns get this many shares of a round, as they settle most of what filling leaves.
const DENSE_SHARE: u64 = 32;
/// A table without a cell for each sum may run out of room before it proves anything.
const SPARSE_SHARE: u64 = 4;
/// Up and down. A packing takes many relaxations, and a bound only one.
const ROUNDED_SHARES: [u64; 2] = [6, 2];

/// Evaluates `$body` with `$word` as a [`Word`] that holds the total times any number of bins.
macro_rules! with_bins {
    ($instance:expr, $word:ident => $body:expr) => {
        with_word!(@ ($instance.total() / $instance.common_divisor() * $instance.items()).bits() + HEADROOM, $word => $body;
            0..=64 => u64,
            65..=128 => ruint::Uint<128, 2>,
            129..=512 => ruint::Uint<512, 8>,
            _ => $crate::wide::Wide
        )
    };
}

/// First-fit decreasing, for one evaluation. No item may be above the cap.
#[doc(hidden)]
pub fn first_fit_decreasing(instance: &Instance, cap: &BigUint) -> Packing {
    with_bins!(instance, W => {
        let best = Best::<W>::new(instance, cap, &Limits::default());
        let stop = best.stop_if_done().err().unwrap_or(Stop::Finished);
        best.finish(1, stop)
    })
}

/// The fewest parts that it finds within the limits, whose gap is a share of the bound. No item may be above the cap.
#[doc(hidden)]
pub fn fewest_parts(instance: &Instance, cap: &BigUint, seed: u64, limits: &Limits) -> Packing {
    let whole = instance.with_goal(Goal::new(1, Objective::Makespan, false).expect("one part"));
    let mut accounts = limits.clone();
    (accounts.gap, accounts.gap_in_units, accounts.standing) = (None, None, None);
    let mut packing = None;
    let search = |run: &mut Run| {
        // A run heeds its clock only once it has a partition.
        run.report(vec![0; instance.items()]).ok();
        packing = Some(with_bins!(instance, W => {
            let mut best = Best::<W>::new(instance, cap, limits);
            let paid = run.spend(1);
            let ended = best.stop_if_done().and(paid).and_then(|()| take_turns(run, &mut best));
            best.finish(run.evaluations(), ended.err().unwrap_or(Stop::Finished))
        }));
        Ok(())
    };
    Run::conduct(&whole, "auto", seed, &accounts, search).ok().and(packing).expect("it has begun")
}

fn take_turns<W: Word>(run: &mut Run, best: &mut Best<W>) -> Result<(), Stop> {
    if best.bound > Goal::MAX_PARTS as usize {
        return Ok(());
    }
    let mut counts = Counts::new(&best.weights, best.capacity, run.limits().memory);
    let (mut balancing, mut roundings) =
        (Balancing::new(), [Direction::Up, Direction::Down].map(Rounding::new));
    let [mut balanced, mut counted, mut rounded] = [Account::default(); 3];
    let (mut tries, mut least_work) = (TRIES_AN_ITEM * best.weights.len() / best.bins, FIRST_WORK);
    loop {
        let before = run.evaluations();
        filling::refill(run, best, tries)?;
        let work = least_work.max(run.evaluations() - before);
        balanced
            .give(run, BALANCING_SHARE * work, |run, until| balancing.advance(run, best, until))?;
        if let Some(counts) = &mut counts {
            let share = if counts.is_dense() { DENSE_SHARE } else { SPARSE_SHARE };
            counted.give(run, share * work, |run, until| pass_on(run, counts, best, until))?;
        }
        if !counts.as_ref().is_some_and(Counts::is_quick) {
            for (rounding, share) in roundings.iter_mut().zip(ROUNDED_SHARES) {
                rounded.give(run, share * work, |run, until| rounding.advance(run, best, until))?;
            }
        }
        (tries, least_work) = (tries.saturating_mul(2), (2 * least_work).min(MOST_WORK));
    }
}

fn pass_on<W: Word>(
    run: &mut Run,
    counts: &mut Counts,
    best: &mut Best<W>,
    until: u64,
) -> Result<(), Stop> {
    while let Some(verdict) = counts.advance(run, best.bound..best.bins, until)? {
        match verdict {
            Verdict::TooFew(bins) => best.refute(bins)?,
            Verdict::Packed(bins) => best.offer(best.of_items(&bins))?,
        }
    }
    Ok(())
}

/// A method's steps may be longer than its turn. It then sits out until it has made up for that.
#[derive(Clone, Copy, Default)]
struct Account {
    debt: u64,
}

impl Account {
    fn give(
        &mut self,
        run: &mut Run,
        work: u64,
        method: impl FnOnce(&mut Run, u64) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let until = run.evaluations().saturating_add(work.saturating_sub(self.debt));
        method(run, until)?;
        self.debt = self.debt.saturating_sub(work) + run.evaluations().saturating_sub(until);
        Ok(())
    }
}

/// `auto` on the instance's goal, with a partition to start from. With no limits left, it returns that.
#[doc(hidden)]
pub fn improve(instance: &Instance, start: &[u32], seed: u64, limits: &Limits) -> Outcome {
    let search = |run: &mut Run| {
        run.report(start.to_vec())?;
        match instance.goal().is_two_way() {
            true => two_way::solve(run, None, |_, _| Ok(())),
            false => multi_way::solve_from(run, start),
        }
    };
    Run::conduct(instance, "auto", seed, limits, search).expect("the start is a partition")
}
