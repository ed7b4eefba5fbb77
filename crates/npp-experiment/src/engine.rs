//! Runs tasks in parallel.

use std::panic::{AssertUnwindSafe, catch_unwind};

use npp_core::{Instance, Interrupt, Limits, Solver, Stop};
use rayon::prelude::*;

use crate::record::short_hash;
use crate::{Key, Record};

/// One run to be made.
#[derive(Clone, Debug)]
pub struct Task {
    instance: Instance,
    solver: Solver,
    seed: u64,
    budget: u64,
}

impl Task {
    /// A run under a budget of evaluations.
    pub fn new(instance: &Instance, solver: &Solver, seed: u64, budget: u64) -> Self {
        Self {
            instance: instance.clone(),
            solver: solver.clone(),
            seed,
            budget,
        }
    }

    /// The numbers to split.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The key of the record that this task gives.
    pub fn key(&self) -> Key {
        Key {
            instance: self.instance.name().to_owned(),
            algorithm: self.solver.label().to_owned(),
            seed: self.seed,
            budget: self.budget,
        }
    }

    /// `None` if interrupted: a run that was cut short is no result.
    fn run(&self, interrupt: &Interrupt) -> Option<Record> {
        let mut limits = Limits::evaluations(self.budget);
        limits.interrupt = interrupt.clone();
        let failed = |reason: String| Record {
            key: self.key(),
            items: self.instance.items(),
            value: Err(reason),
            evaluations: 0,
            seconds: 0.0,
            assignment: Vec::new(),
            line: None,
            instance_hash: short_hash(&self.instance),
        };
        match catch_unwind(AssertUnwindSafe(|| {
            self.solver.run(&self.instance, self.seed, &limits)
        })) {
            Ok(Ok(outcome)) => (outcome.stop() != Stop::Interrupted).then(|| Record {
                value: Ok(outcome.value().clone()),
                evaluations: outcome.evaluations(),
                seconds: outcome.elapsed().as_secs_f64(),
                assignment: outcome.assignment().to_vec(),
                ..failed(String::new())
            }),
            Ok(Err(error)) => Some(failed(error.to_string())),
            Err(panic) => {
                let formatted = panic.downcast_ref::<String>().map(String::as_str);
                let message = formatted
                    .or(panic.downcast_ref::<&str>().copied())
                    .unwrap_or_default();
                Some(failed(format!("panicked: {}", message.escape_debug())))
            }
        }
    }
}

/// Runs the tasks on rayon's threads, and passes each record to `finished` as soon as it exists.
///
/// Returns the records in the order of the tasks; after an interrupt, only the finished ones.
/// An algorithm that panics costs its own record alone.
pub fn execute<E: Send>(
    tasks: &[Task],
    interrupt: &Interrupt,
    finished: impl Fn(&Record) -> Result<(), E> + Sync,
) -> Result<Vec<Record>, E> {
    // One shared queue keeps every thread busy to the end, however unequal the runs are.
    let mut records: Vec<_> = (tasks.iter().enumerate())
        .take_while(|_| !interrupt.is_raised())
        .par_bridge()
        .filter_map(|(place, task)| Some((place, task.run(interrupt)?)))
        .map(|(place, record)| finished(&record).map(|()| (place, record)))
        .collect::<Result<_, E>>()?;
    records.sort_unstable_by_key(|&(place, _)| place);
    Ok(records.into_iter().map(|(_, record)| record).collect())
}

#[cfg(test)]
mod tests {
    use npp_core::{Algorithm, Definition, Run};

    use super::*;

    struct Moody;

    impl Algorithm for Moody {
        fn solve(&self, run: &mut Run) -> Result<(), Stop> {
            match run.remaining() {
                1 => panic!("no luck"),
                2 => Ok(()),
                3 => run.report(vec![0, 1]),
                _ => Err(run.report(vec![0, 0]).err().unwrap_or(Stop::Interrupted)),
            }
        }
    }

    #[test]
    fn a_failure_costs_one_row_and_an_interrupted_run_leaves_none() {
        let solver = Definition::new("moody", "", &[], |_| Ok(Box::new(Moody)))
            .configure("")
            .unwrap();
        let instance = Instance::new("a", [3, 5]).unwrap();
        let tasks = [1, 2, 3, 4].map(|budget| Task::new(&instance, &solver, 1, budget));
        let records = execute(&tasks, &Interrupt::default(), |_| Ok::<_, ()>(())).unwrap();
        let values: Vec<_> = records.into_iter().map(|record| record.value).collect();
        let unanswered = "the algorithm ended without a partition";
        assert_eq!(
            values,
            [
                Err("panicked: no luck".into()),
                Err(unanswered.into()),
                Ok(2u8.into())
            ]
        );
    }
}
