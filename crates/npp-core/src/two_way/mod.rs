//! [`Search`] for two parts, on 64-bit weights.

mod batch;
mod bits;
mod crossover;
#[cfg(target_arch = "x86_64")]
mod lanes;
mod neighbourhood;
mod sieve;

#[cfg(test)]
mod tests;
mod walk;

use std::borrow::Cow;

use std::hint::cold_path;

use self::batch::Batch;
use self::bits::{Split, Words};
use self::crossover::Crossover;
use self::neighbourhood::Neighbourhood;
use self::sieve::BATCH;
use self::walk::Walk;
use crate::kernels::sums::Sums;
use crate::kernels::words::{all_items, set_bits};
use crate::run::ITEMS_PER_POLL;
use crate::search::{Sealed, TOTAL_BITS};
use crate::{Draw, Heuristic, Move, Run, Search, Solution, Stop, Stream};

#[inline(never)]
pub(crate) fn search_with(heuristic: &impl Heuristic, run: &mut Run) -> Result<(), Stop> {
    match run.instance().items() {
        ..=64 => heuristic.search(&mut TwoWay::<[u64; 1]>::new(run)),
        65..=128 => heuristic.search(&mut TwoWay::<[u64; 2]>::new(run)),
        _ => heuristic.search(&mut TwoWay::<Vec<u64>>::new(run)),
    }
}

struct TwoWay<'run, W> {
    run: &'run mut Run,
    sums: Sums,
    /// The bit of every item.
    all: W,
    best_value: u64,
    neighbourhood: Option<Neighbourhood>,
    batch: Option<Batch>,
    #[cfg(target_arch = "x86_64")]
    lanes: lanes::Lanes,
}

impl<'run, W: Words> TwoWay<'run, W> {
    fn new(run: &'run mut Run) -> Self {
        let items = run.instance().items();
        let mut all = W::zeroed(items);
        for (index, word) in all.as_mut().iter_mut().enumerate() {
            *word = all_items(index, items);
        }
        let kernels = run.limits().kernels;
        let sums = Sums::new(run.instance().leading_bits(TOTAL_BITS), kernels);
        Self {
            run,
            sums,
            all,
            best_value: u64::MAX,
            neighbourhood: None,
            batch: None,
            #[cfg(target_arch = "x86_64")]
            lanes: lanes::Lanes::new(kernels),
        }
    }

    fn split(&self, words: W) -> Split<W> {
        let sums = words
            .as_ref()
            .iter()
            .enumerate()
            .map(|(index, &word)| self.sums.view().of_word(index, word));
        Split { difference: self.sums.total - 2 * sums.sum::<i64>(), words }
    }

    #[inline]
    fn keep_if_best(&mut self, split: &Split<W>) -> Result<(), Stop> {
        if split.value() < self.best_value {
            cold_path();
            return self
                .keep(split.value(), (0..self.items()).map(|item| split.part(item)).collect());
        }
        Ok(())
    }

    #[inline]
    fn sample_with(&mut self, fill: impl FnOnce(&mut Batch, &mut Stream)) -> Result<(), Stop> {
        let count = self.run.remaining().clamp(1, BATCH as u64);
        self.run.spend(count)?;
        let batch =
            self.batch.get_or_insert_with(|| Batch::new(&self.sums, self.run.limits().kernels));
        fill(batch, self.run.stream());
        if let Some((value, candidate)) =
            batch.best_below(&self.sums, count as usize, self.best_value)
        {
            let assignment = batch.assignment(candidate, self.sums.weights.len());
            self.keep(value, assignment)?;
        }
        Ok(())
    }

    fn keep(&mut self, value: u64, assignment: Vec<u32>) -> Result<(), Stop> {
        self.best_value = self.best_value.min(value);
        self.run.report(assignment)
    }
}

impl<W> Sealed for TwoWay<'_, W> {}

impl<W: Words> Search for TwoWay<'_, W> {
    type Solution = Split<W>;
    type Walk = Walk;

    #[inline]
    fn run(&mut self) -> &mut Run {
        self.run
    }

    #[inline]
    fn items(&self) -> usize {
        self.sums.weights.len()
    }

    fn mean_weight(&self) -> f64 {
        self.sums.total as f64 / self.items() as f64
    }

    fn weights(&self, _: usize) -> Cow<'_, [i64]> {
        Cow::Borrowed(&self.sums.weights)
    }

    #[inline]
    fn best_value(&self) -> u64 {
        self.best_value
    }

    fn start_from(&mut self, assignment: Vec<u32>) -> Result<Split<W>, Stop> {
        self.run.spend(1)?;
        let mut words = W::zeroed(self.items());
        for (item, &part) in assignment.iter().enumerate() {
            words.as_mut()[item / 64] |= u64::from(part) << (item % 64);
        }
        let start = self.split(words);
        // Reported whatever its leading bits say: they cannot tell how good an exact start is.
        self.keep(start.value(), assignment)?;
        Ok(start)
    }

    fn random_start(&mut self) -> Result<Split<W>, Stop> {
        loop {
            let mut words = self.all.clone();
            words.as_mut().iter_mut().for_each(|word| *word &= self.run.stream().word());
            let start = self.split(words);
            if self.items() == 1 || (1..self.items()).contains(&start.ones()) {
                self.evaluate(&start)?;
                return Ok(start);
            }
        }
    }

    fn sample(&mut self) -> Result<(), Stop> {
        self.sample_with(Batch::draw)
    }

    #[cfg(target_arch = "x86_64")]
    fn sample_until_stopped(&mut self) -> Result<(), Stop> {
        self.sample_from_supply()?;
        loop {
            self.sample()?;
        }
    }

    #[inline]
    fn evaluate(&mut self, solution: &Split<W>) -> Result<(), Stop> {
        self.run.spend(1)?;
        self.keep_if_best(solution)
    }

    #[inline]
    fn flip(&mut self, solution: &mut Split<W>, item: usize) {
        solution.flip(item, self.sums.weights[item]);
    }

    #[inline]
    fn exchange(&mut self, solution: &mut Split<W>, first: usize, second: usize) {
        self.flip(solution, first);
        self.flip(solution, second);
    }

    /// As calls of their own, this and `apply` cost a descent a tenth of its speed.
    #[inline(always)]
    fn best_move(
        &mut self,
        solution: &Split<W>,
        frozen: Option<usize>,
    ) -> Result<Option<Move>, Stop> {
        let ones = solution.ones() as u64;
        let mut movable = [self.items() as u64 - ones, ones];
        if let Some(item) = frozen {
            movable[solution.part(item) as usize] -= 1;
        }
        self.run.spend(movable[0] + movable[1] + movable[0] * movable[1])?;
        Ok(match frozen {
            None => self.best_move_among(solution, |_| true),
            Some(frozen) => self.best_move_among(solution, |item| item != frozen),
        })
    }

    #[inline]
    fn best_move_among(
        &mut self,
        solution: &Split<W>,
        allowed: impl Fn(usize) -> bool,
    ) -> Option<Move> {
        self.neighbourhood
            .get_or_insert_with(|| {
                Neighbourhood::new(&self.sums.weights, self.run.limits().kernels)
            })
            .best(solution, allowed)
    }

    #[inline(always)]
    fn apply(&mut self, solution: &mut Split<W>, chosen: Move) -> Result<(), Stop> {
        for item in chosen.items() {
            self.flip(solution, item);
        }
        debug_assert_eq!(solution.value(), chosen.value());
        self.keep_if_best(solution)
    }

    fn begin_walk(&self, start: &Split<W>) -> Walk {
        Walk::new(start, &self.sums.weights)
    }

    /// Inlined into a whole search, its loop runs out of registers.
    #[inline(never)]
    fn random_steps(
        &mut self,
        walk: &mut Walk,
        steps: u64,
        mut accept: impl FnMut(i64, Draw) -> bool,
    ) -> Result<(), Stop> {
        // A local copy stays in registers.
        let mut stream = self.run.stream().clone();
        let status = self.run.pay_for_steps(steps, |run, steps| {
            while walk.step(steps, &mut stream, &mut accept) {
                if walk.difference.unsigned_abs() < self.best_value {
                    self.best_value = walk.difference.unsigned_abs();
                    run.report_before(*steps, walk.assignment())?;
                }
            }
            Ok(())
        });
        *self.run.stream() = stream;
        status
    }

    #[inline]
    fn distance(&self, first: &Split<W>, second: &Split<W>) -> usize {
        let differing = first.hamming(second);
        differing.min(self.items() - differing)
    }

    #[inline]
    fn align(&self, solution: &mut Split<W>, target: &Split<W>) {
        let complement = solution.complement_mask(target, self.items());
        for (word, all) in solution.words.as_mut().iter_mut().zip(self.all.as_ref()) {
            *word ^= all & complement as u64;
        }
        solution.difference = (solution.difference ^ complement) - complement;
    }

    fn step_towards(
        &mut self,
        solution: &mut Split<W>,
        target: &Split<W>,
    ) -> Result<Option<usize>, Stop> {
        self.run.spend(solution.hamming(target) as u64)?;
        let best = solution
            .differing_words(target)
            .enumerate()
            .flat_map(|(index, word)| set_bits(word).map(move |bit| 64 * index + bit))
            .min_by_key(|&item| {
                solution.difference_after_flip(item, self.sums.weights[item]).abs()
            });
        if let Some(item) = best {
            self.flip(solution, item);
            self.keep_if_best(solution)?;
        }
        Ok(best)
    }

    #[cfg(target_arch = "x86_64")]
    fn breed_at_once(
        &mut self,
        population: &[Split<W>],
        children: &mut [[Split<W>; 2]],
        flips: usize,
    ) -> Option<u64> {
        self.breed_in_lanes(population, children, flips)
    }

    fn cross(
        &mut self,
        population: &[Split<W>],
        couples: &[[usize; 2]],
        children: &mut [[Split<W>; 2]],
    ) {
        let (kernels, watch) = (self.run.limits().kernels, self.run.watch());
        let at_once = ITEMS_PER_POLL.div_ceil(self.items() as u64) as usize;
        for (couples, children) in couples.chunks(at_once).zip(children.chunks_mut(at_once)) {
            let crossover = Crossover { sums: &self.sums, all: &self.all, population, couples };
            crossover.breed(children, self.run.stream(), kernels);
            // The run is over, and the next evaluation says so.
            if watch.check().is_err() {
                break;
            }
        }
    }
}
