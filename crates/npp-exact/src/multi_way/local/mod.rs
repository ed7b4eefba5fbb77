//! Local search whose move is to split the items of two parts afresh.

mod pair;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use npp_core::{Sides, Stop, sorting};

use self::pair::{Choice, Freed};
use super::problem::Problem;
use super::progress::Progress;
use super::resplit::MOST_LISTED;
use crate::word::Word;

/// Levelling needs this many items a part.
const MANY_ITEMS: usize = 10;
const FEWEST_ENTRIES: u64 = 1 << 9;
/// Evening out small parts ends after this many sweeps without a change.
const IDLE_SWEEPS: usize = 4;
/// Levelling ends once it has missed this many times more than it has hit.
const FIRST_PATIENCE: i64 = 3;
/// A random aim is one of this many steps across its range.
const AIM_STEPS: usize = 4;

pub(super) struct Local<W> {
    members: Vec<Vec<u32>>,
    sums: Vec<W>,
    choices: Vec<Choice>,
    amounts: Vec<W>,
}

impl<W: Word> Local<W> {
    pub(super) fn new() -> Self {
        Self { members: Vec::new(), sums: Vec::new(), choices: Vec::new(), amounts: Vec::new() }
    }

    fn start(&mut self, progress: &Progress<W>) {
        self.members = vec![Vec::new(); progress.problem.parts];
        self.sums = vec![W::ZERO; progress.problem.parts];
        for ((item, &part), &weight) in (0..).zip(progress.best()).zip(&progress.problem.weights) {
            self.members[part as usize].push(item);
            self.sums[part as usize] = self.sums[part as usize] + weight;
        }
    }

    fn offer(&self, progress: &mut Progress<W>) -> Result<(), Stop> {
        let problem = progress.problem;
        if !progress.is_beaten_by(problem.cost(problem.extremes_of(&self.sums))) {
            return Ok(());
        }
        let mut parts = vec![0; problem.weights.len()];
        for (part, members) in (0..).zip(&self.members) {
            members.iter().for_each(|&item| parts[item as usize] = part);
        }
        progress.run.spend(parts.len() as u64 / 2)?;
        progress.offer(parts)
    }

    /// Gives the lightest part the mean sum, out of the heaviest, for as long as that mostly succeeds. Where
    /// parts have many items, this takes one step for each, and evening out takes one for each bit as well.
    #[inline(never)]
    pub(super) fn level(&mut self, progress: &mut Progress<W>) -> Result<(), Stop> {
        let problem = progress.problem;
        if problem.weights.len() < MANY_ITEMS * problem.parts {
            return Ok(());
        }
        self.start(progress);
        // Collecting would compile a sort for each width.
        let mut by_sum = BTreeSet::new();
        by_sum.extend(self.sums.iter().copied().zip(0..));
        let (mean, mut patience) = (problem.total.over(problem.parts), FIRST_PATIENCE);
        while patience > 0
            && let (Some((low, lightest)), Some((high, heaviest))) =
                (by_sum.pop_first(), by_sum.pop_last())
            && high - low > W::ONE
        {
            let (pair, aim) = ([lightest, heaviest], mean.max(low + W::ONE));
            for freed in [Freed::NearSwaps, Freed::All(FEWEST_ENTRIES)] {
                let before = self.sums[lightest].distance(aim);
                let is_closer = |a: W, b: W| a.distance(aim) < before && a.distance(b) < high - low;
                if before > W::ZERO {
                    self.resplit(progress.run, problem, pair, aim, freed, is_closer)?;
                }
            }
            patience += if self.sums[lightest] == aim { 1 } else { -1 };
            by_sum.extend(pair.map(|part| (self.sums[part], part)));
        }
        self.offer(progress)
    }

    /// Brings the sums of pairs of parts closer, which harms no objective.
    #[inline(never)]
    pub(super) fn even_out(&mut self, progress: &mut Progress<W>, work: u64) -> Result<(), Stop> {
        self.start(progress);
        let (problem, mut order) = (progress.problem, Vec::from_iter(0..self.sums.len()));
        // Each round starts from the best, so it must be long enough to reach every part.
        let until = progress.after(work.max(64 * problem.weights.len() as u64));

        let entries = (work / 16 / problem.parts as u64).max(FEWEST_ENTRIES);
        let mut idle = 0;
        for sweep in 0u64.. {
            if idle == IDLE_SWEEPS && !are_large(problem) || !progress.is_before(until) {
                break;
            }
            idle += 1;
            progress.run.spend(order.len() as u64)?;
            progress.run.stream().shuffle(&mut order);
            if sweep % 2 == 0 {
                sorting::sort_by_key(&mut order, |&part| self.sums[part]);
            }
            for place in 0..order.len() / 2 {
                let pair = [order[place], order[order.len() - 1 - place]];
                let [first, second] = pair.map(|part| self.sums[part]);
                let is_closer = |a: W, b: W| a.distance(b) < first.distance(second);
                if first.distance(second) > W::ONE
                    && self.resplit(
                        progress.run,
                        problem,
                        pair,
                        (first + second).over(2),
                        Freed::All(entries),
                        is_closer,
                    )?
                {
                    idle = 0;
                }
            }
            self.offer(progress)?;
        }
        Ok(())
    }

    /// Walks among partitions that are no further outside a window of sums, until one is inside.
    /// That beats the best, and the window shrinks.
    #[inline(never)]
    pub(super) fn resolve_conflicts(
        &mut self,
        progress: &mut Progress<W>,
        work: u64,
    ) -> Result<(), Stop> {
        self.start(progress);
        let (problem, until) = (progress.problem, progress.after(work));
        while progress.is_before(until) {
            let window = self.window(progress);
            let (low, high) = window.clone().into_inner();
            let excess = |sum: W| low.less(sum) + sum.less(high);
            let mut outside: Vec<_> =
                (0..problem.parts).filter(|&part| !window.contains(&self.sums[part])).collect();
            // Where nearly all parts are at the window's edge, the few that are not can take the excess.
            let has_room = |sum: W| match problem.sides {
                Sides::Lowest => sum > low,
                Sides::Both | Sides::Highest => sum < high,
            };
            let mut roomy: Vec<_> =
                (0..problem.parts).filter(|&part| has_room(self.sums[part])).collect();
            progress.run.spend(problem.parts as u64)?;
            while !outside.is_empty() && progress.is_before(until) {
                let stream = progress.run.stream();
                let lists = [
                    [Some(&outside), None],
                    [Some(&outside), Some(&roomy)],
                    [Some(&roomy), None],
                    [Some(&roomy), Some(&roomy)],
                    [None, None],
                ];
                let pair = lists[stream.below(lists.len())].map(|list| {
                    match list.filter(|list| !list.is_empty()) {
                        Some(list) => list[stream.below(list.len())],
                        None => stream.below(problem.parts),
                    }
                });
                if pair[0] == pair[1] {
                    continue;
                }
                let before = pair.map(|part| self.sums[part]);
                // Between these two, the pair is as little outside as it can be.
                let both = before[0] + before[1];
                let ends = [low.max(both.less(high)), high.min(both.less(low))];
                let aim = ends[0].min(ends[1])
                    + ends[0].distance(ends[1]).times(stream.below(AIM_STEPS + 1)).over(AIM_STEPS);
                let is_no_worse =
                    |a, b| excess(a) + excess(b) <= excess(before[0]) + excess(before[1]);
                if self.resplit(progress.run, problem, pair, aim, Freed::Few, is_no_worse)? {
                    for (part, before) in pair.into_iter().zip(before) {
                        let after = self.sums[part];
                        update(
                            &mut outside,
                            part,
                            [before, after].map(|sum| !window.contains(&sum)),
                        );
                        update(&mut roomy, part, [before, after].map(has_room));
                    }
                }
            }
            self.offer(progress)?;
        }
        Ok(())
    }

    /// A spread can shrink at its top or at its bottom.
    fn window(&self, progress: &mut Progress<W>) -> RangeInclusive<W> {
        let (problem, target) = (progress.problem, progress.just_better());
        match problem.sides {
            Sides::Both => {
                let low = problem.extremes_of(&self.sums).lowest
                    + W::ONE.times(progress.run.stream().below(2));
                let low =
                    low.min(progress.extremes.lowest).max(progress.extremes.highest.less(target));
                low..=low + target
            }
            Sides::Lowest => problem.total - target..=problem.total,
            Sides::Highest => W::ZERO..=target,
        }
    }
}

/// Whether pairs of parts go to the merge tree, whose next try may do better.
fn are_large<W>(problem: &Problem<W>) -> bool {
    2 * problem.weights.len() > MOST_LISTED * problem.parts
}

/// Keeps `list` to the parts that have a property, when one had it or not and now has it or not.
fn update(list: &mut Vec<usize>, part: usize, had_and_has: [bool; 2]) {
    match had_and_has {
        [false, true] => list.push(part),
        [true, false] => list.retain(|&other| other != part),
        _ => {}
    }
}
