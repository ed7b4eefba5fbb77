//! [`Search`] for any number of parts, of any or of equal sizes, on 64-bit weights.

mod grouping;
mod imbalance;
mod labels;
mod masks;
mod matching;
mod neighbourhood;
mod operators;
mod parts;
mod relinking;
mod renaming;
mod shape;
#[cfg(test)]
mod steering_tests;
#[cfg(test)]
mod tests;
pub(crate) mod vectors;
mod walk;

use std::borrow::Cow;
use std::marker::PhantomData;

use self::grouping::Grouping;
use self::labels::Labels;
use self::masks::Masks;
use self::neighbourhood::Neighbourhood;
use self::operators::Operators;
use self::parts::Parts;
use self::relinking::best_step;
use self::shape::Shape;
use self::walk::Walk;
use crate::kernels::sums::Sums;
use crate::search::{Sealed, TOTAL_BITS};
use crate::{Draw, Heuristic, Kernels, Move, Run, Search, Stop, Stream};

/// Crossover and walks read the clock after about this many items or parts.
const WORK_PER_POLL: usize = 1 << 16;

#[inline(never)]
pub(crate) fn search_with(heuristic: &impl Heuristic, run: &mut Run) -> Result<(), Stop> {
    if (2..=masks::MOST_PARTS).contains(&run.instance().goal().parts()) {
        let kernels = run.limits().kernels;
        heuristic.search(&mut MultiWay::<Masks>::new(run, kernels))
    } else {
        heuristic.search(&mut MultiWay::<Labels>::new(run, Kernels::Plain))
    }
}

/// There are more items than parts: fewer are answered before any search.
struct MultiWay<'run, M> {
    run: &'run mut Run,
    shape: Shape,
    /// For the choices that two parts do not have. A heuristic may hold a copy of the run's stream.
    stream: Stream,
    best_value: u64,
    neighbourhood: Option<Neighbourhood>,
    grouping: Option<Grouping>,
    /// For the assignments of two partitions.
    room: [Vec<u32>; 2],
    members: PhantomData<M>,
}

impl<'run, M: Operators> MultiWay<'run, M> {
    /// Only masks need the tables that fast `sum_kernels` build.
    fn new(run: &'run mut Run, sum_kernels: Kernels) -> Self {
        let sums = Sums::new(run.instance().leading_bits(TOTAL_BITS), sum_kernels);
        Self {
            shape: Shape::new(sums, run.instance().goal(), run.limits().kernels),
            stream: run.stream().forked(),
            best_value: u64::MAX,
            neighbourhood: None,
            grouping: None,
            room: [(); 2].map(|()| vec![0; run.instance().items()]),
            members: PhantomData,
            run,
        }
    }

    #[inline]
    fn keep_if_best(&mut self, solution: &Parts<M>) -> Result<(), Stop> {
        if solution.value >= self.best_value {
            return Ok(());
        }
        std::hint::cold_path();
        self.best_value = solution.value;
        self.run.report(solution.members.assignment(&mut self.room[0]).to_vec())
    }

    /// The moves of the `allowed` items.
    #[inline]
    fn moves_of(
        &mut self,
        solution: &Parts<M>,
        allowed: impl Fn(usize) -> bool,
    ) -> (&Neighbourhood, &Shape) {
        let neighbourhood = self
            .neighbourhood
            .get_or_insert_with(|| Neighbourhood::new(&self.shape, self.run.watch()));
        neighbourhood.fill(
            solution.members.assignment(&mut self.room[0]),
            &solution.loads,
            allowed,
        );
        (neighbourhood, &self.shape)
    }

    /// Pays for every move that changes a critical part. `value` is as for [`Neighbourhood::best_critical`].
    fn pay_for_best_critical(
        &mut self,
        solution: &Parts<M>,
        frozen: Option<usize>,
        value: Option<u64>,
    ) -> Result<Option<Move>, Stop> {
        let (loads, critical) = (&solution.loads, self.shape.critical(&solution.loads));
        let frozen_part = frozen.map(|item| solution.members.part(item));
        self.run.spend(self.shape.critical_moves(loads, critical, frozen_part))?;
        let (moves, shape) = self.moves_of(solution, |item| Some(item) != frozen);
        Ok(moves.best_critical(shape, loads, critical, value))
    }

    /// Pays for every move, and returns the best if its value is below `bound`.
    fn pay_for_best_move(
        &mut self,
        solution: &Parts<M>,
        frozen: Option<usize>,
        bound: u64,
    ) -> Result<Option<Move>, Stop> {
        let frozen_part = frozen.map(|item| solution.members.part(item));
        self.run.spend(self.shape.moves(&solution.loads, frozen_part))?;
        let (moves, shape) = self.moves_of(solution, |item| Some(item) != frozen);
        let best = moves.best(shape, &solution.loads, bound);
        moves.poll().map(|()| best)
    }
}

impl<M> Sealed for MultiWay<'_, M> {}

impl<M: Operators> Search for MultiWay<'_, M> {
    type Solution = Parts<M>;
    type Walk = Walk;

    #[inline]
    fn run(&mut self) -> &mut Run {
        self.run
    }

    #[inline]
    fn items(&self) -> usize {
        self.shape.items()
    }

    fn mean_weight(&self) -> f64 {
        self.shape.sums.total as f64 / self.items() as f64
    }

    #[inline]
    fn best_value(&self) -> u64 {
        self.best_value
    }

    fn start_from(&mut self, assignment: Vec<u32>) -> Result<Parts<M>, Stop> {
        self.run.spend(1)?;
        // Reported whatever its leading bits say: they cannot tell how good an exact start is.
        self.run.report(assignment.clone())?;
        let start = self.shape.partition(assignment);
        self.best_value = self.best_value.min(start.value);
        Ok(start)
    }

    fn random_start(&mut self) -> Result<Parts<M>, Stop> {
        let start = self.shape.random(&mut self.stream, false);
        self.evaluate(&start).map(|()| start)
    }

    fn sample(&mut self) -> Result<(), Stop> {
        let count = self.run.remaining().clamp(1, M::samples_at_once(&self.shape));
        self.run.spend(count)?;
        M::best_sample(&self.shape, &mut self.stream, count, self.best_value)
            .map_or(Ok(()), |best| self.keep_if_best(&best))
    }

    #[inline]
    fn evaluate(&mut self, solution: &Parts<M>) -> Result<(), Stop> {
        self.run.spend(1)?;
        self.keep_if_best(solution)
    }

    #[inline]
    fn flip(&mut self, solution: &mut Parts<M>, item: usize) {
        let change = self.shape.flip(solution, item, &mut self.stream);
        self.shape.apply(solution, change);
    }

    fn exchange(&mut self, solution: &mut Parts<M>, first: usize, second: usize) {
        let swap = self.shape.swap(&solution.members, first, second);
        if swap.from == swap.to {
            self.flip(solution, first);
            self.flip(solution, second);
        } else {
            self.shape.apply(solution, swap);
        }
    }

    fn best_move(
        &mut self,
        solution: &Parts<M>,
        frozen: Option<usize>,
    ) -> Result<Option<Move>, Stop> {
        self.pay_for_best_move(solution, frozen, u64::MAX)
    }

    fn best_move_among(
        &mut self,
        solution: &Parts<M>,
        allowed: impl Fn(usize) -> bool,
    ) -> Option<Move> {
        let (moves, shape) = self.moves_of(solution, allowed);
        moves.best(shape, &solution.loads, u64::MAX)
    }

    fn apply(&mut self, solution: &mut Parts<M>, chosen: Move) -> Result<(), Stop> {
        let mut items = chosen.items();
        let change = match (items.next(), items.next()) {
            (Some(item), Some(other)) => Some(self.shape.swap(&solution.members, item, other)),
            // A move does not hold its target, which keeps it small for two parts. The lightest is the best.
            (item, _) => item.and_then(|item| {
                let (from, loads) = (solution.members.part(item), &solution.loads);
                let transfers =
                    (0..loads.len()).filter_map(|to| self.shape.transfer(loads, item, from, to));
                transfers.min_by_key(|change| loads[change.to].sum)
            }),
        };
        self.shape.apply(solution, change.expect("the move was found for this solution"));
        debug_assert_eq!(solution.value, chosen.value());
        self.keep_if_best(solution)
    }

    /// Knowing that only a gain is wanted rules out most pairs of parts.
    fn descend(&mut self, solution: &mut Parts<M>, frozen: Option<usize>) -> Result<(), Stop> {
        while let Some(best) = self.pay_for_best_move(solution, frozen, solution.value)? {
            self.apply(solution, best)?;
        }
        Ok(())
    }

    fn begin_walk(&self, start: &Parts<M>) -> Walk {
        Walk::new(&self.shape, start.members.assignment(&mut vec![0; self.items()]).to_vec())
    }

    fn random_steps(
        &mut self,
        walk: &mut Walk,
        steps: u64,
        mut accept: impl FnMut(i64, Draw) -> bool,
    ) -> Result<(), Stop> {
        // A local copy stays in registers.
        let mut stream = self.stream.clone();
        let status = self.run.pay_for_steps(steps, |run, steps| {
            let mut unpolled = 0;
            while walk.step(&self.shape, steps, &mut stream, &mut accept) {
                // A move that is made looks at every part.
                unpolled += self.shape.parts();
                if unpolled > WORK_PER_POLL {
                    unpolled = 0;
                    run.watch().check()?;
                }
                if walk.parts.value < self.best_value {
                    self.best_value = walk.parts.value;
                    run.report_before(*steps, walk.assignment(&self.shape))?;
                }
            }
            Ok(())
        });
        self.stream = stream;
        status
    }

    fn distance(&self, first: &Parts<M>, second: &Parts<M>) -> usize {
        first
            .members
            .renaming(&second.members, &self.shape, |_, agreement| self.items() - agreement)
    }

    fn align(&self, solution: &mut Parts<M>, target: &Parts<M>) {
        solution.align(target, &self.shape);
    }

    fn step_towards(
        &mut self,
        solution: &mut Parts<M>,
        target: &Parts<M>,
    ) -> Result<Option<usize>, Stop> {
        let [ours, theirs] = &mut self.room;
        let (ours, theirs) = (solution.members.assignment(ours), target.members.assignment(theirs));
        let (steps, best) = best_step(&self.shape, solution, ours, theirs);
        self.run.spend(steps)?;
        let Some(best) = best else { return Ok(None) };
        self.shape.apply(solution, best);
        self.keep_if_best(solution).map(|()| Some(best.item))
    }

    fn cross(
        &mut self,
        population: &[Parts<M>],
        couples: &[[usize; 2]],
        children: &mut [[Parts<M>; 2]],
    ) {
        let (watch, at_once) = (self.run.watch(), WORK_PER_POLL.div_ceil(self.items()));
        for (couples, children) in couples.chunks(at_once).zip(children.chunks_mut(at_once)) {
            M::cross(&self.shape, &mut self.stream, population, couples, children);
            // The run is over, and the next evaluation says so.
            if watch.check().is_err() {
                break;
            }
        }
    }

    fn weights(&self, _: usize) -> Cow<'_, [i64]> {
        Cow::Borrowed(&self.shape.sums.weights)
    }

    fn critical_item(&mut self, solution: &Parts<M>) -> usize {
        self.shape.critical_item(solution, &mut self.stream)
    }

    fn best_critical_move(&mut self, solution: &Parts<M>) -> Result<Option<Move>, Stop> {
        if self.shape.parts() == 2 {
            return self.best_move(solution, None);
        }
        self.pay_for_best_critical(solution, None, None)
    }

    fn best_critical_move_among(
        &mut self,
        solution: &Parts<M>,
        allowed: impl Fn(usize) -> bool,
    ) -> Option<Move> {
        if self.shape.parts() == 2 {
            return self.best_move_among(solution, allowed);
        }
        let (moves, shape) = self.moves_of(solution, allowed);
        moves.best_critical(shape, &solution.loads, shape.critical(&solution.loads), None)
    }

    /// Each move lowers the sum of the squared sums, so it ends.
    fn descend_critical(
        &mut self,
        solution: &mut Parts<M>,
        frozen: Option<usize>,
    ) -> Result<(), Stop> {
        if self.shape.parts() == 2 {
            return self.descend(solution, frozen);
        }
        while let Some(best) = self.pay_for_best_critical(solution, frozen, Some(solution.value))? {
            self.apply(solution, best)?;
        }
        Ok(())
    }

    /// Inlined into a whole search, its loop runs out of registers.
    #[inline(never)]
    fn smooth_steps(
        &mut self,
        walk: &mut Walk,
        steps: u64,
        mut accept: impl FnMut(f64, Draw) -> bool,
    ) -> Result<(), Stop> {
        if self.shape.parts() == 2 {
            return self.random_steps(walk, steps, |rise, draw| accept(rise as f64, draw));
        }
        // A local copy stays in registers.
        let mut stream = self.stream.clone();
        let status = self.run.pay_for_steps(steps, |run, steps| {
            while walk.smooth_steps(&self.shape, steps, &mut stream, self.best_value, &mut accept) {
                self.best_value = walk.parts.value;
                run.report_before(*steps, walk.assignment(&self.shape))?;
            }
            Ok(())
        });
        self.stream = stream;
        status
    }

    fn cross_parts(
        &mut self,
        population: &[Parts<M>],
        couples: &[[usize; 2]],
        children: &mut [[Parts<M>; 2]],
        dissolved: usize,
    ) -> Result<(), Stop> {
        // With few items, a child takes far longer than the evaluations that it pays for.
        self.run.watch().check()?;
        let grouping = self.grouping.get_or_insert_with(|| Grouping::new(&self.shape));
        for (&[mother, father], children) in couples.iter().zip(children) {
            for (parents, child) in [[mother, father], [father, mother]].into_iter().zip(children) {
                let parents = parents.map(|parent| &population[parent]);
                *child = grouping.child(&self.shape, &mut self.stream, parents, dissolved);
                // Paying also reads the clock, so no child is free.
                self.run.spend(grouping.loose().len().max(1) as u64)?;
            }
        }
        Ok(())
    }
}
