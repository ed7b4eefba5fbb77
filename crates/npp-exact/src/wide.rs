//! Words of a thousand bits and more.
//!
//! Their arithmetic is compiled once and called. Inlined, it would be unrolled at every use, which takes the compiler
//! long and gains nothing beside the copying of so many limbs.

use std::cmp::Ordering;
use std::ops::{Add, Sub};

use npp_core::BigUint;
use ruint::Uint;

use crate::word::Word;

#[derive(Clone, Copy, Debug, PartialEq, Eq, bytemuck::Zeroable)]
pub(crate) struct Wide<U>(U);

pub(crate) type Wider = Wide<Uint<1088, 17>>;
pub(crate) type Widest = Wide<Uint<4160, 65>>;

#[inline(never)]
fn sum<U: Word>(first: &U, second: &U) -> U {
    first.wrapping_add(*second)
}

#[inline(never)]
fn difference<U: Word>(first: &U, second: &U) -> U {
    *first - *second
}

impl<U: Word> Add for Wide<U> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(sum(&self.0, &other.0))
    }
}

impl<U: Word> Sub for Wide<U> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(difference(&self.0, &other.0))
    }
}

impl<U: Word> Ord for Wide<U> {
    #[inline(never)]
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl<U: Word> PartialOrd for Wide<U> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<U: Word> Word for Wide<U> {
    const ZERO: Self = Self(U::ZERO);
    const ONE: Self = Self(U::ONE);

    fn limbs(&self) -> &[u64] {
        self.0.limbs()
    }

    fn from_big(number: &BigUint) -> Self {
        Self(U::from_big(number))
    }

    #[inline(never)]
    fn times(self, count: usize) -> Self {
        Self(self.0.times(count))
    }

    fn over(self, count: usize) -> Self {
        Self(self.0.over(count))
    }

    fn wrapping_add(self, other: Self) -> Self {
        self + other
    }

    fn wrapping_neg(self) -> Self {
        Self::ZERO - self
    }

    #[inline(never)]
    fn bits(&self) -> u64 {
        self.0.bits()
    }

    #[inline(never)]
    fn distance(self, other: Self) -> Self {
        if self < other { other - self } else { self - other }
    }
}
