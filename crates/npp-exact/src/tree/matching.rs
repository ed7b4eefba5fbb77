//! The closest pair between the sums of two halves, from the smallest sums up, window by window.
//!
//! Windows are matched side by side and their results taken in order, so the threads change nothing.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

use npp_core::{Run, Stop, Watch, sorting};

use super::pairs::{Halt, Pairs};
use super::plan::Plan;
use super::sieve::{self, Sieve};
use crate::threads;
use crate::word::Word;

const PROBES: u64 = 256;
/// Smaller windows are not worth another thread.
const SMALL_WINDOW: u64 = 1 << 12;
const BATCH: usize = 512;
/// Each thread is handed windows with about this many sums at a time.
const SHIFT_SUMS: u64 = 1 << 20;

/// For each half, ascending sums.
type Sums<W> = [Vec<W>; 2];

/// What a window leaves: the sums of its closest pair, and those nearest its ends.
struct Remains<W> {
    sums: Sums<W>,
    visited: u64,
}

pub(super) struct Matching<'a, W> {
    halves: [Pairs<'a, W>; 2],
    plan: &'a Plan,
    watch: &'a Watch,
}

impl<'a, W: Word> Matching<'a, W> {
    pub(super) fn new(halves: [Pairs<'a, W>; 2], plan: &'a Plan, watch: &'a Watch) -> Self {
        Self { halves, plan, watch }
    }

    /// Passes each closer pair to `improved` until it breaks, or `most` sums are visited. True if that was all.
    #[inline(never)]
    pub(super) fn search(
        &self,
        run: &mut Run,
        most: u64,
        mut improved: impl FnMut(&mut Run, [W; 2]) -> Result<ControlFlow<()>, Stop>,
    ) -> Result<ControlFlow<(), bool>, Stop> {
        let end = self.halves[0].end().max(self.halves[1].end());
        let mut windows = self.windows(W::ZERO..end, self.plan.window());
        let (mut best, mut visited, mut earlier) = (end, 0, Sums::default());
        loop {
            let next: Vec<_> = windows.by_ref().take(self.windows_at_once(visited)).collect();
            if next.is_empty() {
                return Ok(Continue(true));
            }
            let reach = best;
            for remains in threads::map(next, move |window| self.remains(&window, reach)) {
                if visited >= most {
                    return Ok(Continue(false));
                }
                let remains = remains?;
                run.spend(remains.visited)?;
                visited += remains.visited;
                earlier = condense(append(earlier, remains.sums));
                if let Some(pair) = closest(&earlier).filter(|[a, b]| a.distance(*b) < best) {
                    best = pair[0].distance(pair[1]);
                    if improved(run, pair)?.is_break() {
                        return Ok(Break(()));
                    }
                }
                if best == W::ZERO {
                    return Ok(Continue(true));
                }
            }
        }
    }

    /// More as the work goes on, so that little is wasted when a search ends early.
    fn windows_at_once(&self, visited: u64) -> usize {
        let threads = rayon::current_num_threads();
        match self.plan.windows(threads) {
            _ if self.plan.window() < SMALL_WINDOW => 1,
            at_once if at_once < threads => at_once,
            _ => threads * ((visited / 16).min(SHIFT_SUMS) / self.plan.window()).max(1) as usize,
        }
    }

    /// Cuts `range` into windows of about `sums` sums a side.
    fn windows(&self, mut range: Range<W>, sums: u64) -> impl Iterator<Item = Range<W>> {
        std::iter::from_fn(move || {
            let open = self.halves.iter().filter(|half| range.start < half.end().min(range.end));
            let end =
                open.map(|half| half.window_end(range.start, sums, PROBES)).min()?.min(range.end);
            Some(std::mem::replace(&mut range.start, end)..end)
        })
    }

    /// Finds the closest pair if it is less than `best` apart.
    fn remains(&self, window: &Range<W>, best: W) -> Result<Remains<W>, Stop> {
        let hopeful = best.min(sieve::short_reach(window, self.plan.window()));
        let remains = self.within(window, hopeful)?;
        let is_close = |[a, b]: [W; 2]| a.distance(b) < hopeful;
        if hopeful == best || closest(&remains.sums).is_some_and(is_close) {
            return Ok(remains);
        }
        self.within(window, best)
    }

    /// Splits the window for as long as too many sums pass the sieve.
    #[inline(never)]
    fn within(&self, window: &Range<W>, reach: W) -> Result<Remains<W>, Stop> {
        let mut all = Remains { sums: Sums::default(), visited: 0 };
        let mut pending = vec![window.clone()];
        while let Some(window) = pending.pop() {
            self.watch.check()?;
            let mut sums = Sums::default();
            match self.sift(&window, reach, &mut sums) {
                Ok(visited) => {
                    all.visited += visited;
                    all.sums = condense(append(all.sums, sums));
                }
                Err(Halt::Stopped(stop)) => return Err(stop),
                Err(Halt::Full) => pending.extend(self.split(window, sums).into_iter().rev()),
            }
        }
        Ok(all)
    }

    /// Into windows whose sums all fit; or, if the estimate has failed, amid the sums that passed.
    #[inline(never)]
    fn split(&self, window: Range<W>, passed: Sums<W>) -> Vec<Range<W>> {
        let fitting = sieve::room(self.plan.window()) as u64 / 3;
        let parts: Vec<_> = self.windows(window.clone(), fitting).collect();
        if parts.len() > 1 {
            return parts;
        }
        let mut passed = passed.concat();
        let middle = tidy(&mut passed) / 2;
        vec![window.start..passed[middle], passed[middle]..window.end]
    }

    /// Each half sifts the other. Whatever is within `reach` of a partner or of an end is left.
    #[inline(never)]
    fn sift(&self, window: &Range<W>, reach: W, [left, right]: &mut Sums<W>) -> Result<u64, Halt> {
        let mut sieve = Sieve::new(window, self.plan.window(), reach);
        let room = sieve::room(self.plan.window());
        let mut visited = self.in_batches(0, window, |sums| {
            sieve.mark(sums);
            Ok(())
        })?;
        visited += self.in_batches(1, window, |sums| keep(sieve.sift(sums), right, room))?;
        sieve.refine(right);
        let room = (room - right.len().min(room)).max(room / 2);
        self.in_batches(0, window, |sums| keep(sieve.sift(sums), left, room))?;
        sieve.refine(left);
        let passed = sieve.sift(right).len();
        right.truncate(passed);
        tidy(left);
        tidy(right);
        Ok(visited)
    }

    /// Counts a half's sums in a window, and hands them over in batches: a short loop over a batch
    /// has many cache misses under way at once.
    fn in_batches(
        &self,
        half: usize,
        window: &Range<W>,
        mut take: impl FnMut(&mut [W]) -> Result<(), Halt>,
    ) -> Result<u64, Halt> {
        let (half, mut batch) = (&self.halves[half], vec![W::ZERO; BATCH]);
        let (batch, mut visited) = (&mut batch[..BATCH], 0);
        half.sweep(
            half.rows(),
            window,
            Some(self.watch),
            #[inline(always)]
            |sum, _| {
                batch[visited % BATCH] = sum;
                visited += 1;
                if visited % BATCH == 0 { take(batch) } else { Ok(()) }
            },
        )?;
        take(&mut batch[..visited % BATCH])?;
        Ok(visited as u64)
    }
}

/// Fails once the sums outgrow their room, unless most are repeats.
fn keep<W: Word>(sums: &[W], kept: &mut Vec<W>, room: usize) -> Result<(), Halt> {
    kept.reserve_exact((room + BATCH).saturating_sub(kept.len()));
    kept.extend_from_slice(sums);
    if kept.len() > room && tidy(kept) > room / 2 {
        return Err(Halt::Full);
    }
    Ok(())
}

#[inline(never)]
fn tidy<W: Word>(sums: &mut Vec<W>) -> usize {
    sorting::sort_unstable(sums);
    sums.dedup();
    sums.len()
}

fn append<W: Word>([left, right]: Sums<W>, [more_left, more_right]: Sums<W>) -> Sums<W> {
    [(left, more_left), (right, more_right)].map(|(earlier, mut sums)| {
        sums.splice(..0, earlier);
        sums
    })
}

/// Keeps the closest pair and the ends: all that a neighbouring window could need.
#[inline(never)]
fn condense<W: Word>(sums: Sums<W>) -> Sums<W> {
    let pair = closest(&sums);
    [0, 1].map(|half| {
        let ends = sums[half].first().into_iter().chain(sums[half].last());
        let mut kept = ends.copied().chain(pair.map(|pair| pair[half])).collect();
        tidy(&mut kept);
        kept
    })
}

fn closest<W: Word>([left, right]: &Sums<W>) -> Option<[W; 2]> {
    closest_places([left, right], |&sum| sum).map(|[a, b]| [left[a], right[b]])
}

/// The places of the closest keys in two ascending lists, and the first among equals.
pub(super) fn closest_places<T, W: Word>(
    [left, right]: [&[T]; 2],
    key: impl Fn(&T) -> W,
) -> Option<[usize; 2]> {
    let (mut best, mut places) = (None, [0, 0]);
    while let (Some(a), Some(b)) = (left.get(places[0]).map(&key), right.get(places[1]).map(&key)) {
        if best.is_none_or(|(least, _)| a.distance(b) < least) {
            best = Some((a.distance(b), places));
        }
        places[usize::from(b < a)] += 1;
    }
    best.map(|(_, places)| places)
}
