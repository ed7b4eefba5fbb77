//! [`Search`] for items with several columns, in any number of parts.
//!
//! Labels, counts and random moves are those of one column. Only what a move does to the value is new. The
//! *critical* parts are those of the worst column, and the *imbalance* is the 4-norm over all parts and columns.

mod crossover;
mod grid;
mod moves;
mod neighbourhood;
mod pair;
mod partition;
mod quad;
mod sieve;
mod table;
#[cfg(test)]
mod tests;
mod walk;

use std::borrow::Cow;

use self::moves::Moves;
use self::neighbourhood::{Neighbourhood, Rank};
use self::pair::Pair;
use self::partition::Partition;
use self::table::Table;
use self::walk::Walk;
use super::grouping::Grouping;
use super::operators::Operators;
use super::relinking::steps_towards;
use crate::search::Sealed;
use crate::{Draw, Heuristic, Move, Run, Search, Stop, Stream};

/// Crossover and walks read the clock after about this many levels, at the most.
const LEVELS_PER_POLL: usize = 1 << 21;

#[inline(never)]
pub(crate) fn search_with(heuristic: &impl Heuristic, run: &mut Run) -> Result<(), Stop> {
    heuristic.search(&mut Vectors::new(run))
}

struct Vectors<'run> {
    run: &'run mut Run,
    table: Table,
    /// For the choices that two parts do not have. A heuristic may hold a copy of the run's stream.
    stream: Stream,
    best_value: u64,
    neighbourhood: Option<Neighbourhood>,
    grouping: Option<Grouping>,
    pair: Pair,
}

impl<'run> Vectors<'run> {
    fn new(run: &'run mut Run) -> Self {
        Self {
            table: Table::new(run.instance(), run.limits().kernels),
            stream: run.stream().forked(),
            best_value: u64::MAX,
            neighbourhood: None,
            grouping: None,
            pair: Pair::default(),
            run,
        }
    }

    #[inline]
    fn keep_if_best(&mut self, solution: &Partition) -> Result<(), Stop> {
        if solution.parts.value >= self.best_value {
            return Ok(());
        }
        self.best_value = solution.parts.value;
        self.run.report(solution.labels().to_vec())
    }
}

impl Sealed for Vectors<'_> {}

impl Search for Vectors<'_> {
    type Solution = Partition;
    type Walk = Walk;

    #[inline]
    fn run(&mut self) -> &mut Run {
        self.run
    }

    #[inline]
    fn items(&self) -> usize {
        self.table.shape.items()
    }

    fn mean_weight(&self) -> f64 {
        self.table.shape.sums.total as f64 / self.items() as f64
    }

    #[inline]
    fn best_value(&self) -> u64 {
        self.best_value
    }

    fn start_from(&mut self, assignment: Vec<u32>) -> Result<Partition, Stop> {
        self.run.spend(1)?;
        // Reported whatever its leading bits say: they cannot tell how good an exact start is.
        self.run.report(assignment.clone())?;
        let start = Partition::new(&self.table, self.table.shape.partition(assignment));
        self.best_value = self.best_value.min(start.parts.value);
        Ok(start)
    }

    fn random_start(&mut self) -> Result<Partition, Stop> {
        let start = Partition::new(&self.table, self.table.shape.random(&mut self.stream, false));
        self.evaluate(&start).map(|()| start)
    }

    fn sample(&mut self) -> Result<(), Stop> {
        let sample = Partition::new(&self.table, self.table.shape.random(&mut self.stream, true));
        self.evaluate(&sample)
    }

    #[inline]
    fn evaluate(&mut self, solution: &Partition) -> Result<(), Stop> {
        self.run.spend(1)?;
        self.keep_if_best(solution)
    }

    fn flip(&mut self, solution: &mut Partition, item: usize) {
        let change = self.table.shape.flip(&solution.parts, item, &mut self.stream);
        solution.apply(&self.table, change);
    }

    fn exchange(&mut self, solution: &mut Partition, first: usize, second: usize) {
        let swap = self.table.shape.swap(&solution.parts.members, first, second);
        if swap.from == swap.to {
            self.flip(solution, first);
            self.flip(solution, second);
        } else {
            solution.apply(&self.table, swap);
        }
    }

    fn best_move(
        &mut self,
        solution: &Partition,
        frozen: Option<usize>,
    ) -> Result<Option<Move>, Stop> {
        self.pay_for_best(Moves::All, solution, frozen)
    }

    fn best_move_among(
        &mut self,
        solution: &Partition,
        allowed: impl Fn(usize) -> bool,
    ) -> Option<Move> {
        self.best_among(Moves::All, solution, allowed)
    }

    fn apply(&mut self, solution: &mut Partition, chosen: Move) -> Result<(), Stop> {
        let (shape, mut items) = (&self.table.shape, chosen.items());
        let change = match (items.next(), items.next()) {
            (Some(item), Some(other)) => Some(shape.swap(&solution.parts.members, item, other)),
            // A move does not hold its target, so that is found again.
            (item, _) => item.and_then(|item| {
                let (from, loads) = (solution.labels()[item] as usize, &solution.parts.loads);
                let transfers =
                    (0..loads.len()).filter_map(|to| shape.transfer(loads, item, from, to));
                self.pair.best_change(&self.table, &solution.grid, transfers)
            }),
        };
        solution.apply(&self.table, change.expect("the move was found for this solution"));
        debug_assert!(solution.parts.value <= chosen.value());
        self.keep_if_best(solution)
    }

    fn descend(&mut self, solution: &mut Partition, frozen: Option<usize>) -> Result<(), Stop> {
        self.descend_by(Moves::All, solution, frozen, Rank::lower_value)
    }

    fn begin_walk(&self, start: &Partition) -> Walk {
        Walk::new(&self.table, start)
    }

    fn random_steps(
        &mut self,
        walk: &mut Walk,
        steps: u64,
        mut accept: impl FnMut(i64, Draw) -> bool,
    ) -> Result<(), Stop> {
        self.walk(walk, steps, |walk, table, steps, stream, _| {
            walk.step(table, steps, stream, &mut accept)
        })
    }

    fn distance(&self, first: &Partition, second: &Partition) -> usize {
        let (ours, theirs) = (&first.parts.members, &second.parts.members);
        ours.renaming(theirs, &self.table.shape, |_, agreement| self.items() - agreement)
    }

    fn align(&self, solution: &mut Partition, target: &Partition) {
        solution.align(&self.table, target);
    }

    fn step_towards(
        &mut self,
        solution: &mut Partition,
        target: &Partition,
    ) -> Result<Option<usize>, Stop> {
        let (table, mut count) = (&self.table, 0);
        let steps =
            steps_towards(&table.shape, &solution.parts, solution.labels(), target.labels());
        let best = self.pair.best_change(table, &solution.grid, steps.inspect(|_| count += 1));
        self.run.spend(count)?;
        let Some(best) = best else { return Ok(None) };
        solution.apply(table, best);
        self.keep_if_best(solution).map(|()| Some(best.item))
    }

    fn cross(
        &mut self,
        population: &[Partition],
        couples: &[[usize; 2]],
        children: &mut [[Partition; 2]],
    ) {
        self.cross_uniformly(population, couples, children);
    }

    fn columns(&self) -> usize {
        self.table.columns
    }

    fn weights(&self, column: usize) -> Cow<'_, [i64]> {
        self.table.column(column).into()
    }

    fn critical_item(&mut self, solution: &Partition) -> usize {
        solution.critical_item(&self.table, &mut self.stream)
    }

    fn best_critical_move(&mut self, solution: &Partition) -> Result<Option<Move>, Stop> {
        self.pay_for_best(Moves::Critical, solution, None)
    }

    fn best_critical_move_among(
        &mut self,
        solution: &Partition,
        allowed: impl Fn(usize) -> bool,
    ) -> Option<Move> {
        self.best_among(Moves::Critical, solution, allowed)
    }

    /// Each move lowers the value, or keeps it and lowers the sum of the parts' terms, so it ends.
    fn descend_critical(
        &mut self,
        solution: &mut Partition,
        frozen: Option<usize>,
    ) -> Result<(), Stop> {
        self.descend_by(Moves::Critical, solution, frozen, Rank::lower_value_or_imbalance)
    }

    fn smooth_steps(
        &mut self,
        walk: &mut Walk,
        steps: u64,
        mut accept: impl FnMut(f64, Draw) -> bool,
    ) -> Result<(), Stop> {
        self.walk(walk, steps, |walk, table, steps, stream, best| {
            walk.smooth_steps(table, steps, stream, best, &mut accept)
        })
    }

    fn cross_parts(
        &mut self,
        population: &[Partition],
        couples: &[[usize; 2]],
        children: &mut [[Partition; 2]],
        dissolved: usize,
    ) -> Result<(), Stop> {
        self.cross_by_parts(population, couples, children, dissolved)
    }
}
