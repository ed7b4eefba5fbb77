//! Kernels that work in the eight lanes of AVX-512. They use the words of the run's stream as the plain code
//! does, so results are the same on every processor.

mod breeder;
mod supply;
mod tournaments;
mod vector;

use self::breeder::Breeder;
use self::supply::Supply;
use super::TwoWay;
use super::batch::Batch;
use super::bits::{Split, Words};
use crate::{Kernels, Search, Stop};

/// With fewer couples, most of the smallest supply of words would go to waste.
const FEWEST_COUPLES: usize = 128;

pub(super) struct Lanes {
    /// There is none on a processor without the instructions.
    supply: Option<Supply>,
    breeder: Option<Breeder>,
}

impl Lanes {
    pub(super) fn new(kernels: Kernels) -> Self {
        Self { supply: Supply::if_supported(kernels), breeder: None }
    }
}

impl<W: Words> TwoWay<'_, W> {
    /// Samples until the run stops, unless the lanes are of no use.
    pub(super) fn sample_from_supply(&mut self) -> Result<(), Stop> {
        // Without tables the sums take the time, and a copy of the words would be large.
        let Some(mut supply) = self.lanes.supply.take_if(|_| self.sums.has_tables()) else {
            return Ok(());
        };
        let per_batch = Batch::words(self.items());
        let count = (Supply::SMALLEST / per_batch).max(1) * per_batch;
        loop {
            for words in supply.take(self.run.stream(), count, 0)[..count].chunks(per_batch) {
                self.sample_with(|batch, _| batch.copy_from(words))?;
            }
        }
    }

    pub(super) fn breed_in_lanes(
        &mut self,
        population: &[Split<W>],
        children: &mut [[Split<W>; 2]],
        flips: usize,
    ) -> Option<u64> {
        let supply = self.lanes.supply.as_mut().filter(|_| children.len() >= FEWEST_COUPLES)?;
        let (population, children) = W::as_plain_words(population, children.as_flattened_mut())?;
        let breeder = self.lanes.breeder.get_or_insert_with(|| Breeder::new(&self.sums));
        Some(breeder.breed(supply, self.run.stream(), population, children, flips))
    }
}
