//! For few, large numbers: list the subsets that could be a part, and pick disjoint ones.
//!
//! The target starts at the bound and is weakened, since few subsets fit a tight one. One listing
//! serves many targets. Both steps keep their place between rounds, and use all threads.
//!
//! **Claim.** If the search ends without meeting its target, no partition costs that little.
//!
//! **Argument.** If a partition meets the target, one with no empty part does, as giving an empty part an item
//! harms no objective. Each of its parts has a sum in the target's window, and an allowed size. The [`listing`] has
//! every subset of a window at least as wide, or else it is dropped, so each of them is a candidate. The search in
//! [`cover`] reaches every partition into candidates, unless the parts made so far already cost too much.
//! When a partition is found, the target falls below its cost, and what was refuted for the higher target
//! stays refuted.
//!
//! **Source.** Cached iterative weakening, by Schreiber and Korf (2014), on the four lists of Schroeppel and
//! Shamir (1981). They take the part with the fewest items first. The [`prices`] that refine this, the [`deal`],
//! the slabs, and the lists in place of their trees are ours.

mod cache;
mod candidates;
mod cover;
mod deal;
mod halves;
mod in_order;
mod items;
mod listing;
mod prices;
mod table;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use npp_core::Stop;

use self::cache::Cache;
use self::cover::{Ending, Root};
use self::deal::Deal;
pub(super) use self::halves::Halves;
use self::in_order::{Done, in_order};
use self::items::{Items, MOST_ITEMS};
use self::listing::KEYS_AN_EVALUATION;
pub(super) use self::listing::some_within;
use self::prices::Prices;
use super::counting;
use super::problem::Problem;
use super::progress::Progress;
use crate::threads;
use crate::word::Word;

/// Fewer subsets are not worth another thread.
const FEW: usize = 1 << 13;
/// While a refutation takes fewer evaluations than this, the optimum is far off, and the distance from the
/// first bound is doubled.
const CHEAP_WORK: u64 = 1 << 12;
/// After that the distance grows by this many k-ths, and the work a few times over. Smaller steps repeat
/// more work, and larger ones overshoot the optimum.
const STEP: usize = 4;
/// Two refutations that are nearer than this say nothing of how the work grows.
const TELLING_BITS: f64 = 0.25;
/// The threads meet after this many evaluations, or after one part in `SLICE_RATIO` of the run so far if that
/// is more. Each meeting leaves some of them idle for a while.
const LEAST_SLICE: u64 = 1 << 22;
const SLICE_RATIO: u64 = 8;

pub(super) struct Cached<W> {
    cache: Cache<W>,
    search: Option<Search<W>>,
    /// The work of the longest round so far, which is also the most that one task may take.
    longest_round: u64,
    first_bound: Option<W>,
    /// How far past the bound the next target is.
    step: W,
    /// The evaluations for listing so far.
    streamed: u64,
    /// The last two, in order.
    refuted: [Option<Refuted>; 2],
}

#[derive(Clone, Copy)]
struct Refuted {
    /// log2 of the target's distance from the first bound.
    bits: f64,
    work: u64,
}

struct Search<W> {
    target: W,
    root: Root<W>,
    next_task: usize,
    /// The results from that task on, as far as the threads have got.
    ahead: VecDeque<Result<Done<Ending>, Stop>>,
    work: u64,
}

/// Whether to go on in this round.
enum Next {
    Go,
    /// A longer round may do more.
    Wait,
    /// The memory, or what is left of the run's limits, rules the method out.
    Never,
}

impl<W: Word> Cached<W> {
    pub(super) fn new() -> Self {
        Self {
            cache: Cache::new(),
            search: None,
            longest_round: 0,
            first_bound: None,
            step: W::ZERO,
            streamed: 0,
            refuted: [None; 2],
        }
    }

    /// Works for about `work` evaluations, while the run has used less than the share `latest` of its limits.
    /// Returns false if no amount of work would help.
    #[inline(never)]
    pub(super) fn weaken(
        &mut self,
        progress: &mut Progress<W>,
        work: u64,
        latest: f64,
    ) -> Result<bool, Stop> {
        if progress.problem.weights.len() > MOST_ITEMS {
            return Ok(false);
        }
        self.longest_round = self.longest_round.max(work);
        threads::in_pool(|| self.take_steps(progress, work, latest))
    }

    /// A low estimate of the evaluations that a proof takes: for streaming the keys once, or for a refutation at
    /// the likely optimum if the work grows no faster than it did last.
    pub(super) fn forecast(&self, problem: &Problem<W>) -> f64 {
        if problem.weights.len() > MOST_ITEMS {
            return f64::INFINITY;
        }
        let listing = Deal::new(&problem.weights, problem.total.over(problem.parts)).keys()
            / KEYS_AN_EVALUATION as f64;
        let listing = listing - self.streamed as f64;
        match self.refuted {
            [Some(before), Some(last)] if before.work >= CHEAP_WORK => {
                let growth =
                    libm::log2(last.work as f64 / before.work as f64) / (last.bits - before.bits);
                let to_go = (counting::likely_optimum(problem) - last.bits).max(0.0);
                listing.max(last.work as f64 * libm::exp2(growth * to_go))
            }
            _ => listing,
        }
    }

    #[inline(never)]
    fn take_steps(
        &mut self,
        progress: &mut Progress<W>,
        work: u64,
        latest: f64,
    ) -> Result<bool, Stop> {
        let until = progress.after(work);
        while progress.is_before(until) && progress.run.progress() < latest {
            let slice = (progress.run.evaluations() / SLICE_RATIO).max(LEAST_SLICE);
            let allowance = progress.left_until(until).min(slice).max(1);
            let next = match self.cache.target().filter(|&cached| cached >= progress.bound()) {
                Some(cached) => self.search(progress, cached, allowance)?,
                None => {
                    self.search = None;
                    let before = progress.run.evaluations();
                    let next = self.cache.advance(progress, allowance, self.longest_round)?;
                    self.streamed += progress.run.evaluations() - before;
                    next
                }
            };
            match next {
                Next::Go => {}
                Next::Wait => break,
                Next::Never => return Ok(false),
            }
        }
        Ok(true)
    }

    #[inline(never)]
    fn search(
        &mut self,
        progress: &mut Progress<W>,
        cached: W,
        allowance: u64,
    ) -> Result<Next, Stop> {
        let (problem, until) = (progress.problem, progress.after(allowance));
        let Some(search) = &mut self.search else {
            let target = progress.just_better().min(cached).min(progress.bound() + self.step);
            let window = progress.window(target);
            let candidates = &self.cache.within(window.clone());
            progress.run.spend(
                (1 + self.cache.len() / 4) as u64
                    + prices::WORK_A_CANDIDATE * candidates.len() as u64,
            )?;
            let prices = Prices::fit(candidates, problem, &window);
            let root = Root::new(
                candidates,
                window,
                &prices,
                problem,
                progress.extremes,
                progress.run.limits().kernels,
            );
            self.search =
                Some(Search { target, root, next_task: 0, ahead: VecDeque::new(), work: 0 });
            return Ok(Next::Go);
        };
        if progress.just_better() < search.target {
            (search.target, search.ahead) = (progress.just_better(), VecDeque::new());
        }
        // A task that ran out of work may not under today's limit.
        let is_final = |done: &Result<Done<Ending>, Stop>| {
            !matches!(done, Ok(Done { result: Ending::OutOfWork, .. }))
        };
        search.ahead.truncate(search.ahead.iter().take_while(|done| is_final(done)).count());
        while progress.is_before(until) && search.next_task < search.root.tasks() {
            let Some(done) = search.ahead.pop_front() else {
                search.run_tasks(progress, progress.left_until(until).max(1), self.longest_round);
                continue;
            };
            let done = done?;
            progress.run.spend(done.work)?;
            search.work += done.work;
            match done.result {
                Ending::Refuted => search.next_task += 1,
                Ending::OutOfWork => {
                    search.ahead.clear();
                    return Ok(Next::Wait);
                }
                Ending::Met(parts) => {
                    let part = |item| {
                        parts
                            .iter()
                            .position(|items| items.meets(Items::only(item)))
                            .unwrap_or(parts.len())
                    };
                    progress.offer(
                        (0..problem.weights.len()).map(|item| part(item) as u32).collect(),
                    )?;
                    return Ok(Next::Go);
                }
            }
        }
        if let Some(Search { target, work, .. }) =
            self.search.take_if(|search| search.next_task == search.root.tasks())
        {
            let distance = target.less(*self.first_bound.get_or_insert(progress.bound())) + W::ONE;
            self.step = if work < CHEAP_WORK {
                distance
            } else {
                distance.times(STEP).over(problem.parts.max(STEP))
            };
            if self.refuted[1].is_none_or(|last| distance.log2() >= last.bits + TELLING_BITS) {
                self.refuted = [self.refuted[1], Some(Refuted { bits: distance.log2(), work })];
            }
            progress.refute(target)?;
        }
        Ok(Next::Go)
    }
}

impl<W: Word> Search<W> {
    /// Each task may take `limit` evaluations.
    #[inline(never)]
    fn run_tasks(&mut self, progress: &Progress<W>, allowance: u64, limit: u64) {
        let (problem, watch, limit) =
            (progress.problem, progress.run.watch(), limit.min(progress.run.remaining()));
        let threads = progress.run.limits().memory / 2 / self.root.task_bytes().max(1);
        let task = |task| self.root.search(task, problem, self.target, limit, &watch);
        self.ahead = in_order(self.next_task..self.root.tasks(), allowance, threads as usize, task);
    }
}
