//! Uniform crossover of a whole generation.

use super::bits::{Split, Words};
use super::sums::Sums;
use crate::{Kernels, Stream};

pub(super) struct Crossover<'a, W> {
    pub(super) sums: &'a Sums,
    /// The bit of every item.
    pub(super) all: &'a W,
    pub(super) population: &'a [Split<W>],
    pub(super) couples: &'a [[usize; 2]],
}

impl<W: Words> Crossover<'_, W> {
    #[allow(unsafe_code, reason = "the gain is measured by the `ga` benchmark")]
    pub(super) fn breed(
        &self,
        children: &mut [[Split<W>; 2]],
        stream: &mut Stream,
        kernels: Kernels,
    ) {
        match kernels {
            #[cfg(target_arch = "x86_64")]
            Kernels::Fastest
                if is_x86_feature_detected!("popcnt") && is_x86_feature_detected!("bmi2") =>
            {
                // SAFETY: the processor has both features.
                unsafe { self.breed_with_bit_instructions(children, stream) }
            }
            _ => self.breed_portably(children, stream),
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "popcnt,bmi2")]
    fn breed_with_bit_instructions(&self, children: &mut [[Split<W>; 2]], stream: &mut Stream) {
        self.breed_portably(children, stream);
    }

    #[inline(always)]
    fn breed_portably(&self, children: &mut [[Split<W>; 2]], stream: &mut Stream) {
        // Local copies stay in registers.
        let (population, all, mut coins) = (self.population, self.all.clone(), stream.clone());
        let (items, total, sums) = (self.sums.weights.len(), self.sums.total, self.sums.view());
        for (&[mother, father], [first, second]) in self.couples.iter().zip(children) {
            let (mother, father) = (&population[mother], &population[father]);
            let complement = mother.complement_mask(father, items);
            let mut first_sum = 0;
            for (index, all) in all.as_ref().iter().enumerate() {
                let ours = mother.words.as_ref()[index];
                let theirs = father.words.as_ref()[index] ^ (all & complement as u64);
                let exchanged = (ours ^ theirs) & coins.word();
                first.words.as_mut()[index] = ours ^ exchanged;
                second.words.as_mut()[index] = theirs ^ exchanged;
                first_sum += sums.of_word(index, ours ^ exchanged);
            }
            // What one child gains the other loses, so one sum serves both.
            let both = mother.difference + (father.difference ^ complement) - complement;
            first.difference = total - 2 * first_sum;
            second.difference = both - first.difference;
        }
        *stream = coins;
    }
}
