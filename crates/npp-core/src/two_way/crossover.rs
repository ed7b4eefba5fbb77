//! Uniform crossover of a whole generation.

use super::bits::{Split, Words};
use crate::kernels::instructions::with_best_instructions;
use crate::kernels::sums::{Sums, View};
use crate::{Kernels, Stream};

pub(super) struct Crossover<'a, W> {
    pub(super) sums: &'a Sums,
    /// The bit of every item.
    pub(super) all: &'a W,
    pub(super) population: &'a [Split<W>],
    pub(super) couples: &'a [[usize; 2]],
}

impl<W: Words> Crossover<'_, W> {
    pub(super) fn breed(
        &self,
        children: &mut [[Split<W>; 2]],
        stream: &mut Stream,
        kernels: Kernels,
    ) {
        with_best_instructions(
            kernels,
            #[inline(always)]
            || {
                // One loop for both would run out of registers.
                self.mix(children, stream);
                self.sums.view().unrolled(
                    self.all.as_ref().len(),
                    #[inline(always)]
                    |sums| weigh(children, sums, self.sums.total),
                );
            },
        );
    }

    /// Leaves the sum of both children's differences with the second, as what one child gains the other loses.
    #[inline(always)]
    fn mix(&self, children: &mut [[Split<W>; 2]], stream: &mut Stream) {
        // Local copies stay in registers.
        let (population, all, mut coins) = (self.population, self.all.clone(), stream.clone());
        let items = self.sums.weights.len();
        for (&[mother, father], [first, second]) in self.couples.iter().zip(children) {
            let (mother, father) = (&population[mother], &population[father]);
            let complement = mother.complement_mask(father, items);
            second.difference = mother.difference + (father.difference ^ complement) - complement;
            for (index, all) in all.as_ref().iter().enumerate() {
                let ours = mother.words.as_ref()[index];
                let theirs = father.words.as_ref()[index] ^ (all & complement as u64);
                let exchanged = (ours ^ theirs) & coins.word();
                first.words.as_mut()[index] = ours ^ exchanged;
                second.words.as_mut()[index] = theirs ^ exchanged;
            }
        }
        *stream = coins;
    }
}

#[inline(always)]
fn weigh<W: Words>(children: &mut [[Split<W>; 2]], sums: View, total: i64) {
    for [first, second] in children {
        first.difference = total - 2 * sums.of_stored(first.words.as_ref());
        second.difference -= first.difference;
    }
}
