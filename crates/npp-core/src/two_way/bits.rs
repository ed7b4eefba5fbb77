//! Two-part partitions as bit vectors.

use bytemuck::{Pod, Zeroable};

use crate::search::{Sealed, Solution};

/// Storage for a bit an item. Fixed arrays let the compiler unroll every loop over words.
pub(super) trait Words: Clone + AsRef<[u64]> + AsMut<[u64]> {
    fn zeroed(items: usize) -> Self;

    /// The index of the word that has the item's bit.
    #[inline(always)]
    fn index_of(item: usize) -> usize {
        item / 64
    }

    /// Both lists as their splits' words and differences, unless those are on the heap.
    #[cfg(target_arch = "x86_64")]
    fn as_plain_words<'a>(
        _read: &'a [Split<Self>],
        _written: &'a mut [Split<Self>],
    ) -> Option<(&'a [u64], &'a mut [u64])> {
        None
    }
}

impl<const N: usize> Words for [u64; N] {
    fn zeroed(_: usize) -> Self {
        [0; N]
    }

    /// The remainder changes no index, and spares the check of its bounds.
    #[inline(always)]
    fn index_of(item: usize) -> usize {
        item / 64 % N
    }

    #[cfg(target_arch = "x86_64")]
    fn as_plain_words<'a>(
        read: &'a [Split<Self>],
        written: &'a mut [Split<Self>],
    ) -> Option<(&'a [u64], &'a mut [u64])> {
        Some((bytemuck::cast_slice(read), bytemuck::cast_slice_mut(written)))
    }
}

impl Words for Vec<u64> {
    fn zeroed(items: usize) -> Self {
        vec![0; items.div_ceil(64)]
    }
}

/// A set bit puts its item in part 1. Bits past the last item are clear.
#[derive(Debug, PartialEq, Zeroable)]
#[repr(C)]
pub(super) struct Split<W> {
    pub(super) words: W,
    /// Part 0's sum minus part 1's.
    pub(super) difference: i64,
}

impl<W: Words> Split<W> {
    #[inline]
    pub(super) fn bit(&self, item: usize) -> u64 {
        self.words.as_ref()[W::index_of(item)] >> (item % 64) & 1
    }

    /// The difference once an item of this weight has changed sides.
    #[inline]
    pub(super) fn difference_after_flip(&self, item: usize, weight: i64) -> i64 {
        self.difference + (4 * self.bit(item) as i64 - 2) * weight
    }

    #[inline]
    pub(super) fn flip(&mut self, item: usize, weight: i64) {
        self.difference = self.difference_after_flip(item, weight);
        self.words.as_mut()[W::index_of(item)] ^= 1 << (item % 64);
    }

    #[inline]
    pub(super) fn heavy_part(&self) -> u64 {
        (self.difference < 0).into()
    }

    #[inline]
    pub(super) fn ones(&self) -> usize {
        self.words.as_ref().iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline]
    pub(super) fn differing_words(&self, other: &Self) -> impl Iterator<Item = u64> {
        self.words.as_ref().iter().zip(other.words.as_ref()).map(|(ours, theirs)| ours ^ theirs)
    }

    #[inline]
    pub(super) fn hamming(&self, other: &Self) -> usize {
        self.differing_words(other).map(|word| word.count_ones() as usize).sum()
    }

    /// All ones if the two agree better once one is complemented. A branch would be a coin toss.
    #[inline]
    pub(super) fn complement_mask(&self, other: &Self, items: usize) -> i64 {
        std::hint::select_unpredictable(self.hamming(other) > items / 2, -1, 0)
    }
}

impl<W: Clone> Clone for Split<W> {
    #[inline]
    fn clone(&self) -> Self {
        Self { words: self.words.clone(), difference: self.difference }
    }

    #[inline]
    fn clone_from(&mut self, source: &Self) {
        self.words.clone_from(&source.words);
        self.difference = source.difference;
    }
}

impl<W: Copy> Copy for Split<W> {}

#[allow(unsafe_code, reason = "the derive macro cannot check a generic type")]
// SAFETY: the fields are all 64-bit integers, in a fixed order and so without padding.
unsafe impl<const N: usize> Pod for Split<[u64; N]> {}

impl<W> Sealed for Split<W> {}

impl<W: Words> Solution for Split<W> {
    #[inline]
    fn value(&self) -> u64 {
        self.difference.unsigned_abs()
    }

    #[inline]
    fn part(&self, item: usize) -> u32 {
        self.bit(item) as u32
    }
}
