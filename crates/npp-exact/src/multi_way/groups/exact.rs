//! Solves a group of parts exactly, and learns how many items the work allows.

use npp_core::{Run, Stop};

use crate::multi_way::cached::Cached;
use crate::multi_way::problem::Problem;
use crate::multi_way::progress::Progress;
use crate::multi_way::resplit;
use crate::word::Word;

/// So few items take about the work of the first round.
const FEWEST_ITEMS: usize = 24;
/// A search is given up at this many times the work that was planned.
const PATIENCE: u64 = 4;
/// One more item takes up to about this many times the work.
const GROWTH: u64 = 2;
/// Two parts with more items than this go to the merge tree, which need not try every subset.
const MOST_IN_TWO: usize = 44;

pub(super) struct Exact {
    most_items: usize,
}

impl Exact {
    pub(super) fn new() -> Self {
        Self { most_items: FEWEST_ITEMS }
    }

    /// The most items of a group that is likely to be solved within the work that was last planned.
    pub(super) fn most_items(&self) -> usize {
        self.most_items
    }

    /// For a round with twice the work. A group grows by a whole part, so the limit could not learn this by itself.
    pub(super) fn allow_more(&mut self) {
        self.most_items += 2;
    }

    /// Each weight's part in the best partition that is found below `cost`, if one is.
    #[inline(never)]
    pub(super) fn improve<W: Word>(
        &mut self,
        run: &mut Run,
        group: &Problem<W>,
        cost: W,
        work: u64,
    ) -> Result<Option<Vec<u32>>, Stop> {
        let (items, before) = (group.weights.len(), run.evaluations());
        run.spend(8 * items as u64)?;
        let mut progress = Progress::of_group(run, group, cost);
        if group.parts == 2 && items > MOST_IN_TWO.min(self.most_items) {
            return halve(&mut progress, work);
        }
        let ending = weaken(&mut progress, PATIENCE * work);
        let best = Some(progress.best().to_vec()).filter(|best| !best.is_empty());
        let spent = run.evaluations() - before;
        match ending {
            Err(Stop::Finished) if spent * GROWTH <= work => {
                self.most_items = self.most_items.max(items + 1)
            }
            Err(Stop::Finished) if spent <= work * GROWTH => {}
            Err(Stop::Finished) | Ok(()) => {
                self.most_items = self.most_items.min(items - 1).max(FEWEST_ITEMS)
            }
            Err(stop) => return Err(stop),
        }
        Ok(best)
    }
}

#[inline(never)]
fn weaken<W: Word>(progress: &mut Progress<W>, work: u64) -> Result<(), Stop> {
    progress.stop_if_decided()?;
    let (mut cached, until) = (Cached::new(), progress.after(work));
    loop {
        let (before, left) = (progress.run.evaluations(), progress.left_until(until));
        if left == 0
            || !cached.weaken(progress, left, f64::INFINITY)?
            || progress.run.evaluations() == before
        {
            return Ok(());
        }
    }
}

#[inline(never)]
fn halve<W: Word>(progress: &mut Progress<W>, work: u64) -> Result<Option<Vec<u32>>, Stop> {
    let (group, entries) = (progress.problem, (work / 2).max(1));
    let sides = match group.equal_count {
        true => resplit::in_equal_counts(progress.run, &group.weights, entries)?,
        false => {
            Some(resplit::closest(progress.run, &group.weights, group.total.over(2), entries)?)
        }
    };
    let parts = sides.map(|sides| Vec::from_iter(sides.into_iter().map(u32::from)));
    Ok(parts
        .filter(|parts| progress.is_beaten_by(group.cost(group.extremes_of(&group.sums(parts))))))
}
