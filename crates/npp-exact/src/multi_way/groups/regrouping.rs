//! Takes the worst part and some others, and shares out their items in the best way.

use npp_core::{Sides, Stop};

use super::exact::Exact;
use crate::multi_way::problem::Problem;
use crate::multi_way::progress::Progress;
use crate::word::Word;

/// The work is planned to have each part in this many groups.
const TURNS: usize = 8;
/// A turn ends once so many groups had too few parts.
const MOST_MISSES: usize = 8;
/// A group has more items than this only if it is a pair. Three parts with more would take minutes, and local search
/// does as well on a pair whose parts have more than this each.
const MOST_ITEMS: usize = 72;

pub(in crate::multi_way) struct Regrouping {
    exact: Exact,
    /// Each weight's part. It may differ from the best partition, and costs the same.
    parts: Vec<u32>,
}

impl Regrouping {
    /// `None` where the method does not apply.
    pub(in crate::multi_way) fn new<W: Word>(problem: &Problem<W>) -> Option<Self> {
        let most_a_part = if problem.equal_count { MOST_ITEMS } else { MOST_ITEMS / 3 };
        let applies = problem.parts > fewest_parts(problem)
            && problem.weights.len() <= most_a_part * problem.parts;
        applies.then(|| Self { exact: Exact::new(), parts: Vec::new() })
    }

    #[inline(never)]
    pub(in crate::multi_way) fn advance<W: Word>(
        &mut self,
        progress: &mut Progress<W>,
        work: u64,
    ) -> Result<(), Stop> {
        let (problem, until) = (progress.problem, progress.after(work));
        let cost = |sums: &[W]| problem.cost(problem.extremes_of(sums));
        if self.parts.is_empty()
            || cost(&problem.sums(progress.best())) < cost(&problem.sums(&self.parts))
        {
            self.parts = progress.best().to_vec();
        }
        let mut members = vec![Vec::new(); problem.parts];
        (0..).zip(&self.parts).for_each(|(item, &part)| members[part as usize].push(item));
        let mut sums = problem.sums(&self.parts);
        self.exact.allow_more();
        let mut misses = 0;
        while progress.is_before(until) && misses < MOST_MISSES {
            progress.run.spend(problem.parts as u64)?;
            let chosen = self.choose(progress, &members, &sums);
            if chosen.len() < fewest_parts(problem) {
                misses += 1;
                continue;
            }
            let mut items: Vec<u32> =
                chosen.iter().flat_map(|&part| members[part].iter().copied()).collect();
            items.sort_unstable();
            let group = problem.group(&items, chosen.len());
            let before: Vec<_> = chosen.iter().map(|&part| sums[part]).collect();
            let groups = (TURNS * problem.parts).div_ceil(chosen.len());
            let to_beat = group.cost(group.extremes_of(&before));
            let Some(best) =
                self.exact.improve(progress.run, &group, to_beat, work / groups as u64)?
            else {
                continue;
            };
            let mut after = sums.clone();
            chosen.iter().zip(group.sums(&best)).for_each(|(&part, sum)| after[part] = sum);
            // The group's spread may have shrunk, and yet have moved past one end of the whole's.
            if cost(&after) > cost(&sums) {
                continue;
            }
            chosen.iter().for_each(|&part| members[part].clear());
            for (item, part) in items.into_iter().zip(best) {
                self.parts[item as usize] = chosen[part as usize] as u32;
                members[chosen[part as usize]].push(item);
            }
            sums = after;
            if progress.is_beaten_by(cost(&sums)) {
                progress.run.spend(self.parts.len() as u64 / 2)?;
                progress.offer(self.parts.clone())?;
            }
        }
        Ok(())
    }

    /// The worst part, half the time the one at the other end, and others at random for as long as their items fit.
    /// It is never all of them.
    #[inline(never)]
    fn choose<W: Word>(
        &self,
        progress: &mut Progress<W>,
        members: &[Vec<u32>],
        sums: &[W],
    ) -> Vec<usize> {
        let (problem, stream): (&Problem<W>, _) = (progress.problem, progress.run.stream());
        let mut order = Vec::from_iter(0..problem.parts);
        stream.shuffle(&mut order);
        let is_heaviest_worst = match problem.sides {
            Sides::Both => stream.below(2) == 0,
            sides => sides == Sides::Highest,
        };
        let extreme = |heaviest: bool| {
            let places = 0..order.len();
            let sum = |&place: &usize| sums[order[place]];
            if heaviest { places.max_by_key(sum) } else { places.min_by_key(sum) }.unwrap_or(0)
        };
        let (worst, opposite) = (extreme(is_heaviest_worst), extreme(!is_heaviest_worst));
        let mut first = vec![order[worst]];
        if worst != opposite && stream.below(2) == 0 {
            first.push(order[opposite]);
        }
        order.retain(|part| !first.contains(part));
        let (mut items, mut parts) = (0, 0);
        let fits = |&part: &usize| {
            let fits =
                items + members[part].len() <= self.exact.most_items().min(MOST_ITEMS) || parts < 2;
            (items, parts) =
                if fits { (items + members[part].len(), parts + 1) } else { (items, parts) };
            fits
        };
        first.into_iter().chain(order).filter(fits).take(problem.parts - 1).collect()
    }
}

/// Local search splits a pair as well as this would, unless counts must be equal: then it has only swaps.
fn fewest_parts<W>(problem: &Problem<W>) -> usize {
    if problem.equal_count { 2 } else { 3 }
}
