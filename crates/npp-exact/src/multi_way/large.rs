//! Shares a round among the methods for large numbers: cached weakening, peeling and regrouping.

use npp_core::Stop;

use super::cached::Cached;
use super::groups::{Peeling, Regrouping};
use super::patterns::ranged;
use super::problem::Problem;
use super::progress::Progress;
use crate::method::Method;
use crate::word::Word;

/// Cached weakening gets this many shares of a round, as completion gets one for each of its two
/// targets. More would starve local search on numbers that have a perfect partition.
const CACHED_SHARE: u64 = 2;
/// On weights too large for patterns it is the one method that proves much, and the one that uses all
/// threads, so it leads with this many while a proof seems in reach.
const LEADING_SHARE: u64 = 128;
/// Of more than a few items, it leads only with at least this many a part. With fewer, the search for a cover grows faster
/// than its forecast, and bin packing does better.
const FEW_ITEMS: usize = 64;
const ITEMS_A_PART: usize = 5;
/// It finds no partition until its proof is near. So it gives up the lead at this share of the run's limits,
/// which leaves the heuristics enough to come within a bit or two of what they would reach with all of them.
const LEAD_UNTIL: f64 = 0.75;
/// It gets no share if its forecast is this many times what the limits allow.
const HOPELESS_RATIO: f64 = 16.0;
/// The shares of the heuristics, together. They have the most once they have found the best partition, and half as many
/// after each round in which the other methods halve the gap to the bound. While cached weakening leads, they have half the fewest.
const FEWEST_SHARES: u64 = 4;
const MOST_SHARES: u64 = 64;
/// Regrouping has one in this many of them if peeling applies, which mostly does better.
const REGROUPING_RATIO: u64 = 8;
/// Fewer items a part are left to completion and bin packing, unless they are few in all.
const FEWEST_A_PART: usize = 3;
/// With a mean sum of up to this many bits, exact fits are many and the other methods find them sooner.
const SMALL_BITS: u64 = 20;

pub(super) struct Large<W> {
    cached: Option<Cached<W>>,
    peeling: Option<Peeling>,
    regrouping: Option<Regrouping>,
    may_lead: bool,
    shares: u64,
}

impl<W: Word> Large<W> {
    pub(super) fn new(problem: &Problem<W>, without: Option<Method>) -> Self {
        let (uses, items) = (|method| without != Some(method), problem.weights.len());
        let is_sparse = items < FEWEST_A_PART * problem.parts;
        // A pair of parts that has a choice for each bit of the mean can meet it, which local search finds sooner.
        let choices = (if problem.equal_count { items } else { 2 * items }) / problem.parts;
        let is_large =
            !is_sparse && problem.total.over(problem.parts).bits() > SMALL_BITS.max(choices as u64);
        Self {
            cached: (uses(Method::Cached) && (items <= FEW_ITEMS || !is_sparse)).then(Cached::new),
            peeling: Peeling::new(problem).filter(|_| is_large && uses(Method::Peeling)),
            regrouping: Regrouping::new(problem).filter(|_| is_large && uses(Method::Regrouping)),
            may_lead: !ranged::applies(problem)
                && (items <= FEW_ITEMS || items >= ITEMS_A_PART * problem.parts),
            shares: FEWEST_SHARES,
        }
    }

    /// A share is `steps` evaluations. `first` is the cost that was sought when the round began.
    #[inline(never)]
    pub(super) fn take_turns(
        &mut self,
        progress: &mut Progress<W>,
        steps: u64,
        first: W,
    ) -> Result<(), Stop> {
        let gap = |cost: W| cost.less(progress.bound()) + W::ONE;
        if gap(progress.just_better()).times(2) <= gap(first) {
            self.shares = (self.shares / 2).max(FEWEST_SHARES);
        }
        let is_leading = self.weaken(progress, steps)?;
        let work = steps * if is_leading { FEWEST_SHARES / 2 } else { self.shares };
        let regrouped = if self.peeling.is_some() { work / REGROUPING_RATIO } else { work };
        let before = progress.just_better();
        if let Some(peeling) = &mut self.peeling {
            peeling.advance(progress, work - regrouped)?;
        }
        if let Some(regrouping) = &mut self.regrouping {
            regrouping.advance(progress, regrouped.min(progress.likely_left()))?;
        }
        if progress.just_better() < before {
            self.shares = MOST_SHARES;
        }
        Ok(())
    }

    /// Returns whether cached weakening has the lead.
    fn weaken(&mut self, progress: &mut Progress<W>, steps: u64) -> Result<bool, Stop> {
        let Some(cached) = &mut self.cached else { return Ok(false) };
        let (forecast, left) = (cached.forecast(progress.problem), progress.likely_left() as f64);
        if self.may_lead && forecast <= left && progress.run.progress() < LEAD_UNTIL {
            let until = progress.after(LEADING_SHARE * steps);
            cached.weaken(progress, LEADING_SHARE * steps, LEAD_UNTIL)?;
            // It ends a turn early where it cannot go on.
            return Ok(!progress.is_before(until - LEADING_SHARE * steps / 2)
                && progress.run.progress() < LEAD_UNTIL);
        }
        if forecast <= HOPELESS_RATIO * left {
            cached.weaken(progress, CACHED_SHARE * steps, f64::INFINITY)?;
        }
        Ok(false)
    }
}
