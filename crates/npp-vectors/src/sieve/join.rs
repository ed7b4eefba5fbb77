//! The pairs of a list whose errors most nearly cancel, as far as a few random grids show them.

use std::ops::Range;
use std::time::{Duration, Instant};

use npp_core::{Stop, Stream, with_best_instructions};
use npp_exact::threads;

use super::bucket::{Collector, Pair};
use super::cells::{FINEST_BITS, Table};
use super::list::List;
use super::nearest::keep_nearest;
use super::plan::comparisons;
use crate::problem::Problem;

/// So many times the pairs that are wanted are collected, as some have the same union.
const SURPLUS: f64 = 1.2;
/// The limit on a pair's square is set from at least this many pairs, and left as it is after that many.
const FEWEST_FOR_LIMIT: usize = 32;
const ENOUGH_FOR_LIMIT: usize = 2048;
/// A grid whose pairs are off by more than so many bits is drawn again, at most so often.
const TOLERANCE: f64 = 1.3;
const REDRAWS: usize = 4;

#[derive(Default)]
pub(super) struct Joined {
    /// Up to as many as were wanted, with different tags, in no order.
    pub(super) nearest: Vec<Pair>,
    /// As [`Collector::evenest`].
    pub(super) evenest: Option<(f32, Pair)>,
}

pub(super) fn nearest_pairs(
    problem: &Problem,
    list: &List,
    wanted: usize,
    tables: usize,
    wants_every_union: bool,
    stream: &mut Stream,
) -> Result<Joined, Stop> {
    let (length, each) = (list.len() as f64, comparisons(list.width));
    // There are a quarter of the length squared pairs with one entry on each side.
    let normal_bits = libm::log2(length / (2.0 * each as f64)).max(1.0);
    let mut bits = normal_bits;
    let (mut joined, mut limit, mut is_settled) = (Joined::default(), f32::INFINITY, false);
    let (started, mut resolution) = (Instant::now(), None);
    for done in 0..tables {
        let is_late = |left: Duration| left.saturating_mul(done as u32) <= started.elapsed() * 2;
        if done > 0 && problem.watch.time_left().is_some_and(is_late) {
            break;
        }
        let table = fitting_table(problem, list, &mut bits, stream)?;
        // Steps this fine seldom join two of the best pairs by chance, however dense the grid has found the list.
        let step_bits =
            (2.0 * libm::log2(length) + (bits - normal_bits).max(0.0)) / list.width as f64 + 2.0;
        let fine = (libm::exp2(step_bits.min(FINEST_BITS)) / list.deviation) as f32;
        let resolution = (!wants_every_union).then(|| *resolution.get_or_insert(fine));
        let quota = wanted as f64 * SURPLUS / (tables * table.shelves()) as f64;
        let mut start = 0;
        while start < table.shelves() {
            let end = if done > 0 || is_settled { usize::MAX } else { 4 * start + 2 };
            let shelves = start..end.min(table.shelves());
            start = shelves.end;
            let most = ((4.0 * quota) as usize).min(2 * wanted).max(FEWEST_FOR_LIMIT);
            collect(problem, list, &table, shelves, (limit, most, resolution), &mut joined)?;
            let found = &mut joined.nearest;
            let due = (quota * (done * table.shelves() + start) as f64) as usize;
            let due = due.max(FEWEST_FOR_LIMIT);
            if found.len() > due && (!is_settled || found.len() > due + due / 2) {
                limit = limit.min(keep_nearest(found, due));
                is_settled = found.len() >= due.max(ENOUGH_FOR_LIMIT);
            }
        }
    }
    keep_nearest(&mut joined.nearest, wanted);
    Ok(joined)
}

/// Errors are seldom normal, so `bits` is corrected by what each table turns out to have.
fn fitting_table(
    problem: &Problem,
    list: &List,
    bits: &mut f64,
    stream: &mut Stream,
) -> Result<Table, Stop> {
    let (wanted, mut redraws, mut earlier) =
        ((list.len() * comparisons(list.width)) as f64, REDRAWS, None);
    loop {
        let table = Table::new(problem, list, *bits, stream)?;
        let excess = libm::log2((table.pairs() as f64 + 1.0) / (wanted + 1.0));
        let is_fit = excess < TOLERANCE && (excess > -TOLERANCE || *bits <= 1.0);
        // Errors that lie along a few directions gain less from each bit.
        let gain = earlier
            .map_or(1.0, |(then, excess_then): (f64, f64)| (excess_then - excess) / (*bits - then));
        let step = excess / if is_fit { 1.0 } else { gain.clamp(0.1, 1.0) };
        earlier = Some((*bits, excess));
        *bits = (*bits + step).clamp(1.0, FINEST_BITS * list.width as f64);
        if is_fit || redraws == 0 || earlier.is_some_and(|(then, _)| then == *bits) {
            return Ok(table);
        }
        redraws -= 1;
    }
}

fn collect(
    problem: &Problem,
    list: &List,
    table: &Table,
    shelves: Range<usize>,
    (limit, most, resolution): (f32, usize, Option<f32>),
    joined: &mut Joined,
) -> Result<(), Stop> {
    // Equal errors cannot be parted, so a crowded cell is compared in pieces.
    let piece = 16 * comparisons(list.width);
    let on_shelf = |shelf| {
        let mut collector = Collector::new(list, limit, most, resolution);
        with_best_instructions(
            problem.kernels,
            #[inline(always)]
            || {
                for (plain, mirrored) in table.cells(shelf) {
                    for (plain, mirrored) in plain.chunks(piece).zip(mirrored.chunks(piece)) {
                        if plain.len() == piece {
                            problem.watch.check()?;
                        }
                        collector.compare(plain, mirrored);
                    }
                }
                collector.judge_suspects();
                problem.watch.check()
            },
        )?;
        Ok((collector.found, collector.evenest))
    };
    let each: Vec<_> = threads::map(shelves, on_shelf).collect::<Result<_, _>>()?;
    joined.nearest.reserve(each.iter().map(|(found, _)| found.len()).sum());
    for (found, evenest) in each {
        joined.nearest.extend(found);
        joined.evenest =
            joined.evenest.into_iter().chain(evenest).min_by(|a, b| a.0.total_cmp(&b.0));
    }
    Ok(())
}
