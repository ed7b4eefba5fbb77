//! Settles large parts one at a time: each trades items with the next until it has its share of what is left.

use npp_core::{Stop, Stream, sorting};

use crate::problem::Problem;
use crate::sets::{add, members_of, sample, subtract};
use crate::sieve::{Plan, Pool, Target, sieve};
use crate::split::Split;

/// A trade is chosen from this many items of each part. More would lengthen each entry of the sieve.
const OFFERED: usize = 256;
/// The sieve goes by squares, so this many of its best are judged by their worst column.
const JUDGED: usize = 128;

pub(crate) struct Peeling<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) scales: Vec<f64>,
    /// The work and the bytes for each trade.
    pub(crate) limits: (u64, u64),
    /// As for [`Plan::for_flips`].
    pub(crate) is_shallow: bool,
}

/// Two parts that trade.
struct Pair<'a> {
    parts: [usize; 2],
    members: &'a mut [Vec<u32>],
    /// A row for each.
    sums: Vec<i64>,
    counts: [usize; 2],
}

impl Peeling<'_> {
    /// Evens out all the parts, in random order. Errors end up in the last, so the largest shares come last.
    /// Returns the work.
    pub(crate) fn even_out_all(&self, split: &mut Split, stream: &mut Stream) -> Result<u64, Stop> {
        let (problem, mut all) = (self.problem, split.members(self.problem));
        let order = sample(problem.parts(), usize::MAX, stream);
        let mut order: Vec<_> = order.into_iter().map(|part| part as usize).collect();
        sorting::sort_by_key(&mut order, |&part| problem.portion_of([part]));
        let mut members: Vec<_> =
            order.iter().map(|&part| std::mem::take(&mut all[part])).collect();
        let work = self.even_out(split, &order, &mut members, stream)?;
        order.iter().zip(members).for_each(|(&part, own)| split.place_all(problem, &own, part));
        Ok(work + 8 * problem.items() as u64)
    }

    /// Evens out the `members` of a `group` of the split's parts, in their order. Returns the work.
    pub(crate) fn even_out(
        &self,
        split: &Split,
        group: &[usize],
        members: &mut [Vec<u32>],
        stream: &mut Stream,
    ) -> Result<u64, Stop> {
        let (problem, width, mut work) = (self.problem, self.problem.width(), 0);
        let mut rest = vec![0; width];
        group.iter().for_each(|&part| add(&mut rest, split.sum(problem, part)));
        let mut portion = problem.portion_of(group.iter().copied());
        let (mut sum, mut count) = (split.sum(problem, group[0]).to_vec(), split.counts[group[0]]);
        for (place, &[part, next]) in group.array_windows().enumerate() {
            let own = problem.portion_of([part]);
            let mut pair = Pair {
                parts: [part, next],
                members: &mut members[place..place + 2],
                sums: [&sum, split.sum(problem, next)].concat(),
                counts: [count, split.counts[next]],
            };
            let target = Target::new(&rest, [own, portion], &sum);
            work += self.trade(&mut pair, target, place + 2 == group.len(), stream)?;
            subtract(&mut rest, &pair.sums[..width]);
            (sum, count, portion) = (pair.sums.split_off(width), pair.counts[1], portion - own);
        }
        Ok(work)
    }

    /// Makes the trade between two parts that brings the first nearest its target, even if it was nearer before: the
    /// next sieve then starts from somewhere new. The last pair is judged by the objective itself.
    fn trade(
        &self,
        pair: &mut Pair,
        mut target: Target,
        is_last: bool,
        stream: &mut Stream,
    ) -> Result<u64, Stop> {
        let (problem, width, members) = (self.problem, self.problem.width(), &mut *pair.members);
        let offered = [0, 1].map(|side| sample(members[side].len(), OFFERED, stream));
        let (leaving, places) = (offered[0].len(), offered.concat());
        if places.is_empty() {
            return Ok(1);
        }
        let side = |row: usize| usize::from(row >= leaving);
        let items: Vec<_> =
            (0..places.len()).map(|row| members[side(row)][places[row] as usize]).collect();
        let pool = Pool::new(problem, &items, leaving, &self.scales);
        let has_sizes = problem.instance.sizes().is_some();
        if has_sizes {
            target = target.with_count((pair.counts[1] as f64 - pair.counts[0] as f64) / 2.0);
        }
        let keeps_counts = problem.goal.equal_count() && !has_sizes;
        let plan =
            Plan::for_flips(items.len(), pool.width(), keeps_counts, self.limits, self.is_shallow);
        let trades = sieve(problem, &pool, &target, (&plan, JUDGED), stream)?;

        let [fewest, most] = problem.counts();
        let judged = trades.chunks(pool.words()).filter_map(|trade| {
            let mut given = [0; 2];
            members_of(trade)
                .for_each(|row| given[side(row)] += problem.instance.size(items[row] as usize));
            let counts = [0, 1].map(|own| pair.counts[own] - given[own] + given[1 - own]);
            (given != [0; 2] && counts.iter().all(|count| (fewest..=most).contains(count)))
                .then_some(())?;
            let (mut change, mut after) = (vec![0; pool.width()], pair.sums.clone());
            pool.add_up(trade, &mut change);
            add(&mut after[..width], &change);
            subtract(&mut after[width..], &change);
            // Floats of zero or more are in the order of their bits.
            let cost = if is_last {
                problem.cost(&problem.leveled(pair.parts, after.clone()))
            } else {
                target.distance(&change[..width], &self.scales).to_bits() as i64
            };
            Some((cost, trade, after, counts))
        });
        if let Some((_, trade, after, counts)) = judged.min_by_key(|&(cost, ..)| cost) {
            (pair.sums, pair.counts) = (after, counts);
            let mut moved: Vec<_> =
                members_of(trade).map(|row| (places[row] as usize, side(row))).collect();
            // From the last place down, taking an item out moves none that is still to go.
            sorting::sort_by(&mut moved, |a, b| b.cmp(a));
            let items: Vec<_> = moved
                .into_iter()
                .map(|(place, side)| (members[side].swap_remove(place), side))
                .collect();
            items.into_iter().for_each(|(item, side)| members[1 - side].push(item));
        }
        Ok(plan.work + (JUDGED * (100 + 16 * width)) as u64)
    }
}
