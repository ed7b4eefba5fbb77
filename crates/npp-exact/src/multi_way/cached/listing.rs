//! Lists the subsets whose sum is in a window, without storing either half's sums.
//!
//! The left half's keys are cut into slabs. In each, the side with fewer keys goes into a [`Table`], and
//! the other streams past it. A pair belongs to the slab of its left key, so each is found once.

use std::ops::{Range, RangeInclusive};
use std::time::Duration;

use npp_core::{Run, Stop, Watch};

use super::halves::Halves;
use super::in_order::{Done, in_order};
use super::table::{self, Table};
use crate::multi_way::subset::Subset;
use crate::word::Word;

/// A slab with more keys than this is cut in two. Smaller ones pay more for finding their rows' spans;
/// larger ones share out worse among threads.
const SLAB_KEYS: u64 = 1 << 21;
/// The keys are cut in two at least so many times, for the estimate of the subsets to be of use.
const LEAST_CUTS: u32 = 5;
/// Streaming this many keys takes about as long as an evaluation elsewhere.
pub(super) const KEYS_AN_EVALUATION: u64 = 8;
/// A few times what a thread streams today. Set too low, it would give up a proof that was in reach.
const MOST_KEYS_A_SECOND: f64 = 1.5e9;
/// The evaluations for a subset that is found, which is stored and sorted too.
pub(super) const WORK_A_SUBSET: u64 = 4;
/// The evaluations for planning one slab.
pub(super) const WORK_A_SLAB: u64 = 256;
/// The clock is read after about this many keys.
const KEYS_PER_POLL: usize = 1 << 20;

/// A subset, as it is found.
pub(in crate::multi_way) struct Joined<W> {
    pub(in crate::multi_way) sum: W,
    /// The bits of each half's row and column.
    pub(in crate::multi_way) halves: [u64; 2],
}

struct Slab<W> {
    keys: Range<W>,
    /// Estimates, for each side.
    counts: [u64; 2],
}

/// A way through the subsets of one window.
pub(super) struct Listing<W> {
    high: W,
    width: W,
    slabs: Vec<Slab<W>>,
}

impl<W: Word> Listing<W> {
    #[inline(never)]
    pub(super) fn new(
        halves: &Halves<W>,
        window: RangeInclusive<W>,
        watch: &Watch,
    ) -> Result<Self, Stop> {
        Self::cut_at_least(LEAST_CUTS, halves, window, watch)
    }

    fn cut_at_least(
        cuts: u32,
        halves: &Halves<W>,
        window: RangeInclusive<W>,
        watch: &Watch,
    ) -> Result<Self, Stop> {
        let mut listing = Self::uncut(halves, window.clone());
        let whole = listing.slabs.remove(0).keys;
        if !window.is_empty() {
            listing.cut(halves, whole, cuts, watch)?;
        }
        Ok(listing)
    }

    /// With one slab for all keys.
    pub(super) fn uncut(halves: &Halves<W>, window: RangeInclusive<W>) -> Self {
        let (low, high) = window.into_inner();
        let mut listing = Self { high, width: high.less(low), slabs: Vec::new() };
        let keys = halves.heaviest..halves.heaviest + high + W::ONE;
        let [start, end] = [keys.start, keys.end].map(|key| listing.below(halves, key));
        listing.slabs.push(Slab { keys, counts: [0, 1].map(|side| end[side] - start[side]) });
        listing
    }

    /// Whether what is left of the run's limits could pay for streaming the keys.
    pub(super) fn could_end(&self, run: &Run) -> bool {
        let keys_a_second = MOST_KEYS_A_SECOND * rayon::current_num_threads() as f64;
        let has_time = |left: Duration| self.keys() as f64 <= left.as_secs_f64() * keys_a_second;
        self.keys() / KEYS_AN_EVALUATION <= run.remaining()
            && run.watch().time_left().is_none_or(has_time)
    }

    fn offsets(&self, halves: &Halves<W>) -> [W; 2] {
        [halves.heaviest, self.high]
    }

    fn below(&self, halves: &Halves<W>, key: W) -> [u64; 2] {
        [0, 1].map(|side| halves.sides[side].estimate_below(self.offsets(halves)[side], key))
    }

    fn cut(
        &mut self,
        halves: &Halves<W>,
        keys: Range<W>,
        least_cuts: u32,
        watch: &Watch,
    ) -> Result<(), Stop> {
        let below = [keys.start, keys.end].map(|key| self.below(halves, key));
        // Clustered keys can take a cut for each of their bits, which is too deep for the stack.
        let mut pending = vec![(keys, below, 0)];
        while let Some((keys, [start, end], cuts)) = pending.pop() {
            let counts = [0, 1].map(|side| end[side] - start[side]);
            let is_large =
                counts[0] + counts[1] > SLAB_KEYS || counts[0].min(counts[1]) > table::USUAL_KEYS;
            let half = (keys.end - keys.start).over(2);
            // Each slab looks one width of the window beyond its end, so narrower ones repeat work.
            if half <= self.width
                || !(is_large && counts[0].min(counts[1]) > 0 || cuts < least_cuts)
            {
                self.slabs.push(Slab { keys, counts });
                continue;
            }
            watch.check()?;
            let middle = keys.start + half;
            let between = self.below(halves, middle);
            pending.push((middle..keys.end, [between, end], cuts + 1));
            pending.push((keys.start..middle, [start, between], cuts + 1));
        }
        Ok(())
    }

    pub(super) fn slabs(&self) -> usize {
        self.slabs.len()
    }

    /// About how many keys it streams.
    pub(super) fn keys(&self) -> u64 {
        self.slabs.iter().flat_map(|slab| slab.counts).sum()
    }

    /// About how many subsets a window of this width has, if it lies near this one.
    pub(super) fn expected(&self, width: W) -> f64 {
        let pairs = |slab: &Slab<W>| {
            let share = (width + W::ONE).share_of(slab.keys.end - slab.keys.start);
            slab.counts[0] as f64 * slab.counts[1] as f64 * share
        };
        self.slabs.iter().map(pairs).sum()
    }

    /// The subsets of one slab. It is the last if they are more than `room`, and then some are missing.
    /// Some are missing too if it takes more than `most_work` evaluations.
    pub(super) fn slab(
        &self,
        halves: &Halves<W>,
        index: usize,
        room: usize,
        most_work: u64,
        watch: &Watch,
    ) -> Result<Done<Vec<Joined<W>>>, Stop> {
        watch.check()?;
        let (keys, offsets) = (&self.slabs[index].keys, self.offsets(halves));
        let keys = [keys.clone(), keys.start..keys.end + self.width];
        let spans = [0, 1].map(|side| halves.sides[side].spans(offsets[side], &keys[side]));
        let counts =
            spans.each_ref().map(|spans| spans.iter().map(|(_, span)| span.len()).sum::<usize>());
        let [stored, streamed] = if counts[0] <= counts[1] { [0, 1] } else { [1, 0] };
        let (kept, passing) = (&halves.sides[stored], &halves.sides[streamed]);
        // A stored key becomes the lowest streamed key that it pairs with.
        let reach_back = if stored == 0 { W::ZERO } else { self.width };
        let mut entries = spans[stored].iter().flat_map(|(row, span)| {
            span.clone().map(move |column| Subset {
                sum: row.sum + kept.columns[column] - reach_back,
                items: row.items | kept.column_items[column],
            })
        });

        let (mut found, mut work) =
            (Vec::new(), 1 + (kept.rows.len() + passing.rows.len()) as u64 * 2);
        let (mut left, mut unpolled) = (counts[stored], 0);
        while left > 0 && found.len() <= room && work <= most_work {
            let count = left.min(table::MOST_KEYS);
            let table =
                Table::new(entries.by_ref().take(count), count, &keys[streamed], self.width);
            left -= count;
            let paid = count as u64 / 2 + counts[streamed] as u64 / KEYS_AN_EVALUATION;
            for (row, span) in &spans[streamed] {
                let seen =
                    table.pass(row.sum, &passing.columns[span.clone()], |place, entry, above| {
                        let slack = if stored == 0 { above } else { self.width - above };
                        let mut items = [entry; 2];
                        items[streamed] = row.items | passing.column_items[span.start + place];
                        found.push(Joined { sum: self.high - slack, halves: items });
                        found.len() <= room
                    });
                // A few entries are met by chance, and the keys' price covers them.
                work += seen.saturating_sub(span.len() as u64 / 4) / KEYS_AN_EVALUATION;
                if found.len() > room || work > most_work {
                    break;
                }
                unpolled += span.len() + seen as usize;
                if unpolled > KEYS_PER_POLL {
                    unpolled = 0;
                    watch.check()?;
                }
            }
            work += paid;
        }
        Ok(Done {
            work: work + WORK_A_SUBSET * found.len() as u64,
            is_last: found.len() > room,
            result: found,
        })
    }
}

/// Subsets of a window, from the first slabs: until there are `enough`, or `work` evaluations are spent.
pub(in crate::multi_way) fn some_within<W: Word>(
    run: &mut Run,
    halves: &Halves<W>,
    window: RangeInclusive<W>,
    enough: usize,
    work: u64,
) -> Result<Vec<Joined<W>>, Stop> {
    let watch = run.watch();
    let listing = Listing::cut_at_least(0, halves, window, &watch)?;
    run.spend(WORK_A_SLAB * listing.slabs() as u64)?;
    let threads = (run.limits().memory / 2 / bytes_a_thread::<W>(enough)) as usize;
    let slab = |index| listing.slab(halves, index, enough, work, &watch);
    let (mut found, mut spent) = (Vec::new(), 0);
    for done in in_order(0..listing.slabs(), work, threads, slab) {
        let done = done?;
        run.spend(done.work)?;
        spent += done.work;
        found.extend(done.result);
        if found.len() > enough || spent >= work {
            break;
        }
    }
    Ok(found)
}

/// The most memory that a slab with this much room takes.
pub(super) fn bytes_a_thread<W>(room: usize) -> u64 {
    table::bytes::<W>() + 2 * (room * size_of::<Joined<W>>()) as u64
}
