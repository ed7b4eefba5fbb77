//! Breeds eight couples at a time: tournaments, uniform crossover, flips and sums.

use std::arch::x86_64::*;
use std::array::from_fn;

use bytemuck::{cast, cast_slice, cast_slice_mut};

use super::supply::Supply;
use super::tournaments::{BLOCK, Tournaments};
use super::vector::{Draws, LANES, load, splat};
use crate::kernels::sums::{Sums, subset_sums};
use crate::kernels::words::all_items;
use crate::two_way::bits::Split;
use crate::{Solution, Stream};

/// The same word of eight partitions, for each of their words.
type Eight<const N: usize> = [__m512i; N];

pub(super) struct Breeder {
    /// For each four items, what each subset of them takes off the difference.
    tables: Vec<[__m512i; 2]>,
    total: i64,
    items: usize,
    /// The members' values, side by side.
    values: Vec<u64>,
}

impl Breeder {
    pub(super) fn new(sums: &Sums) -> Self {
        let doubled = |four| cast(subset_sums::<16>(four).map(|sum| 2 * sum));
        Self {
            tables: sums.weights.chunks(4).map(doubled).collect(),
            total: sums.total,
            items: sums.weights.len(),
            values: Vec::new(),
        }
    }

    /// Returns a value that no child is below. The splits come as plain words, so that this is compiled only once.
    #[allow(unsafe_code, reason = "the gain is measured by the `ga` benchmark")]
    pub(super) fn breed(
        &mut self,
        supply: &mut Supply,
        stream: &mut Stream,
        members: &[u64],
        children: &mut [u64],
        flips: usize,
    ) -> u64 {
        let generation =
            if self.items <= 64 { Self::generation::<1> } else { Self::generation::<2> };
        // SAFETY: there is a `Supply` only on a processor with the instructions.
        unsafe { generation(self, supply, stream, members, children, flips) }
    }

    #[target_feature(enable = "avx512vpopcntdq")]
    fn generation<const N: usize>(
        &mut self,
        supply: &mut Supply,
        stream: &mut Stream,
        members: &[u64],
        children: &mut [u64],
        flips: usize,
    ) -> u64 {
        let members: &[Split<[u64; N]>] = cast_slice(members);
        let children: &mut [[Split<[u64; N]>; 2]] = cast_slice_mut(children);
        let couples = children.len();
        // The lanes past the last couple read spare words, and their children are dropped.
        let words = supply.take(stream, (1 + N + flips) * couples, BLOCK);
        let (coins, flipping) = (&words[couples..], &words[(1 + N) * couples..]);
        self.values.resize(members.len(), 0);
        for (value, member) in self.values.iter_mut().zip(members) {
            *value = member.value();
        }
        let (mut least, mut tournaments) =
            (splat(u64::MAX), Tournaments::new(members, &self.values));
        for (chunk, children) in children.chunks_mut(LANES).enumerate() {
            let first = chunk * LANES;
            if first.is_multiple_of(BLOCK) {
                tournaments.hold(&words[first..]);
            }
            let mother = columns(tournaments.winners[0][first % BLOCK..].as_flattened());
            let father = columns(tournaments.winners[1][first % BLOCK..].as_flattened());
            let mut pair = cross([mother, father], columns(&coins[N * first..]), self.items);
            for round in 0..flips {
                let mut draws = Draws::new(load(&flipping[round * couples + first..]));
                for child in &mut pair {
                    flip(child, draws.below(self.items));
                }
            }
            let differences = differences(&self.tables, self.total, pair);
            for difference in differences {
                least = _mm512_min_epu64(least, _mm512_abs_epi64(difference));
            }
            store(pair, differences, children);
        }
        _mm512_reduce_min_epu64(least)
    }
}

/// Complements the father where he then agrees better with the mother, and exchanges the bits that `coins` has.
#[inline]
#[target_feature(enable = "avx512vpopcntdq")]
fn cross<const N: usize>(
    [mut ours, mut theirs]: [Eight<N>; 2],
    coins: Eight<N>,
    items: usize,
) -> [Eight<N>; 2] {
    let mut differing = splat(0);
    for index in 0..N {
        let bits = _mm512_xor_si512(ours[index], theirs[index]);
        differing = _mm512_add_epi64(differing, _mm512_popcnt_epi64(bits));
    }
    let complement = _mm512_cmpgt_epu64_mask(differing, splat(items as u64 / 2));
    for index in 0..N {
        let all = splat(all_items(index, items));
        let aligned = _mm512_mask_xor_epi64(theirs[index], complement, theirs[index], all);
        let exchanged = _mm512_and_si512(_mm512_xor_si512(ours[index], aligned), coins[index]);
        ours[index] = _mm512_xor_si512(ours[index], exchanged);
        theirs[index] = _mm512_xor_si512(aligned, exchanged);
    }
    [ours, theirs]
}

#[inline]
#[target_feature(enable = "avx512f")]
fn flip<const N: usize>(child: &mut Eight<N>, items: __m512i) {
    for (index, word) in child.iter_mut().enumerate() {
        // For an item of another word the shift is out of range, which gives zero.
        let shifts = _mm512_sub_epi64(items, splat(64 * index as u64));
        *word = _mm512_xor_si512(*word, _mm512_sllv_epi64(splat(1), shifts));
    }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn differences<const N: usize>(
    tables: &[[__m512i; 2]],
    total: i64,
    pair: [Eight<N>; 2],
) -> [__m512i; 2] {
    let mut differences = [_mm512_set1_epi64(total); 2];
    for index in 0..N {
        let mut bits = [pair[0][index], pair[1][index]];
        for &[low, high] in tables[16 * index..].iter().take(16) {
            for (difference, bits) in differences.iter_mut().zip(&mut bits) {
                // The permutation reads the lowest four bits of each lane.
                *difference =
                    _mm512_sub_epi64(*difference, _mm512_permutex2var_epi64(low, *bits, high));
                *bits = _mm512_srli_epi64::<4>(*bits);
            }
        }
    }
    differences
}

/// The first eight rows of `N` words, as a vector for each column.
#[inline]
#[target_feature(enable = "avx512f")]
fn columns<const N: usize>(rows: &[u64]) -> Eight<N> {
    let (low, high) = (load(rows), load(&rows[(N - 1) * LANES..]));
    let mut columns = [low; N];
    for (index, column) in columns.iter_mut().enumerate() {
        let places: [usize; LANES] = from_fn(|row| N * row + index);
        *column = _mm512_permutex2var_epi64(low, cast(places), high);
    }
    columns
}

/// Writes a couple from each lane, as far as there is room.
#[inline]
#[target_feature(enable = "avx512f")]
fn store<const N: usize>(
    pair: [Eight<N>; 2],
    differences: [__m512i; 2],
    children: &mut [[Split<[u64; N]>; 2]],
) {
    let width = 2 * (N + 1);
    let mut rows = [splat(0); 6];
    for (index, row) in rows[..width].iter_mut().enumerate() {
        let couples: [usize; LANES] = from_fn(|lane| (LANES * index + lane) / width);
        for field in 0..width {
            let (child, word) = (field / (N + 1), field % (N + 1));
            let column = if word < N { pair[child][word] } else { differences[child] };
            let fields: [usize; LANES] = from_fn(|lane| (LANES * index + lane) % width);
            let wanted = _mm512_cmpeq_epu64_mask(cast(fields), splat(field as u64));
            *row = _mm512_mask_permutexvar_epi64(*row, wanted, cast(couples), column);
        }
    }
    let rows = cast_slice(&rows[..width]);
    // A whole chunk is copied without a call.
    match children.as_mut_array::<LANES>() {
        Some(children) => children.copy_from_slice(rows),
        None => children.copy_from_slice(&rows[..children.len()]),
    }
}
