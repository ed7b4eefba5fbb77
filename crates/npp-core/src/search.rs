//! The operations that the paper's algorithms are written in.

use std::borrow::Cow;

use crate::{Algorithm, Draw, Feature, Goal, Run, Stop, greedy, multi_way, two_way};

/// With a total below 2^61, a difference plus a doubled weight fits an `i64`.
pub(crate) const TOTAL_BITS: u64 = 61;

/// A method built on the operations of [`Search`]. Every heuristic is an [`Algorithm`], for every goal.
pub trait Heuristic: Send + Sync {
    /// Searches until it is done or an operation says to stop.
    fn search(&self, search: &mut impl Search) -> Result<(), Stop>;

    /// As [`Algorithm::declared_features`]: by default, none. Every operation of [`Search`] works with
    /// [`Feature::Columns`], so a heuristic that does not read the instance's numbers itself can declare that.
    fn declared_features(&self) -> &[Feature] {
        &[]
    }
}

impl<H: Heuristic> Algorithm for H {
    fn solve(&self, run: &mut Run) -> Result<(), Stop> {
        if run.instance().features() == [Feature::Columns] {
            return multi_way::vectors::search_with(self, run);
        }
        run.instance().assert_plain();
        if run.instance().goal().is_two_way() {
            two_way::search_with(self, run)
        } else {
            multi_way::search_with(self, run)
        }
    }

    fn supports(&self, _: Goal) -> bool {
        true
    }

    fn declared_features(&self) -> &[Feature] {
        Heuristic::declared_features(self)
    }
}

/// Only this crate implements the search traits, so they can gain methods.
#[allow(unreachable_pub, reason = "a sealed trait must be public and unnameable")]
pub trait Sealed {}

/// A partition that knows its value. `clone_from` does not allocate.
pub trait Solution: Clone + Sealed {
    /// What is minimised: the objective, or for max-min the total less the smallest sum. It is exact
    /// while the total is below 2^61, and otherwise that of the leading bits.
    ///
    /// With several columns it is that of the worst, in levels. Max-min then counts from the smallest of their
    /// totals, and it is exact while all are below 2^51.
    fn value(&self) -> u64;

    /// The part that an item is in.
    fn part(&self, item: usize) -> u32;

    /// Orders partitions, the best first: by value, and then by their *imbalance*, a smooth form of the objective
    /// that every uneven part adds to. In two parts and one column the value says all.
    #[doc(hidden)]
    #[inline]
    fn rank(&self) -> (u64, u64) {
        (self.value(), 0)
    }
}

/// A flip of one item or a swap of two, with the value it leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    pub(crate) value: u64,
    pub(crate) from_heavy: Option<u32>,
    pub(crate) from_light: Option<u32>,
}

impl Move {
    /// The value after the move.
    #[inline]
    pub fn value(&self) -> u64 {
        self.value
    }

    /// The positions of the items that change part.
    #[inline]
    pub fn items(&self) -> impl Iterator<Item = usize> + use<> {
        self.from_heavy.into_iter().chain(self.from_light).map(|item| item as usize)
    }
}

/// Moves, distances and crossover on the partitions of one instance.
///
/// An operation that returns `Result` looks at candidate partitions: it pays one evaluation for
/// each, reports any that beats the best, and fails when the run is over. The others are free,
/// and what they build is paid for with [`Search::evaluate`].
///
/// The implementation is chosen at compile time, so a heuristic's loop has no dynamic call.
pub trait Search: Sealed {
    /// A partition.
    type Solution: Solution;
    /// A partition arranged for [`Search::random_steps`].
    type Walk;

    /// The run that this search belongs to.
    fn run(&mut self) -> &mut Run;

    /// How many numbers there are.
    fn items(&self) -> usize;

    /// The mean number of all columns, in the units of [`Solution::value`].
    fn mean_weight(&self) -> f64;

    /// The lowest [`Solution::value`] evaluated so far.
    fn best_value(&self) -> u64;

    /// Evaluates the partition with each item in the given part. Panics if that is no partition.
    fn start_from(&mut self, assignment: Vec<u32>) -> Result<Self::Solution, Stop>;

    /// Evaluates the [`greedy()`] partition.
    fn greedy_start(&mut self) -> Result<Self::Solution, Stop> {
        let assignment = greedy(self.run().instance());
        self.start_from(assignment)
    }

    /// Evaluates a random partition with no empty part, unless there is only one item.
    fn random_start(&mut self) -> Result<Self::Solution, Stop>;

    /// Evaluates a small batch of independent uniform partitions, or as many as the budget allows.
    fn sample(&mut self) -> Result<(), Stop>;

    /// The same as [`Search::sample`] over and over, except that it may draw from the stream ahead of need.
    #[doc(hidden)]
    fn sample_until_stopped(&mut self) -> Result<(), Stop> {
        loop {
            self.sample()?;
        }
    }

    /// Evaluates a partition that the free operations have built.
    fn evaluate(&mut self, solution: &Self::Solution) -> Result<(), Stop>;

    /// The same as [`Search::evaluate`] on each in turn.
    #[doc(hidden)]
    #[inline]
    fn evaluate_all(&mut self, solutions: &[Self::Solution]) -> Result<(), Stop> {
        let (best, count) = (self.best_value(), solutions.len() as u64);
        let has_better = solutions.iter().fold(false, |any, each| any | (each.value() < best));
        if count <= self.run().remaining() && !has_better {
            return self.run().spend(count);
        }
        solutions.iter().try_for_each(|solution| self.evaluate(solution))
    }

    /// Moves an item to another part: any, by chance. If equal counts need it, one item comes back.
    fn flip(&mut self, solution: &mut Self::Solution, item: usize);

    /// Exchanges the parts of two items, or flips both if they share one.
    fn exchange(&mut self, solution: &mut Self::Solution, first: usize, second: usize);

    /// Evaluates every flip and swap that leaves `frozen` in place, and returns the best, even if
    /// it is no improvement.
    ///
    /// Ties go to the move that takes the smaller item from the heavy side, then to the one that
    /// takes the smaller from the light side. No item is smaller than any, equal items are
    /// ordered by position, and part 0 is the heavy side when the two are level. For other goals
    /// than two parts of any sizes, they go first to the move that leaves the sums' squares lowest,
    /// and then to the first pair of parts. With several columns, they go to the lowest imbalance and then
    /// to the first items.
    fn best_move(
        &mut self,
        solution: &Self::Solution,
        frozen: Option<usize>,
    ) -> Result<Option<Move>, Stop>;

    /// The best of the moves that [`Search::best_move`] has paid for whose items are all `allowed`.
    fn best_move_among(
        &mut self,
        solution: &Self::Solution,
        allowed: impl Fn(usize) -> bool,
    ) -> Option<Move>;

    /// Makes a move that was found for this solution and is already paid for.
    fn apply(&mut self, solution: &mut Self::Solution, chosen: Move) -> Result<(), Stop>;

    /// Makes the best move until none improves, with `frozen` left in place (section 4.3.2).
    #[inline]
    fn descend(
        &mut self,
        solution: &mut Self::Solution,
        frozen: Option<usize>,
    ) -> Result<(), Stop> {
        while let Some(best) = self.best_move(solution, frozen)?
            && best.value() < solution.value()
        {
            self.apply(solution, best)?;
        }
        Ok(())
    }

    /// Prepares a random walk from a partition.
    fn begin_walk(&self, start: &Self::Solution) -> Self::Walk;

    /// Evaluates up to `steps` uniform random flips and swaps, and makes each that `accept` agrees
    /// to. That is given the rise in value and randomness of its own, and must accept every gain.
    fn random_steps(
        &mut self,
        walk: &mut Self::Walk,
        steps: u64,
        accept: impl FnMut(i64, Draw) -> bool,
    ) -> Result<(), Stop>;

    /// The fewest items to move to turn one partition into the other, whatever the parts are called.
    fn distance(&self, first: &Self::Solution, second: &Self::Solution) -> usize;

    /// Renames the parts of `solution` to agree with `target` in as many positions as can be.
    fn align(&self, solution: &mut Self::Solution, target: &Self::Solution);

    /// Evaluates copying each differing position from `target`, copies the best (the first, among
    /// equals) and returns it; `None` once the two agree. If equal counts need it, an item that also
    /// differs makes room.
    fn step_towards(
        &mut self,
        solution: &mut Self::Solution,
        target: &Self::Solution,
    ) -> Result<Option<usize>, Stop>;

    /// Uniform crossover for each couple of members of `population`: their two children are the
    /// aligned parents, with each position exchanged between them with probability ½.
    fn cross(
        &mut self,
        population: &[Self::Solution],
        couples: &[[usize; 2]],
        children: &mut [[Self::Solution; 2]],
    );

    /// Breeds in one step if there is a kernel for it, and then returns a value that no child is below.
    ///
    /// The children are those of three steps. First each couple draws a word for its two tournaments of two. Then
    /// comes [`Search::cross`]. Then, `flips` times over, each couple draws a word for a flip in both children.
    #[doc(hidden)]
    fn breed_at_once(
        &mut self,
        _population: &[Self::Solution],
        _children: &mut [[Self::Solution; 2]],
        _flips: usize,
    ) -> Option<u64> {
        None
    }

    // With many parts, most moves leave the value as it is, and uniform crossover breaks every part. These
    // operations allow for that. A *critical* part sets the value: under `makespan` the heaviest, under `max-min` the
    // lightest, and under `spread` both. Two parts are both critical, so there each is its plain counterpart.
    // With several columns, the critical parts are those of the worst, and two parts have an imbalance too.

    /// How many columns count.
    #[doc(hidden)]
    fn columns(&self) -> usize {
        1
    }

    /// The weights in one of those columns, in the units of [`Solution::value`].
    #[doc(hidden)]
    fn weights(&self, column: usize) -> Cow<'_, [i64]>;

    /// A random item of a critical part.
    #[doc(hidden)]
    fn critical_item(&mut self, _solution: &Self::Solution) -> usize {
        let items = self.items();
        self.run().stream().below(items)
    }

    /// Like [`Search::best_move`], of the swaps with a critical part, and the moves of one item to a lighter part
    /// that involve it.
    #[doc(hidden)]
    #[inline]
    fn best_critical_move(&mut self, solution: &Self::Solution) -> Result<Option<Move>, Stop> {
        self.best_move(solution, None)
    }

    /// Like [`Search::best_move_among`], of the moves that [`Search::best_critical_move`] has paid for.
    #[doc(hidden)]
    #[inline]
    fn best_critical_move_among(
        &mut self,
        solution: &Self::Solution,
        allowed: impl Fn(usize) -> bool,
    ) -> Option<Move> {
        self.best_move_among(solution, allowed)
    }

    /// Makes the best move that brings a critical part closer to another part, until there is none. No move then
    /// improves the value, as after [`Search::descend`], but a tie between two parts has not ended the descent.
    #[doc(hidden)]
    #[inline]
    fn descend_critical(
        &mut self,
        solution: &mut Self::Solution,
        frozen: Option<usize>,
    ) -> Result<(), Stop> {
        self.descend(solution, frozen)
    }

    /// Like [`Search::random_steps`], where `accept` is given the rise in imbalance.
    #[doc(hidden)]
    #[inline]
    fn smooth_steps(
        &mut self,
        walk: &mut Self::Walk,
        steps: u64,
        mut accept: impl FnMut(f64, Draw) -> bool,
    ) -> Result<(), Stop> {
        self.random_steps(walk, steps, |rise, draw| accept(rise as f64, draw))
    }

    /// Like [`Search::cross`], where each child inherits whole parts, and the other items are dealt out greedily.
    /// It inherits no part that has one of `dissolved` random items. Each item that is dealt costs an evaluation.
    /// Two parts with several columns get [`Search::cross`], and then so many flips.
    #[doc(hidden)]
    #[inline]
    fn cross_parts(
        &mut self,
        population: &[Self::Solution],
        couples: &[[usize; 2]],
        children: &mut [[Self::Solution; 2]],
        _dissolved: usize,
    ) -> Result<(), Stop> {
        self.cross(population, couples, children);
        Ok(())
    }
}
