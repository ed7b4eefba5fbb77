//! One algorithm on one instance: the accounts, and the best partition so far.

use std::cmp::Ordering;
use std::time::{Duration, Instant};

use num_bigint::BigUint;

use crate::{Instance, Limits, Stop, Stream, Watch};

/// The clock is read about once per this many items' worth of evaluations.
const ITEMS_PER_POLL: u64 = 1 << 21;

/// What an algorithm works through. It pays for evaluations with [`Run::spend`] and hands in
/// partitions with [`Run::report`]; both say when to stop.
#[derive(Debug)]
pub struct Run {
    instance: Instance,
    limits: Limits,
    stream: Stream,
    started: Instant,
    /// Evaluations spent, plus the allowance.
    granted: u64,
    /// Evaluations that may be spent before the limits are looked at again.
    allowance: u64,
    best: Option<(BigUint, Vec<u32>)>,
    lower_bound: BigUint,
}

impl Run {
    pub(crate) fn new(instance: &Instance, algorithm: &str, seed: u64, limits: &Limits) -> Self {
        Self {
            started: Instant::now(),
            instance: instance.clone(),
            limits: limits.clone(),
            stream: Stream::keyed(&[
                instance.fingerprint(),
                algorithm.as_bytes(),
                &seed.to_le_bytes(),
            ]),
            granted: 0,
            allowance: 0,
            best: None,
            lower_bound: instance.lower_bound(),
        }
    }

    /// The numbers to split.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The conditions of this run.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// The run's only source of randomness.
    #[inline]
    pub fn stream(&mut self) -> &mut Stream {
        &mut self.stream
    }

    /// The evaluations spent so far.
    pub fn evaluations(&self) -> u64 {
        self.granted - self.allowance
    }

    /// The evaluations left in the budget.
    pub fn remaining(&self) -> u64 {
        self.limits.budget.unwrap_or(u64::MAX) - self.evaluations()
    }

    /// The share of the budget or of the time that is used, whichever is larger: from 0 to 1.
    pub fn progress(&self) -> f64 {
        let spent = self
            .limits
            .budget
            .map_or(0.0, |all| self.evaluations() as f64 / all as f64);
        let elapsed = self
            .limits
            .time
            .map_or(0.0, |all| self.started.elapsed().div_duration_f64(all));
        spent.max(elapsed).min(1.0)
    }

    /// The clock and the interrupt, for long steps between two calls of [`Run::spend`].
    pub fn watch(&self) -> Watch {
        Watch {
            deadline: (self.limits.time).and_then(|time| self.started.checked_add(time)),
            interrupt: self.limits.interrupt.clone(),
        }
    }

    /// The lowest value reported so far.
    pub fn best_value(&self) -> Option<&BigUint> {
        self.best.as_ref().map(|(value, _)| value)
    }

    /// Pays for `count` evaluations before they are made, or pays nothing and says why not.
    ///
    /// The clock and the interrupt wait for the first partition, so that a run has an answer.
    #[inline]
    pub fn spend(&mut self, count: u64) -> Result<(), Stop> {
        if count > self.allowance {
            self.renew_allowance(count)?;
        }
        self.allowance -= count;
        Ok(())
    }

    /// Takes back evaluations that the last payment covered and that were not made.
    pub(crate) fn refund(&mut self, count: u64) {
        self.allowance += count;
    }

    #[cold]
    fn renew_allowance(&mut self, count: u64) -> Result<(), Stop> {
        let remaining = self.remaining();
        if count > remaining {
            return Err(Stop::Budget);
        }
        let mut allowance = count;
        if self.best.is_some() {
            self.watch().check()?;
            allowance = (ITEMS_PER_POLL / self.instance.items() as u64).clamp(count, remaining);
        }
        self.granted = self.evaluations() + allowance;
        self.allowance = allowance;
        Ok(())
    }

    /// Hands in each item's part. The value is computed here, exactly, and the best is kept.
    ///
    /// # Panics
    /// Unless every item is assigned to part 0 or 1.
    pub fn report(&mut self, assignment: Vec<u32>) -> Result<(), Stop> {
        let value = self
            .instance
            .value(&assignment)
            .expect("an assignment gives each item a part");
        if self.best_value().is_none_or(|best| value < *best) {
            self.best = Some((value, assignment));
        }
        self.stop_if_proven()
    }

    /// Hands in a proof that no partition has a value below `bound`.
    ///
    /// # Panics
    /// Here or in [`Run::report`], if a reported partition refutes it.
    pub fn prove(&mut self, bound: BigUint) -> Result<(), Stop> {
        if bound > self.lower_bound {
            self.lower_bound = bound;
        }
        self.stop_if_proven()
    }

    fn stop_if_proven(&self) -> Result<(), Stop> {
        match self.best_value().map(|best| best.cmp(&self.lower_bound)) {
            Some(Ordering::Less) => panic!("a partition is below the bound that was claimed"),
            Some(Ordering::Equal) => Err(Stop::Optimal),
            _ => Ok(()),
        }
    }

    pub(crate) fn finish(self, stop: Stop) -> Result<Outcome, RunError> {
        let (evaluations, elapsed) = (self.evaluations(), self.started.elapsed());
        let (value, assignment) = self.best.ok_or(RunError::NoPartition)?;
        let stop = if value == self.lower_bound {
            Stop::Optimal
        } else {
            stop
        };
        Ok(Outcome {
            value,
            bound: self.lower_bound,
            assignment,
            evaluations,
            elapsed,
            stop,
        })
    }
}

/// Why a run has no outcome.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// Nothing was reported.
    #[error("the algorithm ended without a partition")]
    NoPartition,
}

/// The best partition of a run, and what it cost.
#[derive(Clone, Debug)]
pub struct Outcome {
    value: BigUint,
    bound: BigUint,
    assignment: Vec<u32>,
    evaluations: u64,
    elapsed: Duration,
    stop: Stop,
}

impl Outcome {
    /// The objective, computed exactly from the assignment.
    pub fn value(&self) -> &BigUint {
        &self.value
    }

    /// No partition has a better value than this. It equals the value when that is proven optimal.
    pub fn bound(&self) -> &BigUint {
        &self.bound
    }

    /// Each item's part, in input order.
    pub fn assignment(&self) -> &[u32] {
        &self.assignment
    }

    /// The evaluations spent.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// The wall-clock time spent.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// Why the run ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn start(limits: &Limits) -> Run {
        Run::new(
            &Instance::new("", [34, 67, 25, 51, 13]).unwrap(),
            "test",
            1,
            limits,
        )
    }

    #[test]
    fn a_step_past_the_budget_is_refused_and_not_charged() {
        let mut run = start(&Limits::evaluations(10));
        run.report(vec![0; 5]).unwrap();
        assert_eq!(
            [run.spend(7), run.spend(4), run.spend(3)],
            [Ok(()), Err(Stop::Budget), Ok(())]
        );
        assert_eq!(run.evaluations(), 10);
    }

    #[test]
    fn the_clock_and_the_interrupt_wait_for_a_first_partition() {
        let timed = Limits {
            time: Some(Duration::ZERO),
            ..Limits::default()
        };
        let interrupted = Limits::default();
        interrupted.interrupt.raise();
        for (limits, stop) in [(timed, Stop::Time), (interrupted, Stop::Interrupted)] {
            let mut run = start(&limits);
            run.spend(1).unwrap();
            run.report(vec![0; 5]).unwrap();
            assert_eq!(run.spend(1), Err(stop));
        }
    }

    #[test]
    fn a_worse_report_does_not_replace_the_best() {
        let mut run = start(&Limits::default());
        run.report(vec![1, 0, 0, 1, 1]).unwrap();
        run.report(vec![0; 5]).unwrap();
        assert_eq!(run.finish(Stop::Finished).unwrap().value, 6u8.into());
    }

    #[test]
    #[should_panic(expected = "below the bound")]
    fn a_proof_ends_the_run_and_a_false_one_is_caught() {
        let mut run = start(&Limits::default());
        run.report(vec![0, 1, 0, 0, 0]).unwrap();
        assert_eq!(run.prove(56u8.into()), Err(Stop::Optimal));
        let _ = run.report(vec![1, 0, 0, 1, 1]);
    }

    #[test]
    fn the_stream_depends_on_numbers_algorithm_and_seed_alone() {
        let first_word = |name, last, algorithm, seed, budget| {
            let instance = Instance::new(name, [1, last]).unwrap();
            Run::new(&instance, algorithm, seed, &Limits::evaluations(budget))
                .stream()
                .word()
        };
        let word = first_word("a", 2, "x", 1, 10);
        assert_eq!(word, first_word("b", 2, "x", 1, 20));
        assert_ne!(word, first_word("a", 3, "x", 1, 10));
        assert_ne!(word, first_word("a", 2, "y", 1, 10));
        assert_ne!(word, first_word("a", 2, "x", 2, 10));
    }
}
