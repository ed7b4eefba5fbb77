//! The ways to search, each with what it keeps from round to round.

use npp_core::{Stop, Stream};
use npp_exact::threads;

use crate::annealing::{anneal, work_per_step};
use crate::board::Board;
use crate::cover::MOST_ITEMS;
use crate::kinds::MOST_KINDS;
use crate::peeling::Peeling;
use crate::problem::Problem;
use crate::regrouping::{Aim, Regrouping};
use crate::repair::repair;
use crate::split::Split;

/// Two parts with fewer items each have too few ways to trade.
const FEWEST_TO_PEEL: usize = 10;
/// From this many items a part, the sieve overtakes the others as its work grows.
const PLENTY_TO_PEEL: usize = 30;
/// With this many columns a join gains little. Annealing is then best, though its first walks are too short to show it.
const MANY_COLUMNS: usize = 100;
/// A trade takes at least about this much work.
const LEAST_TRADE: u64 = 1 << 15;
/// So many short runs of the sieve share a round.
const SHORT_RUNS: u64 = 16;
/// An annealing walk gains little beyond this many steps for each swap that there is.
const LONGEST_WALK: u64 = 1 << 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// One long sieve for each part in turn.
    Peeling,
    /// One list of possible parts, and a cover from it.
    Covering,
    /// Peeling with short sieves, each from where the last one ended. Few items, or ones with a pattern, have their
    /// best partitions far from most others.
    Wandering,
    Annealing,
    Repairing,
}

impl Method {
    /// Those that lose most when they are cut short come first.
    pub(crate) fn for_problem(problem: &Problem) -> impl Iterator<Item = Self> {
        let can_peel = problem.items() >= FEWEST_TO_PEEL * problem.parts();
        let can_cover =
            problem.items() <= MOST_ITEMS && (3..=MOST_KINDS).contains(&problem.parts());
        let methods = [
            (Self::Peeling, can_peel && !can_cover),
            (Self::Covering, can_cover),
            (Self::Wandering, can_peel && problem.parts() == 2),
            (Self::Annealing, true),
            (Self::Repairing, true),
        ];
        methods.into_iter().filter_map(|(method, applies)| applies.then_some(method))
    }

    /// What it counts for however badly it has done, where the best counts for 1.
    pub(crate) fn least_weight(self, problem: &Problem) -> f64 {
        match self {
            Self::Annealing if problem.width() >= MANY_COLUMNS => 4.0,
            Self::Peeling if problem.items() >= PLENTY_TO_PEEL * problem.parts() => 0.5,
            Self::Covering => 0.3,
            _ => 0.05,
        }
    }
}

pub(crate) struct Searcher {
    pub(crate) method: Method,
    /// The least cost that it has reached by itself.
    pub(crate) record: i64,
    /// Where it goes on from, if not from the best.
    own: Option<Split>,
}

impl Searcher {
    pub(crate) fn new(method: Method, board: &Board) -> Self {
        let keeps_its_own = matches!(method, Method::Wandering | Method::Annealing);
        Self { method, record: board.cost(), own: keeps_its_own.then(|| board.best().clone()) }
    }

    pub(crate) fn search(
        &mut self,
        problem: &Problem,
        board: &mut Board,
        work: u64,
        round: u32,
    ) -> Result<(), Stop> {
        match self.method {
            Method::Peeling => self.peel(problem, board, work, round),
            Method::Covering => self.cover(problem, board, work),
            Method::Wandering => self.wander(problem, board, work),
            Method::Annealing => self.anneal(problem, board, work),
            Method::Repairing => {
                let reached = repair(problem, board, work)?;
                self.record = reached.into_iter().fold(self.record, i64::min);
                Ok(())
            }
        }
    }

    fn start(&mut self, board: &Board) -> Split {
        self.own.take().unwrap_or_else(|| board.best().clone())
    }

    fn offer(&mut self, board: &mut Board, split: &Split) -> Result<(), Stop> {
        board.offer(split).map(|cost| self.record = self.record.min(cost))
    }

    fn peel(
        &mut self,
        problem: &Problem,
        board: &mut Board,
        mut work: u64,
        round: u32,
    ) -> Result<(), Stop> {
        let (trades, mut split) = (problem.parts() as u64 - 1, self.start(board));
        // Where the memory is short, one pass cannot use all the work.
        let enough = (work / 2).max(trades * LEAST_TRADE);
        while work >= enough {
            let peeling = Peeling {
                problem,
                scales: problem.scales(board.cost()),
                limits: (work / trades, problem.memory),
                is_shallow: false,
            };
            let spent = peeling.even_out_all(&mut split, &mut board.new_stream())?;
            work = work.saturating_sub(spent);
            board.pay(spent)?;
            self.offer(board, &split)?;
        }
        // A sieve that is near its target gets nearer, but one that always starts alike finds the same.
        self.own = round.is_multiple_of(2).then_some(split);
        Ok(())
    }

    fn wander(&mut self, problem: &Problem, board: &mut Board, work: u64) -> Result<(), Stop> {
        let lanes = board.lanes(2);
        let (scales, limits) =
            (problem.scales(board.cost()), (work / SHORT_RUNS.max(lanes), problem.memory / lanes));
        let (end, mut own) = (board.spent() + work, self.start(board));
        while board.spent() + lanes * limits.0.max(LEAST_TRADE) <= end {
            let step = |mut stream: Stream| {
                let peeling = Peeling {
                    problem,
                    scales: scales.clone(),
                    limits,
                    is_shallow: stream.below(3) == 0,
                };
                let mut split = own.clone();
                peeling.even_out_all(&mut split, &mut stream).map(|spent| (split, spent))
            };
            let steps: Vec<_> =
                threads::map(board.new_streams(lanes), step).collect::<Result<_, _>>()?;
            board.pay(steps.iter().map(|(_, spent)| spent).sum())?;
            for (split, _) in steps {
                self.offer(board, &split)?;
                own = split;
            }
        }
        self.own = Some(own);
        Ok(())
    }

    fn anneal(&mut self, problem: &Problem, board: &mut Board, work: u64) -> Result<(), Stop> {
        let (steps, items) = (work / work_per_step(problem), problem.items() as u64);
        let walks = (steps / (items * items).saturating_mul(LONGEST_WALK)).clamp(2, 64);
        let (lanes, start) = (board.lanes(walks & !1), self.start(board));
        let walk = |mut stream| anneal(problem, &start, steps / lanes, &mut stream);
        let ends = threads::map(board.new_streams(lanes), walk);
        let best = ends.min_by_key(|split| split.cost(problem)).expect("there is a lane");
        board.pay(work + lanes * items)?;
        self.offer(board, &best)?;
        self.own = Some(best);
        Ok(())
    }

    fn cover(&mut self, problem: &Problem, board: &mut Board, work: u64) -> Result<(), Stop> {
        let (mut split, scales) = (board.best().clone(), problem.scales(board.cost()));
        let (group, members): (Vec<_>, _) =
            ((0..problem.parts()).collect(), split.members(problem));
        let regrouping = Regrouping {
            problem,
            aim: &Aim::Objective,
            scales: &scales,
            limits: (work, problem.memory),
        };
        let members: Vec<_> = members.iter().map(Vec::as_slice).collect();
        let (found, spent) =
            regrouping.other_split(&group, &members, board.cost() - 1, &mut board.new_stream())?;
        board.pay(spent)?;
        let Some(found) = found else { return Ok(()) };
        found.iter().enumerate().for_each(|(part, own)| split.place_all(problem, own, part));
        self.offer(board, &split)
    }
}
