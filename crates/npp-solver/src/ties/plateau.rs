//! A walk among the splits that are no less even than the first, towards even counts.
//!
//! Each step takes a few items out of a few parts, and tries every way to put them back, in random order. With a dozen
//! items, the first step takes them all. It steers by rounded levels, so the caller checks where it ends.

use std::collections::BTreeMap;

use npp_core::{Levels, Sides, Stream, sorting};

use crate::reduction::Reduction;

/// So many items are all taken at once.
const FEW_ITEMS: usize = 14;
/// A later step takes so many from each of two parts, or that many from each of three.
const TAKEN: [usize; 2] = [7, 4];
/// The work is counted in sums that are looked at. The walk has this much, and a later step that much.
const WORK: u64 = 1 << 20;
const STEP_WORK: u64 = 1 << 15;
/// Distances from a fair count that differ by less than this are equal.
const TOLERANCE: f64 = 1e-6;

pub(super) fn has_few_items(reduction: &Reduction) -> bool {
    let merged = &reduction.merged;
    (0..merged.items()).filter(|&item| merged.pin(item).is_none()).nth(FEW_ITEMS).is_none()
}

/// Whether the two have the same items together, as far as the `first` goes.
fn is_renumbering(first: &[u32], second: &[u32]) -> bool {
    let (mut there, mut back) = (BTreeMap::new(), BTreeMap::new());
    first
        .iter()
        .zip(second)
        .all(|(a, b)| *there.entry(a).or_insert(b) == b && *back.entry(b).or_insert(a) == a)
}

/// Whether no part could give an item to another and leave both nearer to their fair counts.
pub(super) fn has_even_counts(reduction: &Reduction, split: &[u32]) -> bool {
    are_even(surpluses(reduction, split).into_iter())
}

fn are_even(surpluses: impl Iterator<Item = f64> + Clone) -> bool {
    surpluses.clone().fold(f64::MIN, f64::max) - surpluses.fold(f64::MAX, f64::min)
        <= 1.0 + TOLERANCE
}

/// For each part, its count less its fair one. That follows any shares, unless counts must be equal.
fn surpluses(reduction: &Reduction, split: &[u32]) -> Vec<f64> {
    let (merged, parts) = (&reduction.merged, reduction.merged.goal().parts());
    let mut counts = vec![0.0; parts];
    (0..split.len())
        .for_each(|place| counts[split[place] as usize] += f64::from(reduction.size(place)));
    let all: f64 = counts.iter().sum();
    let total = merged.total_share();
    let fair = |part: usize| match merged.shares().filter(|_| !merged.goal().equal_count()) {
        Some(shares) => {
            let fraction =
                u64::try_from((&shares[part] << 32u8) / &total).expect("it is below 2^32");
            all * fraction as f64 / (1u64 << 32) as f64
        }
        None => all / parts as f64,
    };
    (0..parts).map(|part| counts[part] - fair(part)).collect()
}

/// What the levels of one column must keep to.
#[derive(Clone, Copy)]
struct Band {
    lowest: i64,
    highest: i64,
    width: i64,
}

pub(super) struct Plateau<'a> {
    reduction: &'a Reduction,
    levels: Levels,
    bands: Vec<Band>,
    /// Whether it moves on to a split that is only as good.
    varies: bool,
    /// A split that it does not move on to.
    shunned: Option<Vec<u32>>,
    split: Vec<u32>,
    /// A row for each part.
    sums: Vec<i64>,
    surpluses: Vec<f64>,
    work: u64,
}

/// The items that are out, and where they may go.
struct Step {
    parts: Vec<usize>,
    items: Vec<usize>,
    /// The bands, as narrow as the other parts make them.
    bands: Vec<Band>,
    /// The sums of the items that are still out.
    rest: Vec<i64>,
    /// The items' parts in the best way so far, and what a way must cost less than.
    best: Vec<u32>,
    limit: f64,
    is_over: bool,
    /// It ends when the walk's work has come down to this.
    last_work: u64,
}

impl<'a> Plateau<'a> {
    pub(super) fn new(reduction: &'a Reduction, split: &[u32], varies: bool) -> Self {
        let (merged, levels) = (&reduction.merged, Levels::of(&reduction.merged));
        let mut sums = vec![0; merged.goal().parts() * levels.width()];
        for (item, &part) in split.iter().enumerate() {
            let row = sums[part as usize * levels.width()..].iter_mut().zip(levels.row(item));
            row.for_each(|(sum, level)| *sum += level);
        }
        let (surpluses, split, bands) = (surpluses(reduction, split), split.to_vec(), Vec::new());
        let mut plateau = Self {
            reduction,
            levels,
            bands,
            varies,
            shunned: None,
            split,
            sums,
            surpluses,
            work: WORK,
        };
        let band = |column: usize| {
            let [low, high] = plateau.range(0..merged.goal().parts(), column);
            let (slack, width) = (plateau.levels.slack(), high - low + 2 * plateau.levels.slack());
            match merged.goal().objective().sides() {
                // The mean lies between the old ends, and no level may be further than the width from it.
                Sides::Both => Band { lowest: low - width, highest: high + width, width },
                Sides::Highest | Sides::Lowest => {
                    Band { lowest: low - slack, highest: high + slack, width }
                }
            }
        };
        plateau.bands = (0..plateau.levels.width()).map(band).collect();
        plateau
    }

    pub(super) fn into_split(self) -> Vec<u32> {
        self.split
    }

    /// Returns whether it has seen all that could be better.
    pub(super) fn walk(&mut self, shunned: Option<Vec<u32>>, stream: &mut Stream) -> bool {
        self.shunned = shunned;
        let (merged, parts) = (&self.reduction.merged, self.surpluses.len());
        let mut free: Vec<_> =
            (0..self.split.len()).filter(|&item| merged.pin(item).is_none()).collect();
        if free.len() <= FEW_ITEMS
            && self.rearrange((0..parts).collect(), free.clone(), WORK / 2, stream)
        {
            return true;
        }
        while self.work > 0 && (self.varies || !are_even(self.surpluses.iter().copied())) {
            let (group, mut items) = (self.group(stream), Vec::new());
            stream.shuffle(&mut free);
            for &part in &group {
                let members = free.iter().filter(|&&item| self.split[item] as usize == part);
                items.extend(members.take(TAKEN[group.len() - 2]));
            }
            self.work = self.work.saturating_sub((4 * free.len() + self.sums.len()) as u64);
            self.rearrange(group, items, STEP_WORK, stream);
        }
        false
    }

    /// Two or three parts, which every other time include the fullest and the emptiest.
    fn group(&self, stream: &mut Stream) -> Vec<usize> {
        let mut parts: Vec<_> = (0..self.surpluses.len()).collect();
        stream.shuffle(&mut parts);
        if !are_even(self.surpluses.iter().copied()) && stream.below(2) == 0 {
            for (place, sign) in [(0, 1.0), (1, -1.0)] {
                let key = |at: usize| sign * self.surpluses[parts[at]];
                let extreme = (place..parts.len()).max_by(|&a, &b| key(a).total_cmp(&key(b)));
                parts.swap(place, extreme.expect("there are two parts"));
            }
        }
        parts.truncate(2 + stream.below(2));
        parts
    }

    /// Returns whether it ended within that `work`.
    fn rearrange(
        &mut self,
        parts: Vec<usize>,
        mut items: Vec<usize>,
        work: u64,
        stream: &mut Stream,
    ) -> bool {
        sorting::sort_by_key(&mut items, |&item| {
            std::cmp::Reverse(self.levels.row(item).iter().max())
        });
        let narrowed = |(column, band): (usize, &Band)| {
            let others = (0..self.surpluses.len()).filter(|part| !parts.contains(part));
            let [low, high] = self.range(others, column);
            let lowest = band.lowest.max(high.saturating_sub(band.width));
            Band { lowest, highest: band.highest.min(low.saturating_add(band.width)), ..*band }
        };
        let cost =
            parts.iter().map(|&part| self.surpluses[part] * self.surpluses[part]).sum::<f64>();
        let mut step = Step {
            bands: self.bands.iter().enumerate().map(narrowed).collect(),
            rest: vec![0; self.levels.width()],
            best: items.iter().map(|&item| self.split[item]).collect(),
            limit: cost + if self.varies { TOLERANCE } else { -TOLERANCE },
            is_over: false,
            last_work: self.work.saturating_sub(work),
            parts,
            items,
        };
        for place in 0..step.items.len() {
            self.shift(step.items[place], step.best[place] as usize, -1, &mut step.rest);
        }
        self.put_back(&mut step, 0, stream);
        for (&item, &part) in step.items.iter().zip(&step.best) {
            self.shift(item, part as usize, 1, &mut step.rest);
        }
        self.work > step.last_work
    }

    /// Tries each part for the item at that `place`, and so on for the rest.
    fn put_back(&mut self, step: &mut Step, place: usize, stream: &mut Stream) {
        let Some(&item) = step.items.get(place) else {
            let surpluses = step.parts.iter().map(|&part| self.surpluses[part]);
            let cost = surpluses.clone().map(|surplus| surplus * surplus).sum::<f64>();
            let is_shunned =
                || self.shunned.as_ref().is_some_and(|own| is_renumbering(own, &self.split));
            if cost < step.limit && !is_shunned() {
                step.best = step.items.iter().map(|&item| self.split[item]).collect();
                (step.limit, step.is_over) = (cost - TOLERANCE, are_even(surpluses));
            }
            return;
        };
        let first = stream.below(step.parts.len());
        let mut last_bare = None;
        for turn in 0..step.parts.len() {
            if step.is_over || self.work <= step.last_work {
                return;
            }
            let part = step.parts[(first + turn) % step.parts.len()];
            // Parts that hold no weight and are alike in share and count could change places.
            if self.row(part).iter().all(|&sum| sum == 0) {
                let kind = Some((self.levels.ratio(part), self.surpluses[part]));
                if std::mem::replace(&mut last_bare, kind) == kind {
                    continue;
                }
            }
            self.work =
                self.work.saturating_sub((step.parts.len() * self.levels.width()) as u64 + 4);
            self.shift(item, part, 1, &mut step.rest);
            if self.could_be_finished(step) {
                self.put_back(step, place + 1, stream);
            }
            self.shift(item, part, -1, &mut step.rest);
        }
    }

    /// No part may be too full, and the items that are out must be enough to raise all that are too low.
    fn could_be_finished(&self, step: &Step) -> bool {
        let excess = step.parts.iter().map(|&part| self.surpluses[part].max(0.0));
        let fits = |(column, band): (usize, &Band)| {
            let [_, high] = self.range(step.parts.iter().copied(), column);
            let floor = band.lowest.max(high - band.width);
            let lack = |&part: &usize| {
                let needed =
                    if self.levels.has_shares() { self.levels.sum_for(part, floor) } else { floor };
                (needed - self.row(part)[column]).max(0)
            };
            high <= band.highest
                && step.parts.iter().map(lack).fold(0, i64::saturating_add) <= step.rest[column]
        };
        excess.map(|excess| excess * excess).sum::<f64>() < step.limit
            && step.bands.iter().enumerate().all(fits)
    }

    /// Puts the item into the part, or with the `sign` -1 takes it out.
    fn shift(&mut self, item: usize, part: usize, sign: i64, rest: &mut [i64]) {
        for (column, level) in self.levels.row(item).iter().enumerate() {
            self.sums[part * rest.len() + column] += sign * level;
            rest[column] -= sign * level;
        }
        self.surpluses[part] += sign as f64 * f64::from(self.reduction.size(item));
        self.split[item] = part as u32;
    }

    fn row(&self, part: usize) -> &[i64] {
        &self.sums[part * self.levels.width()..][..self.levels.width()]
    }

    /// The lowest and the highest level of these parts.
    fn range(&self, parts: impl Iterator<Item = usize>, column: usize) -> [i64; 2] {
        let levels = parts.map(|part| self.levels.in_part(part, self.row(part)[column]));
        levels.fold([i64::MAX, i64::MIN], |[low, high], level| [low.min(level), high.max(level)])
    }
}
