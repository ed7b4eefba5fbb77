//! A smooth form of the objective.
//!
//! The *energy* is the sum of exp(β × (one part's level − another's)), over all columns and all ordered pairs of
//! parts. Its logarithm over β tends to the worst spread as β grows, and yet every part that is near an extreme counts.
//! In one column it is the product of two sums: of exp(β × level), and of exp(−β × level). A move multiplies two terms
//! of each by factors that are known for each item, so it is judged without an exponential. Under makespan and
//! max-min, only one of the sums is kept. An item has factors for each share, or for each of a few classes of them.
//!
//! A column that is [held](Problem::is_held) has no terms: the walk makes no move that takes it beyond its allowance.

use npp_core::{Sides, Stream, sorting};

use crate::problem::Problem;
use crate::sets::sample;
use crate::split::Split;

pub(super) const LANES: usize = 8;
type Lanes = [f32; LANES];

/// So many items are movable at a time, with at most so many weights, but at least so many for each part.
const MOVABLE: usize = 1 << 11;
const MOVABLE_WEIGHTS: usize = 1 << 19;
const MOVABLE_FOR_EACH_PART: usize = 16;
/// Beyond this many different shares, similar ones are steered as if they were equal.
const MOST_CLASSES: usize = 16;
/// No factor or term is further from 1 than the exponential of this, which keeps their products finite.
const LARGEST_EXPONENT: f64 = 28.0;
/// β times the leeway is this, times the logarithm of the number of parts, and at least 1. A sharper energy is closer
/// to the objective and harder to search, and with more parts their extremes are further out.
const SHARPNESS: f64 = 0.8;

/// Pairs have what belongs to exp(β × level) first, and then what belongs to its inverse. Each item or part has
/// a pair for each eight columns.
pub(super) struct Energy {
    chunks: usize,
    pub(super) sharpness: f64,
    /// The leeway that β was chosen for.
    leeway: i64,
    /// The columns that are held, and the cost from which on another one would be.
    pub(super) held: Vec<usize>,
    next_held: i64,
    pub(super) items: Vec<u32>,
    /// Those of the items, and then those of the blanks.
    pub(super) parts: Vec<u32>,
    /// Likewise their sizes, which for a blank is zero.
    pub(super) sizes: Vec<u32>,
    /// For each class of share: those of the items, and then ones for a blank.
    factors: Vec<[Lanes; 2]>,
    /// For each part, where its class's factors begin. It is empty if there is one class.
    offsets: Vec<usize>,
    terms: Vec<[Lanes; 2]>,
    /// What stands in for a sum that the objective does not look at.
    bases: [f32; 2],
    sums: Vec<[Lanes; 2]>,
    pub(super) total: f32,
    /// The largest of the energy's terms, which grows with the cost.
    pub(super) worst: f32,
}

impl Energy {
    pub(super) fn new(
        problem: &Problem,
        split: &Split,
        best_cost: i64,
        stream: &mut Stream,
    ) -> Self {
        let (width, parts, leeway) =
            (problem.width(), problem.parts(), problem.least_leeway(best_cost));
        let most = MOVABLE.min(MOVABLE_WEIGHTS / width).max(MOVABLE_FOR_EACH_PART * parts);
        let mut items = sample(problem.items(), most, stream);
        let exact = split.levels(problem);
        let (held, steered): (Vec<_>, Vec<_>) =
            (0..width).partition(|&column| problem.is_held(&exact, best_cost, column));
        let excused = steered.iter().filter(|&&column| problem.is_excused(&exact, column));
        let next_held = excused.filter_map(|&column| Some(problem.allowance(column)?.next)).max();
        let size = |&item: &u32| {
            let row = problem.levels.row(item as usize);
            steered.iter().map(|&column| row[column]).max().unwrap_or(0)
        };
        let usual =
            *items.iter().map(size).collect::<Vec<_>>().select_nth_unstable(items.len() * 7 / 8).1;
        let (classes, class_of) = classes(problem);
        let levels = steered_levels(problem, split, |part| classes[class_of[part]]);
        let cost = problem.cost(&levels);
        let wanted = (SHARPNESS * libm::log(parts as f64)).max(1.0) / leeway as f64;
        let sharpness =
            wanted.min(LARGEST_EXPONENT / (2 * usual.max(problem.least_leeway(cost))) as f64);
        items.retain(|item| {
            size(item) as f64 * sharpness <= LARGEST_EXPONENT && problem.is_free(*item)
        });

        let chunks = width.div_ceil(LANES);
        let power =
            |level: i64| libm::expf((level as f64 * sharpness).max(-LARGEST_EXPONENT) as f32);
        let each = (items.len() + 1) * chunks;
        let mut factors = vec![[[1.0; LANES]; 2]; classes.len() * each];
        for (factors, &part) in factors.chunks_mut(each).zip(&classes) {
            for (factors, &item) in factors.chunks_mut(chunks).zip(&items) {
                let row = problem.levels.row(item as usize);
                for &column in &steered {
                    let factor = power(problem.levels.in_part(part, row[column]));
                    let [up, down] = &mut factors[column / LANES];
                    (up[column % LANES], down[column % LANES]) = (factor, 1.0 / factor);
                }
            }
        }
        let mut terms = vec![[[0.0; LANES]; 2]; parts * chunks];
        for &column in &steered {
            let [lowest, _] = problem.range(&levels, column);
            for part in 0..parts {
                // The largest product of all is 1.
                let sum = levels[part * width + column];
                let pair = match problem.sides() {
                    Sides::Both => [power(sum - lowest - cost), power(lowest - sum)],
                    Sides::Highest => [power(sum - cost), 0.0],
                    Sides::Lowest => [0.0, power(-sum - cost)],
                };
                let [up, down] = &mut terms[part * chunks + column / LANES];
                [up[column % LANES], down[column % LANES]] = pair;
            }
        }
        let bases = [Sides::Lowest, Sides::Highest].map(|side| f32::from(problem.sides() == side));
        let blanks = (0..2 * parts as u32).map(|blank| blank / 2);
        let sizes = items.iter().map(|&item| problem.instance.size(item as usize) as u32);
        let sizes = sizes.chain(blanks.clone().map(|_| 0)).collect();
        let parts =
            items.iter().map(|&item| split.assignment[item as usize]).chain(blanks).collect();
        let sums = vec![[[0.0; LANES]; 2]; chunks];
        let mut energy = Self {
            chunks,
            sharpness,
            leeway,
            held,
            next_held: next_held.unwrap_or(i64::MIN),
            items,
            parts,
            sizes,
            factors,
            offsets: class_of.iter().map(|class| class * each).collect(),
            terms,
            bases,
            sums,
            total: 0.0,
            worst: 0.0,
        };
        energy.add_up();
        energy
    }

    /// Whether β is too low for the best by now, another column must be held, or the walk has strayed too far for its floats.
    pub(super) fn is_outdated(&self, problem: &Problem, best_cost: i64) -> bool {
        problem.least_leeway(best_cost) < self.leeway - self.leeway / 4
            || best_cost <= self.next_held
            || !(1e-6..1e12).contains(&self.total)
    }

    /// The two terms of each kind after the first of the `items` has gone from the first of the `parts` to the
    /// second, and the other item has come back.
    #[inline(always)]
    fn moved(&self, chunk: usize, items: [usize; 2], parts: [usize; 2]) -> [[Lanes; 2]; 2] {
        let change = |offset: usize| {
            let [leaving, entering] =
                items.map(|item| &self.factors[offset + item * self.chunks + chunk]);
            [times(entering[0], leaving[1]), times(entering[1], leaving[0])]
        };
        let [ours, theirs] = match self.offsets.is_empty() {
            true => [change(0); 2],
            false => parts.map(|part| change(self.offsets[part])),
        };
        let [from, to] = parts.map(|part| &self.terms[part * self.chunks + chunk]);
        [
            [times(from[0], ours[0]), times(from[1], ours[1])],
            [times(to[0], theirs[1]), times(to[1], theirs[0])],
        ]
    }

    #[inline(always)]
    fn sums_after(&self, chunk: usize, new: &[[Lanes; 2]; 2], parts: [usize; 2]) -> [Lanes; 2] {
        let ([from, to], sums) =
            (parts.map(|part| &self.terms[part * self.chunks + chunk]), &self.sums[chunk]);
        let mut after = [[0.0; LANES]; 2];
        for kind in 0..2 {
            for lane in 0..LANES {
                let others = sums[kind][lane] - (from[kind][lane] + to[kind][lane]);
                after[kind][lane] = others.abs() + (new[0][kind][lane] + new[1][kind][lane]);
            }
        }
        after
    }

    #[inline(always)]
    pub(super) fn after(&self, items: [usize; 2], parts: [usize; 2]) -> f32 {
        let mut total = [0.0; LANES];
        for chunk in 0..self.chunks {
            let [up, down] = self.sums_after(chunk, &self.moved(chunk, items, parts), parts);
            (0..LANES).for_each(|lane| total[lane] += up[lane] * down[lane]);
        }
        across(total)
    }

    #[inline(always)]
    pub(super) fn shift(&mut self, items: [usize; 2], parts: [usize; 2]) {
        self.total = self.after(items, parts);
        for chunk in 0..self.chunks {
            let new = self.moved(chunk, items, parts);
            self.sums[chunk] = self.sums_after(chunk, &new, parts);
            (0..2).for_each(|side| self.terms[parts[side] * self.chunks + chunk] = new[side]);
        }
    }

    /// Computes the sums from the terms. Returns `worst`.
    #[inline(always)]
    pub(super) fn add_up(&mut self) -> f32 {
        let (mut total, mut worst) = ([0.0; LANES], [0.0; LANES]);
        let larger = |a: f32, b: f32| if a > b { a } else { b };
        for chunk in 0..self.chunks {
            let mut sums = self.bases.map(|base| [base; LANES]);
            let mut largest = sums;
            for terms in self.terms[chunk..].iter().step_by(self.chunks) {
                for kind in 0..2 {
                    for lane in 0..LANES {
                        sums[kind][lane] += terms[kind][lane];
                        largest[kind][lane] = larger(largest[kind][lane], terms[kind][lane]);
                    }
                }
            }
            for lane in 0..LANES {
                total[lane] += sums[0][lane] * sums[1][lane];
                worst[lane] = larger(worst[lane], largest[0][lane] * largest[1][lane]);
            }
            self.sums[chunk] = sums;
        }
        (self.total, self.worst) =
            (across(total), std::hint::black_box(worst).into_iter().fold(0.0, larger));
        self.worst
    }
}

/// A part that stands for each class, and each part's class. The latter is empty if the shares are equal.
fn classes(problem: &Problem) -> (Vec<usize>, Vec<usize>) {
    if !problem.levels.has_shares() {
        return (vec![0], Vec::new());
    }
    let ratio = |part: usize| problem.levels.ratio(part);
    let mut distinct: Vec<_> = (0..problem.parts()).collect();
    sorting::sort_by_key(&mut distinct, |&part| ratio(part));
    distinct.dedup_by_key(|part| ratio(*part));
    let classes: Vec<_> =
        distinct.iter().copied().step_by(distinct.len().div_ceil(MOST_CLASSES)).collect();
    let class_of = |part| classes.partition_point(|&first| ratio(first) <= ratio(part)) - 1;
    let class_of = (0..problem.parts()).map(class_of).collect();
    (classes, class_of)
}

/// The levels, with each part's distance from the mean scaled as in the part that `stands_for` it.
fn steered_levels(
    problem: &Problem,
    split: &Split,
    stands_for: impl Fn(usize) -> usize,
) -> Vec<i64> {
    let (mut rows, levels) = (split.levels(problem).into_owned(), &problem.levels);
    for (part, row) in rows.chunks_mut(problem.width()).enumerate().filter(|_| levels.has_shares())
    {
        let scale = levels.share(part) / levels.share(stands_for(part));
        for (column, level) in row.iter_mut().enumerate() {
            *level = problem.mean(column) + ((*level - problem.mean(column)) as f64 * scale) as i64;
        }
    }
    rows
}

#[inline(always)]
fn times(first: Lanes, second: Lanes) -> Lanes {
    std::array::from_fn(|lane| first[lane] * second[lane])
}

#[inline(always)]
fn across(lanes: Lanes) -> f32 {
    // If the compiler sees this sum, it computes everything before it two lanes at a time.
    let lanes = std::hint::black_box(lanes);
    let halves: [f32; 4] = std::array::from_fn(|lane| lanes[lane] + lanes[lane + 4]);
    (halves[0] + halves[2]) + (halves[1] + halves[3])
}

#[cfg(test)]
mod tests {
    use npp_core::{Goal, Limits, Objective, greedy};

    use super::*;
    use crate::tests::{uniform, with_problem};

    /// Without the constant factor that keeps the floats in range.
    fn by_definition(problem: &Problem, split: &Split, sharpness: f64) -> f64 {
        let levels = split.levels(problem);
        let of_column = |column: usize| {
            let sum = |sign: f64| -> f64 {
                let level = |part| levels[part * problem.width() + column] as f64;
                (0..problem.parts()).map(|part| (sign * sharpness * level(part)).exp()).sum()
            };
            match problem.sides() {
                Sides::Both => sum(1.0) * sum(-1.0),
                Sides::Highest => sum(1.0),
                Sides::Lowest => sum(-1.0),
            }
        };
        (0..problem.width()).map(of_column).sum()
    }

    #[test]
    fn a_swap_changes_the_energy_as_its_definition_says() {
        let objectives = [Objective::Spread, Objective::Makespan, Objective::MaxMin];
        let shares = [[1u8; 4], [3, 2, 3, 5]].map(|shares| shares.map(Into::into));
        for (objective, shares) in
            objectives.into_iter().flat_map(|own| shares.iter().map(move |shares| (own, shares)))
        {
            let instance =
                uniform(30, 11, Goal::new(4, objective, false).unwrap()).with_shares(shares);
            with_problem(&instance, &Limits::default(), |problem| {
                let (mut split, mut stream) =
                    (Split::new(problem, greedy(&instance)), Stream::keyed(&[]));
                let mut energy = Energy::new(problem, &split, split.cost(problem), &mut stream);
                let factor =
                    by_definition(problem, &split, energy.sharpness) / f64::from(energy.total);
                for first in 0..10 {
                    let items = [first, first + 10].map(|place| energy.items[place] as usize);
                    let parts = items.map(|item| split.assignment[item] as usize);
                    if parts[0] != parts[1] {
                        energy.shift([first, first + 10], parts);
                        (0..2).for_each(|side| split.place(problem, items[side], parts[1 - side]));
                    }
                    let plain = by_definition(problem, &split, energy.sharpness);
                    assert!((f64::from(energy.total) * factor / plain - 1.0).abs() < 1e-3);
                }
            });
        }
    }
}
