//! The merge tree: four sorted lists of signed sums, and the closest match between their two pairs.
//!
//! With whole lists this is an exact method. With lists cut to their M smallest sums, each level of
//! the tree cancels about log2 M more bits. Where no proof is near, its leaves are [`blocks`] of numbers.
//!
//! **Claim.** If a round returns [`Round::exhausted`] with exact keys, the last partition that it passed on is
//! optimal for its numbers.
//!
//! **Argument.** Cut the numbers into two halves. A partition gives each half an absolute signed sum, a and
//! b, and as either half can be negated, the least difference is the least |a − b|. In the same way, a half's
//! sums are all |x − y| and x + y, for x and y from its two quarters. A round is exhaustive only if:
//!
//! - every list is whole: it kept every sum of two whole lists, less the repeats, which add no new sum;
//! - no bits were shifted off the keys;
//! - the matching went through all its windows, or found a difference of zero.
//!
//! The windows cover all values. Within one, the sieve may pass too much, but never drops a sum that is
//! nearer to a partner than the best pair so far. Nor does it drop one that near to the window's ends, and
//! these are carried on, so a pair across two windows is found too.
//!
//! **Source.** The four lists are from Schroeppel and Shamir (1981). The windows and the sieve are ours.

mod blocks;
mod list;
mod matching;
mod pairs;
mod plan;
mod sieve;
mod sort;

use std::ops::ControlFlow;
use std::time::Instant;

use npp_core::{Numbers, Run, Stop};

pub(crate) use self::blocks::{are_alike, are_crowded};
use self::list::{Builder, Leaves, List};
use self::matching::Matching;
use self::pairs::Pairs;
pub(crate) use self::plan::Effort;
use self::plan::Plan;
use crate::word::{HEADROOM, Word, with_word};

/// What the lists hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keys {
    /// As many leading bits as the tree can hope to cancel.
    Leading,
    Exact,
}

pub(crate) struct Round {
    pub(crate) seconds_an_entry: f64,
    /// The keys with which every partition was covered, if it was.
    pub(crate) exhausted: Option<Keys>,
    pub(crate) has_blocks: bool,
}

/// Takes the signs of each partition that beats the round's best. A break ends the round, and an error the run.
pub(crate) type Found<'a> = dyn FnMut(&mut Run, Vec<bool>) -> Result<ControlFlow<()>, Stop> + 'a;

/// The most numbers whose whole lists fit in `memory` and have at most `entries` entries, if
/// their total has `bits` bits.
pub(crate) fn most_numbers(bits: u64, entries: u64, memory: u64) -> usize {
    let key_bytes = with_word!(bits, W => size_of::<W>());
    let fits =
        |&items: &usize| Plan::new(items, Effort::lists_of(entries), memory, key_bytes).is_whole();
    (1..).take_while(fits).last().unwrap_or(1)
}

/// Shuffles the numbers, builds one tree and searches it. `None` if `found` has ended the round.
pub(crate) fn round(
    run: &mut Run,
    numbers: &Numbers,
    effort: Effort,
    keys: Keys,
    found: &mut Found,
) -> Result<Option<Round>, Stop> {
    if keys == Keys::Leading
        && let Some(layout) = effort.layout(numbers, run)
    {
        return blocks::round(run, numbers, &layout, effort, found);
    }
    let all_bits = numbers.sum_where(|_| true).bits();
    let bits = match keys {
        Keys::Exact => all_bits,
        Keys::Leading => {
            let plan = Plan::new(numbers.len(), effort, run.limits().memory, 8);
            plan.useful_bits().min(all_bits)
        }
    };
    with_word!(bits, W => {
        let shift = (all_bits + HEADROOM).saturating_sub(<W as Word>::BITS);
        search::<W>(run, numbers, shift, effort, found)
    })
}

#[inline(never)]
fn search<W: Word>(
    run: &mut Run,
    numbers: &Numbers,
    shift: u64,
    effort: Effort,
    found: &mut Found,
) -> Result<Option<Round>, Stop> {
    let plan = Plan::new(numbers.len(), effort, run.limits().memory, size_of::<W>());
    if plan.entries() > run.remaining() {
        return Err(Stop::Budget);
    }
    let mut order: Vec<_> = (0..numbers.len()).collect();
    run.stream().shuffle(&mut order);
    let keys: Vec<_> =
        order.iter().map(|&item| W::from_big(&(numbers.get(item) >> shift))).collect();

    let (started, watch) = (Instant::now(), run.watch());
    let lists = Builder::new(Leaves::Numbers(&keys), &plan, &watch).quarters()?;
    let formed: u64 = lists.iter().map(|list| list.formed).sum();
    let seconds_an_entry = started.elapsed().as_secs_f64() / formed as f64;
    let mut trace = |list: &List<W>, index: usize, negative: bool, minus: &mut [bool]| {
        list.leaves(index, negative, &mut |place, _, sign| minus[order[place]] = sign);
    };
    let sums = effort.sums(&plan, plan.entries(), started, &watch);
    let matched = match_quarters(run, &lists, &plan, sums, order.len(), &mut trace, found)?;
    let keys = if shift == 0 { Keys::Exact } else { Keys::Leading };
    Ok(matched.map(|finished| Round {
        seconds_an_entry,
        exhausted: (finished && lists.iter().all(|list| list.is_whole)).then_some(keys),
        has_blocks: false,
    }))
}

/// Sets the signs of the numbers in an entry of a list, or in its negative.
type Trace<'a, W> = dyn FnMut(&List<W>, usize, bool, &mut [bool]) + 'a;

/// Pays for the lists of so many `numbers`, and visits up to `sums` sums. Returns whether those were all, or
/// `None` if `found` has ended the round.
#[inline(never)]
fn match_quarters<W: Word>(
    run: &mut Run,
    lists: &[List<W>; 4],
    plan: &Plan,
    sums: u64,
    numbers: usize,
    trace: &mut Trace<W>,
    found: &mut Found,
) -> Result<Option<bool>, Stop> {
    run.spend(lists.iter().map(|list| list.formed).sum())?;
    let halves = [0, 2].map(|first| Pairs::new(&lists[first].entries, &lists[first + 1].entries));
    let matched = Matching::new(halves, plan, &run.watch()).search(run, sums, |run, sums| {
        let mut minus = vec![false; numbers];
        for (half, sum) in sums.into_iter().enumerate() {
            for (list, (index, own)) in lists[2 * half..].iter().zip(halves[half].find(sum)) {
                trace(list, index, own != (half == 1), &mut minus);
            }
        }
        found(run, minus)
    })?;
    Ok(matched.continue_value())
}
