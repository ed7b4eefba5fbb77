//! A partition as two lists, from which a uniform flip or swap is drawn in constant time.

use std::hint::cold_path;

use super::bits::{Split, Words};
use crate::{Draw, Stream};

#[derive(Clone, Copy)]
struct Entry {
    doubled_weight: i64,
    item: u32,
}

/// Each list starts with a blank of weight zero: a swap with it is a flip.
pub(super) struct Walk {
    sides: [Vec<Entry>; 2],
    pub(super) difference: i64,
}

impl Walk {
    pub(super) fn new<W: Words>(split: &Split<W>, weights: &[i64]) -> Self {
        let mut sides = [(); 2].map(|()| Vec::with_capacity(weights.len() + 1));
        sides.iter_mut().for_each(|side| side.push(Entry { doubled_weight: 0, item: 0 }));
        for (item, weight) in weights.iter().enumerate() {
            sides[split.bit(item) as usize]
                .push(Entry { doubled_weight: 2 * weight, item: item as u32 });
        }
        Self { sides, difference: split.difference }
    }

    /// Draws moves until one is accepted, and makes it. False if `steps` runs out first.
    #[inline]
    pub(super) fn step(
        &mut self,
        steps: &mut u64,
        stream: &mut Stream,
        mut accept: impl FnMut(i64, Draw) -> bool,
    ) -> bool {
        let (first, second, before) = (&self.sides[0][..], &self.sides[1][..], self.difference);
        while *steps > 0 {
            let mut draw = stream.draw();
            let places = [draw.below(first.len()), draw.below(second.len())];
            // Two blanks are no move.
            if places[0] | places[1] == 0 {
                cold_path();
                continue;
            }
            *steps -= 1;
            let after = before - first[places[0]].doubled_weight + second[places[1]].doubled_weight;
            if accept(after.abs() - before.abs(), draw) {
                cold_path();
                self.exchange(places, after);
                return true;
            }
        }
        false
    }

    #[inline(always)]
    fn exchange(&mut self, places: [usize; 2], difference: i64) {
        let [first, second] = &mut self.sides;
        match places {
            [0, place] => first.push(second.swap_remove(place)),
            [place, 0] => second.push(first.swap_remove(place)),
            [ours, theirs] => std::mem::swap(&mut first[ours], &mut second[theirs]),
        }
        self.difference = difference;
    }

    pub(super) fn assignment(&self) -> Vec<u32> {
        let mut assignment = vec![0; self.sides[0].len() + self.sides[1].len() - 2];
        self.sides[1][1..].iter().for_each(|entry| assignment[entry.item as usize] = 1);
        assignment
    }
}
