//! Branch and bound for bins with little to spare: fills the bin of the item that has the fewest [`Completions`].
//!
//! Where nearly every bin must be full, the relaxation's prices are just the weights, and say nothing. But some items
//! then have only one or two ways to a full bin, and each bin that is filled leaves the others fewer.
//!
//! **Claim.** If the search ends without a packing, the task has none.
//!
//! **Argument.** At each step it tries every completion of one item, from a list that is made for the items then left.
//! Older lists only suggest which item to take.
//!
//! **Source.** Bin completion, with the usual rule of constraint solvers to branch where the choices are fewest.

use npp_core::{Run, Stop, sorting};

use super::completions::Completions;
use super::task::{Finding, Task};
use crate::multi_way::patterns::simplex::{Columns, Entry, STEPS_AN_EVALUATION};

/// A listing may find twice as many patterns as are known, and so many more.
const FIRST_CHOICES: usize = 3;
/// It gives up where every item has more choices than this, as such a tree has no end.
const MOST_CHOICES: usize = 200;
/// Likewise where the lists take this share of the run's memory, at so many bytes an entry.
const MEMORY_DIVISOR: u64 = 8;
const BYTES_AN_ENTRY: u64 = 24;

/// What is known of a kind's completions.
struct Known {
    /// As last listed, perhaps for other items than are left now.
    patterns: Columns,
    /// Stands for those that a listing ran out of work to find.
    unseen: usize,
    /// How many it seems to have now.
    choices: usize,
    /// Whether the patterns are all that it has now.
    is_exact: bool,
}

/// A bin on the path, with the patterns still to try for it.
struct Step {
    pattern: Vec<Entry>,
    others: Vec<Vec<Entry>>,
}

/// Keeps its place between calls.
pub(super) struct Scarcest {
    /// What the path leaves. Emptied kinds stay.
    task: Task,
    bins: usize,
    weight: u64,
    path: Vec<Step>,
    known: Vec<Known>,
    /// Of all the known patterns.
    entries: usize,
    completions: Completions,
    has_given_up: bool,
}

impl Scarcest {
    pub(super) fn new(task: Task, memory: u64) -> Self {
        let unknown =
            |_| Known { patterns: Columns::new(), unseen: 0, choices: 0, is_exact: false };
        Self {
            bins: task.bins,
            weight: task.kinds.iter().map(|kind| kind.weight * kind.count as u64).sum(),
            path: Vec::new(),
            known: task.kinds.iter().map(unknown).collect(),
            entries: 0,
            completions: Completions::default(),
            has_given_up: !Completions::take(&task, memory),
            task,
        }
    }

    pub(super) fn bins(&self) -> usize {
        self.bins
    }

    pub(super) fn has_given_up(&self) -> bool {
        self.has_given_up
    }

    /// `None` if the work runs out first, or it gives up.
    pub(super) fn advance(&mut self, run: &mut Run, until: u64) -> Result<Option<Finding>, Stop> {
        while run.evaluations() < until && !self.has_given_up {
            run.spend(1 + (2 * self.known.len() / STEPS_AN_EVALUATION) as u64)?;
            let left = (0..self.known.len()).filter(|&kind| self.task.kinds[kind].count > 0);
            let rank = |&kind: &usize| (self.known[kind].choices, !self.known[kind].is_exact);
            let Some(kind) = left.min_by_key(rank) else { return Ok(Some(self.packing())) };
            let room = self.task.capacity.saturating_mul(self.task.bins as u64);
            let choices = match room.checked_sub(self.weight) {
                None => Vec::new(),
                Some(_) if self.known[kind].is_exact => self.choices(kind),
                Some(spare) => {
                    self.list(run, kind, spare)?;
                    if !self.known[kind].is_exact || self.known[kind].choices > 1 {
                        continue;
                    }
                    self.choices(kind)
                }
            };
            if !self.descend(choices) {
                return Ok(Some(Finding::Refuted));
            }
            self.estimate(run)?;
        }
        Ok(None)
    }

    fn list(&mut self, run: &mut Run, kind: usize, spare: u64) -> Result<(), Stop> {
        let known = &mut self.known[kind];
        let most = 2 * known.choices + FIRST_CHOICES;
        let (patterns, is_exact) = self.completions.list(run, &mut self.task, kind, spare, most)?;
        self.entries = self.entries + patterns.size() - known.patterns.size();
        self.has_given_up = known.choices > MOST_CHOICES
            || self.entries as u64 > run.limits().memory / MEMORY_DIVISOR / BYTES_AN_ENTRY;
        let unseen = if is_exact { 0 } else { most.saturating_sub(patterns.len()) };
        *known = Known { choices: patterns.len() + unseen, patterns, unseen, is_exact };
        Ok(())
    }

    /// The last is tried first. It wastes least, and then has the fewest items, as small ones fit in more places.
    fn choices(&self, kind: usize) -> Vec<Vec<Entry>> {
        let mut choices: Vec<_> = self.known[kind].patterns.iter().map(<[_]>::to_vec).collect();
        sorting::sort_by_key(&mut choices, |pattern| {
            let items: i32 = pattern.iter().map(|&(_, copies)| copies).sum();
            (self.task.capacity - self.task.weight_of(pattern), items)
        });
        choices.reverse();
        choices
    }

    /// Fills a bin with one of the choices, or backs up to the last bin that has another. False if none has.
    fn descend(&mut self, mut others: Vec<Vec<Entry>>) -> bool {
        loop {
            if let Some(pattern) = others.pop() {
                self.weight -= self.task.weight_of(&pattern);
                self.task.fill(&pattern);
                self.path.push(Step { pattern, others });
                return true;
            }
            let Some(step) = self.path.pop() else { return false };
            self.weight += self.task.weight_of(&step.pattern);
            self.task.empty(&step.pattern);
            others = step.others;
        }
    }

    /// Counts the known patterns whose items are still there.
    fn estimate(&mut self, run: &mut Run) -> Result<(), Stop> {
        let mut steps = self.known.len();
        for (known, _) in
            self.known.iter_mut().zip(&self.task.kinds).filter(|(_, kind)| kind.count > 0)
        {
            let left = known.patterns.iter().filter(|pattern| self.task.has(pattern)).count();
            (known.choices, known.is_exact) = (left + known.unseen, false);
            steps += 3 * known.patterns.size();
        }
        run.spend((steps / STEPS_AN_EVALUATION) as u64)
    }

    fn packing(&self) -> Finding {
        Finding::Packed(self.path.iter().map(|step| self.task.bin_of(&step.pattern)).collect())
    }
}
