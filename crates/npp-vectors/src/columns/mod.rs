//! Solves single columns with the solver for one column and equal parts, for their bounds and their partitions.
//!
//! **Claim.** A bound for one column alone, as a level, holds for the instance if it is beyond any allowance.
//! **Argument.** A partition's value is that of its worst column, and so no better than that of this one.

mod fitting;
mod plain;

use npp_core::{Algorithm, BigUint, Instance, Stop};
use npp_exact::threads;

use self::fitting::Fitting;
use self::plain::Plain;
use crate::board::Board;
use crate::problem::Problem;
use crate::split::Split;

pub(crate) struct Columns<'a> {
    problem: &'a Problem,
    plain: Plain<'a>,
    /// Those that could still raise the bound, if they were solved again.
    open: Vec<Column>,
}

struct Column {
    /// Where it is in the levels.
    place: usize,
    instance: Instance,
    /// Is kept from round to round, if there are shares.
    fitting: Option<Fitting>,
}

/// What has come of some work on a column.
struct Finding {
    /// In the column's own levels.
    bound: Option<BigUint>,
    partition: Option<Vec<u32>>,
    work: u64,
}

impl<'a> Columns<'a> {
    pub(crate) fn new(problem: &'a Problem, board: &Board, solver: &'a dyn Algorithm) -> Self {
        let column = |(place, &column): (usize, &usize)| Column {
            place,
            instance: problem.instance.column(column),
            fitting: None,
        };
        let mut open: Vec<_> = problem.levels.columns().iter().enumerate().map(column).collect();
        // A column's first bound is in the run's already, and zeros have no other. Nor has one that can be excused.
        let levels = board.best().levels(problem);
        open.retain(|own| {
            own.instance.total().bits() > 0 && !problem.is_excused(&levels, own.place)
        });
        Self { problem, plain: Plain::new(problem, solver, board.run.limits()), open }
    }

    /// The work that a column takes at least.
    pub(crate) fn least_work(&self) -> u64 {
        2 * self.plain.first_work()
    }

    /// Solves columns side by side, first those in which the best partition is worst.
    pub(crate) fn advance(&mut self, board: &mut Board, mut work: u64) -> Result<(), Stop> {
        let (problem, levels) = (self.problem, board.best().levels(self.problem));
        self.open.sort_by_cached_key(|column| -problem.column_cost(&levels, column.place));
        let mut waiting = std::mem::take(&mut self.open);
        loop {
            let lanes = board.lanes(2).min(waiting.len() as u64).min(work / self.least_work());
            if lanes == 0 {
                self.open.append(&mut waiting);
                return Ok(());
            }
            let mut batch: Vec<_> = waiting.drain(..lanes as usize).collect();
            let (plain, best) = (self.plain.in_lanes(lanes), &board.best().assignment);
            let findings: Vec<_> =
                threads::map(&mut batch, |column| column.advance(&plain, best, work / lanes))
                    .collect();
            for (column, finding) in batch.into_iter().zip(findings) {
                work = work.saturating_sub(finding.work);
                if self.hand_in(board, &column, finding)? {
                    self.open.push(column);
                }
            }
        }
    }

    /// Returns whether the column is still open.
    fn hand_in(&self, board: &mut Board, column: &Column, finding: Finding) -> Result<bool, Stop> {
        let problem = self.problem;
        board.pay(finding.work)?;
        let Some(bound) = finding.bound else { return Ok(false) };
        let own = problem.levels.columns()[column.place];
        let factor = problem.instance.level_factor(own);
        if !problem.instance.is_excused(own, &bound) {
            board.prove(bound * &factor)?;
        }
        let Some(partition) = finding.partition else { return Ok(true) };
        let value = column.instance.value(&partition).expect("it is a partition");
        let (is_excused, value) = (problem.instance.is_excused(own, &value), value * factor);
        let (objective, split) = (problem.goal.objective(), Split::new(problem, partition));
        // Rounded levels cannot tell how good an exact partition of the only column is.
        if problem.width() == 1 && objective.prefers(&value, board.best_value()) {
            board.report(&split)?;
        } else {
            board.offer(&split)?;
        }
        Ok(!is_excused && objective.prefers(board.run.bound(), &value))
    }
}

impl Column {
    fn advance(&mut self, plain: &Plain, best: &[u32], work: u64) -> Finding {
        if self.instance.shares().is_none() {
            return plain.solve(&self.instance, None, work);
        }
        self.fitting
            .get_or_insert_with(|| Fitting::new(&self.instance, best))
            .advance(plain, best, work)
    }
}
