//! Uniform random partitions, drawn and evaluated 32 at a time.

use super::sieve::{BATCH, Sieve};
use crate::kernels::sums::Sums;
use crate::kernels::words::set_bits;
use crate::{Kernels, Stream};

pub(super) struct Batch {
    /// `rows[g][c]` holds candidate c's bits for items `8g..8g + 8`.
    rows: Vec<[u8; BATCH]>,
    sieve: Option<Sieve>,
}

impl Batch {
    pub(super) fn new(sums: &Sums, kernels: Kernels) -> Self {
        let sieve =
            (kernels == Kernels::Fastest && sums.has_tables()).then(Sieve::if_supported).flatten();
        Self { rows: vec![[0; BATCH]; sums.weights.len().div_ceil(8)], sieve }
    }

    pub(super) fn draw(&mut self, stream: &mut Stream) {
        // A local copy stays in registers.
        let mut local = stream.clone();
        for bytes in self.rows.as_flattened_mut().as_chunks_mut().0 {
            *bytes = local.word().to_le_bytes();
        }
        *stream = local;
    }

    /// How many words `draw` takes.
    #[cfg(target_arch = "x86_64")]
    pub(super) fn words(items: usize) -> usize {
        items.div_ceil(8) * BATCH / 8
    }

    /// The same as `draw`, with words that are drawn already.
    #[cfg(target_arch = "x86_64")]
    #[inline]
    pub(super) fn copy_from(&mut self, words: &[u64]) {
        self.rows.copy_from_slice(bytemuck::cast_slice(words));
    }

    /// The value and index of the best of the first `count` candidates, if it is below `bound`.
    pub(super) fn best_below(
        &mut self,
        sums: &Sums,
        count: usize,
        bound: u64,
    ) -> Option<(u64, usize)> {
        let survivors =
            self.sieve.as_mut().map_or(u32::MAX, |sieve| sieve.pass(&self.rows, sums, bound));
        let values = set_bits(u64::from(survivors) & ((1 << count) - 1)).map(|candidate| {
            let sum = sums.of_bytes(|group| self.rows[group][candidate % BATCH]);
            ((sums.total - 2 * sum).unsigned_abs(), candidate)
        });
        values.filter(|&(value, _)| value < bound).min()
    }

    pub(super) fn assignment(&self, candidate: usize, items: usize) -> Vec<u32> {
        (0..items).map(|item| u32::from(self.rows[item / 8][candidate] >> (item % 8) & 1)).collect()
    }
}
