//! Each item's part as a number, for any number of parts.

use super::operators::Operators;
use super::parts::{Members, Parts};
use super::renaming::best_renaming;
use super::shape::Shape;
use crate::{Stream, sorting};

#[derive(Debug)]
pub(super) struct Labels(pub(super) Vec<u32>);

impl Clone for Labels {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }

    fn clone_from(&mut self, source: &Self) {
        self.0.clone_from(&source.0);
    }
}

impl Members for Labels {
    fn new(assignment: Vec<u32>, _: usize) -> Self {
        Self(assignment)
    }

    #[inline]
    fn part(&self, item: usize) -> usize {
        self.0[item] as usize
    }

    #[inline]
    fn assignment<'a>(&'a self, _: &'a mut [u32]) -> &'a [u32] {
        &self.0
    }

    fn member(&self, part: usize, place: usize) -> usize {
        let mut members = (0..self.0.len()).filter(|&item| self.part(item) == part);
        members.nth(place).expect("the part has that many items")
    }

    #[inline]
    fn shift(&mut self, item: usize, _: usize, to: usize) {
        self.0[item] = to as u32;
    }
}

impl Operators for Labels {
    fn renaming<T>(
        &self,
        theirs: &Self,
        shape: &Shape,
        with: impl FnOnce(&[u32], usize) -> T,
    ) -> T {
        let names = best_renaming(&self.0, &theirs.0, shape.parts());
        let pairs = self.0.iter().zip(&theirs.0);
        with(&names, pairs.filter(|&(&ours, &theirs)| names[ours as usize] == theirs).count())
    }

    fn rename(&mut self, names: &[u32]) {
        self.0.iter_mut().for_each(|part| *part = names[*part as usize]);
    }

    fn samples_at_once(_: &Shape) -> u64 {
        1
    }

    fn best_sample(
        shape: &Shape,
        stream: &mut Stream,
        count: u64,
        bound: u64,
    ) -> Option<Parts<Self>> {
        let samples = (0..count).map(|_| shape.random(stream, true));
        samples.min_by_key(|sample| sample.value).filter(|best| best.value < bound)
    }

    fn cross(
        shape: &Shape,
        stream: &mut Stream,
        population: &[Parts<Self>],
        couples: &[[usize; 2]],
        children: &mut [[Parts<Self>; 2]],
    ) {
        for (couple, children) in couples.iter().zip(children) {
            let parents = couple.map(|parent| &population[parent].members.0[..]);
            *children =
                uniform_children(shape, stream, parents).map(|child| shape.partition(child));
        }
    }
}

/// The assignments of the two children of [`crate::Search::cross`]. The parts have the first parent's names.
#[inline]
pub(super) fn uniform_children(
    shape: &Shape,
    stream: &mut Stream,
    parents: [&[u32]; 2],
) -> [Vec<u32>; 2] {
    let [mut first, mut second] = parents.map(<[u32]>::to_vec);
    let names = best_renaming(&second, &first, shape.parts());
    for (first, second) in first.chunks_mut(64).zip(second.chunks_mut(64)) {
        let coins = stream.word();
        for (bit, (first, second)) in first.iter_mut().zip(second).enumerate() {
            let genes = [*first, names[*second as usize]];
            let coin = (coins >> bit & 1) as usize;
            (*first, *second) = (genes[coin], genes[1 - coin]);
        }
    }
    if shape.equal_count() {
        even_counts(&mut first, shape.parts(), stream);
        even_counts(&mut second, shape.parts(), stream);
    }
    [first, second]
}

/// Moves surplus items to the parts that lack some. The fullest parts stay the larger ones.
fn even_counts(assignment: &mut [u32], parts: usize, stream: &mut Stream) {
    let items = assignment.len();
    let mut surplus = vec![-((items / parts) as i64); parts];
    assignment.iter().for_each(|&part| surplus[part as usize] += 1);
    let mut fullest: Vec<_> = (0..parts).collect();
    sorting::sort_by_key(&mut fullest, |&part| -surplus[part]);
    fullest[..items % parts].iter().for_each(|&part| surplus[part] -= 1);
    let mut places: Vec<_> =
        (0..parts).flat_map(|part| (surplus[part]..0).map(move |_| part as u32)).collect();
    let first = stream.below(items);
    for item in (first..items).chain(0..first) {
        let part = assignment[item] as usize;
        if surplus[part] > 0
            && let Some(place) = places.pop()
        {
            surplus[part] -= 1;
            assignment[item] = place;
        }
    }
}
