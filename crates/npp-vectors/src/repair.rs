//! Improves the best partition group by group: one of the worst parts and a few others are split anew, again and again.

use npp_core::{Stop, Stream, sorting};
use npp_exact::threads;

use crate::board::Board;
use crate::cover::MOST_ITEMS;
use crate::peeling::Peeling;
use crate::problem::Problem;
use crate::regrouping::{Aim, Regrouping};
use crate::sets::sample;
use crate::split::{Members, Split};

/// The work is cut into about this many groups for each part, with a least amount for each.
const GROUPS_PER_PART: u64 = 4;
const LEAST_WORK: u64 = 1 << 16;
/// A group begins with one of the worst parts: one in this many.
const WORST_DIVISOR: usize = 8;
/// A group has up to this many items for each doubling of its work, and up to that many parts.
const ITEMS_PER_DOUBLING: f64 = 2.4;
const MOST_PARTS: usize = 12;
/// One in this many small groups is only a trade between two parts. Outsized items mislead a list of whole parts.
const TRADE_DIVISOR: usize = 4;
/// A report adds up all the weights, so it waits for this much work for each.
const WORK_PER_REPORTED_WEIGHT: u64 = 32;

/// Returns the least cost that it reached, if that is lower than at first.
pub(crate) fn repair(problem: &Problem, board: &mut Board, work: u64) -> Result<Option<i64>, Stop> {
    let (mut split, first_cost) = (board.best().clone(), board.cost());
    let (mut members, parts) = (split.members(problem), problem.parts() as u64);
    let each = (work / (GROUPS_PER_PART * parts.max(4))).max(LEAST_WORK);
    let (end, mut reported) = (board.spent() + work, board.spent());
    // Groups are tried side by side, and more of them while few get in each other's way.
    let (fewest, mut batch) = (board.lanes(2), 0);
    while board.spent() + fewest * each / 2 <= end {
        batch = batch.min((end - board.spent()) / each).min(32 + parts / 16).max(fewest);
        let trials = try_groups(
            problem,
            &split,
            &members,
            (each, problem.memory / batch),
            board.new_streams(batch),
        )?;
        board.pay(
            trials.iter().map(|trial| trial.work).sum::<u64>() + 8 * split.sums.len() as u64,
        )?;
        let wasted = apply(problem, trials, &mut split, &mut members);
        batch = if 4 * wasted >= batch { batch / 4 * 2 } else { batch + batch / 8 * 2 + 2 };
        if board.spent() - reported >= WORK_PER_REPORTED_WEIGHT * problem.weights() {
            board.offer(&split)?;
            reported = board.spent();
        }
    }
    board.offer(&split)?;
    Ok(Some(board.cost()).filter(|&cost| cost < first_cost))
}

fn try_groups(
    problem: &Problem,
    split: &Split,
    members: &[Vec<u32>],
    limits: (u64, u64),
    streams: Vec<Stream>,
) -> Result<Vec<Trial>, Stop> {
    let (aim, scales) = (Aim::within(problem, split), problem.scales(split.cost(problem)));
    let costs: Vec<_> =
        split.levels(problem).chunks(problem.width()).map(|row| aim.cost(problem, row)).collect();
    let mut worst_first: Vec<_> = (0..problem.parts()).collect();
    sorting::sort_by_key(&mut worst_first, |&part| -costs[part]);
    let regrouping = Regrouping { problem, aim: &aim, scales: &scales, limits };
    let step = Step { regrouping, split, members, limit: costs[worst_first[0]] };
    let first = |job: usize| worst_first[job % problem.parts().div_ceil(WORST_DIVISOR)];
    let trial = |(job, mut stream)| step.trial(first(job), &mut stream);
    threads::map(streams.into_iter().enumerate(), trial).collect()
}

/// Takes the best trials whose groups are apart. Returns how many others there were.
fn apply(
    problem: &Problem,
    trials: Vec<Trial>,
    split: &mut Split,
    members: &mut [Vec<u32>],
) -> u64 {
    let mut found: Vec<_> =
        trials.into_iter().filter_map(|trial| Some((trial.found?, trial.group))).collect();
    sorting::sort_by_key(&mut found, |((cost, _), _)| *cost);
    let (mut is_changed, mut wasted) = (vec![false; problem.parts()], 0);
    for ((_, new), group) in found {
        if group.iter().any(|&part| is_changed[part]) {
            wasted += 1;
            continue;
        }
        for (part, own) in group.into_iter().zip(new) {
            split.place_all(problem, &own, part);
            (members[part], is_changed[part]) = (own, true);
        }
    }
    wasted
}

struct Step<'a> {
    regrouping: Regrouping<'a>,
    split: &'a Split,
    members: &'a [Vec<u32>],
    /// The cost of the worst part. Any other split within it is taken, so that the search moves on.
    limit: i64,
}

struct Trial {
    group: Vec<usize>,
    /// The group's new cost, and the new items of each of its parts.
    found: Option<(i64, Members)>,
    work: u64,
}

impl Step<'_> {
    fn trial(&self, first: usize, stream: &mut Stream) -> Result<Trial, Stop> {
        let Regrouping { problem, aim, scales, limits } = self.regrouping;
        let mut group = self.group(first, stream);
        let count =
            |group: &[usize]| group.iter().map(|&part| self.members[part].len()).sum::<usize>();
        let most = if problem.parts() > 2 { MOST_ITEMS } else { MOST_ITEMS / 2 };
        let is_covered = count(&group) <= most && stream.below(TRADE_DIVISOR) > 0;
        group.truncate(if is_covered { MOST_PARTS } else { 2 });
        let (items, members): (_, Vec<_>) =
            (count(&group), group.iter().map(|&part| &self.members[part][..]).collect());
        let (new, work) = if is_covered {
            self.regrouping.other_split(&group, &members, self.limit, stream)?
        } else {
            let peeling = Peeling {
                problem,
                scales: scales.to_vec(),
                limits,
                is_shallow: stream.below(3) == 0,
            };
            let mut new: Vec<_> = members.iter().map(|own| own.to_vec()).collect();
            let work = peeling.even_out(self.split, &group, &mut new, stream)?;
            (Some(new), work)
        };
        let cost = |new: &[Vec<u32>]| {
            let sums = group
                .iter()
                .zip(new)
                .flat_map(|(&part, own)| problem.sum_in(part, own.iter().copied()));
            aim.cost(problem, &problem.leveled(group.iter().copied(), sums.collect()))
        };
        let found = new.map(|new| (cost(&new), new)).filter(|&(cost, _)| cost <= self.limit);
        Ok(Trial { group, found, work: work + (2 * items * problem.width()) as u64 })
    }

    /// Random further parts, until there are about as many items as the work can search.
    fn group(&self, first: usize, stream: &mut Stream) -> Vec<usize> {
        let most = ((f64::from(self.regrouping.limits.0.ilog2()) * ITEMS_PER_DOUBLING) as usize)
            .min(MOST_ITEMS);
        let most = most - stream.below(most / 3);
        let (mut group, mut items) = (vec![first], self.members[first].len());
        for part in sample(self.members.len(), 2 * MOST_PARTS, stream) {
            let (part, more) = (part as usize, self.members[part as usize].len());
            if part != first
                && (group.len() < 2 || items + more <= most && group.len() < MOST_PARTS)
            {
                group.push(part);
                items += more;
            }
        }
        group
    }
}
