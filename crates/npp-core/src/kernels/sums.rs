//! The sum of the items that a bit vector selects.

use crate::Kernels;

/// Tables take 256 bytes an item. Past this many they would leave the cache.
const MOST_TABULATED_ITEMS: usize = 4096;

pub(crate) struct Sums {
    pub(crate) weights: Vec<i64>,
    pub(crate) total: i64,
    /// For each byte of a bit vector, the sum for each of its values. Empty to sum bit by bit.
    tables: Vec<[i64; 256]>,
}

impl Sums {
    pub(crate) fn new(weights: Vec<i64>, kernels: Kernels) -> Self {
        let tabulate = kernels != Kernels::Plain && weights.len() <= MOST_TABULATED_ITEMS;
        let tables =
            if tabulate { weights.chunks(8).map(subset_sums).collect() } else { Vec::new() };
        Self { total: weights.iter().sum(), weights, tables }
    }

    pub(crate) fn has_tables(&self) -> bool {
        !self.tables.is_empty()
    }

    /// `byte(g)` holds the bits of items `8g..8g + 8`. Bits past the last item are ignored.
    #[inline]
    pub(crate) fn of_bytes(&self, byte: impl Fn(usize) -> u8) -> i64 {
        if self.tables.is_empty() {
            let of_word = |(index, weights): (usize, &[i64])| {
                let groups = 8 * index..8 * index + weights.len().div_ceil(8);
                let word = groups.rfold(0, |word, group| word << 8 | u64::from(byte(group)));
                bit_by_bit(weights, word)
            };
            return self.weights.chunks(64).enumerate().map(of_word).sum();
        }
        self.tables.iter().enumerate().map(|(group, table)| table[usize::from(byte(group))]).sum()
    }

    #[inline]
    pub(crate) fn view(&self) -> View<'_> {
        View { weights: &self.weights, tables: &self.tables }
    }
}

/// What a sum needs, as a copy that a loop can keep in registers.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    weights: &'a [i64],
    tables: &'a [[i64; 256]],
}

impl View<'_> {
    /// Calls `work` with the number of tables for the last of the `words` as a constant, so that loops
    /// over them unroll.
    #[inline(always)]
    pub(crate) fn unrolled<T>(self, words: usize, work: impl FnOnce(Self) -> T) -> T {
        macro_rules! by_last_word {
            ($($bytes:literal)*) => {
                match self.tables.len().wrapping_sub(8 * (words - 1)) {
                    $($bytes => work(Self { tables: &self.tables[..8 * (words - 1) + $bytes], ..self }),)*
                    _ => work(self),
                }
            };
        }
        by_last_word!(1 2 3 4 5 6 7 8)
    }

    /// The sum for a whole bit vector. Its bytes are loaded one by one, which takes fewer steps than shifting them.
    #[inline(always)]
    pub(crate) fn of_stored(self, words: &[u64]) -> i64 {
        let mut sum = 0;
        if self.tables.is_empty() || cfg!(target_endian = "big") {
            for (index, &word) in words.iter().enumerate() {
                sum += self.of_word(index, word);
            }
        } else {
            for (table, &byte) in self.tables.iter().zip(bytemuck::cast_slice::<_, u8>(words)) {
                sum += table[usize::from(byte)];
            }
        }
        sum
    }

    /// The sum for the `index`th word of a bit vector.
    #[inline(always)]
    pub(crate) fn of_word(self, index: usize, word: u64) -> i64 {
        if self.tables.is_empty() {
            return bit_by_bit(&self.weights[64 * index..], word);
        }
        let tables = &self.tables[8 * index..];
        // A fixed count lets the loop unroll.
        let entry = |byte: usize| Some(tables.get(byte)?[usize::from((word >> (8 * byte)) as u8)]);
        (0..8).map_while(entry).sum()
    }
}

/// For each value of four bits, each bit as a mask. A mask that is computed may be compiled into a branch on its bit.
static MASKS: [[i64; 4]; 16] = {
    let (mut masks, mut place) = ([[0; 4]; 16], 0);
    while place < 64 {
        masks[place / 4][place % 4] = -((place as i64 / 4) >> (place % 4) & 1);
        place += 1;
    }
    masks
};

/// The plain version of the tables.
#[inline]
fn bit_by_bit(weights: &[i64], mut bits: u64) -> i64 {
    let ((fours, rest), mut sums) = (weights[..weights.len().min(64)].as_chunks::<4>(), [0; 4]);
    let mut add = |weights: &[i64]| {
        for ((sum, weight), mask) in sums.iter_mut().zip(weights).zip(&MASKS[bits as usize % 16]) {
            *sum += weight & mask;
        }
        bits >>= 4;
    };
    fours.iter().for_each(|four| add(four));
    add(rest);
    sums.iter().sum()
}

/// The sum of each subset of `weights`, indexed by its bits. Missing weights count as zero.
pub(crate) fn subset_sums<const SUBSETS: usize>(weights: &[i64]) -> [i64; SUBSETS] {
    let mut sums = [0; SUBSETS];
    for subset in 1..SUBSETS {
        let lowest = weights.get(subset.trailing_zeros() as usize).unwrap_or(&0);
        sums[subset] = sums[subset & (subset - 1)] + lowest;
    }
    sums
}
