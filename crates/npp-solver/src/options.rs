//! The goal and the limits of a call, and the run that they stand for.

use std::time::Duration;

use npp_core::{Goal, Instance, Interrupt, Limits, Objective, Outcome, Solver};
use npp_exact::{AUTO, CKK, COMPLETE_GREEDY};

use crate::algorithms::default_budget;
use crate::{ALGORITHMS, Error};

/// With this few weights, a plain tree search ends before `auto` has set up its methods.
const FEW_WEIGHTS: usize = 12;
const MOST_THREADS: usize = 1024;

/// By default: two parts of any sizes, the least spread, the algorithm `auto`, and a fixed budget of at
/// most about a second.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    parts: usize,
    objective: Objective,
    equal_count: bool,
    algorithm: String,
    seed: u64,
    threads: Option<usize>,
    limits: Limits,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            parts: 2,
            objective: Objective::Spread,
            equal_count: false,
            algorithm: AUTO.name().to_owned(),
            seed: 1,
            threads: None,
            limits: Limits::default(),
        }
    }
}

impl Options {
    /// From 1 to a million.
    pub fn parts(self, parts: usize) -> Self {
        Self { parts, ..self }
    }

    /// What is measured of the parts' sums.
    pub fn objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// Whether the parts' sizes may differ by one at most.
    pub fn equal_count(self, equal_count: bool) -> Self {
        Self { equal_count, ..self }
    }

    /// One of [`ALGORITHMS`], with optional parameters, as in `ils-pr:elite=8`.
    pub fn algorithm(self, algorithm: &str) -> Self {
        Self { algorithm: algorithm.to_owned(), ..self }
    }

    /// Stops after this long, in place of the default budget. The result then depends on the machine.
    pub fn time(mut self, time: Duration) -> Self {
        self.limits.time = Some(time);
        self
    }

    /// Stops after this many evaluations, the suite's unit of work.
    pub fn budget(mut self, evaluations: u64) -> Self {
        self.limits.budget = Some(evaluations);
        self
    }

    /// Also stops once value and bound differ by at most this many times the mean part's sum.
    pub fn gap(mut self, gap: f64) -> Self {
        self.limits.gap = Some(gap);
        self
    }

    /// The most bytes for the lists of a search; 2 GiB by default.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.limits.memory = bytes;
        self
    }

    /// Once it is raised, the call returns the best partition so far.
    pub fn interrupt(mut self, interrupt: &Interrupt) -> Self {
        self.limits.interrupt = interrupt.clone();
        self
    }

    /// The seed of the random choices; 1 by default.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Starts this many threads for the call. By default it uses the current rayon pool.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Whether a call takes a few milliseconds at most, and has no use for threads.
    #[doc(hidden)]
    pub fn is_quick_for(&self, weights: usize) -> bool {
        weights <= FEW_WEIGHTS && self.algorithm == AUTO.name()
    }

    pub(crate) fn goal(&self) -> Result<Goal, Error> {
        let parts = u32::try_from(self.parts).map_err(|_| {
            Error::Options(format!(
                "parts must be from 1 to {}, not {}",
                Goal::MAX_PARTS,
                self.parts
            ))
        })?;
        Goal::new(parts, self.objective, self.equal_count).map_err(Error::of_options)
    }

    fn check_limits(&self) -> Result<(), Error> {
        let cause = if self.limits.budget == Some(0) {
            "budget must be at least 1".to_owned()
        } else if let Some(gap) = self.limits.gap.filter(|gap| !(0.0..f64::INFINITY).contains(gap))
        {
            format!("gap must be a share of zero or more, such as 1e-4, not {gap}")
        } else if let Some(threads) =
            self.threads.filter(|threads| !(1..=MOST_THREADS).contains(threads))
        {
            format!("threads must be from 1 to {MOST_THREADS}, not {threads}")
        } else {
            return Ok(());
        };
        Err(Error::Options(cause))
    }

    pub(crate) fn run(&self, instance: &Instance) -> Result<Outcome, Error> {
        self.check_limits()?;
        let is_quick = self.is_quick_for(instance.items());
        let algorithm = match self.parts {
            _ if !is_quick => &self.algorithm,
            2 => CKK.name(),
            _ => COMPLETE_GREEDY.name(),
        };
        let solver = Solver::from_spec(ALGORITHMS, algorithm).map_err(Error::of_options)?;
        let mut limits = self.limits.clone();
        if limits.time.is_none() {
            limits.budget.get_or_insert_with(|| default_budget(&solver, instance));
        }
        let run = || solver.run(instance, self.seed, &limits).map_err(Error::of_options);
        match self.threads.filter(|_| !is_quick) {
            Some(threads) => {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
                pool.map_err(|cause| {
                    Error::Options(format!("cannot start {threads} threads: {cause}"))
                })?
                .install(run)
            }
            None => run(),
        }
    }
}
