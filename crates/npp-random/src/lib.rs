//! `rgt`: the best of independent uniform partitions; column RGT of Oliveira et al. (2017).
//!
//! ```
//! # use npp_core::{Instance, Limits};
//! let instance = Instance::new("example", [8, 7, 6, 5, 4])?;
//! let solver = npp_random::DEFINITION.configure("")?;
//! let outcome = solver.run(&instance, 1, &Limits::evaluations(10_000))?;
//! assert_eq!(outcome.value().to_string(), "0");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use npp_core::{Definition, Feature, Heuristic, Search, Stop};

/// The name of `rgt`, which has no parameters.
pub const DEFINITION: Definition = Definition::new(
    "rgt",
    "Random generation and test: the best of independent uniform partitions",
    &[],
    |_| Ok(Box::new(RandomGeneration)),
);

struct RandomGeneration;

impl Heuristic for RandomGeneration {
    fn search(&self, search: &mut impl Search) -> Result<(), Stop> {
        search.sample_until_stopped()
    }

    fn declared_features(&self) -> &[Feature] {
        &[Feature::Columns]
    }
}
