//! Patterns on rounded weights, for those that have too many digits or are too many to tell apart.
//!
//! Cut the capacity into R equal steps, and let an item's *level* be the number of steps that it reaches into.
//!
//! **Claim.** A packing of the levels into bins of R is one of the items. If the levels less one do not fit into some
//! number of bins of R − 1, the items do not fit into so many.
//!
//! **Argument.** An item weighs at most its level in steps, which gives the first. It weighs more than its level less
//! one, so in a bin those add up to less than R.
//!
//! **Source.** Rounding to few sizes is the usual first step of approximation schemes for bin packing.

use npp_core::{Run, Stop};

use super::bound::fewest_bins;
use super::packing::Best;
use crate::multi_way::patterns::capped::{Counts, Verdict};
use crate::word::Word;

/// Halves to sixths of the capacity are whole steps. The steps double whenever the rounded items have no more to give.
const FIRST_STEPS: usize = 240;
const MOST_STEPS: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    /// For packings.
    Up,
    /// For bounds.
    Down,
}

/// Keeps its place between rounds.
pub(super) struct Rounding {
    direction: Direction,
    /// Those of the next search.
    steps: usize,
    /// With the number of bins that the rounded items cannot go below if rounded up, or need not go above if down.
    search: Option<(Counts, usize)>,
}

impl Rounding {
    pub(super) fn new(direction: Direction) -> Self {
        Self { direction, steps: FIRST_STEPS, search: None }
    }

    #[inline(never)]
    pub(super) fn advance<W: Word>(
        &mut self,
        run: &mut Run,
        best: &mut Best<W>,
        until: u64,
    ) -> Result<(), Stop> {
        while run.evaluations() < until {
            let Some((counts, limit)) = &mut self.search else {
                if self.steps > MOST_STEPS || best.capacity <= W::ONE.times(self.steps) {
                    break;
                }
                run.spend(best.weights.len() as u64)?;
                self.search = self.begin(best, run.limits().memory);
                self.steps *= 2;
                continue;
            };
            let open = match self.direction {
                Direction::Up => best.bound.max(*limit)..best.bins,
                Direction::Down => best.bound..best.bins.min(*limit),
            };
            if open.is_empty() {
                self.search = None;
                continue;
            }
            match (counts.advance(run, open, until)?, self.direction) {
                (Some(Verdict::Packed(bins)), Direction::Up) => best.offer(best.of_items(&bins))?,
                (Some(Verdict::TooFew(bins)), Direction::Up) => *limit = bins + 1,
                (Some(Verdict::TooFew(bins)), Direction::Down) => best.refute(bins)?,
                (Some(Verdict::Packed(bins)), Direction::Down) => {
                    *limit = bins.into_iter().max().map_or(0, |last| last as usize + 1);
                }
                (None, _) => {}
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn begin<W: Word>(&self, best: &Best<W>, memory: u64) -> Option<(Counts, usize)> {
        let less = u64::from(self.direction == Direction::Down);
        let mut weights = levels(&best.weights, best.capacity, self.steps);
        weights.retain(|&level| level > less);
        weights.iter_mut().for_each(|level| *level -= less);
        let capacity = self.steps as u64 - less;
        let limit = match self.direction {
            Direction::Up => fewest_bins(&weights, capacity, weights.len()),
            Direction::Down => best.bins,
        };
        Some((Counts::new(&weights, capacity, memory).filter(Counts::is_dense)?, limit))
    }
}

/// The weights descend, and none is zero or above the capacity.
fn levels<W: Word>(weights: &[W], capacity: W, steps: usize) -> Vec<u64> {
    let end_of = |level: usize| W::from_big(&(capacity.to_big() * level / steps));
    let (mut level, mut below) = (steps, end_of(steps - 1));
    let level_of = |&weight: &W| {
        while weight <= below {
            level -= 1;
            below = end_of(level - 1);
        }
        level as u64
    };
    weights.iter().map(level_of).collect()
}
