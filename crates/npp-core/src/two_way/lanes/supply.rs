//! The words of a [`Stream`], made eight at a time.
//!
//! Each lane is a copy of the stream, started one stretch further on than the lane before. To supply the next
//! `count` words, every lane must jump ahead by `count`. A step of the generator is a linear map T over GF(2), and
//! T is a root of its characteristic polynomial p. So T^count is r(T), where r is x^count modulo p, and the state
//! after the jump is the sum of the states at the steps that r has terms for. A lane passes all 256 on its way.

use std::arch::x86_64::*;

use bytemuck::{cast, cast_slice};

use super::vector::{LANES, splat};
use crate::{Kernels, Stream};

const DEGREE: usize = 256;
/// The terms of p below the highest, from the constant one up.
const POLYNOMIAL: [u64; 4] =
    [0x9d11_6f2b_b0f0_f001, 0x0280_002b_cefd_1a5e, 0x04b4_edcf_2625_9f85, 0x0003_c03c_3f3e_cb19];

/// Exists only on a processor with AVX-512 and its popcount.
pub(super) struct Supply {
    /// The count and the spare words that the other fields were made for.
    request: (usize, usize),
    /// Each word of the state, for every lane.
    states: [[u64; LANES]; 4],
    /// For each step of a stretch, a mask of all lanes if r has its term, or else of none.
    jump: Vec<u8>,
    words: Vec<__m512i>,
}

impl Supply {
    /// Fewer words than this take just as long.
    pub(super) const SMALLEST: usize = LANES * DEGREE;

    pub(super) fn if_supported(kernels: Kernels) -> Option<Self> {
        (kernels == Kernels::Fastest && is_x86_feature_detected!("avx512vpopcntdq")).then(|| Self {
            request: (0, 0),
            states: [[0; LANES]; 4],
            jump: Vec::new(),
            words: Vec::new(),
        })
    }

    /// Advances the stream by `count` words. It returns them, followed by at least `spare` more.
    #[allow(unsafe_code, reason = "the gain is measured by the `rgt` and `ga` benchmarks")]
    pub(super) fn take(&mut self, stream: &mut Stream, count: usize, spare: usize) -> &[u64] {
        if self.request != (count, spare) || self.first_lane() != stream.state {
            self.start(stream.clone(), count, spare);
        }
        // SAFETY: `if_supported` found the instructions, and nothing else makes a `Supply`.
        unsafe { self.fill_and_jump() };
        stream.state = self.first_lane();
        cast_slice(&self.words)
    }

    #[target_feature(enable = "avx512f")]
    fn fill_and_jump(&mut self) {
        let (mut state, mut jumped): ([__m512i; 4], _) = (cast(self.states), [splat(0); 4]);
        let stretch = self.jump.len() / LANES;
        for (place, terms) in self.jump.as_chunks::<LANES>().0.iter().enumerate() {
            let mut square = [splat(0); LANES];
            for (words, &term) in square.iter_mut().zip(terms) {
                for (sum, word) in jumped.iter_mut().zip(state) {
                    *sum = _mm512_mask_xor_epi64(*sum, term, *sum, word);
                }
                *words = step(&mut state);
            }
            for (lane, words) in transposed(square).into_iter().enumerate() {
                self.words[lane * stretch + place] = words;
            }
        }
        self.states = cast(jumped);
    }

    fn first_lane(&self) -> [u64; 4] {
        self.states.map(|word| word[0])
    }

    #[cold]
    fn start(&mut self, mut stream: Stream, count: usize, spare: usize) {
        let steps = (count + spare).div_ceil(LANES).next_multiple_of(LANES).max(DEGREE);
        for lane in 0..LANES {
            for (words, word) in self.states.iter_mut().zip(stream.state) {
                words[lane] = word;
            }
            for _ in 0..steps {
                stream.word();
            }
        }
        let remainder = (0..count).fold([1, 0, 0, 0], |remainder, _| times_x(remainder));
        let term = |step: usize| remainder.get(step / 64).map_or(0, |word| word >> (step % 64) & 1);
        self.jump = (0..steps).map(|step| u8::MAX * term(step) as u8).collect();
        self.words.resize(steps, splat(0));
        self.request = (count, spare);
    }
}

/// The product modulo p.
fn times_x(terms: [u64; 4]) -> [u64; 4] {
    std::array::from_fn(|index| {
        let carry = if index == 0 { 0 } else { terms[index - 1] >> 63 };
        (terms[index] << 1 | carry) ^ (POLYNOMIAL[index] * (terms[3] >> 63))
    })
}

/// [`Stream::word`] in each lane.
#[inline]
#[target_feature(enable = "avx512f")]
fn step(state: &mut [__m512i; 4]) -> __m512i {
    let [a, b, c, d] = *state;
    let (ac, bd) = (_mm512_xor_si512(a, c), _mm512_xor_si512(b, d));
    *state = [
        _mm512_xor_si512(a, bd),
        _mm512_xor_si512(b, ac),
        _mm512_xor_si512(ac, _mm512_slli_epi64::<17>(b)),
        _mm512_rol_epi64::<45>(bd),
    ];
    _mm512_add_epi64(_mm512_rol_epi64::<23>(_mm512_add_epi64(a, d)), a)
}

/// A round rotates the six bits of each word's row and column by one place, so three exchange the two.
#[inline]
#[target_feature(enable = "avx512f")]
fn transposed(mut rows: [__m512i; LANES]) -> [__m512i; LANES] {
    let halves: [__m512i; 2] = cast([[0u64, 8, 1, 9, 2, 10, 3, 11], [4, 12, 5, 13, 6, 14, 7, 15]]);
    for _ in 0..3 {
        let before = rows;
        for (index, row) in rows.iter_mut().enumerate() {
            *row = _mm512_permutex2var_epi64(
                before[index / 2],
                halves[index % 2],
                before[index / 2 + 4],
            );
        }
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gives_the_words_of_the_stream_whatever_is_drawn_in_between() {
        let Some(mut supply) = Supply::if_supported(Kernels::Fastest) else { return };
        let mut stream = Stream::keyed(&[]);
        for (count, spare) in [(1, 0), (255, 64), (256, 0), (2048, 0), (2048, 1), (9001, 7)] {
            for drawn_in_between in [0, 0, 1, 0, 0] {
                let mut plain = stream.clone();
                let words = supply.take(&mut stream, count, spare);
                assert!(words[..count].iter().all(|&word| word == plain.word()));
                assert_eq!(stream.state, plain.state);
                assert!(words[count..count + spare].iter().all(|&word| word == plain.word()));
                for _ in 0..drawn_in_between {
                    stream.word();
                }
            }
        }
    }
}
