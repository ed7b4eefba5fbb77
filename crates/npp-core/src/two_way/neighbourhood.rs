//! The best flip or swap.

use std::hint::select_unpredictable;

use super::bits::{Split, Words};
use crate::kernels::closest::{Entry, Sides};
use crate::search::Solution;
use crate::{Kernels, Move};

pub(super) struct Neighbourhood {
    sorted: Vec<Entry>,
    /// Room for the lists of [`Sides`]: the first half for the heavy one, and the second for the light one.
    lists: Vec<Entry>,
    kernels: Kernels,
}

impl Neighbourhood {
    pub(super) fn new(weights: &[i64], kernels: Kernels) -> Self {
        let lists = vec![Entry::BLANK; 2 * (weights.len() + 2)];
        Self { sorted: Entry::sorted(weights), lists, kernels }
    }

    #[inline]
    pub(super) fn best<W: Words>(
        &mut self,
        split: &Split<W>,
        allowed: impl Fn(usize) -> bool,
    ) -> Option<Move> {
        let (middle, lists) = (self.lists.len() / 2, &mut self.lists[..]);
        let (difference, heavy_part) = (split.value() as i64, split.heavy_part());
        let (mut heavy_end, mut light_end) = (1, middle + 1);
        // Sides are unpredictable, so this has no branch. An item that is not allowed is written, and not kept.
        for &entry in &self.sorted {
            let is_light = (split.bit(entry.position()) ^ heavy_part) as usize;
            lists[select_unpredictable(is_light == 1, light_end, heavy_end)] = entry;
            let is_allowed = usize::from(allowed(entry.position()));
            heavy_end += is_allowed & !is_light;
            light_end += is_allowed & is_light;
        }
        let (heavy, light) = (&lists[..=heavy_end], &lists[middle..=light_end]);
        let sides = Sides { heavy, light, difference, may_give: true, may_take: true };
        let (value, leaving, entering) = sides.closest(self.kernels)?;
        Some(Move { value, from_heavy: leaving.item(), from_light: entering.item() })
    }
}
