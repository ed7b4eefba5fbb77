//! Random numbers that are the same on every platform.

use sha2::{Digest, Sha256};

/// A xoshiro256++ stream. Ranges are mapped in 64-bit integers, so that the platform changes no result.
#[derive(Clone, Debug)]
pub struct Stream {
    /// A vector kernel reads and advances this, which the generator of `rand` does not allow.
    pub(crate) state: [u64; 4],
}

impl Stream {
    /// The stream seeded by the SHA-256 of `keys`, each after its length as eight bytes,
    /// least significant first.
    pub fn keyed(keys: &[&[u8]]) -> Self {
        let mut hasher = Sha256::new();
        for key in keys {
            hasher.update((key.len() as u64).to_le_bytes());
            hasher.update(key);
        }
        let seed: [[u8; 8]; 4] = bytemuck::cast::<[u8; 32], _>(hasher.finalize().into());
        Self { state: seed.map(u64::from_le_bytes) }
    }

    /// A stream of its own, for the price of one word of this one.
    #[doc(hidden)]
    pub fn forked(&mut self) -> Self {
        Self::keyed(&[&self.word().to_le_bytes()])
    }

    /// 64 random bits.
    #[inline]
    pub fn word(&mut self) -> u64 {
        let [a, b, c, d] = &mut self.state;
        let (word, shifted) = (a.wrapping_add(*d).rotate_left(23).wrapping_add(*a), *b << 17);
        // In this order the state is updated in place, without copies.
        *c ^= *a;
        *d ^= *b;
        *b ^= *c;
        *a ^= *d;
        *c ^= shifted;
        *d = d.rotate_left(45);
        word
    }

    /// One word, to be spent on several small choices.
    #[inline]
    pub fn draw(&mut self) -> Draw {
        Draw(self.word())
    }

    /// A number from `0..bound`, uniform to within `bound / 2^64`.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        self.draw().below(bound)
    }

    /// The sum of as many `values` as there are, drawn with replacement.
    #[doc(hidden)]
    pub fn resampled_sum(&mut self, values: &[f64]) -> f64 {
        values.iter().map(|_| values[self.below(values.len())]).sum()
    }

    /// Puts the items in a uniform random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.below(last + 1));
        }
    }
}

/// A uniform fraction that is read digit by digit, each digit in a base of the caller's choice.
///
/// The choices are uniform and independent to within the product of the bases over `2^64`.
#[derive(Debug)]
pub struct Draw(u64);

impl Draw {
    /// The next digit, from `0..bound`.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        let scaled = u128::from(self.0) * bound as u128;
        self.0 = scaled as u64;
        (scaled >> 64) as usize
    }

    /// What is left, as a number in `[0, 1)`.
    #[inline]
    pub fn fraction(self) -> f64 {
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn the_words_are_those_of_another_implementation() {
        let mut theirs =
            Xoshiro256PlusPlus::from_seed(Sha256::digest(b"\x02\0\0\0\0\0\0\0ab").into());
        let mut ours = Stream::keyed(&[b"ab"]);
        assert!((0..1000).all(|_| ours.word() == theirs.next_u64()));
    }

    #[test]
    fn keys_do_not_run_together() {
        assert_ne!(Stream::keyed(&[b"ab", b"c"]).word(), Stream::keyed(&[b"a", b"bc"]).word());
    }

    #[test]
    fn two_digits_of_a_draw_are_jointly_uniform() {
        let mut stream = Stream::keyed(&[]);
        let mut counts = [0f64; 6 * 7];
        for _ in 0..42_000 {
            let mut draw = stream.draw();
            counts[draw.below(6) * 7 + draw.below(7)] += 1.0;
        }
        let chi_square: f64 = counts.iter().map(|count| (count - 1000.0).powi(2) / 1000.0).sum();
        // The 99.9th percentile with 41 degrees of freedom.
        assert!(chi_square < 74.7, "{chi_square}");
    }
}
