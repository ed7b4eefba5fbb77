//! The subsets that could be a part, listed for a target somewhat above the bound.

use std::ops::RangeInclusive;

use npp_core::Stop;

use super::deal::Deal;
use super::halves::{Growing, Halves};
use super::in_order::in_order;
use super::items::Part;
use super::listing::{Listing, WORK_A_SLAB, WORK_A_SUBSET, bytes_a_thread};
use super::{FEW, Next};
use crate::multi_way::progress::Progress;
use crate::multi_way::subset::Subset;
use crate::threads;
use crate::word::Word;

/// A list of sums, and the cache, may each take one part in this many of the memory. Two long lists, their
/// copies, the cache, the root of the search and the threads' own lists are held at once. The cache gets
/// up to one more part if the lists are short.
const MEMORY_RATIO: u64 = 16;
/// A listing aims to fill at most this many eighths of the cache, as the estimate can be too low.
const AIMED_EIGHTHS: u64 = 6;
/// None begins if the bound itself would fill more than this many. It would hardly raise the bound, and the
/// next would have to list the same subsets again.
const BOUND_EIGHTHS: u64 = 5;
/// A listing begins only if the bound itself is expected to have at most one subset for this many evaluations of a
/// round. Small numbers have far more, and are left to the other methods.
const WORK_A_PLACE: u64 = 8;
/// A listing has room for this many times its aim, as the estimate can be far too low.
const ROOM_RATIO: u64 = 16;
/// The first listing aims at one subset for this many keys streamed, within the limits below. More subsets
/// slow it; with fewer, it has to be repeated more often.
const KEYS_A_SUBSET: u64 = 256;
const FIRST_SUBSETS: RangeInclusive<u64> = 1 << 10..=1 << 17;
/// A very long listing aims at one subset for this many keys even so.
const MOST_KEYS_A_SUBSET: u64 = 2048;
/// Each further listing aims at this many times the subsets. After an overflow, the aim falls as much.
const GROWTH: u64 = 4;
/// The evaluations for dealing an item to its list.
const WORK_AN_ITEM: u64 = 32;

pub(super) struct Cache<W> {
    lists: Lists<W>,
    /// Once the lists have begun.
    deal: Option<Deal>,
    under_way: Option<UnderWay<W>>,
    /// Once `target` is set: every subset that could be a part at that cost.
    subsets: Vec<Part<W>>,
    target: Option<W>,
    /// How many subsets the next listing aims at, once one has begun.
    aim: Option<u64>,
    /// A target, and a number of subsets that it is known to exceed.
    overflow: Option<(W, u64)>,
}

enum Lists<W> {
    None,
    Growing(Growing<W>),
    Done(Halves<W>),
}

struct UnderWay<W> {
    target: W,
    listing: Listing<W>,
    next_slab: usize,
    room: usize,
}

impl<W: Word> Cache<W> {
    pub(super) fn new() -> Self {
        Self {
            lists: Lists::None,
            deal: None,
            under_way: None,
            subsets: Vec::new(),
            target: None,
            aim: None,
            overflow: None,
        }
    }

    /// The highest target that it serves.
    pub(super) fn target(&self) -> Option<W> {
        self.target
    }

    pub(super) fn within(&self, window: RangeInclusive<W>) -> Vec<Part<W>> {
        threads::flat_map(&self.subsets, FEW, |stretch| {
            stretch.iter().filter(|subset| window.contains(&subset.sum)).copied().collect()
        })
    }

    pub(super) fn len(&self) -> usize {
        self.subsets.len()
    }

    /// Takes a step of about `allowance` evaluations towards serving the bound, in a round of `work`.
    #[inline(never)]
    pub(super) fn advance(
        &mut self,
        progress: &mut Progress<W>,
        allowance: u64,
        work: u64,
    ) -> Result<Next, Stop> {
        let bytes = progress.run.limits().memory / MEMORY_RATIO;
        match &mut self.lists {
            Lists::None => {
                let heaviest = *progress.window(progress.just_better()).end();
                let deal = self.deal.insert(Deal::new(&progress.problem.weights, heaviest));
                progress.run.spend(WORK_AN_ITEM * progress.problem.weights.len() as u64)?;
                self.lists = Lists::Growing(Growing::new(
                    &progress.problem.weights,
                    deal,
                    heaviest,
                    (bytes / size_of::<Subset<W>>() as u64) as usize,
                ));
            }
            Lists::Growing(growing) if growing.is_done() => {
                self.lists = Lists::Done(growing.finish())
            }
            Lists::Growing(growing) => {
                return Ok(if growing.grow(progress.run)? { Next::Go } else { Next::Never });
            }
            Lists::Done(_) if self.under_way.is_some() => return self.list(progress, allowance),
            Lists::Done(halves) => {
                if !Listing::uncut(halves, progress.window(progress.bound()))
                    .could_end(progress.run)
                {
                    return Ok(Next::Never);
                }
                let most = (bytes + bytes.saturating_sub(halves.bytes() / 2))
                    / size_of::<Part<W>>() as u64;
                let most_at_bound = most * BOUND_EIGHTHS / 8;
                let affordable = (work / WORK_A_PLACE).min(most_at_bound);
                if !self.begin(progress, affordable, most)? {
                    return Ok(if affordable == most_at_bound { Next::Never } else { Next::Wait });
                }
            }
        }
        Ok(Next::Go)
    }

    /// Returns false if even the bound has more subsets than are `affordable`. There is memory for `most`.
    #[inline(never)]
    fn begin(
        &mut self,
        progress: &mut Progress<W>,
        affordable: u64,
        most: u64,
    ) -> Result<bool, Stop> {
        let (bound, Lists::Done(halves)) = (progress.bound(), &self.lists) else {
            return Ok(false);
        };
        if self.overflow.is_some_and(|(target, subsets)| target <= bound && subsets >= affordable) {
            return Ok(false);
        }
        let tightest = Listing::new(halves, progress.window(bound), &progress.run.watch())?;
        progress.run.spend(WORK_A_SLAB * tightest.slabs() as u64)?;
        let expected = |target| {
            let window = progress.window(target);
            tightest.expected(window.end().less(*window.start()))
        };
        if expected(bound) > affordable as f64 {
            self.overflow = Some((bound, expected(bound) as u64));
            return Ok(false);
        }
        let first_aim = (tightest.keys() / KEYS_A_SUBSET)
            .clamp(*FIRST_SUBSETS.start(), *FIRST_SUBSETS.end())
            .max(tightest.keys() / MOST_KEYS_A_SUBSET);
        let aim = self.aim.unwrap_or(first_aim).min(most * AIMED_EIGHTHS / 8);
        let room = (ROOM_RATIO * aim).max(affordable).min(most) as usize;
        let target =
            highest(bound, progress.just_better(), |target| expected(target) <= aim as f64);
        let listing = Listing::new(halves, progress.window(target), &progress.run.watch())?;
        (self.subsets, self.target, self.aim) = (Vec::new(), None, Some(aim));
        self.under_way = Some(UnderWay { target, listing, next_slab: 0, room });
        Ok(true)
    }

    #[inline(never)]
    fn list(&mut self, progress: &mut Progress<W>, allowance: u64) -> Result<Next, Stop> {
        let (Some(UnderWay { target, listing, next_slab, room }), Lists::Done(halves), Some(deal)) =
            (&mut self.under_way, &self.lists, &self.deal)
        else {
            return Ok(Next::Go);
        };
        let (watch, target, room) = (progress.run.watch(), *target, *room);
        let threads = (progress.run.limits().memory / 2 / bytes_a_thread::<W>(room)) as usize;
        // Each subset costs work, so this also limits what waits in memory.
        let allowance = allowance.min(WORK_A_SUBSET * room as u64).max(1);
        let (slab, until) = (
            |index| listing.slab(halves, index, room, u64::MAX, &watch),
            progress.after(allowance),
        );
        for done in in_order(*next_slab..listing.slabs(), allowance, threads, slab) {
            if !progress.is_before(until) {
                break;
            }
            let done = done?;
            progress.run.spend(done.work)?;
            *next_slab += 1;
            self.subsets.extend(
                done.result
                    .iter()
                    .map(|found| Part { sum: found.sum, items: deal.items(found.halves) }),
            );
            if self.subsets.len() > room {
                (self.overflow, self.aim) =
                    (Some((target, room as u64)), self.aim.map(|aim| aim / GROWTH));
                (self.subsets, self.under_way) = (Vec::new(), None);
                return Ok(Next::Wait);
            }
        }
        if *next_slab == listing.slabs() {
            let aim = self.aim.unwrap_or(0).max(self.subsets.len() as u64).max(1);
            let problem = progress.problem;
            let sizes = problem.sizes(problem.weights.len(), problem.parts);
            self.subsets
                .retain(|subset| subset.items.len() > 0 && sizes.contains(&subset.items.len()));
            (self.target, self.aim, self.under_way) = (Some(target), Some(GROWTH * aim), None);
        }
        Ok(Next::Go)
    }
}

/// About the highest value from `least` to `most` that `fits`, to an eighth of its distance from `least`.
/// It is `least` if none does.
fn highest<W: Word>(least: W, most: W, fits: impl Fn(W) -> bool) -> W {
    let mut distance = most.less(least);
    while distance > W::ZERO && !fits(least + distance) {
        // Far above, it falls fast; near the answer, by an eighth.
        let far = distance.over(16);
        distance = if fits(least + far) { distance - distance.over_up(8) } else { far };
    }
    least + distance
}
