//! Subsets of a pool, each with the error of its sum.

use npp_core::{Stop, Stream, sorting};
use npp_exact::threads;

use super::bucket::{Pair, fetch, hash};
use super::nearest::keep_nearest;
use super::plan::Plan;
use super::pool::{Pool, Target};
use crate::problem::Problem;

/// Entries are built in jobs of this many.
pub(super) const JOB: usize = 1 << 10;
const AHEAD: usize = 64;
/// Errors are added as floats while that leaves enough of their 24 bits to tell the next level's apart.
const USABLE_BITS: f64 = 19.0;

pub(super) struct List {
    pub(super) width: usize,
    words: usize,
    sets: Vec<u64>,
    pub(super) errors: Vec<f32>,
    /// A typical error in one column.
    pub(super) deviation: f64,
    /// How many bits rounding has cost since the errors were last computed from the rows.
    lost_bits: f64,
}

impl List {
    pub(super) fn len(&self) -> usize {
        self.sets.len() / self.words
    }

    #[inline(always)]
    pub(super) fn set(&self, entry: u32) -> &[u64] {
        &self.sets[entry as usize * self.words..][..self.words]
    }

    #[inline(always)]
    pub(super) fn error(&self, entry: u32) -> &[f32] {
        &self.errors[entry as usize * self.width..][..self.width]
    }

    #[inline(always)]
    pub(super) fn union(&self, pair: &Pair) -> impl Iterator<Item = u64> + use<'_> {
        self.set(pair.first).iter().zip(self.set(pair.second)).map(|(first, second)| first | second)
    }

    /// The nearest of random small subsets, and the empty one.
    pub(super) fn of_leaves(
        problem: &Problem,
        pool: &Pool,
        target: &Target,
        plan: &Plan,
        stream: &mut Stream,
    ) -> Result<Self, Stop> {
        let key = stream.word().to_le_bytes();
        let drawn = Self::build(problem, pool, plan.draws, |job, sets, errors| {
            let mut stream = Stream::keyed(&[&key, &(job as u64).to_le_bytes()]);
            let mut sum = vec![0; pool.width()];
            let entries = sets.chunks_mut(pool.words()).zip(errors.chunks_mut(pool.width()));
            for (place, (set, error)) in entries.enumerate() {
                let size = plan.leaf_sizes[place % plan.leaf_sizes.len()];
                pool.draw(if job + place == 0 { 0 } else { size }, &mut stream, set);
                pool.error(set, target, &mut sum, error);
            }
        })?;
        let alone = |entry: u32| {
            let square = drawn.error(entry).iter().map(|error| error * error).sum();
            Pair::new(square, [entry; 2], hash(drawn.set(entry).iter().copied()))
        };
        let entries = Vec::from_iter(0..drawn.len() as u32);
        let mut nearest =
            threads::flat_map(&entries, JOB, |job| job.iter().copied().map(alone).collect());
        keep_nearest(&mut nearest, plan.length);
        let list = Self::build(problem, pool, nearest.len(), |job, sets, errors| {
            let entries = sets.chunks_mut(pool.words()).zip(errors.chunks_mut(pool.width()));
            for ((set, error), leaf) in entries.zip(&nearest[job * JOB..]) {
                set.copy_from_slice(drawn.set(leaf.first));
                error.copy_from_slice(drawn.error(leaf.first));
            }
        })?;
        Ok(Self { deviation: deviation(&nearest, pool), ..list })
    }

    /// The next level, whose `target` is twice this one's.
    pub(super) fn joined(
        &self,
        problem: &Problem,
        pool: &Pool,
        target: &Target,
        pairs: &[Pair],
    ) -> Result<Self, Stop> {
        let deviation = deviation(pairs, pool);
        let lost_bits = self.lost_bits + libm::log2(self.deviation / deviation).max(0.0) + 0.5;
        let next_bits = 2.0 * libm::log2(pairs.len() as f64) / self.width as f64;
        let is_blurred = lost_bits + next_bits > USABLE_BITS;
        let list = Self::build(problem, pool, pairs.len(), |job, sets, errors| {
            let mut sum = vec![0; self.width];
            let entries = sets.chunks_mut(self.words).zip(errors.chunks_mut(self.width));
            let pairs = &pairs[job * JOB..];
            for (place, ((set, error), pair)) in entries.zip(pairs).enumerate() {
                if place % AHEAD == 0 {
                    let entries = pairs[place..]
                        .iter()
                        .take(AHEAD)
                        .flat_map(|pair| [pair.first, pair.second]);
                    fetch(entries.clone().map(|entry| self.set(entry)), |&word| word);
                    fetch(entries.map(|entry| self.error(entry)), |error| error.to_bits().into());
                }
                set.iter_mut().zip(self.union(pair)).for_each(|(own, word)| *own = word);
                if is_blurred {
                    pool.error(set, target, &mut sum, error);
                } else {
                    let halves = self.error(pair.first).iter().zip(self.error(pair.second));
                    error.iter_mut().zip(halves).for_each(|(own, (a, b))| *own = a + b);
                }
            }
        })?;
        Ok(Self { deviation, lost_bits: if is_blurred { 0.0 } else { lost_bits }, ..list })
    }

    /// `fill` is given the number of a job, and its sets and errors.
    fn build(
        problem: &Problem,
        pool: &Pool,
        length: usize,
        fill: impl Fn(usize, &mut [u64], &mut [f32]) + Sync,
    ) -> Result<Self, Stop> {
        let (width, words) = (pool.width(), pool.words());
        let (mut sets, mut errors) = (vec![0; length * words], vec![0.0; length * width]);
        let jobs = sets.chunks_mut(JOB * words).zip(errors.chunks_mut(JOB * width));
        threads::map(jobs.enumerate(), |(job, (sets, errors))| {
            // A fresh page that is read before it is written faults twice, and the second time stalls all threads.
            sets.fill(0);
            problem.watch.check().map(|()| fill(job, sets, errors))
        })
        .collect::<Result<(), _>>()?;
        Ok(Self { width, words, sets, errors, deviation: 0.0, lost_bits: 0.0 })
    }
}

/// It comes from a median, as a few outsized rows would set a mean. It is never zero, so that it can be divided by.
fn deviation(pairs: &[Pair], pool: &Pool) -> f64 {
    let sample = pairs.iter().step_by(pairs.len() / 256 + 1).map(|pair| pair.square);
    let mut squares: Vec<_> = sample.filter(|&square| square > 0.0).collect();
    sorting::sort_by(&mut squares, f32::total_cmp);
    let median = squares.get(squares.len() / 2).map_or(1.0, |&square| f64::from(square));
    (median / pool.width() as f64).sqrt()
}
