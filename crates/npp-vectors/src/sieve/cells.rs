//! Sorts a list into the cells of a random grid, so that errors which nearly cancel meet in one cell.
//!
//! The grid is symmetric about the origin. An error on the negative side of the first direction is put where its
//! negative would be, and marked as mirrored. A cell's pairs are those of one mirrored entry and one that is not.

use std::ops::Range;

use npp_core::{Stop, Stream, with_best_instructions};
use npp_exact::threads;

use super::list::{JOB, List};
use crate::problem::Problem;

const DIRECTIONS: usize = 16;
/// A shelf has about this many entries, and is a job for one thread.
const SHELF: usize = 1 << 11;
/// Two normal numbers of deviation 1 share a cell of width w with a chance of about w over this.
const NORMAL_SPAN: f64 = 3.545;
/// A float resolves no more than about this many bits of a typical error.
pub(super) const FINEST_BITS: f64 = 20.0;
/// Adding 1.5 × 2^23 rounds a float to a whole number, which is left in its lowest bits.
pub(super) const ROUNDER: f32 = 12_582_912.0;

/// From the highest bit down: a hash of the cell, whether it is mirrored, and the entry.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Placed(u64);

impl Placed {
    pub(super) fn cell(self) -> u64 {
        self.0 >> 33
    }

    pub(super) fn is_mirrored(self) -> bool {
        self.0 >> 32 & 1 == 1
    }

    pub(super) fn entry(self) -> u32 {
        self.0 as u32
    }
}

/// The entries in order of their cells, on shelves that no cell spans.
pub(super) struct Table {
    placed: Vec<Placed>,
    starts: Vec<usize>,
}

impl Table {
    /// Two random entries share a cell with a chance of about 2 to the power of minus `bits`.
    pub(super) fn new(
        problem: &Problem,
        list: &List,
        bits: f64,
        stream: &mut Stream,
    ) -> Result<Self, Stop> {
        let (grid, shelves) = (Grid::new(list, bits, stream), list.len().div_ceil(SHELF));
        // Each shelf is sorted in the end, so it does not matter how the threads divide the list.
        let length = list.len().div_ceil(rayon::current_num_threads()).max(JOB);
        let stretch = |first: usize| {
            Self::shelved(problem, list, &grid, first..list.len().min(first + length), shelves)
        };
        let firsts = (0..list.len()).step_by(length);
        let mut stretches: Vec<_> = threads::map(firsts, stretch).collect::<Result<_, _>>()?;
        let mut table = match stretches.len() {
            1 => stretches.pop().expect("there is one"),
            _ => {
                let start = |shelf| stretches.iter().map(|own: &Self| own.starts[shelf]).sum();
                Self {
                    placed: vec![Placed(0); list.len()],
                    starts: (0..=shelves).map(start).collect(),
                }
            }
        };
        let mut rest = &mut table.placed[..];
        let each =
            table.starts.windows(2).filter_map(|ends| rest.split_off_mut(..ends[1] - ends[0]));
        let sort = |(shelf, placed): (usize, &mut [Placed])| {
            let mut filled = 0;
            for piece in stretches.iter().map(|stretch| stretch.shelf(shelf)) {
                placed[filled..][..piece.len()].copy_from_slice(piece);
                filled += piece.len();
            }
            placed.sort_unstable();
        };
        threads::map(each.enumerate(), sort).for_each(drop);
        Ok(table)
    }

    /// The `entries` on their shelves, in no order there.
    fn shelved(
        problem: &Problem,
        list: &List,
        grid: &Grid,
        entries: Range<usize>,
        shelves: usize,
    ) -> Result<Self, Stop> {
        let shelf = |placed: Placed| ((placed.cell() * shelves as u64) >> 31) as usize;
        let (mut unsorted, mut starts) = (vec![Placed(0); entries.len()], vec![0; shelves + 1]);
        for (placed, first) in unsorted.chunks_mut(JOB).zip(entries.step_by(JOB)) {
            problem.watch.check()?;
            with_best_instructions(
                problem.kernels,
                #[inline(always)]
                || {
                    for (entry, placed) in (first as u32..).zip(&mut *placed) {
                        *placed = grid.place(entry, list.error(entry));
                    }
                },
            );
            placed.iter().for_each(|&placed| starts[shelf(placed)] += 1);
        }
        (0..shelves).for_each(|shelf| starts[shelf + 1] += starts[shelf]);
        let mut placed = vec![Placed(0); unsorted.len()];
        for own in unsorted {
            starts[shelf(own)] -= 1;
            placed[starts[shelf(own)]] = own;
        }
        Ok(Self { placed, starts })
    }

    #[inline(always)]
    fn shelf(&self, shelf: usize) -> &[Placed] {
        &self.placed[self.starts[shelf]..self.starts[shelf + 1]]
    }

    pub(super) fn shelves(&self) -> usize {
        self.starts.len() - 1
    }

    /// For each cell, its plain entries and its mirrored ones.
    #[inline(always)]
    pub(super) fn cells(&self, shelf: usize) -> impl Iterator<Item = (&[Placed], &[Placed])> {
        let cells = self.shelf(shelf).chunk_by(|a, b| a.cell() == b.cell());
        cells.map(|cell| cell.split_at(cell.partition_point(|own| !own.is_mirrored())))
    }

    pub(super) fn pairs(&self) -> u64 {
        let on_shelf = |shelf| -> u64 {
            self.cells(shelf)
                .map(|(plain, mirrored)| plain.len() as u64 * mirrored.len() as u64)
                .sum()
        };
        threads::map(0..self.shelves(), on_shelf).sum()
    }
}

struct Grid {
    /// For each column, its share in each direction, over the width of a cell.
    directions: Vec<[f32; DIRECTIONS]>,
    /// Odd numbers that hash a cell; zero for a direction that is not used.
    factors: [u32; DIRECTIONS],
}

impl Grid {
    fn new(list: &List, bits: f64, stream: &mut Stream) -> Self {
        let most = list.width.min(DIRECTIONS);
        let count = (bits.round() as usize).clamp(1, most);
        // One cut through the origin parts the fewest close pairs for each bit, so cells are finite only if they must be.
        let cells_a_deviation = match bits / most as f64 {
            ..=1.05 => 1e-3,
            each => libm::exp2(each.min(FINEST_BITS)) / NORMAL_SPAN,
        };
        let mut directions = vec![[0.0; DIRECTIONS]; list.width];
        for (place, direction) in orthonormal(count, list.width, stream).iter().enumerate() {
            for (column, share) in directions.iter_mut().zip(direction) {
                column[place] = (share * cells_a_deviation / list.deviation) as f32;
            }
        }
        let factor = |place| if place < count { stream.word() as u32 | 1 } else { 0 };
        Self { directions, factors: std::array::from_fn(factor) }
    }

    #[inline(always)]
    fn place(&self, entry: u32, error: &[f32]) -> Placed {
        let mut position = [0.0; DIRECTIONS];
        for (shares, error) in self.directions.iter().zip(error) {
            (0..DIRECTIONS).for_each(|place| position[place] += shares[place] * error);
        }
        let is_mirrored = position[0] < 0.0;
        let (sign, mut hash) = (if is_mirrored { -1.0 } else { 1.0 }, 0u32);
        for (position, factor) in position.iter().zip(self.factors) {
            let cell = ((position * sign - 0.5) + ROUNDER).to_bits();
            hash = hash.wrapping_add(cell.wrapping_mul(factor));
        }
        let hash = (hash ^ hash >> 15).wrapping_mul(0x9e37_79b1) >> 1;
        Placed(u64::from(hash) << 33 | u64::from(is_mirrored) << 32 | u64::from(entry))
    }
}

/// Random directions at right angles, by Gram and Schmidt.
fn orthonormal(count: usize, width: usize, stream: &mut Stream) -> Vec<Vec<f64>> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut directions: Vec<Vec<f64>> = Vec::new();
    for _ in 0..count {
        let mut new: Vec<_> = (0..width).map(|_| stream.draw().fraction() - 0.5).collect();
        for earlier in &directions {
            let along = dot(&new, earlier);
            new.iter_mut().zip(earlier).for_each(|(own, earlier)| *own -= along * earlier);
        }
        let length = dot(&new, &new).sqrt().max(f64::MIN_POSITIVE);
        directions.push(new.iter().map(|own| own / length).collect());
    }
    directions
}
