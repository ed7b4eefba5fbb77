//! The reason `prices`.
//!
//! **Claim.** Let P be the highest total price of a set of items that weighs less than the bound. If all the
//! prices together exceed `parts` × P, every partition has a part that weighs at least the bound.
//!
//! **Argument.** Otherwise each part would have a price of P at most, and the parts hold every item.
//!
//! **Source.** P is found with the lists of Nemhauser and Ullmann (1969), one for each half of the items.

use std::collections::BTreeMap;
use std::ops::Add;

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use crate::Error;
use crate::counting::common_divisor;

/// For each set on the longest list, as three lists are held at a time.
const BYTES_A_SET: u64 = 96;
/// So many steps are taken even if the check is no longer wanted.
const FEWEST_STEPS: u64 = 1 << 19;
/// Numbers of up to this many bits add up in a `u128`.
const SMALL_BITS: u64 = 126;
/// A step with larger ones costs this many times as much, and one more for each of their words.
const LARGE_COST: u64 = 8;

/// What a check may take.
#[doc(hidden)]
pub struct Effort<'a> {
    pub steps: u64,
    pub bytes: u64,
    pub is_wanted: &'a dyn Fn() -> bool,
}

impl Effort<'_> {
    /// Some seconds, and 400 MB.
    pub const MOST: Self = Self { steps: 1 << 30, bytes: BYTES_A_SET << 22, is_wanted: &|| true };
}

/// The weight and the price of a set of items.
type Set<N> = (N, N);

pub(crate) fn check(
    weights: &[BigUint],
    prices: &[&BigUint],
    parts: u32,
    bound: &BigUint,
    effort: &Effort,
) -> Result<(), Error> {
    if prices.len() != weights.len() {
        return Err(Error::False(format!(
            "the prices have length {}, and the instance {}",
            prices.len(),
            weights.len()
        )));
    }
    if bound.is_zero() {
        return Ok(());
    }
    // A set refutes the certificate if its price is `share` or more.
    let total: BigUint = prices.iter().copied().sum();
    let share = (&total + parts - 1u8) / parts;
    let mut kinds = BTreeMap::new();
    for (weight, &price) in weights.iter().zip(prices) {
        if weight < bound && !price.is_zero() {
            *kinds.entry((weight, price)).or_insert(0usize) += 1;
        }
    }
    // A set that is lighter than the bound weighs `room` at most.
    let divisor = common_divisor(kinds.keys().map(|kind| kind.0));
    let room = (bound - 1u8) / &divisor * &divisor;
    // No set has more price for its weight than the best of its items.
    if !share.is_zero() && kinds.keys().all(|&(weight, price)| price * &room < &share * weight) {
        return Ok(());
    }
    let bundles = bundled(kinds, &room);
    let bits = room.bits().max(total.bits());
    let highest = if bits <= SMALL_BITS {
        let small = |number: &BigUint| number.to_u128().expect("it has few enough bits");
        let bundles: Vec<_> = bundles.iter().map(|set| (small(&set.0), small(&set.1))).collect();
        highest_price(&bundles, &small(&room), 1, effort)?.into()
    } else {
        highest_price(&bundles, &room, LARGE_COST + bits / 64, effort)?
    };
    if highest >= share {
        return Err(Error::False(format!(
            "a set of items lighter than the bound has the price {highest}, and all prices together, {total}, do not exceed {parts} times that"
        )));
    }
    Ok(())
}

/// Equal items in bundles of 1, 2, 4 and so on, and one of the rest, but none heavier than the room.
/// Some of the bundles add up to any number of the items that fits.
fn bundled(kinds: BTreeMap<(&BigUint, &BigUint), usize>, room: &BigUint) -> Vec<Set<BigUint>> {
    let mut bundles = Vec::new();
    for ((weight, price), mut left) in kinds.into_iter().rev() {
        let mut size = 1;
        while left > 0 {
            let taken = size.min(left);
            bundles.extend(Some((weight * taken, price * taken)).filter(|set| set.0 <= *room));
            (left, size) = (left - taken, 2 * size);
        }
    }
    bundles
}

/// A best set is made of one from each half, and neither need be one that its list leaves out.
fn highest_price<N>(bundles: &[Set<N>], room: &N, cost: u64, effort: &Effort) -> Result<N, Error>
where
    N: Clone + Ord + Zero,
    for<'a> &'a N: Add<Output = N>,
{
    let half = |first: usize| {
        let bundles = bundles.iter().skip(first).step_by(2);
        let (mut sets, mut left, mut spent) =
            (vec![(N::zero(), N::zero())], bundles.len() as u64, 0);
        for bundle in bundles {
            // Lists mostly grow, so this tells early that the steps will not do.
            let length = sets.len() as u64 * cost;
            if 2 * length * BYTES_A_SET > effort.bytes
                || spent + 2 * length * left > effort.steps / 2
                || spent > FEWEST_STEPS && !(effort.is_wanted)()
            {
                return Err(Error::TooLarge);
            }
            (sets, left, spent) = (extended(&sets, bundle, room), left - 1, spent + 2 * length);
        }
        Ok(sets)
    };
    let (firsts, mut seconds, mut highest) = (half(0)?, half(1)?, N::zero());
    for first in &firsts {
        while seconds.pop_if(|second| &first.0 + &second.0 > *room).is_some() {}
        highest =
            seconds.last().map(|second| &first.1 + &second.1).into_iter().fold(highest, N::max);
    }
    Ok(highest)
}

/// The sets with and without one more bundle, from lightest to heaviest. A set is left out if it is heavier
/// than the room, or if one before it has at least its price. So the prices ascend too.
fn extended<N>(sets: &[Set<N>], bundle: &Set<N>, room: &N) -> Vec<Set<N>>
where
    N: Clone + Ord,
    for<'a> &'a N: Add<Output = N>,
{
    let with = sets.iter().map(|set| (&set.0 + &bundle.0, &set.1 + &bundle.1));
    let mut without = sets.iter().peekable();
    let mut merged: Vec<Set<N>> = Vec::with_capacity(2 * sets.len());
    let mut keep = |set: Set<N>| {
        if merged.last().is_none_or(|last| last.1 < set.1) {
            merged.pop_if(|last| last.0 == set.0);
            merged.push(set);
        }
    };
    for set in with.take_while(|set| set.0 <= *room) {
        while let Some(lighter) = without.next_if(|other| other.0 <= set.0) {
            keep(lighter.clone());
        }
        keep(set);
    }
    without.cloned().for_each(keep);
    merged
}
