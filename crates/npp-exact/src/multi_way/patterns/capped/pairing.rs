//! Branch and price on pairs: either some bin has an item of each of two kinds, or none has.
//!
//! It needs no list of patterns, so it goes on where the prices allow too many for [`branching`](super::branching).
//!
//! **Claim.** If the search ends without a packing, the task has none.
//!
//! **Argument.** If some bin has the two, they can be glued into one item, of a new kind that has the conflicts of
//! both. Items of a kind are alike in weight and conflicts, so it does not matter which two. If no bin has them, the
//! kinds get a conflict. The search tries both. It drops a task only if [prices](super::task) refute it, with P the
//! highest price of a pattern without a conflict, or if there are more items than bins and no two can share one.
//!
//! **Source.** The branching rule of Ryan and Foster. Da Silva and Schouery (2023) also extend it to items with copies.

use std::collections::BTreeMap;

use npp_core::{Run, Stop, sorting};

use super::conflicts::{Conflicts, pairs_in};
use super::relaxation::{Aim, ROUNDING, Relaxation};
use super::table::Table;
use super::task::{Finding, Task};
use crate::multi_way::patterns::simplex::Entry;
use crate::multi_way::patterns::{Bin, Kind, Relaxed};

/// A task on the path takes about this many bytes a kind, out of this share of the run's memory.
const BYTES_A_KIND: u64 = 1 << 10;
const MEMORY_DIVISOR: u64 = 4;

struct Node {
    relaxation: Relaxation,
    conflicts: Conflicts,
    /// For each kind, the items that one of it is glued from.
    contents: Vec<Bin>,
}

/// Keeps its place between calls.
pub(super) struct Pairing {
    bins: usize,
    /// The tasks in which a pair was glued, and has yet to be kept apart.
    path: Vec<(Node, [u32; 2])>,
    /// `None` if the task after those is refuted.
    current: Option<Node>,
    /// For the weights of a pair, how often a task was refuted right after branching on it.
    refutations: BTreeMap<[u64; 2], u32>,
    last_pair: Option<[u64; 2]>,
    has_given_up: bool,
}

impl Pairing {
    pub(super) fn new(run: &mut Run, root: &Relaxation) -> Result<Self, Stop> {
        let task = &root.task;
        let conflicts = Conflicts(vec![Vec::new(); task.kinds.len()]);
        let relaxation = root.regrouped(
            run,
            task.clone(),
            &conflicts,
            |pattern| vec![pattern.to_vec()],
            |each| each.to_vec(),
        )?;
        let contents = task.kinds.iter().map(|&kind| vec![Kind { count: 1, ..kind }]).collect();
        Ok(Self {
            bins: task.bins,
            path: Vec::new(),
            current: Some(Node { relaxation, conflicts, contents }),
            refutations: BTreeMap::new(),
            last_pair: None,
            has_given_up: false,
        })
    }

    pub(super) fn bins(&self) -> usize {
        self.bins
    }

    pub(super) fn has_given_up(&self) -> bool {
        self.has_given_up
    }

    /// `None` if the work runs out first, or it gives up.
    pub(super) fn advance(
        &mut self,
        run: &mut Run,
        table: &mut Table,
        until: u64,
    ) -> Result<Option<Finding>, Stop> {
        while !self.has_given_up {
            let Some(mut node) = self.current.take() else {
                let Some((parent, pair)) = self.path.pop() else {
                    return Ok(Some(Finding::Refuted));
                };
                self.last_pair = Some(parent.weights(pair));
                self.current = Some(parent.apart(run, pair)?);
                continue;
            };
            if let Some(bins) = node.packing() {
                return Ok(Some(Finding::Packed(bins)));
            }
            let most_depth =
                run.limits().memory / MEMORY_DIVISOR / BYTES_A_KIND / node.contents.len() as u64;
            match node.relaxation.solve(run, table, Aim::Solution, until)? {
                None => {
                    self.current = Some(node);
                    break;
                }
                Some(Relaxed::Refuted) => {
                    self.last_pair
                        .into_iter()
                        .for_each(|pair| *self.refutations.entry(pair).or_default() += 1);
                }
                Some(Relaxed::Fits) if (self.path.len() as u64) < most_depth => {
                    let Some(pair) = self.choose(&node).or_else(|| node.any_pair()) else {
                        continue;
                    };
                    self.last_pair = Some(node.weights(pair));
                    self.current = Some(node.glued(run, pair)?);
                    node.relaxation.shed();
                    self.path.push((node, pair));
                }
                Some(_) => (self.has_given_up, self.path) = (true, Vec::new()),
            }
        }
        Ok(None)
    }

    /// Of the pairs that the relaxation uses in a fraction, one that has often led to a refutation, or else one whose
    /// lighter item is heaviest. Light items can trade places with so many that the bound would not move.
    fn choose(&self, node: &Node) -> Option<[u32; 2]> {
        let mut together = BTreeMap::<_, f64>::new();
        for (pattern, uses) in node.relaxation.solution() {
            for (pair, times) in pairs_in(pattern) {
                *together.entry(pair).or_default() += uses * f64::from(times);
            }
        }
        let merit = |&(pair, uses): &([u32; 2], f64)| {
            let weights @ [heavier, lighter] = node.weights(pair);
            let is_fraction = (uses - uses.round()).abs() > ROUNDING;
            let refutations = self.refutations.get(&weights).copied().unwrap_or(0);
            (is_fraction, refutations, lighter, heavier)
        };
        together.into_iter().max_by_key(merit).map(|(pair, _)| pair)
    }
}

impl Node {
    fn task(&self) -> &Task {
        &self.relaxation.task
    }

    fn weights(&self, pair: [u32; 2]) -> [u64; 2] {
        pair.map(|kind| self.task().kinds[kind as usize].weight)
    }

    /// If there is a bin for each item.
    fn packing(&self) -> Option<Vec<Bin>> {
        let counts = self.task().kinds.iter().map(|kind| kind.count);
        let bins = self.contents.iter().zip(counts.clone());
        (counts.sum::<usize>() <= self.task().bins).then(|| {
            bins.flat_map(|(bin, count)| std::iter::repeat_n(bin.clone(), count)).collect()
        })
    }

    /// Two items that can share a bin. The floats of a solution cannot show that there are none.
    fn any_pair(&self) -> Option<[u32; 2]> {
        let (task, kinds) = (self.task(), self.contents.len() as u32);
        let mut pairs =
            (0..kinds).flat_map(|first| (first..kinds).map(move |other| [first, other]));
        pairs.find(|&pair| {
            (pair[0] != pair[1] || task.kinds[pair[0] as usize].count > 1)
                && self.weights(pair).iter().sum::<u64>() <= task.capacity
                && !self.conflicts.has(pair)
        })
    }

    fn apart(self, run: &mut Run, pair: [u32; 2]) -> Result<Self, Stop> {
        let Self { relaxation, mut conflicts, contents } = self;
        conflicts.add(pair);
        let relaxation = relaxation.regrouped(
            run,
            relaxation.task.clone(),
            &conflicts,
            |pattern| vec![pattern.to_vec()],
            |each| each.to_vec(),
        )?;
        Ok(Self { relaxation, conflicts, contents })
    }

    fn glued(&self, run: &mut Run, pair: [u32; 2]) -> Result<Self, Stop> {
        // The new kind is numbered last, until all get their places.
        let (mut kinds, new) = (self.task().kinds.clone(), self.contents.len() as u32);
        pair.iter().for_each(|&kind| kinds[kind as usize].count -= 1);
        kinds.push(Kind { weight: self.weights(pair).iter().sum(), count: 1 });
        let mut order: Vec<_> = (0..=new).filter(|&kind| kinds[kind as usize].count > 0).collect();
        sorting::sort_by_key(&mut order, |&kind| std::cmp::Reverse(kinds[kind as usize].weight));
        let mut places = vec![None; kinds.len()];
        (0..).zip(&order).for_each(|(place, &kind)| places[kind as usize] = Some(place));
        let sources = |kind: u32| if kind == new { pair.to_vec() } else { vec![kind] };

        let mut conflicts = Conflicts(vec![Vec::new(); order.len()]);
        for (own, &kind) in conflicts.0.iter_mut().zip(&order) {
            for &other in
                sources(kind).iter().flat_map(|&source| &self.conflicts.0[source as usize])
            {
                own.extend(places[other as usize]);
                own.extend(places[new as usize].filter(|_| pair.contains(&other)));
            }
            own.sort_unstable();
            own.dedup();
        }
        let contents_of = |&kind: &u32| {
            sources(kind)
                .into_iter()
                .flat_map(|source| self.contents[source as usize].clone())
                .collect()
        };
        let placed = |pattern: &[Entry]| {
            let used = pattern.iter().filter(|&&(_, copies)| copies > 0);
            let mut placed: Vec<_> = used
                .map(|&(kind, copies)| Some((places[kind as usize]?, copies)))
                .collect::<Option<_>>()?;
            placed.sort_unstable();
            Some(placed)
        };
        let versions = |pattern: &[Entry]| {
            let with_new = pairs_in(pattern).any(|(own, _)| own == pair).then(|| {
                let less = |&(kind, copies): &Entry| {
                    (kind, copies - pair.iter().filter(|&&own| own == kind).count() as i32)
                };
                pattern.iter().map(less).chain([(new, 1)]).collect::<Vec<_>>()
            });
            with_new.as_deref().into_iter().chain([pattern]).filter_map(placed).collect()
        };
        let prices = |old: &[f64]| {
            order
                .iter()
                .map(|&kind| sources(kind).iter().map(|&source| old[source as usize]).sum())
                .collect()
        };
        let task = Task {
            kinds: order.iter().map(|&kind| kinds[kind as usize]).collect(),
            ..*self.task()
        };
        let relaxation = self.relaxation.regrouped(run, task, &conflicts, versions, prices)?;
        Ok(Self { relaxation, conflicts, contents: order.iter().map(contents_of).collect() })
    }
}
