//! `ga`: a generational genetic algorithm; column GA of Oliveira et al. (2017).
//!
//! Parents win a tournament of two, uniform crossover gives two children, `mutation` flips random items,
//! and the `elite` best survive unchanged. There is no local search. With more than two parts, a child by default
//! inherits whole parts, of which a few are dissolved in place of flips, and the population is fitted to the limit.
//!
//! ```
//! # use npp_core::{Instance, Limits};
//! let instance = Instance::new("example", [8, 7, 6, 5, 4])?;
//! let solver = npp_genetic::DEFINITION.configure("population=20")?;
//! let outcome = solver.run(&instance, 1, &Limits::evaluations(10_000))?;
//! assert_eq!(outcome.value().to_string(), "0");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod breeding;

use npp_core::{Definition, Feature, Heuristic, Search, Stop};

pub use crate::breeding::{Breeding, Population};

/// The name and parameters of `ga`.
pub const DEFINITION: Definition = Definition::new(
    "ga",
    "Genetic algorithm: tournaments, crossover, mutation and elitism",
    &Breeding::all_parameters("1000", "100000"),
    |settings| Ok(Box::new(Genetic(Breeding::for_any_parts(settings)?))),
);

struct Genetic(Breeding);

impl Heuristic for Genetic {
    fn search(&self, search: &mut impl Search) -> Result<(), Stop> {
        let mut population = self.0.populate(search, |_, _| Ok(()))?;
        loop {
            self.0.breed(search, &mut population, |search, children, floor| {
                let count = children.len() as u64;
                if floor >= search.best_value() && count <= search.run().remaining() {
                    return search.run().spend(count);
                }
                search.evaluate_all(children)
            })?;
        }
    }

    fn declared_features(&self) -> &[Feature] {
        &[Feature::Columns]
    }
}
