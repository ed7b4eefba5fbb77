//! Lists every subset of the items whose sums lie in a window.
//!
//! **Claim.** When it is complete, it has each such subset.
//!
//! **Argument.** A subset is the union of a subset of each half of the items, with sums a and b. The first halves are
//! divided into slabs by their sum in one column. For each slab, that column leaves a range for the second halves.
//! With the window from l to h, a and l + (h − l) / 2 − b then differ by at most half its width, rounded up, in each
//! column. [`Matching`] finds all such pairs. It sees some of the columns, without their lowest bits and with a reach
//! that allows for that, and each pair that it gives is checked in full. A half is left out only if it is above the
//! window on its own, and weights are not negative.
//!
//! **Source.** Horowitz and Sahni's two halves, each built from two quarters as by Schroeppel and Shamir.

use std::ops::Range;

use npp_core::{Stream, set_bits};
use npp_exact::threads;

use super::matching::{Allowance, Matching, Point};
use crate::problem::Problem;
use crate::window::Window;

/// The most items: the halves of one more would not fit a point's number.
pub(super) const MOST_ITEMS: usize = 58;
/// A slab has at least about this many halves, which keeps the passes over the quarters cheap.
const THINNEST_SLAB: usize = 1 << 15;
/// One slab alone would leave all threads but one idle while its halves are listed.
const FEWEST_IN_WAVE: usize = 2;
const LONGEST_LIST: usize = 1 << 21;
/// Matching holds each point about this many times.
const COPIES: u64 = 16;
/// Coordinates stay below 2 to this power, so that a difference of three fits.
const COORDINATE_BITS: u32 = 28;
const PLACE_BITS: u32 = 15;

/// The subsets of some items, in order of their sum in the leading column.
struct Quarter {
    sets: Vec<u64>,
    leads: Vec<i64>,
    sums: Vec<i64>,
}

pub(super) struct Listing<'a> {
    problem: &'a Problem,
    window: Window,
    quarters: [Quarter; 4],
    /// The columns that the window narrows most come first.
    columns: Vec<usize>,
    /// Each slab's range in the leading column, and about how many halves it has.
    slabs: Vec<(Range<i64>, usize)>,
    done: usize,
    pub(super) found: Vec<u64>,
}

impl<'a> Listing<'a> {
    /// Bit i of a set stands for `items[i]`.
    pub(super) fn new(problem: &'a Problem, items: &[u32], window: Window) -> Self {
        let mut columns: Vec<_> = (0..problem.width()).collect();
        columns.sort_by_cached_key(|&column| {
            // What halves can differ by does not grow with an item that is far above the rest.
            let mut weights: Vec<_> =
                items.iter().map(|&item| problem.levels.row(item as usize)[column]).collect();
            let usual = *weights.select_nth_unstable(items.len() * 3 / 4).1;
            let width = (window.highest[column] - window.lowest[column]).max(0) + 1;
            (width as f64 / (usual as f64 + 0.5)).to_bits()
        });
        let quarters = [0, 1, 2, 3].map(|quarter| {
            Quarter::new(
                problem,
                items,
                quarter * items.len() / 4..(quarter + 1) * items.len() / 4,
                &window,
                columns[0],
            )
        });
        let mut listing = Self {
            problem,
            window,
            quarters,
            columns,
            slabs: Vec::new(),
            done: 0,
            found: Vec::new(),
        };
        listing.slabs = listing.slabs();
        listing
    }

    /// The work of setting one up.
    pub(super) fn first_work(items: usize, width: usize) -> u64 {
        (4 << items.div_ceil(4)) * (60 + 4 * width as u64)
    }

    pub(super) fn is_complete(&self) -> bool {
        self.done == self.slabs.len()
    }

    pub(super) fn progress(&self) -> f64 {
        self.done as f64 / self.slabs.len().max(1) as f64
    }

    /// The share of the leading column's range that is still of interest in a `narrower` window.
    pub(super) fn share_within(&self, narrower: &Window) -> f64 {
        let width = |window: &Window, column: usize| {
            (window.highest[column] - window.lowest[column] + 1).max(0) as f64
        };
        self.columns
            .iter()
            .map(|&column| width(narrower, column) / width(&self.window, column).max(1.0))
            .product()
    }

    /// Lists further slabs, and counts the `work` down. A wave that it cannot finish is lost.
    pub(super) fn advance(&mut self, work: &mut u64, most_found: u64) {
        let mut dearest = 0;
        while !self.is_complete()
            && *work > FEWEST_IN_WAVE as u64 * dearest
            && (self.found.len() as u64) < most_found
        {
            let (mut halves, most) = (0, self.longest_list().min(*work as usize / 400));
            let fitting = self.slabs[self.done..].iter().take_while(|(_, size)| {
                halves += size;
                halves <= most
            });
            let left = &self.slabs[self.done..];
            let wave = &left[..fitting.count().max(FEWEST_IN_WAVE).min(left.len())];
            let allowance = Allowance::new(self.problem, *work);
            let in_slab = |(slab, _): &(Range<i64>, usize)| match self.columns.len() {
                ..4 => self.in_slab::<4>(slab, &allowance),
                4..8 => self.in_slab::<8>(slab, &allowance),
                8..16 => self.in_slab::<16>(slab, &allowance),
                _ => self.in_slab::<24>(slab, &allowance),
            };
            let Some(found) = threads::map(wave, in_slab).collect::<Option<Vec<_>>>() else {
                return *work = 0;
            };
            (*work, dearest) = (*work - allowance.spent(), allowance.spent() / wave.len() as u64);
            self.done += wave.len();
            self.found.extend(found.concat());
        }
    }

    fn longest_list(&self) -> usize {
        let bytes = 4 * (self.columns.len() as u64 + 1).next_multiple_of(8).min(24);
        (self.problem.memory / (COPIES * bytes)).clamp(1 << 10, LONGEST_LIST as u64) as usize
    }

    /// They adjoin, and span all that a first half can weigh. A sample makes them about equally full.
    fn slabs(&self) -> Vec<(Range<i64>, usize)> {
        let ([first, second, ..], lead) = (&self.quarters, self.columns[0]);
        let (end, halves) = (self.window.highest[lead] + 1, first.sets.len() * second.sets.len());
        let (each, mut stream) = (THINNEST_SLAB.min(self.longest_list()) / 8, Stream::keyed(&[]));
        let mut any = |quarter: &Quarter| quarter.leads[stream.below(quarter.leads.len())];
        let mut sample: Vec<_> = (0..halves / each)
            .map(|_| any(first) + any(second))
            .filter(|&lead| lead < end)
            .collect();
        sample.sort_unstable();
        let (mut slabs, mut start, mut size) = (Vec::new(), 0, 0);
        for sum in sample {
            // Second halves are listed again for each slab within the window's width.
            let is_wide = sum - start > 2 * (end - self.window.lowest[lead]).min(i64::MAX / 2);
            if sum > start && (size >= self.longest_list() / 2 || is_wide && size >= THINNEST_SLAB)
            {
                slabs.push((start..sum, size));
                (start, size) = (sum, 0);
            }
            size += each;
        }
        slabs.push((start..end, size));
        slabs
    }

    fn in_slab<const N: usize>(
        &self,
        slab: &Range<i64>,
        allowance: &Allowance,
    ) -> Option<Vec<u64>> {
        let (window, lead) = (&self.window, self.columns[0]);
        let columns = &self.columns[..self.columns.len().min(N - 1)];
        let totals = self.problem.levels.totals();
        // Both kinds of coordinate lie within the total of zero, so with the total added they are not negative.
        let shift = |column: usize| {
            (64 - (2 * totals[column]).leading_zeros()).saturating_sub(COORDINATE_BITS)
        };
        let half_width =
            |column: usize| (window.highest[column] - window.lowest[column] + 1).max(0) / 2;
        let mut reach = [(1 << 30) - 1; N];
        for (reach, &column) in reach.iter_mut().zip(columns) {
            *reach = (half_width(column) >> shift(column)) as i32 + i32::from(shift(column) > 0);
        }
        let placing = |side: usize| {
            let origin = |column: usize| {
                if side == 0 { 0 } else { window.highest[column] - half_width(column) }
            };
            columns
                .iter()
                .map(|&column| (column, totals[column] + origin(column), shift(column)))
                .collect::<Vec<_>>()
        };
        let matching = Matching {
            reach,
            columns: columns.len(),
            allowance,
            judge: |numbers| self.judge(numbers),
        };
        let partners = window.lowest[lead] - (slab.end - 1)..window.highest[lead] - slab.start + 1;
        let mut found = Vec::new();
        self.halves::<N>(0, slab, &placing(0), allowance, |firsts| {
            self.halves::<N>(1, &partners, &placing(1), allowance, |seconds| {
                matching.all([firsts, seconds]).map(|sets| found.extend(sets))
            })
        })?;
        Some(found)
    }

    /// Gives `take` the halves of one side whose leading sum is in the `range`, a list at a time. For each
    /// coordinate, `placing` has the column, what its sum is added to or taken from, and the bits to drop.
    fn halves<const N: usize>(
        &self,
        side: usize,
        range: &Range<i64>,
        placing: &[(usize, i64, u32)],
        allowance: &Allowance,
        mut take: impl FnMut(&[Point<N>]) -> Option<()>,
    ) -> Option<()> {
        let (outer, inner, width) =
            (&self.quarters[2 * side], &self.quarters[2 * side + 1], self.problem.width());
        let (mut points, sign, longest) = (Vec::new(), 1 - 2 * side as i64, self.longest_list());
        let (mut start, mut end, mut unpaid) = (inner.leads.len(), inner.leads.len(), 0);
        for (first, &lead) in outer.leads.iter().enumerate() {
            for (edge, limit) in [(&mut start, range.start), (&mut end, range.end)] {
                while *edge > 0 && lead + inner.leads[*edge - 1] >= limit {
                    *edge -= 1;
                }
            }
            for second in start..end {
                let (ours, theirs) = (outer.sum(first, width), inner.sum(second, width));
                let (mut point, mut is_light) = ([0; N], true);
                for (coordinate, &(column, origin, shift)) in point.iter_mut().zip(placing) {
                    let sum = ours[column] + theirs[column];
                    is_light &= sum <= self.window.highest[column];
                    *coordinate = ((origin + sign * sum) >> shift) as i32;
                }
                point[N - 1] = (first << PLACE_BITS | second) as i32;
                if is_light {
                    points.push(point);
                }
                if points.len() == longest {
                    take(&points)?;
                    points.clear();
                }
            }
            unpaid += 6 + end.saturating_sub(start) as u64 * (4 + placing.len() as u64);
            if unpaid >= 1 << 18 {
                allowance.spend(std::mem::take(&mut unpaid))?;
            }
        }
        allowance.spend(unpaid)?;
        if points.is_empty() { Some(()) } else { take(&points) }
    }

    /// The union of two halves, if it is in the window.
    fn judge(&self, numbers: [i32; 2]) -> Option<u64> {
        let places = numbers.map(|number| [number >> PLACE_BITS, number & ((1 << PLACE_BITS) - 1)]);
        let members = || {
            self.quarters
                .iter()
                .zip(places.as_flattened())
                .map(|(quarter, &place)| (quarter, place as usize))
        };
        let holds = |column: usize| {
            let sum: i64 = members()
                .map(|(quarter, place)| quarter.sum(place, self.columns.len())[column])
                .sum();
            (self.window.lowest[column]..=self.window.highest[column]).contains(&sum)
        };
        (0..self.columns.len())
            .all(holds)
            .then(|| members().fold(0, |set, (quarter, place)| set | quarter.sets[place]))
    }
}

impl Quarter {
    /// Of the `items` at these `places`.
    fn new(
        problem: &Problem,
        items: &[u32],
        places: Range<usize>,
        window: &Window,
        lead: usize,
    ) -> Self {
        let most = problem.counts()[1];
        let sets = (0..1u64 << places.len()).filter(|set| set.count_ones() as usize <= most);
        let with_sum = |set: u64| (problem.sum_of(set_bits(set).map(|bit| items[bit])), set);
        let mut subsets: Vec<_> = sets.map(|set| with_sum(set << places.start)).collect();
        subsets.retain(|(sum, _)| {
            sum.iter().zip(&window.highest).all(|(sum, highest)| sum <= highest)
        });
        subsets.sort_by_key(|(sum, _)| sum[lead]);
        Self {
            sets: subsets.iter().map(|&(_, set)| set).collect(),
            leads: subsets.iter().map(|(sum, _)| sum[lead]).collect(),
            sums: subsets.into_iter().flat_map(|(sum, _)| sum).collect(),
        }
    }

    #[inline(always)]
    fn sum(&self, place: usize, width: usize) -> &[i64] {
        &self.sums[place * width..][..width]
    }
}

#[cfg(test)]
mod tests {
    use npp_core::Limits;

    use super::*;
    use crate::sets::{add, subtract};
    use crate::tests::{mixed, with_problem};

    /// In the order of a Gray code.
    fn every_subset_within(problem: &Problem, window: &Window) -> Vec<u64> {
        let (mut set, mut sum, mut found) = (0u64, vec![0; problem.width()], Vec::new());
        for step in 1..=1u64 << problem.items() {
            found.extend(window.holds(&sum).then_some(set));
            let item = (step.trailing_zeros() as usize).min(problem.items() - 1);
            set ^= 1 << item;
            [subtract, add][(set >> item & 1) as usize](&mut sum, problem.levels.row(item));
        }
        found.sort_unstable();
        found
    }

    #[test]
    fn it_lists_what_trying_every_subset_does() {
        let mut stream = Stream::keyed(&[]);
        for case in 0..48 {
            let items = if case % 8 == 0 { 23 } else { 17 };
            let instance = mixed(items, [2, 3, 6, 12, 30][case % 5], 2, &mut stream);
            let mut limits = Limits::default();
            limits.memory = if case % 3 == 0 { 1 << 30 } else { 0 };
            with_problem(
                &instance.with_goal(instance.goal().with_any_counts()),
                &limits,
                |problem| {
                    // One subset is on an edge of the window in each column.
                    let totals = problem.levels.totals();
                    let edge = problem.sum_of((0..items as u32).filter(|_| stream.below(2) == 0));
                    let mut window =
                        Window { lowest: edge.clone(), highest: edge, widths: totals.to_vec() };
                    for (column, total) in totals.iter().enumerate() {
                        let width =
                            total / 64 * stream.below(problem.width().min(20)) as i64 + total / 200;
                        match stream.below(2) {
                            0 => window.lowest[column] = (window.lowest[column] - width).max(0),
                            _ => {
                                window.highest[column] =
                                    (window.highest[column] + width).min(*total)
                            }
                        }
                    }
                    let mut listing =
                        Listing::new(problem, &Vec::from_iter(0..items as u32), window.clone());
                    (16..40).for_each(|bits| listing.advance(&mut (1 << bits), u64::MAX));
                    listing.found.sort_unstable();
                    assert!(
                        listing.is_complete()
                            && listing.found == every_subset_within(problem, &window),
                        "{case}"
                    );
                },
            );
        }
    }
}
