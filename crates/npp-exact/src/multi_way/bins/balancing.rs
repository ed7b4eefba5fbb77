//! Asks the methods for a given number of parts whether its makespan can be within the capacity.

use npp_core::{Goal, Limits, Objective, Run, Stop, greedy};

use super::packing::Best;
use crate::method::Method;
use crate::multi_way::{construct, search_from, take_turns};
use crate::two_way;
use crate::word::Word;

/// A sweep begins this share of the gap above the bound. With many items to a bin, that little room is enough.
const FIRST_DIVISOR: usize = 32;
/// Sorting and dealing take about this many evaluations an item, which the inner run does not count.
const SETUP_WORK: u64 = 12;
/// A try that fails takes at least about this many evaluations an item.
const LEAST_WORK: u64 = 80;
/// Two parts get this many evaluations, doubled for each round.
const TWO_WAY_WORK: u64 = 1 << 15;

/// Sweeps the open numbers of bins by bisection, again and again, with one more round for each than the last time.
pub(super) struct Balancing {
    rounds: u32,
    /// The highest number that this sweep has failed at.
    failed: Option<usize>,
}

impl Balancing {
    pub(super) fn new() -> Self {
        Self { rounds: 1, failed: None }
    }

    /// A try cannot be put off once it has begun, so it waits for a turn that is long enough.
    #[inline(never)]
    pub(super) fn advance<W: Word>(
        &mut self,
        run: &mut Run,
        best: &mut Best<W>,
        until: u64,
    ) -> Result<(), Stop> {
        while run.evaluations() + LEAST_WORK * (best.weights.len() as u64) < until {
            let above = best.bins.min(Goal::MAX_PARTS as usize + 1);
            let bins = match self.failed.filter(|&failed| failed >= best.bound) {
                None => best.bound + above.saturating_sub(best.bound) / FIRST_DIVISOR,
                Some(failed) if failed + 1 < above => (failed + 1).midpoint(above),
                Some(_) => {
                    *self = Self { rounds: self.rounds + 1, failed: None };
                    continue;
                }
            };
            let Ok(goal) = Goal::new(bins as u32, Objective::Makespan, false) else { break };
            decide(run, best, goal, self.rounds)?;
            if best.bins > bins {
                self.failed = Some(bins);
            }
        }
        Ok(())
    }
}

/// A run has one goal, so this takes a run of its own, which `run` then pays for.
#[inline(never)]
fn decide<W: Word>(run: &mut Run, best: &mut Best<W>, goal: Goal, rounds: u32) -> Result<(), Stop> {
    run.spend(SETUP_WORK * best.weights.len() as u64)?;
    run.watch().check()?;
    let (instance, capacity) = (run.instance().with_goal(goal), best.capacity);
    let mut limits: Limits = run.limits().clone();
    limits.time = run.watch().time_left();
    limits.budget = limits.budget.map(|_| run.remaining());
    if goal.is_two_way() {
        limits.budget = Some(run.remaining().min(TWO_WAY_WORK << rounds.min(40)));
    }
    let search = |run: &mut Run| {
        if goal.is_two_way() {
            return two_way::solve(run, None, |_, _| Ok(()));
        }
        let start = construct(run, greedy)?;
        search_from::<W>(run, &start, |progress| {
            progress.decide_only(capacity)?;
            take_turns(progress, Some(Method::Patterns), rounds)
        })
    };
    let seed = run.stream().word();
    let outcome = Run::conduct(&instance, "", seed, &limits, search).map_err(|_| Stop::Budget)?;
    let (paid, cap) =
        (run.spend(outcome.evaluations()), capacity.to_big() * instance.common_divisor());
    if *outcome.value() <= cap {
        best.offer(outcome.assignment().to_vec())?;
    } else if *outcome.bound() > cap {
        best.refute(goal.parts())?;
    }
    match outcome.stop() {
        Stop::Budget if !goal.is_two_way() => Err(Stop::Budget),
        _ => paid.and(run.watch().check()),
    }
}
