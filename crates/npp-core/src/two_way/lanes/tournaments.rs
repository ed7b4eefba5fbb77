//! Chooses each parent as the better of two random members, for a block of couples.

use std::hint::select_unpredictable;

use bytemuck::cast;

use super::vector::{Draws, LANES, load};
use crate::two_way::bits::Split;

/// A vector cannot be loaded quickly from words that were just stored, so many are stored first.
pub(super) const BLOCK: usize = 8 * LANES;

/// Aligned so that no vector lies across two cache lines.
#[repr(C, align(64))]
pub(super) struct Tournaments<'a, const N: usize> {
    /// The words of the mothers, and those of the fathers.
    pub(super) winners: [[[u64; N]; BLOCK]; 2],
    rivals: [[usize; BLOCK]; 4],
    members: &'a [Split<[u64; N]>],
    values: &'a [u64],
}

impl<'a, const N: usize> Tournaments<'a, N> {
    #[inline]
    pub(super) fn new(members: &'a [Split<[u64; N]>], values: &'a [u64]) -> Self {
        Self { winners: [[[0; N]; BLOCK]; 2], rivals: [[0; BLOCK]; 4], members, values }
    }

    /// Each couple takes one of the random words.
    #[inline]
    #[target_feature(enable = "avx512f")]
    pub(super) fn hold(&mut self, words: &[u64]) {
        for first in (0..BLOCK).step_by(LANES) {
            let mut draws = Draws::new(load(&words[first..BLOCK]));
            for rivals in &mut self.rivals {
                let places: [usize; LANES] = cast(draws.below(self.members.len()));
                rivals[first..first + LANES].copy_from_slice(&places);
            }
        }
        self.copy_winners();
    }

    /// A call of its own keeps these loads out of the vector registers, where they are slower.
    #[inline(never)]
    fn copy_winners(&mut self) {
        let (members, values) = (self.members, &self.values[..self.members.len()]);
        for couple in 0..BLOCK {
            for (parent, winners) in self.winners.iter_mut().enumerate() {
                let (first, second) =
                    (self.rivals[2 * parent][couple], self.rivals[2 * parent + 1][couple]);
                let winner = select_unpredictable(values[second] < values[first], second, first);
                winners[couple] = members[winner].words;
            }
        }
    }
}
