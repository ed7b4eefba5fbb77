//! What the kernels do alike with a vector of eight words.

use std::arch::x86_64::*;

use bytemuck::{cast, cast_slice, pod_read_unaligned};

pub(super) const LANES: usize = 8;

#[inline(always)]
pub(super) fn load(words: &[u64]) -> __m512i {
    pod_read_unaligned(cast_slice(&words[..LANES]))
}

#[inline(always)]
pub(super) fn splat(word: u64) -> __m512i {
    cast([word; LANES])
}

/// A [`crate::Draw`] in each lane, as two halves of 32 bits, since the multiplier takes no more.
pub(super) struct Draws {
    low: __m512i,
    high: __m512i,
}

impl Draws {
    #[inline]
    #[target_feature(enable = "avx512f")]
    pub(super) fn new(words: __m512i) -> Self {
        Self { low: words, high: _mm512_srli_epi64::<32>(words) }
    }

    /// The bound must fit in 32 bits.
    #[inline]
    #[target_feature(enable = "avx512f")]
    pub(super) fn below(&mut self, bound: usize) -> __m512i {
        let bound = splat(bound as u64);
        self.low = _mm512_mul_epu32(self.low, bound);
        let carry = _mm512_srli_epi64::<32>(self.low);
        self.high = _mm512_add_epi64(_mm512_mul_epu32(self.high, bound), carry);
        _mm512_srli_epi64::<32>(self.high)
    }
}
