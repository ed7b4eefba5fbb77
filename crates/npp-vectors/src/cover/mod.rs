//! Puts a partition together from a list of possible parts.
//!
//! **Claim.** If all the parts of a wanted partition are in the list, and it fits the window, the search does not
//! end without finding some wanted partition. With two parts, one of them in the list is enough.
//!
//! **Argument.** One of its parts comes last in the list. The search tries each entry as that one, and takes the
//! others from before it. It then picks an item that is still free, and tries each entry that has it; or a part, and
//! tries each entry of its kind. An entry is
//! dropped only if it overlaps one that is taken, if no part of its kind is left, if it is not wanted beside them, or
//! if it is outside the window that
//! [`Window::narrow`] leaves. The last part is whatever is left. Where parts differ, they may also be left with
//! no free item, but each that is too low without one needs one.
//!
//! **Source.** The order is that of Schreiber and Korf's iterative weakening.

mod descent;
mod unions;

use std::iter::repeat_n;

use npp_core::{Sides, set_bits};
use npp_exact::threads;
use rayon::prelude::*;

use self::descent::Descent;
pub(crate) use self::unions::MOST_ITEMS as MOST_IN_UNIONS;
use crate::kinds::{Filled, Kind, counts_of, sharing};
use crate::problem::Problem;
use crate::window::Window;

/// The most items: one for each bit of a set.
pub(crate) const MOST_ITEMS: usize = 64;
/// A wave of entries is shared among the threads. It grows while it takes less work than this, up to a limit.
const WAVE_WORK: u64 = 1 << 21;
const LONGEST_WAVE: usize = 256;
/// Entries are set up in jobs of at least this many.
const JOB: usize = 1 << 8;

pub(crate) enum Ending {
    /// The parts in their order.
    Found(Vec<Filled>),
    Exhausted,
    OutOfWork,
}

pub(crate) struct Cover<'a> {
    problem: &'a Problem,
    items: Vec<u32>,
    kinds: Vec<Kind>,
    parts: usize,
    /// The sums and the count of all the parts together.
    totals: Vec<i64>,
    count: usize,
    /// For each kind, its levels without a free item.
    loads: Vec<Vec<i64>>,
    entries: Entries,
    /// The entries before this one have been tried as the last.
    next: usize,
    /// Whether the parts differ, and the list has all that a wanted partition can have. Further checks then pay.
    pub(crate) is_thorough: bool,
}

#[derive(Default)]
struct Entries {
    sets: Vec<u64>,
    kinds: Vec<u8>,
    counts: Vec<u32>,
    /// A row for each. With shares, its levels follow its sums.
    rows: Vec<i64>,
}

impl<'a> Cover<'a> {
    /// Bit i of a set stands for the free item `items[i]`. Those that are nearest the mean, times the `scales`, will be
    /// tried first.
    pub(crate) fn new(
        problem: &'a Problem,
        items: &[u32],
        kinds: Vec<Kind>,
        mut listed: Vec<Filled>,
        scales: &[f64],
    ) -> Self {
        let parts = || kinds.iter().flat_map(|kind| kind.places.iter().map(|_| kind.part));
        let all =
            || parts().filter_map(|part| problem.pinned_to(part)).chain(items.iter().copied());
        let (totals, count) =
            (problem.sum_of(all()), all().map(|item| problem.instance.size(item as usize)).sum());
        let (means, parts) = (problem.mean_levels(&totals, parts()), parts().count());
        let (items, entries) = (items.to_vec(), Entries::default());
        let mut cover = Self {
            problem,
            items,
            kinds,
            parts,
            totals,
            count,
            loads: Vec::new(),
            entries,
            next: 0,
            is_thorough: false,
        };
        cover.loads = (0..cover.kinds.len() as u8)
            .map(|kind| cover.levels_of(Filled { set: 0, kind }))
            .collect();

        let [fewest, most] = problem.counts();
        let fewest = if problem.instance.has_rules() { fewest } else { fewest.max(1) };
        listed.retain(|&filled| (fewest..=most).contains(&cover.count_of(filled)));
        let ranked = |&filled: &Filled| {
            let errors = cover.levels_of(filled).into_iter().zip(&means).zip(scales);
            let errors = errors.map(|((level, mean), scale)| (level - mean) as f64 * scale);
            (errors.fold(0.0, |square: f64, error| square + error * error).to_bits(), filled)
        };
        let mut ranked = threads::flat_map(&listed, JOB, |job| job.iter().map(ranked).collect());
        ranked.par_sort_unstable();
        ranked.dedup();
        cover.entries = Entries {
            sets: ranked.iter().map(|(_, filled)| filled.set).collect(),
            kinds: ranked.iter().map(|(_, filled)| filled.kind).collect(),
            counts: threads::flat_map(&ranked, JOB, |job| {
                job.iter().map(|&(_, filled)| cover.count_of(filled) as u32).collect()
            }),
            rows: threads::flat_map(&ranked, JOB, |job| {
                job.iter().flat_map(|&(_, filled)| cover.row_of(filled)).collect()
            }),
        };
        cover
    }

    fn row_of(&self, filled: Filled) -> Vec<i64> {
        let mut row = self.sum_of(filled);
        if self.problem.levels.has_shares() {
            row.extend(self.levels_of(filled));
        }
        row
    }

    /// The free items of a set.
    pub(crate) fn items_of(&self, set: u64) -> impl Iterator<Item = u32> {
        set_bits(set).map(|bit| self.items[bit])
    }

    pub(crate) fn part_of(&self, filled: Filled) -> usize {
        self.kinds[usize::from(filled.kind)].part
    }

    fn sum_of(&self, filled: Filled) -> Vec<i64> {
        self.problem.sum_in(self.part_of(filled), self.items_of(filled.set))
    }

    fn count_of(&self, filled: Filled) -> usize {
        self.problem.count_in(self.part_of(filled), self.items_of(filled.set))
    }

    pub(crate) fn levels_of(&self, filled: Filled) -> Vec<i64> {
        self.problem.leveled([self.part_of(filled)], self.sum_of(filled))
    }

    /// The share of the entries that have been tried as the last.
    pub(crate) fn progress(&self) -> f64 {
        self.next as f64 / self.entries.sets.len().max(1) as f64
    }

    #[inline(always)]
    fn row(&self, entry: usize) -> &[i64] {
        let length = self.totals.len() << usize::from(self.problem.levels.has_shares());
        &self.entries.rows[entry * length..][..length]
    }

    #[inline(always)]
    fn levels(&self, entry: usize) -> &[i64] {
        let row = self.row(entry);
        &row[row.len() - self.totals.len()..]
    }

    /// Goes on from where it stopped, and counts the `work` down. The window must be within each earlier one.
    pub(crate) fn search(
        &mut self,
        window: Window,
        is_wanted: &(impl Fn(&Cover, &[Filled]) -> bool + Sync),
        work: &mut u64,
    ) -> Ending {
        let sharing = sharing(self.problem, &self.kinds, &counts_of(&self.kinds));
        let (window, mut wave) = (window.shared(&self.totals, sharing), 2);
        *work = work.saturating_sub(self.entries.rows.len() as u64);
        self.keep_within(&window, is_wanted);
        let (all, mut spent) = (Vec::from_iter(0..self.entries.sets.len() as u32), 0);
        let may_share =
            self.may_share(self.everything(), (&all, &window), &counts_of(&self.kinds), &mut spent);
        *work = work.saturating_sub(spent);
        while may_share && self.next < self.entries.sets.len() {
            let lasts = self.next..(self.next + wave).min(self.entries.sets.len());
            // One entry may take far more than the others, so each has half of what is left.
            let limit = *work / lasts.len().min(4) as u64;
            let start = || Descent::new(self, &window, is_wanted);
            let each: Vec<_> = lasts
                .into_par_iter()
                .map_init(start, |descent, last| descent.with_last(last, limit))
                .collect();
            let spent: u64 = each.iter().map(|(_, spent)| spent).sum();
            *work = work.saturating_sub(spent);
            wave = if spent < WAVE_WORK.min(*work / 8) { 2 * wave } else { wave / 2 }
                .clamp(2, LONGEST_WAVE);
            for (ending, _) in each {
                match ending {
                    Ending::Exhausted => self.next += 1,
                    ending => return ending,
                }
            }
            if self.problem.watch.check().is_err() {
                return Ending::OutOfWork;
            }
        }
        Ending::Exhausted
    }

    fn is_small_and_thorough(&self) -> bool {
        self.is_thorough && self.items.len() <= MOST_IN_UNIONS && self.parts > 2
    }

    fn everything(&self) -> u64 {
        u64::MAX >> (MOST_ITEMS - self.items.len())
    }

    fn filled(&self, entry: usize) -> Filled {
        Filled { set: self.entries.sets[entry], kind: self.entries.kinds[entry] }
    }

    /// Whether rounding may be all that keeps the entry in the window. A tie would then pass for a gain, and with it
    /// every way to place the other items, so the search asks whether the parts so far are still wanted.
    #[inline(always)]
    fn is_in_doubt(&self, entry: usize, window: &Window) -> bool {
        let (sides, margin) = (self.problem.sides(), 2 * self.problem.levels.slack() + 2);
        self.is_thorough
            && self.problem.levels.slack() > 0
            && self.levels(entry).iter().enumerate().any(|(column, level)| {
                sides != Sides::Lowest && window.highest[column] - level <= margin
                    || sides != Sides::Highest && level - window.lowest[column] <= margin
            })
    }

    /// False only if so many parts of each kind as are `left` cannot share the `free` items, when each is one of the
    /// `entries`. Parts of one kind may also be bare, as the list has the empty set only once for them all.
    fn may_share(
        &self,
        free: u64,
        (entries, window): (&[u32], &Window),
        left: &[usize],
        work: &mut u64,
    ) -> bool {
        if !self.is_small_and_thorough() {
            return true;
        }
        let bare = |(kind, load): (u8, &Vec<i64>)| {
            let has_enough = self.count_of(Filled { set: 0, kind }) >= self.problem.counts()[0];
            let is_alone = self.kinds[usize::from(kind)].places.len() == 1;
            Vec::from_iter((has_enough && !is_alone && window.holds(load)).then_some(0))
        };
        let mut lists: Vec<_> = (0..).zip(&self.loads).map(bare).collect();
        for filled in entries.iter().map(|&entry| self.filled(entry as usize)) {
            lists[usize::from(filled.kind)].push(filled.set);
        }
        // Beyond one for each item, further parts of a kind stay bare.
        let each = lists
            .iter()
            .zip(left)
            .flat_map(|(list, &parts)| repeat_n(list, parts.min(self.items.len() + 1)));
        *work += 60 * lists.len() as u64;
        unions::can_share(free, each.map(|list| list.iter().copied()), work)
    }

    fn keep_within(&mut self, window: &Window, is_wanted: &impl Fn(&Cover, &[Filled]) -> bool) {
        let kept: Vec<_> = (0..self.entries.sets.len())
            .filter(|&entry| window.holds(self.levels(entry)))
            .filter(|&entry| {
                !self.is_in_doubt(entry, window) || is_wanted(self, &[self.filled(entry)])
            })
            .collect();
        if kept.len() < self.entries.sets.len() {
            self.next = kept.partition_point(|&entry| entry < self.next);
            let Entries { sets, kinds, counts, .. } = &self.entries;
            self.entries = Entries {
                sets: kept.iter().map(|&entry| sets[entry]).collect(),
                kinds: kept.iter().map(|&entry| kinds[entry]).collect(),
                counts: kept.iter().map(|&entry| counts[entry]).collect(),
                rows: kept.iter().flat_map(|&entry| self.row(entry)).copied().collect(),
            };
        }
    }
}
