//! Thins out a list of pairs. The result does not depend on how many threads share the work.

use npp_exact::threads;

use super::bucket::Pair;

/// Each thread takes at least this many pairs.
const SHORTEST_STRETCH: usize = 1 << 13;

/// Keeps one pair for each tag, and of those the `wanted` nearest, in their order. Returns the least square
/// that it has had no room for.
pub(super) fn keep_nearest(pairs: &mut Vec<Pair>, wanted: usize) -> f32 {
    let lanes = (pairs.len() / SHORTEST_STRETCH).clamp(1, rayon::current_num_threads());
    keep_nearest_in(lanes, pairs, wanted)
}

fn keep_nearest_in(lanes: usize, pairs: &mut Vec<Pair>, wanted: usize) -> f32 {
    let firsts: Vec<_> = threads::map(0..lanes, |lane| firsts(pairs, lane, lanes)).collect();
    let is_first =
        |place: usize| firsts.iter().any(|bits| bits[place / 64] >> (place % 64) & 1 == 1);
    retain(lanes, pairs, |place, _| is_first(place));
    if pairs.len() <= wanted {
        return f32::INFINITY;
    }
    let mut ranks = vec![0; pairs.len()];
    threads::fill(&mut ranks, pairs, SHORTEST_STRETCH, |_, pair| pair.rank());
    let limit = *ranks.select_nth_unstable(wanted).1;
    retain(lanes, pairs, |_, pair| pair.rank() < limit);
    f32::from_bits((limit >> 32) as u32)
}

/// A bit for each pair whose tag is new, and falls in this lane's stretch of one table.
///
/// A table without probing forgets a few tags, and a few repeats do no harm.
fn firsts(pairs: &[Pair], lane: usize, lanes: usize) -> Vec<u64> {
    let slots = 3 * pairs.len();
    let [start, end] =
        [lane, lane + 1].map(|edge| (edge as u64 * slots as u64 / lanes as u64) as usize);
    // Tags are odd. Fresh zeros would be read before they are written, which faults each page twice.
    let mut seen = vec![2; end - start + 1];
    let bits = |block: &[Pair]| {
        block.iter().enumerate().fold(0, |bits, (bit, pair)| {
            // The tags of other lanes share the last slot.
            let slot = ((u64::from(pair.tag) * slots as u64) >> 32) as usize;
            let slot = slot.wrapping_sub(start).min(end - start);
            let is_new = std::mem::replace(&mut seen[slot], pair.tag) != pair.tag;
            bits | u64::from(is_new & (slot < end - start)) << bit
        })
    };
    pairs.chunks(64).map(bits).collect()
}

/// `stays` is given a pair with its place.
fn retain(lanes: usize, pairs: &mut Vec<Pair>, stays: impl Fn(usize, &Pair) -> bool + Sync) {
    let length = pairs.len().div_ceil(lanes).max(1);
    let compact = |(lane, stretch): (usize, &mut [Pair])| {
        (0..stretch.len()).fold(0, |kept, place| {
            stretch[kept] = stretch[place];
            kept + usize::from(stays(lane * length + place, &stretch[kept]))
        })
    };
    let counts: Vec<_> = threads::map(pairs.chunks_mut(length).enumerate(), compact).collect();
    let mut kept = counts.first().copied().unwrap_or(0);
    for (lane, count) in counts.into_iter().enumerate().skip(1) {
        pairs.copy_within(lane * length..lane * length + count, kept);
        kept += count;
    }
    pairs.truncate(kept);
}

#[cfg(test)]
mod tests {
    use npp_core::Stream;

    use super::*;

    #[test]
    fn any_number_of_lanes_keeps_the_same_nearest_pairs() {
        let mut stream = Stream::keyed(&[]);
        let pair = |place| {
            let hash = stream.below(700);
            Pair::new(hash as f32, [place; 2], hash as u64)
        };
        let pairs: Vec<_> = (0..1000).map(pair).collect();
        let kept = |lanes| {
            let mut kept = pairs.clone();
            (keep_nearest_in(lanes, &mut kept, 100), kept)
        };
        let (limit, alone) = kept(1);
        let is_kept = |pair: &Pair| alone.iter().any(|own| own.tag == pair.tag);
        assert!(pairs.iter().all(|pair| is_kept(pair) == (pair.square < limit)));
        assert!((95..=100).contains(&alone.len()));
        (2..8).for_each(|lanes| assert_eq!(kept(lanes), (limit, alone.clone())));
    }
}
