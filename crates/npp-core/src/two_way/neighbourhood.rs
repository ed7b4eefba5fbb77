//! The best flip or swap.
//!
//! Let D be the difference. Exchanging h from the heavy side for l from the light side leaves
//! |2h − (D + 2l)|, and a flip is such an exchange with a blank of weight zero. So the best move
//! is the closest pair across two sorted lists, which one merge finds.

use std::hint::select_unpredictable;

use super::bits::{Split, Words};
use crate::search::Solution;
use crate::{Kernels, Move};

const BLANK: u32 = u32::MAX;

/// The movable items of one side in ascending order, after the blank.
struct Side {
    doubled_weights: Vec<i64>,
    items: Vec<u32>,
}

pub(super) struct Neighbourhood {
    /// Doubled weight and position, ascending.
    sorted: Vec<(i64, u32)>,
    heavy: Side,
    light: Side,
    kernels: Kernels,
}

/// A move's value, and its places in the heavy and the light list.
type Pair = (u64, usize, usize);

impl Neighbourhood {
    pub(super) fn new(weights: &[i64], kernels: Kernels) -> Self {
        let mut sorted: Vec<_> = weights.iter().map(|weight| 2 * weight).zip(0..).collect();
        sorted.sort_unstable();
        let side = || Side {
            doubled_weights: vec![0; weights.len() + 1],
            items: vec![BLANK; weights.len() + 1],
        };
        Self {
            sorted,
            heavy: side(),
            light: side(),
            kernels,
        }
    }

    #[inline]
    pub(super) fn best<W: Words>(
        &mut self,
        split: &Split<W>,
        allowed: impl Fn(usize) -> bool,
    ) -> Option<Move> {
        let room = self.sorted.len() + 1;
        let (heavy, heavy_items) = (
            &mut self.heavy.doubled_weights[..room],
            &mut self.heavy.items[..room],
        );
        let (light, light_items) = (
            &mut self.light.doubled_weights[..room],
            &mut self.light.items[..room],
        );
        let (mut heavy_count, mut light_count) = (1, 1);
        let heavy_part = split.heavy_part();
        // Sides are unpredictable, so each item is written to both lists and kept in at most one.
        for &(doubled_weight, item) in &self.sorted {
            (heavy[heavy_count], heavy_items[heavy_count]) = (doubled_weight, item);
            (light[light_count], light_items[light_count]) = (doubled_weight, item);
            let is_light = (split.bit(item as usize) ^ heavy_part) as usize;
            let is_allowed = usize::from(allowed(item as usize));
            heavy_count += is_allowed & !is_light;
            light_count += is_allowed & is_light;
        }
        let search = if self.kernels == Kernels::Plain {
            scan
        } else {
            sweep
        };
        let (value, h, l) = search(
            &heavy[..heavy_count],
            &light[..light_count],
            split.value() as i64,
        )?;
        let real = |item| (item != BLANK).then_some(item);
        Some(Move {
            value,
            from_heavy: real(heavy_items[h]),
            from_light: real(light_items[l]),
        })
    }
}

/// The plain version: every pair but the two blanks, in the order that breaks ties.
fn scan(heavy: &[i64], light: &[i64], difference: i64) -> Option<Pair> {
    let mut best = (u64::MAX, 0, 0);
    for (h, leaving) in heavy.iter().enumerate() {
        let rest = difference - leaving;
        for (l, entering) in light.iter().enumerate().skip(usize::from(h == 0)) {
            let value = (rest + entering).unsigned_abs();
            if value < best.0 {
                std::hint::cold_path();
                best = (value, h, l);
            }
        }
    }
    (best.0 != u64::MAX).then_some(best)
}

/// Merges the two lists. The merge cannot pass by the first best pair of [`scan`]: to leave that
/// pair's row or column early, it would have to stand on an earlier pair that is no worse.
fn sweep(heavy: &[i64], light: &[i64], difference: i64) -> Option<Pair> {
    // Of the flips from the light side, which only add to the difference, the first is the best.
    let mut best_value = light
        .get(1)
        .map_or(u64::MAX, |entering| (difference + entering) as u64);
    let (mut best_h, mut best_l) = (0, 1);
    let (mut h, mut l) = (1, 0);
    while h < heavy.len() && l < light.len() {
        let after = difference + light[l] - heavy[h];
        let better = after.unsigned_abs() < best_value;
        best_value = select_unpredictable(better, after.unsigned_abs(), best_value);
        best_h = select_unpredictable(better, h, best_h);
        best_l = select_unpredictable(better, l, best_l);
        let overshoots = usize::from(after < 0);
        l += overshoots;
        h += 1 - overshoots;
    }
    (best_value != u64::MAX).then_some((best_value, best_h, best_l))
}
