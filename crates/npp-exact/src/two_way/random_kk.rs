//! Randomized differencing: `kk` again and again, each time on two numbers drawn from the few largest.
//!
//! **Source.** After Argüello, Feo and Goldschmidt, "Randomized methods for the number partitioning problem"
//! (1996). How many numbers the two are drawn from, and that the draw is uniform, are our choices.

use std::collections::BinaryHeap;

use npp_core::{Algorithm, Parameter, Run, Stop, sorting};

use super::groups::{Groups, MOST_SEARCHED};
use crate::word::{Word, with_word};

pub(crate) struct RandomKk {
    pub(crate) candidates: usize,
}

impl RandomKk {
    pub(crate) const CANDIDATES: Parameter =
        Parameter::new("candidates", "3", "Each step differences two of this many largest numbers");

    /// Each pass is one evaluation.
    fn search<W: Word>(&self, run: &mut Run, groups: &Groups) -> Result<(), Stop> {
        let numbers =
            (0..groups.len()).map(|item| (W::from_big(&groups.numbers().get(item)), item));
        let (start, watch) = (numbers.collect::<BinaryHeap<_>>(), run.watch());
        let (mut best, mut opposed, mut largest) = (None, Vec::new(), Vec::new());
        loop {
            watch.check()?;
            run.spend(1)?;
            let mut heap = start.clone();
            opposed.clear();
            // Only the new difference can pass a candidate that was not drawn, so those stay out of the heap.
            while heap.len() + largest.len() > 1 {
                let lacking = self.candidates - largest.len();
                largest.extend(std::iter::from_fn(|| heap.pop()).take(lacking));
                sorting::sort_by_insertion(&mut largest, |a, b| b.cmp(a));
                let [a, b] =
                    [(); 2].map(|()| largest.swap_remove(run.stream().below(largest.len())));
                let (larger, smaller) = (a.max(b), a.min(b));
                opposed.push((larger.1, smaller.1));
                heap.push((larger.0 - smaller.0, larger.1));
            }
            let residue = heap.pop().map(|(residue, _)| residue);
            if best.is_none() || residue < best {
                best = residue;
                let mut minus = vec![false; groups.len()];
                opposed.iter().rev().for_each(|&(stays, leaves)| minus[leaves] = !minus[stays]);
                groups.offer(run, &minus)?;
            }
        }
    }
}

impl Algorithm for RandomKk {
    fn solve(&self, run: &mut Run) -> Result<(), Stop> {
        let groups = Groups::after_kk(run, MOST_SEARCHED)?;
        with_word!(run.instance().total().bits(), W => self.search::<W>(run, &groups))
    }
}
