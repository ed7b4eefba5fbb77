//! Any number of parts, with or without equal counts.
//!
//! `auto` starts from longest-first and differencing. Then, in rounds of growing length, local search
//! and exact solutions of [`groups`] of parts lower the cost, while the exact methods decide whether a given cost can be met. The published
//! baselines for k parts are here too.

pub(crate) mod bins;
mod bounds;
mod cached;
mod ckk;
mod complete_greedy;
mod completion;
mod counting;
mod groups;
mod large;
mod local;
mod multifit;
pub(crate) mod patterns;
mod problem;
mod progress;
mod resplit;
#[cfg(test)]
mod strain_tests;
mod subset;
#[cfg(test)]
mod tests;

use npp_core::{Instance, Run, Stop, greedy};
use npp_differencing::karmarkar_karp;

use self::cached::Cached;
use self::large::Large;
use self::local::Local;
use self::patterns::capped::CappedBins;
use self::patterns::ranged::RangedBins;
use self::problem::Problem;
use self::progress::{Decision, Progress};
use crate::method::Method;
use crate::word::{HEADROOM, Word};

/// The evaluations of each method in the first round. Fewer end easy instances sooner; more waste
/// less on starting the searches again, which every round does.
const FIRST_WORK: u64 = 1 << 12;
/// Rounds stop doubling here, so that multiples of the work still fit 64 bits.
const MOST_WORK: u64 = 1 << 52;
/// Shares of a round for ranged bins. The method keeps its place between rounds, so none of its work is repeated,
/// and it takes none on weights that are too large for it. More would delay the instances that local search settles.
const RANGED_SHARE: u64 = 8;
/// Shares of a round for capped bins. It is large because bin packing settles most makespan instances. Where a
/// relaxation is slow, local search is often first. The method then starts from two shares, and doubles them with
/// each further round in which the others gain nothing.
const CAPPED_SHARE: u64 = 32;

/// Evaluates `$body` with `$word` as a [`Word`] that holds a sum times the number of parts.
macro_rules! with_sums {
    ($run:expr, $word:ident => $body:expr) => {
        $crate::word::with_word!(@ sum_bits($run.instance()) + HEADROOM, $word => $body;
            0..=64 => u64,
            65..=128 => ruint::Uint<128, 2>,
            129..=512 => ruint::Uint<512, 8>,
            _ => $crate::wide::Wide
        )
    };
}

fn sum_bits(instance: &Instance) -> u64 {
    (instance.total() / instance.common_divisor() * instance.goal().parts()).bits()
}

/// Reports a construction for one evaluation, and returns it.
fn construct(run: &mut Run, construction: fn(&Instance) -> Vec<u32>) -> Result<Vec<u32>, Stop> {
    run.spend(1)?;
    let assignment = construction(run.instance());
    run.report(assignment.clone())?;
    run.watch().check().map(|()| assignment)
}

/// Lets `search` improve on `start`, in the terms of a [`Problem`].
fn search_from<W: Word>(
    run: &mut Run,
    start: &[u32],
    search: impl FnOnce(&mut Progress<W>) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let problem = Problem::<W>::new(run.instance());
    search(&mut Progress::new(run, &problem, start)?)
}

pub(crate) fn solve(run: &mut Run, without: Option<Method>, rounds: u32) -> Result<(), Stop> {
    let (greedy, differenced) = (construct(run, greedy)?, construct(run, karmarkar_karp)?);
    let is_better = run.instance().value(&differenced).as_ref() == run.best_value();
    let start = if is_better { differenced } else { greedy };
    with_sums!(run, W => search_from::<W>(run, &start, |progress| take_turns(progress, without, rounds)))
}

/// As [`solve`], from a partition that the run already has, unless a construction is better.
fn solve_from(run: &mut Run, start: &[u32]) -> Result<(), Stop> {
    let mut start = start.to_vec();
    for construction in [greedy, karmarkar_karp] {
        let constructed = construct(run, construction)?;
        if run.instance().value(&constructed).as_ref() == run.best_value() {
            start = constructed;
        }
    }
    with_sums!(run, W => search_from::<W>(run, &start, |progress| take_turns(progress, None, u32::MAX)))
}

/// `ciw`: cached weakening alone, with ever more work at a time.
pub(crate) fn cached_weakening(run: &mut Run) -> Result<(), Stop> {
    let start = construct(run, karmarkar_karp)?;
    with_sums!(run, W => search_from::<W>(run, &start, |progress| {
        let (mut cached, mut work) = (Cached::new(), FIRST_WORK);
        while cached.weaken(progress, work, f64::INFINITY)? {
            work = (2 * work).min(MOST_WORK);
        }
        Ok(())
    }))
}

pub(crate) fn complete_greedy(run: &mut Run) -> Result<(), Stop> {
    let start = construct(run, greedy)?;
    with_sums!(run, W => search_from::<W>(run, &start, complete_greedy::search))
}

pub(crate) fn complete_karmarkar_karp(run: &mut Run) -> Result<(), Stop> {
    let start = construct(run, karmarkar_karp)?;
    with_sums!(run, W => search_from::<W>(run, &start, ckk::search))
}

pub(crate) fn multifit(run: &mut Run) -> Result<(), Stop> {
    with_sums!(run, W => multifit::search::<W>(run))
}

#[inline(never)]
fn take_turns<W: Word>(
    progress: &mut Progress<W>,
    without: Option<Method>,
    rounds: u32,
) -> Result<(), Stop> {
    let problem = progress.problem;
    let (mut local, mut large) = (Local::new(), Large::new(problem, without));
    let (mut capped, mut ranged) = (CappedBins::new(progress), RangedBins::new(problem));
    let uses = |method| without != Some(method);
    if uses(Method::Resplitting) {
        local.level(progress)?;
    }
    let (mut work, mut idle_rounds) = (FIRST_WORK, 0u32);
    for _ in 0..rounds {
        let before = progress.just_better();
        // The merge tree works on leading bits. Every other step costs more on wider words.
        let steps = work / size_of::<W>().div_ceil(16) as u64;
        if uses(Method::Resplitting) {
            local.even_out(progress, work)?;
            local.resolve_conflicts(progress, steps)?;
        }
        if uses(Method::Completion) {
            // A tight target prunes most; only the loosest can prove the best optimal.
            let until = progress.after(steps);
            completion::settle(progress, progress.bound(), until)?;
            let until = progress.after(steps);
            while completion::settle(progress, progress.just_better(), until)? != Decision::Open {
                if uses(Method::Resplitting) {
                    local.even_out(progress, FIRST_WORK)?;
                }
            }
        }
        large.take_turns(progress, steps, before)?;
        idle_rounds = if progress.just_better() < before { 0 } else { idle_rounds + 1 };
        if let Some(capped) = capped.as_mut().filter(|_| uses(Method::Patterns)) {
            let share = if capped.is_quick() {
                CAPPED_SHARE
            } else {
                CAPPED_SHARE.min(1 << idle_rounds.clamp(1, 63))
            };
            capped.advance(progress, share * steps)?;
        }
        if let Some(ranged) = ranged.as_mut().filter(|_| uses(Method::Patterns)) {
            let share = if ranged.is_slow() { 1 } else { RANGED_SHARE };
            ranged.advance(progress, share * steps)?;
        }
        // Where no method that is left applies, nothing else would look at the limits.
        if !uses(Method::Resplitting) {
            progress.run.spend(FIRST_WORK)?;
        }
        work = (2 * work).min(MOST_WORK);
    }
    Ok(())
}
