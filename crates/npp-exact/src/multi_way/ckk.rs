//! Complete Karmarkar-Karp for k parts: the two partial partitions with the largest spreads are joined in
//! every way, starting with the heaviest part of one and the lightest of the other.
//!
//! **Claim.** If the search ends by itself, the best partition is optimal.
//!
//! **Argument.** Each item starts as a partial partition of its own. A partition that extends two partial ones
//! puts their parts together by some permutation, so trying all of them reaches every partition. Permutations
//! that differ only among parts of equal sum give the same sums, and one stands for all. A branch is cut when
//! it cannot beat the best: the heaviest part of the first partial partition gets at least the lightest of
//! every other, and its lightest gets at most their heaviest.
//!
//! **Source.** Korf, "A complete anytime algorithm for number partitioning" (1998).

use npp_core::{Stop, sorting};

use super::problem::Extremes;
use super::progress::Progress;
use crate::word::Word;

/// The search holds about this many partial partitions for each item.
const COPIES: u64 = 3;
/// Looking at this many sums counts as one more evaluation.
const SUMS_AN_EVALUATION: usize = 16;

/// Each part's sum, ascending, with an item that stands for it unless it is empty.
type Partial<W> = Vec<(W, Option<u32>)>;

/// Two partial partitions that are joined.
struct Join<W> {
    first: Partial<W>,
    /// In the order in which its parts go to those of the first.
    second: Partial<W>,
    /// Where the result is among the others.
    place: usize,
}

fn spread<W: Word>(partial: &Partial<W>) -> W {
    partial[partial.len() - 1].0 - partial[0].0
}

/// It does nothing if its partial partitions would not fit the memory.
pub(super) fn search<W: Word>(progress: &mut Progress<W>) -> Result<(), Stop> {
    let (problem, sum_bytes) = (progress.problem, size_of::<(W, Option<u32>)>() as u64);
    let (items, parts) = (problem.weights.len(), problem.parts);
    if COPIES * items as u64 * parts as u64 * sum_bytes > progress.run.limits().memory {
        return Ok(());
    }
    let mut partials = Vec::new();
    for (item, &weight) in problem.weights.iter().enumerate().rev() {
        progress.run.spend(1 + (parts / SUMS_AN_EVALUATION) as u64)?;
        partials
            .push([vec![(W::ZERO, None); parts - 1], vec![(weight, Some(item as u32))]].concat());
    }
    let mut path = Vec::<Join<W>>::new();
    loop {
        progress.run.spend(1 + ((partials.len() + parts) / SUMS_AN_EVALUATION) as u64)?;
        let is_hopeful = problem.cost(extremes(&partials)) <= progress.just_better();
        if is_hopeful && let [last] = &partials[..] {
            progress.offer(assignment(last, &path, items))?;
        }
        let mut next = None;
        if is_hopeful && partials.len() > 1 {
            next = partials.pop().zip(partials.pop()).map(|(first, mut second)| {
                second.reverse();
                Join { first, second, place: 0 }
            });
        }
        while next.is_none() {
            let Some(mut join) = path.pop() else { return progress.refute(progress.just_better()) };
            partials.remove(join.place);
            if join.permute() {
                next = Some(join);
            } else {
                sorting::sort_unstable(&mut join.second);
                partials.extend([join.second, join.first]);
            }
        }
        if let Some(mut join) = next {
            let pairs = join.first.iter().zip(&join.second);
            let mut joined: Partial<W> = pairs.map(|(a, b)| (a.0 + b.0, a.1.or(b.1))).collect();
            sorting::sort_unstable(&mut joined);
            join.place = partials.partition_point(|other| spread(other) <= spread(&joined));
            partials.insert(join.place, joined);
            path.push(join);
        }
    }
}

impl<W: Word> Join<W> {
    /// Goes to the next lower order of the second's sums that descends wherever the first's are equal.
    fn permute(&mut self) -> bool {
        let Self { first, second, .. } = self;
        for place in (0..second.len()).rev() {
            // The later parts are kept in descending order, so the first smaller one is the next to try.
            let equals = first[place..].iter().take_while(|part| part.0 == first[place].0).count();
            let smaller =
                (place + 1..second.len()).find(|&later| second[later].0 < second[place].0);
            // Its equals in the first need as many parts that are no larger, which follow it.
            if let Some(later) = smaller.filter(|&later| later + equals <= second.len()) {
                second.swap(place, later);
                second[place + 1..later + equals].rotate_right(equals - 1);
                return true;
            }
            let larger =
                second[place + 1..].iter().take_while(|part| part.0 > second[place].0).count();
            second[place..=place + larger].rotate_left(1);
        }
        false
    }
}

/// The partial partitions come in ascending order of spread.
fn extremes<W: Word>(partials: &[Partial<W>]) -> Extremes<W> {
    let Some((first, others)) = partials.split_last() else { return Extremes::of(W::ZERO) };
    let last = first.len() - 1;
    let with_others = |own: usize, theirs: usize| {
        others.iter().fold(first[own].0, |sum, other| sum + other[theirs].0)
    };
    Extremes { lowest: with_others(0, last), highest: with_others(last, 0) }
}

fn assignment<W>(last: &Partial<W>, path: &[Join<W>], items: usize) -> Vec<u32> {
    let mut parts = vec![0; items];
    (0..)
        .zip(last)
        .for_each(|(part, (_, item))| item.iter().for_each(|&item| parts[item as usize] = part));
    for join in path.iter().rev() {
        for (stays, leaves) in join.first.iter().zip(&join.second).filter_map(|(a, b)| a.1.zip(b.1))
        {
            parts[leaves as usize] = parts[stays as usize];
        }
    }
    parts
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn each_way_to_join_comes_once() {
        let mut stream = npp_core::Stream::keyed(&[]);
        for _ in 0..500 {
            let parts = 1 + stream.below(5);
            let [first, mut second] = [(); 2].map(|()| {
                let mut partial: Partial<u64> =
                    (0..parts).map(|_| (stream.below(4) as u64, None)).collect();
                partial.sort();
                partial
            });
            let pairs = |second: &Partial<u64>| {
                let mut pairs: Vec<_> = first.iter().zip(second).map(|(a, b)| (a.0, b.0)).collect();
                pairs.sort();
                pairs
            };
            let orders = (0..parts.pow(parts as u32))
                .map(|code| {
                    (0..parts as u32)
                        .map(|place| code / parts.pow(place) % parts)
                        .collect::<Vec<_>>()
                })
                .filter(|order| (0..parts).all(|part| order.contains(&part)));
            let all: BTreeSet<_> = orders
                .map(|order| pairs(&order.iter().map(|&part| second[part]).collect()))
                .collect();
            second.reverse();
            let mut join = Join { first: first.clone(), second, place: 0 };
            let mut seen = vec![pairs(&join.second)];
            while join.permute() {
                seen.push(pairs(&join.second));
            }
            seen.sort();
            assert_eq!(seen, Vec::from_iter(all));
        }
    }
}
