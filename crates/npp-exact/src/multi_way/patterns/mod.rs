//! A target as bin packing: can every part be a *pattern*, a set of items that the target allows?
//!
//! | Method | A bin's sum | Serves |
//! |---|---|---|
//! | [`capped`] | Has a cap, and no floor. A lighter item can then always stand in for a heavier one. | Makespan |
//! | [`ranged`] | Lies in a range, and with equal counts so does its number of items. | The other goals |
//!
//! Both let patterns be used in fractions, and solve that by column generation with the [`simplex`] method. Its
//! prices may refute the target. Failing that, its solution is rounded, a few bins at a time.
//!
//! **Claim.** Give each item any price, and let P be at least the total price of every pattern. If all the prices
//! add up to more than k·P, the items cannot be split into k patterns.
//!
//! **Argument.** Each part holds a price of P at most, and the parts hold every item. This is true of any prices, so
//! the floats of the simplex method only have to suggest them. They are rounded to integers, and P is computed from
//! those exactly.
//!
//! **Source.** The relaxation of Gilmore and Gomory (1961), whose dual solution the prices are.

pub(crate) mod capped;
pub(super) mod ranged;
mod simplex;

use npp_core::sorting;

use std::cmp::Reverse;

/// Items of one weight.
#[derive(Clone, Copy)]
struct Kind<W = u64> {
    weight: W,
    count: usize,
}

/// The items that one part has been given.
type Bin<W = u64> = Vec<Kind<W>>;

/// What a relaxation has shown.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum Relaxed {
    /// Its prices prove that the bins cannot hold the items.
    Refuted,
    /// The bins suffice in fractions, as far as floats can tell.
    Fits,
    /// The table for the best pattern would be too large.
    Unaffordable,
}

/// Of all the items, from a price for each kind.
fn total_price<W>(kinds: &[Kind<W>], prices: &[i32]) -> i64 {
    kinds.iter().zip(prices).map(|(kind, &price)| i64::from(price) * kind.count as i64).sum()
}

/// Each item's bin, heaviest item first.
fn parts<W: Copy + Ord>(bins: &[Bin<W>]) -> Vec<u32> {
    let mut placed: Vec<_> =
        (0..).zip(bins).flat_map(|(part, bin)| bin.iter().map(move |&kind| (kind, part))).collect();
    sorting::sort_by_key(&mut placed, |(kind, _)| Reverse(kind.weight));
    placed.into_iter().flat_map(|(kind, part)| std::iter::repeat_n(part, kind.count)).collect()
}

/// One step of a knapsack's table, whose rows have the highest price for each weight. A cell of `row` gets the
/// better of the same cell `without` a bundle of items, and of the bundle on top of a lighter cell of `base`.
///
/// The caller has checked that no sum of prices leaves an `i32`.
#[inline(always)]
fn add_bundle(row: &mut [i32], without: &[i32], base: &[i32], weight: usize, price: i32) {
    row[..weight].copy_from_slice(&without[..weight]);
    for ((cell, &without), &base) in row[weight..].iter_mut().zip(&without[weight..]).zip(base) {
        *cell = without.max(base + price);
    }
}
