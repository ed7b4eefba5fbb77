//! Crossover that keeps whole parts, as in grouping genetic algorithms.
//!
//! A child has the parts that its parents share. Of their other parts it takes those nearest the mean first, as long
//! as they do not overlap. The items that are left go to the lightest part with room, roughly the heaviest first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::parts::{Load, Members, Parts};
use super::shape::Shape;
use crate::{Stream, sorting};

/// Marks an item with no part yet, and the end of a list.
const NONE: u32 = u32::MAX;
/// Marks a part whose items the other parent has in several.
const SEVERAL: u32 = u32::MAX - 1;
/// An item is dealt after the next lighter one with this chance, in percent. Without that, the same
/// loose items would always give the same parts.
const DISORDER_PERCENT: usize = 40;

/// The room for a child. The mother's parts and then the father's are numbered as *candidates*.
pub(super) struct Grouping {
    heaviest_first: Vec<u32>,
    assignments: [Vec<u32>; 2],
    /// For each of the mother's parts, the father's part that has its items.
    twins: Vec<u32>,
    is_dissolved: Vec<bool>,
    /// Each candidate's first loose item, and for each parent the item after each.
    firsts: Vec<u32>,
    nexts: [Vec<u32>; 2],
    /// The items of the parts that the parents do not share, the heaviest first.
    loose: Vec<u32>,
}

pub(super) struct Child {
    pub(super) assignment: Vec<u32>,
    pub(super) loads: Vec<Load>,
}

impl Child {
    /// The sum, the number and the room of each part that may get more items. The lightest is the greatest.
    #[inline]
    pub(super) fn open_parts(
        &self,
        shape: &Shape,
    ) -> impl Iterator<Item = Reverse<(i64, u32, u32)>> {
        let mut sizes = Sizes::left_beside(shape, &self.loads);
        self.loads.iter().zip(0u32..).filter_map(move |(load, part)| {
            let room = sizes.room_in(load);
            (room > 0).then_some(Reverse((load.sum, part, room as u32)))
        })
    }
}

impl Grouping {
    pub(super) fn new(shape: &Shape) -> Self {
        let mut heaviest_first: Vec<_> = (0..shape.items() as u32).collect();
        sorting::sort_by_key(&mut heaviest_first, |&item| {
            Reverse(shape.sums.weights[item as usize])
        });
        let for_each_parent = || [(); 2].map(|()| vec![0; shape.items()]);
        Self {
            heaviest_first,
            assignments: for_each_parent(),
            twins: vec![NONE; shape.parts()],
            is_dissolved: vec![false; 2 * shape.parts()],
            firsts: vec![NONE; 2 * shape.parts()],
            nexts: for_each_parent(),
            loose: Vec::new(),
        }
    }

    /// It inherits no part that has one of `dissolved` random items. The first of those is critical half the time.
    pub(super) fn child<M: Members>(
        &mut self,
        shape: &Shape,
        stream: &mut Stream,
        parents: [&Parts<M>; 2],
        dissolved: usize,
    ) -> Parts<M> {
        let mut child = self.inherited(
            shape,
            stream,
            parents,
            dissolved,
            |stream| shape.critical_item(parents[0], stream),
            |parent, part| parents[parent].loads[part].sum.abs_diff(shape.imbalance.level),
        );
        self.deal(shape, &mut child);
        let (value, imbalance) = shape.rank_of(&child.loads);
        Parts {
            members: M::new(child.assignment, shape.parts()),
            loads: child.loads,
            value,
            imbalance,
        }
    }

    /// A child that lacks the [loose](Self::loose) items. `unevenness` says how far a parent's part is from the mean.
    #[inline]
    pub(super) fn inherited<M: Members>(
        &mut self,
        shape: &Shape,
        stream: &mut Stream,
        parents: [&Parts<M>; 2],
        dissolved: usize,
        critical_item: impl Fn(&mut Stream) -> usize,
        unevenness: impl Fn(usize, usize) -> u64,
    ) -> Child {
        self.is_dissolved.fill(false);
        for round in 0..dissolved {
            let is_critical = round == 0 && stream.below(2) == 0;
            let item =
                if is_critical { critical_item(stream) } else { stream.below(shape.items()) };
            for (side, parent) in parents.iter().enumerate() {
                self.is_dissolved[side * shape.parts() + parent.members.part(item)] = true;
            }
        }
        let mut child = self.shared_parts(shape, parents);
        self.inherit(shape, parents, unevenness, &mut child);
        self.loose.retain(|&item| child.assignment[item as usize] == NONE);
        for later in 1..self.loose.len() {
            if stream.below(100) < DISORDER_PERCENT {
                self.loose.swap(later - 1, later);
            }
        }
        child
    }

    /// The items that the last child did not inherit, in the order in which they are dealt.
    pub(super) fn loose(&self) -> &[u32] {
        &self.loose
    }

    /// Also lists the loose items, in all and by candidate.
    fn shared_parts<M: Members>(
        &mut self,
        shape: &Shape,
        [mother, father]: [&Parts<M>; 2],
    ) -> Child {
        let [ours, theirs] = &mut self.assignments;
        let (ours, theirs) = (mother.members.assignment(ours), father.members.assignment(theirs));
        self.twins.fill(NONE);
        for (&part, &other) in ours.iter().zip(theirs) {
            let twin = &mut self.twins[part as usize];
            *twin = if *twin == NONE || *twin == other { other } else { SEVERAL };
        }
        let shared = |(part, load): (usize, &Load)| {
            let twin = father.loads.get(self.twins[part] as usize);
            if twin == Some(load) && !self.is_dissolved[part] { *load } else { Load::default() }
        };
        let loads: Vec<_> = mother.loads.iter().enumerate().map(shared).collect();
        let mut assignment = ours.to_vec();
        self.loose.clear();
        self.loose.extend(
            self.heaviest_first
                .iter()
                .filter(|&&item| loads[ours[item as usize] as usize].count == 0),
        );
        self.firsts.fill(NONE);
        for &item in &self.loose {
            assignment[item as usize] = NONE;
            for (side, parts) in [ours, theirs].into_iter().enumerate() {
                let first = &mut self.firsts[side * shape.parts() + parts[item as usize] as usize];
                self.nexts[side][item as usize] = std::mem::replace(first, item);
            }
        }
        Child { assignment, loads }
    }

    /// Fills the child's empty parts with candidates.
    fn inherit<M: Members>(
        &self,
        shape: &Shape,
        parents: [&Parts<M>; 2],
        unevenness: impl Fn(usize, usize) -> u64,
        child: &mut Child,
    ) {
        let parts = shape.parts();
        let side = |candidate: usize| usize::from(candidate >= parts);
        let part = |candidate: usize| candidate - side(candidate) * parts;
        let load = |candidate: usize| parents[side(candidate)].loads[part(candidate)];
        let is_offered =
            |&candidate: &usize| self.firsts[candidate] != NONE && !self.is_dissolved[candidate];
        let mut candidates: Vec<_> = (0..2 * parts)
            .filter(is_offered)
            .map(|candidate| (unevenness(side(candidate), part(candidate)), candidate))
            .collect();
        candidates.sort_unstable();
        let (mut sizes, mut empty) = (Sizes::left_beside(shape, &child.loads), 0);
        for (_, candidate) in candidates {
            let next = |&item: &u32| {
                Some(self.nexts[side(candidate)][item as usize]).filter(|&next| next != NONE)
            };
            let items = || {
                std::iter::successors(Some(self.firsts[candidate]), next).map(|item| item as usize)
            };
            let Some(skipped) = child.loads[empty..].iter().position(|load| load.count == 0) else {
                break;
            };
            empty += skipped;
            if items().all(|item| child.assignment[item] == NONE)
                && sizes.take(load(candidate).count)
            {
                items().for_each(|item| child.assignment[item] = empty as u32);
                child.loads[empty] = load(candidate);
            }
        }
    }

    fn deal(&self, shape: &Shape, child: &mut Child) {
        let mut open: BinaryHeap<_> = child.open_parts(shape).collect();
        let Child { assignment, loads } = child;
        for &item in &self.loose {
            let mut lightest = open.peek_mut().expect("the parts have room for all");
            let Reverse((sum, part, room)) = &mut *lightest;
            *sum += shape.sums.weights[item as usize];
            loads[*part as usize] = Load { sum: *sum, count: loads[*part as usize].count + 1 };
            (assignment[item as usize], *room) = (*part, *room - 1);
            if *room == 0 {
                PeekMut::pop(lightest);
            }
        }
    }
}

/// What sizes the parts that are still empty may have.
enum Sizes {
    Any(usize),
    /// So many parts must yet get `least` items, and so many one more.
    Equal {
        least: usize,
        left: [usize; 2],
    },
}

impl Sizes {
    fn left_beside(shape: &Shape, loads: &[Load]) -> Self {
        let (items, parts) = (shape.items(), shape.parts());
        if !shape.equal_count() {
            return Self::Any(items);
        }
        let mut sizes =
            Self::Equal { least: items / parts, left: [parts - items % parts, items % parts] };
        loads.iter().filter(|load| load.count > 0).for_each(|load| _ = sizes.take(load.count));
        sizes
    }

    /// Whether one more part may have this size.
    fn take(&mut self, size: usize) -> bool {
        let Self::Equal { least, left } = self else { return true };
        let left = &mut left[size - *least];
        left.checked_sub(1).map(|fewer| *left = fewer).is_some()
    }

    /// How many more items a part may get. With equal counts, this settles the size of an empty part.
    fn room_in(&mut self, load: &Load) -> usize {
        match *self {
            Self::Any(items) => items,
            Self::Equal { .. } if load.count > 0 => 0,
            Self::Equal { least, .. } => least + usize::from(self.take(least + 1)),
        }
    }
}
