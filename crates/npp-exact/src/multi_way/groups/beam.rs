//! One step of peeling: takes a part off each of several rests, and keeps those likely to have most partitions.

use std::ops::RangeInclusive;

use npp_core::{Stop, sorting};

use super::cheapest::{self, Tilt};
use crate::multi_way::counting;
use crate::multi_way::problem::{Extremes, Problem};
use crate::multi_way::progress::Progress;
use crate::word::Word;

const NO_PART: u32 = u32::MAX;
/// Shorter lists would save nothing.
const FEWEST_BITS: f64 = 12.0;

/// What is left after some parts are taken off.
#[derive(Clone)]
pub(super) struct Rest<W> {
    /// Each weight's part, if it has one.
    pub(super) taken: Vec<u32>,
    pub(super) parts: usize,
    sum: W,
    extremes: Extremes<W>,
}

/// A part to take off one rest of the beam.
struct Move<W> {
    from: usize,
    items: Vec<u32>,
    sum: W,
    /// The sum of what is left then, and log2 of about how many partitions that has.
    left: W,
    promise: f64,
}

/// The best rests with one part fewer, at most `most` of them.
#[inline(never)]
pub(super) fn peel<W: Word>(
    progress: &mut Progress<W>,
    beam: &[Rest<W>],
    target: W,
    bits: f64,
    most: usize,
) -> Result<Vec<Rest<W>>, Stop> {
    let (problem, mut moves, mut tilt) = (progress.problem, Vec::new(), None);
    let square = |weight: &W| weight.share_of(problem.total).powi(2);
    for (from, rest) in beam.iter().enumerate() {
        let all = Vec::from_iter(rest.items());
        progress.run.spend(all.len() as u64 / 4)?;
        let items = cheapest::sample(progress.run.stream(), &all, bits);
        let weights: Vec<_> = items.iter().map(|&item| problem.weights[item as usize]).collect();
        let tilt = match tilt {
            Some(tilt) => tilt,
            None => {
                *tilt.insert(Tilt::fit(progress.run, &weights, rest.sum.over(rest.parts), bits)?)
            }
        };
        let squares: f64 = all.iter().map(|&item| square(&problem.weights[item as usize])).sum();
        for places in tilt.subsets(progress.run, &weights, rest.near_mean(problem, target))? {
            let members = || places.iter().map(|&place| &weights[place as usize]);
            let sum = members().fold(W::ZERO, |sum, &weight| sum + weight);
            let (left, parts, count) = (rest.sum - sum, rest.parts - 1, all.len() - places.len());
            let extremes = rest.extremes.with(Extremes::of(sum));
            if let Some(slack) = slack(problem.window(target, extremes, left, parts), left, parts)
                .filter(|_| count >= parts)
            {
                let promise = counting::partitions(
                    count,
                    parts,
                    squares - members().map(square).sum::<f64>(),
                    slack,
                );
                let items = places.iter().map(|&place| items[place as usize]).collect();
                moves.push(Move { from, items, sum, left, promise });
            }
        }
        if moves.len() > 4 * most {
            keep_best(&mut moves, most);
        }
    }
    keep_best(&mut moves, most);
    progress.run.spend((moves.len() * (8 + problem.weights.len() / 64)) as u64)?;
    Ok(moves.iter().map(|step| beam[step.from].after(step)).collect())
}

/// The same parts in another order leave the same sum, and count once.
fn keep_best<W: Word>(moves: &mut Vec<Move<W>>, most: usize) {
    sorting::sort_by(moves, |a, b| b.promise.total_cmp(&a.promise));
    moves.dedup_by_key(|step| step.left);
    moves.truncate(most);
}

/// How far the mean part is from the nearer end of its window, if it is inside.
fn slack<W: Word>(window: RangeInclusive<W>, sum: W, parts: usize) -> Option<W> {
    let (below, above) = (sum.over(parts), sum.over_up(parts));
    (window.contains(&below) && window.contains(&above))
        .then(|| (below - *window.start()).min(*window.end() - above))
}

impl<W: Word> Rest<W> {
    pub(super) fn whole(progress: &Progress<W>) -> Self {
        let Problem { weights, parts, total, .. } = progress.problem;
        Self {
            taken: vec![NO_PART; weights.len()],
            parts: *parts,
            sum: *total,
            extremes: progress.extremes,
        }
    }

    pub(super) fn items(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.taken).filter_map(|(item, &part)| (part == NO_PART).then_some(item))
    }

    /// The sums that the next part may have. One further from the mean would leave the others too little room.
    fn near_mean(&self, problem: &Problem<W>, target: W) -> RangeInclusive<W> {
        let window = problem.window(target, self.extremes, self.sum, self.parts);
        match slack(window.clone(), self.sum, self.parts) {
            Some(slack) => self.sum.over(self.parts) - slack..=self.sum.over_up(self.parts) + slack,
            None => window,
        }
    }

    /// log2 of how many subsets must be tried for some to be near the mean.
    pub(super) fn bits(&self, problem: &Problem<W>, target: W) -> f64 {
        let (low, high) = self.near_mean(problem, target).into_inner();
        let deviation = (self.sum.over(self.parts) + W::ONE).log2() - 1.0;
        (deviation - (high.less(low) + W::ONE).log2()).max(FEWEST_BITS)
    }

    fn after(&self, step: &Move<W>) -> Self {
        let (mut taken, parts) = (self.taken.clone(), self.parts - 1);
        step.items.iter().for_each(|&item| taken[item as usize] = parts as u32);
        Self { taken, parts, sum: step.left, extremes: self.extremes.with(Extremes::of(step.sum)) }
    }
}
