//! Differencing for two parts, whole or stopped early.

use std::ops::Sub;

use npp_core::Numbers;
use num_traits::Zero;

use crate::queue::Queue;

/// Replaces the two largest numbers by their difference until at most `keep` are left, or one.
/// Of equal numbers, the later in the input counts as larger.
///
/// Returns, for each number, which of those left it went into, counted from the largest, and
/// whether it went in with a minus. Whatever cancels to zero goes into the first.
pub fn difference_down_to(numbers: &Numbers, keep: usize) -> Vec<(u32, bool)> {
    match numbers {
        Numbers::Narrow(numbers) => difference(numbers, keep),
        Numbers::Wide(numbers) => difference(numbers, keep),
    }
}

fn difference<N>(numbers: &[N], keep: usize) -> Vec<(u32, bool)>
where
    N: Clone + Ord + Zero + Sub<Output = N>,
{
    let mut entries = Vec::with_capacity(numbers.len());
    entries.extend(numbers.iter().cloned().zip(0u32..).filter(|(number, _)| !number.is_zero()));
    // Numbers that come largest first then need no sorting, even where some are equal.
    if numbers.is_sorted_by(|first, second| first >= second) {
        entries.chunk_by_mut(|first, second| first.0 == second.0).for_each(<[_]>::reverse);
    }
    let mut queue = Queue::new(entries);
    let mut opposed = Vec::with_capacity(queue.len());
    while queue.len() > keep.max(1)
        && let (Some((larger, stays)), Some((smaller, leaves))) = (queue.pop(), queue.pop())
    {
        opposed.push((stays, leaves));
        if larger != smaller {
            queue.push((larger - smaller, stays));
        }
    }
    let left: Vec<_> = std::iter::from_fn(move || Some(queue.pop()?.1)).collect();
    let mut places = vec![(0, false); numbers.len()];
    for (group, item) in (0..).zip(left) {
        places[item as usize].0 = group;
    }
    for (stays, leaves) in opposed.into_iter().rev() {
        let (group, minus) = places[stays as usize];
        places[leaves as usize] = (group, !minus);
    }
    places
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn plain(mut numbers: Vec<u64>, keep: usize) -> Vec<u64> {
        loop {
            numbers.retain(|&number| number > 0);
            numbers.sort_by(|a, b| b.cmp(a));
            if numbers.len() <= keep {
                return numbers;
            }
            numbers[0] -= std::mem::take(&mut numbers[1]);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn the_signs_give_what_sorting_after_every_step_leaves(
            drawn in prop::collection::vec((any::<u64>(), 0..8u32), 1..300),
            shift in 0..57u32,
            keep in 1..20usize,
        ) {
            let numbers: Vec<_> = drawn.iter().map(|(word, more)| word >> (shift + more)).collect();
            let places = difference_down_to(&Numbers::Narrow(numbers.clone()), keep);
            let mut sums = vec![0; keep];
            for (&number, &(group, minus)) in numbers.iter().zip(&places) {
                sums[group as usize] += i128::from(number) * if minus { -1 } else { 1 };
            }
            let wide = numbers.iter().map(|&number| npp_core::BigUint::from(number) << 70u8);
            prop_assert_eq!(difference_down_to(&wide.collect(), keep), places);
            let mut expected: Vec<_> = plain(numbers, keep).into_iter().map(i128::from).collect();
            expected.resize(keep, 0);
            prop_assert_eq!(sums, expected);
        }
    }
}
