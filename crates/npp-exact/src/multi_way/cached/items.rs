//! A set of up to 128 items.

use crate::multi_way::subset::positions;
use crate::word::Word;

pub(super) const MOST_ITEMS: usize = 128;

/// A bit for each item. Two words keep a candidate to 24 bytes, where the alignment of a `u128` would make it 32.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, bytemuck::Zeroable)]
pub(super) struct Items(pub(super) [u64; 2]);

/// A subset that could be a part.
#[derive(Clone, Copy)]
pub(super) struct Part<W> {
    pub(super) sum: W,
    pub(super) items: Items,
}

impl Items {
    pub(super) const NONE: Self = Self([0; 2]);

    pub(super) fn of(bits: u128) -> Self {
        Self([bits as u64, (bits >> 64) as u64])
    }

    pub(super) fn only(item: usize) -> Self {
        Self::of(1 << item)
    }

    pub(super) fn first(count: usize) -> Self {
        Self::of(u128::MAX.unbounded_shr((MOST_ITEMS - count) as u32))
    }

    #[inline(always)]
    pub(super) fn without(self, other: Self) -> Self {
        Self([self.0[0] & !other.0[0], self.0[1] & !other.0[1]])
    }

    #[inline(always)]
    pub(super) fn meets(self, other: Self) -> bool {
        self.0[0] & other.0[0] | self.0[1] & other.0[1] != 0
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        (self.0[0].count_ones() + self.0[1].count_ones()) as usize
    }

    /// Ascending.
    #[inline(always)]
    pub(super) fn members(self) -> impl Iterator<Item = usize> {
        positions(self.0[0]).chain(positions(self.0[1]).map(|place| 64 + place))
    }

    #[inline(always)]
    pub(super) fn weight<W: Word>(self, weights: &[W]) -> W {
        self.members().fold(W::ZERO, |sum, item| sum + weights[item])
    }
}
