//! The widest word, which holds any total.
//!
//! Most totals that need it fill only part of it. So it counts the limbs in use, and its arithmetic skips the others.
//! Like a `Uint`, it wraps around.

use std::cmp::Ordering;
use std::ops::{Add, Sub};

use bytemuck::Zeroable;
use npp_core::BigUint;

use crate::word::Word;

const LIMBS: usize = 65;

#[derive(Clone, Copy, Debug, Eq, PartialEq, Zeroable)]
pub(crate) struct Wide {
    /// The place after the highest limb that is not zero.
    used: usize,
    limbs: [u64; LIMBS],
}

impl Wide {
    /// Asks `limb` for the lowest `count` limbs in turn, or for all if there are fewer.
    #[inline(always)]
    fn from_fn(count: usize, mut limb: impl FnMut(usize) -> u64) -> Self {
        let mut word = Self::ZERO;
        word.used = count.min(LIMBS);
        for place in 0..word.used {
            word.limbs[place] = limb(place);
        }
        while word.used > 0 && word.limbs[word.used - 1] == 0 {
            word.used -= 1;
        }
        word
    }

    #[inline(never)]
    fn plus(&self, other: &Self) -> Self {
        let (mut sum, mut carry) = (0, false);
        Self::from_fn(self.used.max(other.used) + 1, |place| {
            (sum, carry) = self.limbs[place].carrying_add(other.limbs[place], carry);
            sum
        })
    }

    #[inline(never)]
    fn minus(&self, other: &Self) -> Self {
        let (mut difference, mut borrow) = (0, false);
        Self::from_fn(if self < other { LIMBS } else { self.used }, |place| {
            (difference, borrow) = self.limbs[place].borrowing_sub(other.limbs[place], borrow);
            difference
        })
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.plus(&other)
    }
}

impl Sub for Wide {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.minus(&other)
    }
}

impl Ord for Wide {
    #[inline(never)]
    fn cmp(&self, other: &Self) -> Ordering {
        let [ours, theirs] = [self, other].map(|word| word.limbs().iter().rev());
        self.used.cmp(&other.used).then_with(|| ours.cmp(theirs))
    }
}

impl PartialOrd for Wide {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Word for Wide {
    const ZERO: Self = Self { used: 0, limbs: [0; LIMBS] };
    const ONE: Self = {
        let mut limbs = [0; LIMBS];
        limbs[0] = 1;
        Self { used: 1, limbs }
    };
    const BITS: u64 = 64 * LIMBS as u64;

    #[inline]
    fn limbs(&self) -> &[u64] {
        &self.limbs[..self.used]
    }

    #[inline(never)]
    fn from_big(number: &BigUint) -> Self {
        assert!(number.bits() <= Self::BITS, "the width was chosen to fit");
        let digits = number.to_u64_digits();
        Self::from_fn(digits.len(), |place| digits[place])
    }

    #[inline(never)]
    fn times(self, count: usize) -> Self {
        let (mut product, mut carry) = (0, 0);
        Self::from_fn(self.used + 1, |place| {
            (product, carry) = self.limbs[place].carrying_mul(count as u64, carry);
            product
        })
    }

    #[inline(never)]
    fn over(mut self, count: usize) -> Self {
        let mut rest = 0;
        for limb in self.limbs[..self.used].iter_mut().rev() {
            let head = rest << 64 | u128::from(*limb);
            (*limb, rest) = ((head / count as u128) as u64, head % count as u128);
        }
        Self::from_fn(self.used, |place| self.limbs[place])
    }

    fn wrapping_add(self, other: Self) -> Self {
        self + other
    }

    fn wrapping_neg(self) -> Self {
        Self::ZERO - self
    }

    #[inline(always)]
    fn less(self, other: Self) -> Self {
        if self > other { self - other } else { Self::ZERO }
    }

    #[inline(always)]
    fn distance(self, other: Self) -> Self {
        if self > other { self - other } else { other - self }
    }
}

#[cfg(test)]
mod tests {
    use npp_core::Stream;

    use super::*;

    /// The two agree above a random limb, so that each limb gets to decide a comparison.
    #[test]
    fn it_computes_as_big_integers_do() {
        let mut stream = Stream::keyed(&[]);
        for _ in 0..2000 {
            let limbs = 1 + stream.below(65);
            let own = stream.below(limbs + 1);
            let mut draw = |limbs| {
                (0..limbs).fold(BigUint::ZERO, |high, _| high << 64 | BigUint::from(stream.word()))
            };
            let shared = draw(limbs - own) << (64 * own);
            let [a, b] = [(); 2].map(|()| (&shared + draw(own)) >> 3u8);
            let [x, y] = [&a, &b].map(Wide::from_big);
            let (low, high) = ((&a).min(&b), (&a).max(&b));
            assert_eq!(x.cmp(&y), a.cmp(&b));
            assert_eq!(
                [x + y, x.distance(y), x.less(y), x.times(7), x.over(7)].map(|word| word.to_big()),
                [&a + &b, high - low, &a - low, &a * 7u8, &a / 7u8]
            );
            assert_eq!(x.wrapping_add(y).wrapping_add(y.wrapping_neg()), x);
        }
    }
}
