//! The complete greedy algorithm: each item, largest first, goes to each part in turn, lightest first.
//!
//! **Claim.** If the search ends by itself, the best partition is optimal.
//!
//! **Argument.** It reaches every assignment, with two exceptions. Of parts that are alike in sum and, where
//! that matters, in count, only one is tried. And a branch is cut when it cannot beat the best: the highest sum
//! can only rise, and the lowest ends no higher than the mean that any of the lightest parts would have with all
//! the items that are left.
//!
//! **Source.** Korf, "A complete anytime algorithm for number partitioning" (1998).

use npp_core::Stop;

use super::problem::{Extremes, Problem};
use super::progress::Progress;
use crate::word::Word;

/// Looking at this many parts counts as one more evaluation.
const PARTS_AN_EVALUATION: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Part<W> {
    sum: W,
    /// Counted only where counts must be equal.
    size: usize,
    name: u32,
}

/// A placed item: the part that took it, as it was then, with its place before and after.
struct Step<W> {
    part: Part<W>,
    from: usize,
    to: usize,
}

pub(super) fn search<W: Word>(progress: &mut Progress<W>) -> Result<(), Stop> {
    let problem = progress.problem;
    let mut parts: Vec<_> =
        (0..problem.parts as u32).map(|name| Part { sum: W::ZERO, size: 0, name }).collect();
    let (mut path, mut left, mut first) = (Vec::<Step<W>>::new(), problem.total, 0);
    loop {
        progress.run.spend(1 + (parts.len() / PARTS_AN_EVALUATION) as u64)?;
        let is_hopeful = problem.cost(extremes(&parts, left)) <= progress.just_better();
        let weight = problem.weights.get(path.len()).copied();
        if is_hopeful && weight.is_none() {
            progress.offer(path.iter().map(|step| step.part.name).collect())?;
        }
        let choice = weight
            .filter(|_| is_hopeful)
            .and_then(|weight| Some((weight, next_part(problem, &parts, first)?)));
        if let Some((weight, from)) = choice {
            let part = parts[from];
            let grown = Part {
                sum: part.sum + weight,
                size: part.size + usize::from(problem.equal_count),
                ..part
            };
            let to = from + parts[from + 1..].partition_point(|other| *other < grown);
            parts.copy_within(from + 1..=to, from);
            parts[to] = grown;
            path.push(Step { part, from, to });
            (left, first) = (left - weight, 0);
        } else if let Some(Step { part, from, to }) = path.pop() {
            parts.copy_within(from..to, from + 1);
            parts[from] = part;
            (left, first) = (left + problem.weights[path.len()], from + 1);
        } else {
            return progress.refute(progress.just_better());
        }
    }
}

/// Bounds for parts in ascending order, once items that weigh `left` are added.
fn extremes<W: Word>(parts: &[Part<W>], left: W) -> Extremes<W> {
    let (mut sum, mut count) = (left + parts[0].sum, 1);
    // A further part lowers the mean for as long as it is below it.
    while parts.get(count).is_some_and(|part| part.sum.times(count) < sum) {
        (sum, count) = (sum + parts[count].sum, count + 1);
    }
    Extremes {
        lowest: sum.over(count),
        highest: parts[parts.len() - 1].sum.max(sum.over_up(count)),
    }
}

/// The first part from `first` on that is unlike the one before it, and may take an item.
fn next_part<W: Word>(problem: &Problem<W>, parts: &[Part<W>], first: usize) -> Option<usize> {
    let (fewest, larger) =
        (problem.weights.len() / parts.len(), problem.weights.len() % parts.len());
    let may_grow =
        problem.equal_count && parts.iter().filter(|part| part.size > fewest).count() < larger;
    (first..parts.len()).find(|&place| {
        let Part { sum, size, .. } = parts[place];
        let is_new = place == 0 || (parts[place - 1].sum, parts[place - 1].size) != (sum, size);
        is_new && (!problem.equal_count || size < fewest + usize::from(may_grow))
    })
}
