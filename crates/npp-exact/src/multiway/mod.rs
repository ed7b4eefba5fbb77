//! `auto` for any goal but two parts of any sizes.
//!
//! It starts from longest-first and differencing. Then, in rounds of growing length, local search
//! lowers the cost while three exact methods decide whether a given cost can be met.

mod bounds;
mod cached;
mod completion;
mod forced;
mod knapsack;
mod local;
mod patterns;
mod problem;
mod progress;
mod resplit;
mod simplex;
#[cfg(test)]
mod tests;

use npp_core::{Objective, Run, Stop, greedy};
use npp_differencing::karmarkar_karp;

use self::cached::Cached;
use self::local::Local;
use self::patterns::Patterns;
use self::problem::Problem;
use self::progress::{Decision, Progress};
use crate::word::{HEADROOM, Word};

const FIRST_WORK: u64 = 1 << 12;
const MOST_WORK: u64 = 1 << 56;

pub(crate) fn solve(run: &mut Run) -> Result<(), Stop> {
    run.spend(1)?;
    let mut start = greedy(run.instance());
    run.report(start.clone())?;
    run.watch().check()?;
    run.spend(1)?;
    let differenced = karmarkar_karp(run.instance());
    run.report(differenced.clone())?;
    if run.instance().value(&differenced).as_ref() == run.best_value() {
        start = differenced;
    }
    run.watch().check()?;
    // A sum times the number of parts must fit.
    let instance = run.instance();
    match (instance.total() / instance.common_divisor() * instance.goal().parts()).bits() + HEADROOM
    {
        ..=64 => search::<u64>(run, &start),
        65..=128 => search::<ruint::Uint<128, 2>>(run, &start),
        129..=512 => search::<ruint::Uint<512, 8>>(run, &start),
        _ => search::<ruint::Uint<4160, 65>>(run, &start),
    }
}

fn search<W: Word>(run: &mut Run, start: &[u32]) -> Result<(), Stop> {
    let problem = Problem::<W>::new(run.instance());
    let progress = &mut Progress::new(run, &problem, start)?;
    let (mut local, mut cached, mut patterns) =
        (Local::new(), Cached::new(), Patterns::new(&problem));
    let mut work = FIRST_WORK;
    loop {
        local.even_out(progress, work)?;
        // The merge tree works on leading bits. Every other step costs more on wider words.
        let steps = work / size_of::<W>().div_ceil(16) as u64;
        local.resolve_conflicts(progress, steps)?;
        // A tight target prunes most; only the loosest can prove the best optimal.
        let mut until = progress.after(steps);
        progress.settle(progress.bound(), |progress, target| {
            completion::decide(progress, target, until)
        })?;
        until = progress.after(steps);
        while progress.settle(progress.just_better(), |progress, target| {
            completion::decide(progress, target, until)
        })? != Decision::Open
        {
            local.even_out(progress, FIRST_WORK)?;
        }
        cached.weaken(progress, 2 * steps)?;
        if problem.objective == Objective::Makespan {
            patterns.advance(progress, 8 * steps)?;
        }
        work = (2 * work).min(MOST_WORK);
    }
}
