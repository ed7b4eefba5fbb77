//! Unsigned integers of a fixed width, so that inner loops allocate nothing.

use std::fmt::Debug;
use std::ops::{Add, Sub};

use bytemuck::Zeroable;
use npp_core::BigUint;
use ruint::Uint;

/// Bits above the total, so that the sum of any three values fits.
pub(crate) const HEADROOM: u64 = 2;

pub(crate) trait Word:
    Copy + Debug + Ord + Send + Sync + Zeroable + Add<Output = Self> + Sub<Output = Self>
{
    const ZERO: Self;
    const ONE: Self;
    const BITS: u64 = 8 * size_of::<Self>() as u64;

    /// Least significant first.
    fn limbs(&self) -> &[u64];

    /// Panics unless it fits.
    fn from_big(number: &BigUint) -> Self;

    /// The product must fit.
    fn times(self, count: usize) -> Self;

    fn wrapping_add(self, other: Self) -> Self;

    fn wrapping_neg(self) -> Self;

    /// Rounds down.
    fn over(self, count: usize) -> Self;

    fn over_up(self, count: usize) -> Self {
        (self + Self::ONE.times(count - 1)).over(count)
    }

    /// The difference, or zero.
    #[inline]
    fn less(self, other: Self) -> Self {
        self - self.min(other)
    }

    fn to_big(&self) -> BigUint {
        BigUint::new(
            self.limbs().iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect(),
        )
    }

    fn bits(&self) -> u64 {
        let limbs = self.limbs();
        limbs
            .iter()
            .rposition(|&limb| limb > 0)
            .map_or(0, |top| 64 * top as u64 + u64::from(limbs[top].ilog2()) + 1)
    }

    /// The 64 bits from `shift` up.
    #[inline]
    fn bits_from(&self, shift: u64) -> u64 {
        let limb = |place| u128::from(self.limbs().get(place).copied().unwrap_or(0));
        let place = (shift / 64) as usize;
        ((limb(place + 1) << 64 | limb(place)) >> (shift % 64)) as u64
    }

    /// About `self / whole`, and 1 at most.
    fn share_of(self, whole: Self) -> f64 {
        let shift = whole.bits().saturating_sub(64);
        let (part, lost) = (self.min(whole), shift.saturating_sub(self.bits().saturating_sub(64)));
        let scale = 0.5f64.powi(lost as i32);
        part.bits_from(shift - lost) as f64 / whole.bits_from(shift) as f64 * scale
    }

    /// Minus infinity for zero.
    fn log2(self) -> f64 {
        let shift = self.bits().saturating_sub(64);
        libm::log2(self.bits_from(shift) as f64) + shift as f64
    }

    #[inline]
    fn distance(self, other: Self) -> Self {
        self.max(other) - self.min(other)
    }
}

impl Word for u64 {
    const ZERO: Self = 0;
    const ONE: Self = 1;

    fn limbs(&self) -> &[u64] {
        std::slice::from_ref(self)
    }

    fn from_big(number: &BigUint) -> Self {
        number.try_into().expect("the width was chosen to fit")
    }

    #[inline]
    fn times(self, count: usize) -> Self {
        self * count as u64
    }

    #[inline]
    fn over(self, count: usize) -> Self {
        self / count as u64
    }

    #[inline]
    fn wrapping_add(self, other: Self) -> Self {
        self.wrapping_add(other)
    }

    #[inline]
    fn wrapping_neg(self) -> Self {
        self.wrapping_neg()
    }

    #[inline]
    fn bits_from(&self, shift: u64) -> u64 {
        self >> shift
    }
}

impl<const BITS: usize, const LIMBS: usize> Word for Uint<BITS, LIMBS> {
    const ZERO: Self = Self::ZERO;
    const ONE: Self = Self::ONE;

    #[inline]
    fn limbs(&self) -> &[u64] {
        self.as_limbs()
    }

    fn from_big(number: &BigUint) -> Self {
        Self::from_limbs_slice(&number.to_u64_digits())
    }

    fn times(self, count: usize) -> Self {
        self * Self::from(count)
    }

    fn over(self, count: usize) -> Self {
        self / Self::from(count)
    }

    #[inline]
    fn wrapping_add(self, other: Self) -> Self {
        self.wrapping_add(other)
    }

    #[inline]
    fn wrapping_neg(self) -> Self {
        self.wrapping_neg()
    }
}

/// Evaluates `$body` with `$word` as the narrowest [`Word`] that holds totals of `$bits` bits.
macro_rules! with_word {
    ($bits:expr, $word:ident => $body:expr) => {
        $crate::word::with_word!(@ $bits + $crate::word::HEADROOM, $word => $body;
            0..=64 => u64,
            65..=128 => ruint::Uint<128, 2>,
            129..=192 => ruint::Uint<192, 3>,
            193..=256 => ruint::Uint<256, 4>,
            257..=512 => ruint::Uint<512, 8>,
            513..=1088 => ruint::Uint<1088, 17>,
            _ => $crate::wide::Wide
        )
    };
    (@ $bits:expr, $word:ident => $body:expr; $($range:pat => $type:ty),*) => {
        match $bits {
            $($range => {
                type $word = $type;
                $body
            })*
        }
    };
}
pub(crate) use with_word;
