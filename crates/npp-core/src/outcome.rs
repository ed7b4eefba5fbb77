//! How a run came out.

use std::time::Duration;

use num_bigint::BigUint;

use crate::{Feature, Goal, Stop};

/// Why a run has no outcome.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// Nothing was reported.
    #[error("the algorithm ended without a partition")]
    NoPartition,
    /// The algorithm does not solve this kind of problem.
    #[error("{0} cannot split into {1}")]
    Unsupported(&'static str, Goal),
    #[doc(hidden)]
    #[error("{0} does not take {1}")]
    Undeclared(String, Feature),
}

/// The best partition of a run, and what it cost.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) value: BigUint,
    pub(crate) bound: BigUint,
    pub(crate) assignment: Vec<u32>,
    pub(crate) evaluations: u64,
    pub(crate) elapsed: Duration,
    pub(crate) stop: Stop,
    pub(crate) trace: Vec<Improvement>,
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

    /// How many items each of so many parts has.
    #[doc(hidden)]
    pub fn counts(&self, parts: usize) -> Vec<usize> {
        let mut counts = vec![0; parts];
        self.assignment.iter().for_each(|&part| counts[part as usize] += 1);
        counts
    }

    /// The evaluations spent.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }

    /// The wall-clock time spent.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// The improvements in order, from the first partition to the best. Of more than a thousand,
    /// some in between are left out.
    pub fn trace(&self) -> &[Improvement] {
        &self.trace
    }

    /// The same run, told of the items that those of its instance stood for.
    #[doc(hidden)]
    pub fn restated(self, assignment: Vec<u32>, [value, bound]: [BigUint; 2]) -> Self {
        let stop = if value == bound { Stop::Optimal } else { self.stop };
        Self { assignment, value, bound, stop, trace: Vec::new(), ..self }
    }

    /// The same run, with the work that came before it. If that left something open, its `stop` says why.
    #[doc(hidden)]
    pub fn after(self, evaluations: u64, elapsed: Duration, stop: Stop) -> Self {
        let is_own = stop == Stop::Optimal || self.stop == Stop::Interrupted;
        Self {
            evaluations: self.evaluations + evaluations,
            elapsed: self.elapsed + elapsed,
            stop: if is_own { self.stop } else { stop },
            ..self
        }
    }

    /// The same partition, as the result of several searches that took this much together.
    #[doc(hidden)]
    pub fn with_accounts(self, evaluations: u64, elapsed: Duration, stop: Stop) -> Self {
        Self { evaluations, elapsed, stop, ..self }
    }

    /// Why the run ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}

/// A new best value, and what it had cost by then.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Improvement {
    /// The evaluations spent.
    pub evaluations: u64,
    /// The wall-clock time spent.
    pub elapsed: Duration,
    /// The objective.
    pub value: BigUint,
}

impl Improvement {
    /// An improvement, as read from a record of a run.
    pub fn new(evaluations: u64, elapsed: Duration, value: BigUint) -> Self {
        Self { evaluations, elapsed, value }
    }
}
