//! Many small signed sums of one block of numbers, by overlapping halves.
//!
//! Start from signs that nearly balance the numbers. Flipping a subset changes their signed sum r by twice the subset's
//! own, so we seek subsets whose signed sum is near r / 2. Such a subset of w items is the union of two disjoint ones
//! of w / 2, in very many ways. So it is likely to be found even if we list only the halves whose sum is near r / 4.
//! These are unions of quarters in turn, down to pairs or triples. Any half may have any item, so each level needs just one
//! list, which is joined with itself.
//!
//! **Source.** The many representations are from Howgrave-Graham and Joux (2010), who list the halves by a remainder,
//! and seek one exact sum. The flips, the single list and the windows are ours.

use npp_core::{BigUint, Kernels, Stop, Watch, with_best_instructions};

use super::join::{Joiner, Reach};
use super::layout::{Level, Shape};
use super::store::{self, Bucket, CHUNK, Chunk, Entry, Writer};
use super::table::{Mask, Table};
use crate::threads;

/// The numbers are scaled so that their total has this many bits.
const TOTAL_BITS: u64 = 124;
/// A bucket has up to about this many entries. Smaller ones are quicker to join, and slower to write.
const BUCKET: usize = 1 << 16;
/// More buckets would not all keep a line in that cache while they are written.
const MOST_BUCKETS: usize = 1 << 10;
const FEWEST_BUCKETS: usize = 16;
/// A list is written in lanes, which take the buckets in turn. Their number depends on the list alone, and so does the result.
const MOST_LANES: usize = 8;
const BUCKETS_A_LANE: usize = 4;
/// One bucket in this many is joined as a trial, to find the reach that gives the wanted length.
const TRIAL_RATIO: usize = 64;
/// A trial that is expected to give fewer unions says too little.
const FEWEST_TRIED: f64 = 64.0;
/// If pairs overlap more often than planned, the reach grows by this factor at most.
const MOST_STRETCH: f64 = 4.0;

/// The entries of room for lists of up to `length`: an eighth for uneven lanes, and a chunk for each lane, bucket and sign.
pub(super) fn room(length: usize) -> usize {
    length + length / 8 + 2 * CHUNK * buckets(length) * lanes(buckets(length))
}

/// About the longest list that has its [`room`] in so many entries.
pub(super) fn longest(entries: f64) -> f64 {
    let length = entries.clamp(1.0, u32::MAX.into()) as usize;
    (entries - (room(length) - length - length / 8) as f64) / 1.125
}

fn buckets(length: usize) -> usize {
    (2 * length / BUCKET).clamp(FEWEST_BUCKETS, MOST_BUCKETS)
}

fn lanes(buckets: usize) -> usize {
    (buckets / BUCKETS_A_LANE).clamp(1, MOST_LANES)
}

/// Signed sums of a block.
pub(super) struct Sums {
    /// A bit is set for each number that is subtracted. The smaller sums come first, bucket by bucket.
    pub(super) signs: Vec<Mask>,
    /// Every sum is less than 2 to this power.
    pub(super) bits: u64,
}

pub(super) struct Flips<'a> {
    /// With their first signs.
    numbers: Vec<i128>,
    first_signs: u128,
    /// The numbers were multiplied by 2 to this power.
    scale: i64,
    /// What a subset of the present level should add up to.
    aim: i128,
    list: Vec<Bucket<'a>>,
    /// The sums of the list are less than this far from the aim, and its keys count units of 2^`shift`.
    range: u128,
    shift: u32,
    free: Vec<Chunk<'a>>,
    kernels: Kernels,
}

impl<'a> Flips<'a> {
    /// Lists the pairs or triples.
    pub(super) fn new(
        numbers: &[BigUint],
        shape: &Shape,
        memory: &'a mut [Entry],
        kernels: Kernels,
    ) -> Self {
        let scale = TOTAL_BITS as i64 - numbers.iter().sum::<BigUint>().bits() as i64;
        let scaled = |number: &BigUint| if scale < 0 { number >> -scale } else { number << scale };
        let (mut signed, mut first_signs, mut residue) = (Vec::new(), 0, 0i128);
        for (place, number) in numbers.iter().enumerate() {
            let size = i128::try_from(scaled(number)).expect("the total fits");
            first_signs |= u128::from(residue > 0) << place;
            residue += *signed.push_mut(if residue > 0 { -size } else { size });
        }
        let aim = residue >> shape.levels.len();
        let mut flips = Self {
            numbers: signed,
            first_signs,
            scale,
            aim,
            list: Vec::new(),
            range: 0,
            shift: 0,
            free: store::chunks(memory),
            kernels,
        };
        flips.list_first(shape.first_size, shape.levels[0].length);
        flips
    }

    fn list_first(&mut self, size: usize, length: usize) {
        let (numbers, aim) = (self.numbers.clone(), self.aim);
        let each = |visit: &mut dyn FnMut(u128, i128)| {
            for (a, b) in (0..numbers.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let (mask, distance) = (1 << a | 1 << b, numbers[a] + numbers[b] - aim);
                match size {
                    2 => visit(mask, distance),
                    _ => (0..b).for_each(|c| visit(mask | 1 << c, distance + numbers[c])),
                }
            }
        };
        let mut sizes = Vec::with_capacity(
            (0..size).fold(1, |count, taken| count * (numbers.len() - taken) / (taken + 1)),
        );
        // Leading bits are enough to choose the range, in a quarter of the memory.
        each(&mut |_, distance| {
            sizes.push((((distance >> 64) as i64).unsigned_abs() as f32).to_bits())
        });
        let last = length.min(sizes.len()) - 1;
        let range = (f32::from_bits(*sizes.select_nth_unstable(last).1) as u128 + 1) << 64;
        let buckets = self.set_range(range, length);
        let mut writer = Writer::new(buckets, std::mem::take(&mut self.free));
        each(&mut |mask, distance| {
            if distance.unsigned_abs() < self.range {
                writer.push(
                    &mask.to_le_bytes(),
                    (distance.unsigned_abs() >> self.shift) as u64,
                    distance < 0,
                );
            }
        });
        self.collect(buckets, vec![writer]);
    }

    /// Returns the number of buckets.
    fn set_range(&mut self, range: u128, length: usize) -> usize {
        let a_bucket = range.div_ceil(buckets(length) as u128).next_power_of_two();
        (self.range, self.shift) = (range, a_bucket.ilog2().saturating_sub(32));
        (range >> self.shift).div_ceil(1 << 32).max(1) as usize
    }

    fn collect(&mut self, buckets: usize, writers: Vec<Writer<'a>>) {
        self.list = (0..buckets).map(|_| Bucket::default()).collect();
        for writer in writers {
            self.free.extend(writer.finish(&mut self.list));
        }
    }

    /// Replaces the list by about `length` unions of its subsets.
    pub(super) fn join(&mut self, level: &Level, length: usize, watch: &Watch) -> Result<(), Stop> {
        let reach = self.reach(level, length);
        let buckets = self.set_range(u128::from(reach.furthest()) << self.shift, length);
        self.aim *= 2;
        let key = |number: i128| (number >> self.shift) as u64;
        let table =
            Table::new(key(-self.aim), &Vec::from_iter(self.numbers.iter().copied().map(key)));
        let kernels = self.kernels;
        let fill = |(lane, free): (Vec<Bucket<'a>>, _)| {
            let (mut joiner, mut writer) = (Joiner::default(), Writer::new(buckets, free));
            for bucket in lane {
                watch.check()?;
                with_best_instructions(
                    kernels,
                    #[inline(always)]
                    || {
                        joiner.join(
                            &bucket,
                            reach,
                            #[inline(always)]
                            |unions| {
                                for unions in unions.chunks(64) {
                                    let mut sums = [(0, false); 64];
                                    sums.iter_mut()
                                        .zip(unions)
                                        .for_each(|(sum, mask)| *sum = table.sum(mask));
                                    sums.iter().zip(unions).for_each(
                                        |(&(size, is_negative), mask)| {
                                            writer.push(mask, size, is_negative)
                                        },
                                    );
                                }
                            },
                        )
                    },
                );
                writer.free.extend(bucket.into_chunks());
            }
            Ok(writer)
        };
        let writers = threads::map(self.deal(), fill).collect::<Result<_, _>>()?;
        self.collect(buckets, writers);
        Ok(())
    }

    /// Each lane's buckets, and a share of the free chunks.
    fn deal(&mut self) -> Vec<(Vec<Bucket<'a>>, Vec<Chunk<'a>>)> {
        let count = lanes(self.list.len());
        let mut lanes: Vec<(Vec<_>, Vec<_>)> = (0..count).map(|_| Default::default()).collect();
        for (place, bucket) in std::mem::take(&mut self.list).into_iter().enumerate() {
            // Back and forth, so that a density that falls gives each lane as much.
            let turn = place % (2 * count);
            lanes[turn.min(2 * count - 1 - turn)].0.push(bucket);
        }
        let share = self.free.len() / count;
        lanes.iter_mut().for_each(|(_, free)| *free = self.free.split_off(self.free.len() - share));
        lanes
    }

    fn reach(&self, level: &Level, length: usize) -> Reach {
        let pairs =
            |bucket: &Bucket| bucket.counts().iter().map(|&count| count as f64).product::<f64>();
        // The last bucket may be narrower than the others.
        let widths = (self.range >> self.shift) as f64 / (1u64 << 32) as f64;
        let density = |place: usize| {
            pairs(&self.list[place])
                / (widths - place as f64).clamp(0.01, 1.0)
                / (1u64 << 31) as f64
        };
        let all: f64 = (0..self.list.len()).map(density).sum();
        let entries = self.list[0].counts()[1];
        let planned = Reach::new(entries, length as f64 / level.disjoint / all);
        let tried = || (self.list.len().min(TRIAL_RATIO) / 3..self.list.len()).step_by(TRIAL_RATIO);
        let expected = tried().map(density).sum::<f64>() * planned.distance() * level.disjoint;
        if expected < FEWEST_TRIED || level.is_last_of_all {
            return planned;
        }
        let (mut joiner, mut found) = (Joiner::default(), 0);
        for place in tried() {
            joiner.join(&self.list[place], planned, |unions| found += unions.len());
        }
        Reach::new(
            entries,
            length as f64 / level.disjoint / all * (expected / found as f64).min(MOST_STRETCH),
        )
    }

    /// At most `most` of the sums, and one at least: that of the first signs, if none was found.
    pub(super) fn finish(self, most: usize) -> Sums {
        let count: usize = self.list.iter().flat_map(Bucket::counts).sum();
        let chunks = self.list.iter().flat_map(|bucket| bucket.0.iter().flatten());
        let flipped = chunks.flat_map(Chunk::entries).map(|entry| u128::from_le_bytes(entry.mask));
        let mut signs = Vec::with_capacity(count.clamp(1, most));
        signs.extend(flipped.take(most).map(|flipped| (flipped ^ self.first_signs).to_le_bytes()));
        // A signed sum is twice a distance from the aim, and a key's rounding adds less than the range again.
        let mut bits = u64::from((4 * self.range + (1 << 12)).ilog2()) + 1;
        if signs.is_empty() {
            (signs, bits) = (vec![self.first_signs.to_le_bytes()], TOTAL_BITS);
        }
        Sums { signs, bits: bits.saturating_add_signed(-self.scale) }
    }
}
