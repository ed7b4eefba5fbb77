//! The order in which named items and groups are searched.

use std::cmp::{Ordering, Reverse};

use npp_core::Numbers;

/// The positions of the items, by their first column and then by the next. Equal items go by `tie`, and only
/// then by position.
pub(crate) fn heaviest_first(columns: &[&Numbers], tie: impl Fn(usize) -> (u64, u32)) -> Vec<u32> {
    match columns {
        [Numbers::Narrow(weights)] => by_one_weight(weights.iter().copied(), tie),
        [Numbers::Wide(weights)] => by_one_weight(weights.iter(), tie),
        _ => {
            let mut order: Vec<_> = (0..columns[0].len() as u32).collect();
            order.sort_by(|&first, &second| {
                let (first, second) = (first as usize, second as usize);
                let mut orders = columns.iter().map(|weights| compare(weights, second, first));
                orders.find(|order| order.is_ne()).unwrap_or_else(|| tie(first).cmp(&tie(second)))
            });
            order
        }
    }
}

fn by_one_weight<N: Ord>(
    weights: impl Iterator<Item = N>,
    tie: impl Fn(usize) -> (u64, u32),
) -> Vec<u32> {
    let key = |(weight, position): (N, u32)| {
        let (name, size) = tie(position as usize);
        (Reverse(weight), name, size, position)
    };
    let mut keys: Vec<_> = weights.zip(0..).map(key).collect();
    // One field compares much faster than four, and equal weights are mostly few.
    keys.sort_unstable_by(|first, second| first.0.cmp(&second.0));
    for equal in keys.chunk_by_mut(|first, second| first.0 == second.0) {
        equal.sort_unstable_by_key(|&(_, name, size, position)| {
            u128::from(name) << 64 | u128::from(size) << 32 | u128::from(position)
        });
    }
    keys.iter().map(|&(.., position)| position).collect()
}

pub(crate) fn compare(weights: &Numbers, first: usize, second: usize) -> Ordering {
    match weights {
        Numbers::Narrow(weights) => weights[first].cmp(&weights[second]),
        Numbers::Wide(weights) => weights[first].cmp(&weights[second]),
    }
}

/// Each position's place in the order.
pub(crate) fn inverse(order: &[u32]) -> Vec<u32> {
    let mut places = vec![0; order.len()];
    (0..).zip(order).for_each(|(place, &position)| places[position as usize] = place);
    places
}
