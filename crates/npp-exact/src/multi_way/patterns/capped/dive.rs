//! Looks for a packing by rounding the relaxation, a batch of bins at a time.
//!
//! A batch that leaves no packing is halved. Where even one bin leaves none, it backs up, and searches what is
//! left by branch and bound for as long as that is quick. Then it backs up further, and dives again with other
//! choices.

use npp_core::{Run, Stop, sorting};

use super::branching::Branching;
use super::relaxation::{Aim, ROUNDING, Relaxation};
use super::table::Table;
use super::task::{Finding, Task};
use crate::multi_way::patterns::{Bin, Relaxed};

/// A batch is this share of the bins that are left. Smaller ones fail less often, and need more relaxations.
const BATCH_DIVISOR: usize = 4;
/// After a failure, up to this much is added to each use at random.
const NOISE: f64 = 0.3;
/// The evaluations and the patterns that branch and bound may take after a failure.
const QUICK_WORK: u64 = 200_000;
const SHORT_LIST: usize = 5000;

/// Keeps its place between calls.
#[derive(Default)]
pub(super) struct Dive {
    /// Each task below the root, with the bins that were filled to reach it.
    path: Vec<(Relaxation, Vec<Bin>)>,
    halvings: u32,
    failures: u32,
}

impl Dive {
    pub(super) fn failures(&self) -> u32 {
        self.failures
    }

    /// `None` if the work runs out first. Only the root's own prices refute it.
    pub(super) fn advance(
        &mut self,
        run: &mut Run,
        table: &mut Table,
        root: &mut Relaxation,
        until: u64,
    ) -> Result<Option<Finding>, Stop> {
        loop {
            let aim = if self.halvings + self.failures == 0 { Aim::Rough } else { Aim::Solution };
            let node = self.path.last_mut().map_or(&mut *root, |(node, _)| node);
            let failed_batch = match node.solve(run, table, aim, until)? {
                None => return Ok(None),
                Some(Relaxed::Fits) => {
                    let batch = (node.task.bins / BATCH_DIVISOR).unbounded_shr(self.halvings);
                    let noise = if self.failures > 0 { NOISE } else { 0.0 };
                    let (task, bins) = round(run, node, batch, noise);
                    if task.kinds.is_empty() {
                        return Ok(Some(self.with_path(bins)));
                    }
                    if let Some(child) = node.narrowed(run, task, &[])? {
                        self.path.push((child, bins));
                        continue;
                    }
                    bins
                }
                Some(relaxed) => match self.path.pop() {
                    Some((_, bins)) => bins,
                    None => return Ok((relaxed == Relaxed::Refuted).then_some(Finding::Refuted)),
                },
            };
            self.halvings += 1;
            if failed_batch.len() == 1
                && let Some(bins) = self.back_up(run, table)?
            {
                return Ok(Some(self.with_path(bins)));
            }
        }
    }

    fn with_path(&mut self, bins: Vec<Bin>) -> Finding {
        Finding::Packed(self.path.drain(..).flat_map(|(_, bins)| bins).chain(bins).collect())
    }

    /// Returns the rest of a packing, if branch and bound finds one.
    fn back_up(&mut self, run: &mut Run, table: &mut Table) -> Result<Option<Vec<Bin>>, Stop> {
        (self.failures, self.halvings) = (self.failures + 1, 0);
        let until = run.evaluations().saturating_add(QUICK_WORK);
        while let Some((node, _)) = self.path.last() {
            let Some(listed) = node.listed(run, table, SHORT_LIST)? else { break };
            match Branching::new(listed).advance(run, table, until)? {
                Some(Finding::Packed(bins)) => return Ok(Some(bins)),
                Some(Finding::Refuted) => self.path.pop(),
                None => break,
            };
        }
        // It goes twice as far back half as often.
        let steps = 2usize << self.failures.trailing_zeros().min(16);
        self.path.truncate(self.path.len().saturating_sub(steps));
        Ok(None)
    }
}

/// Fills up to a batch of bins, and at least one, with the patterns that the relaxation uses most.
fn round(run: &mut Run, node: &Relaxation, batch: usize, noise: f64) -> (Task, Vec<Bin>) {
    let (mut task, mut bins) = (node.task.clone(), Vec::new());
    let ranked = |(pattern, uses)| (uses + noise * run.stream().draw().fraction(), pattern, uses);
    let mut used: Vec<_> = node.solution().map(ranked).collect();
    sorting::sort_by(&mut used, |a, b| b.0.total_cmp(&a.0));
    for (_, pattern, uses) in used {
        for _ in 0..((uses + ROUNDING) as usize).max(1) {
            if bins.len() < batch.max(1) && task.has(pattern) {
                bins.push(task.fill(pattern));
            }
        }
    }
    if bins.is_empty() {
        bins.push(task.fill(&[(0, 1)]));
    }
    (task.tidied(), bins)
}
