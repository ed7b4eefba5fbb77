//! `greedy` and `kk`: constructions that build one partition, which is their one evaluation.
//!
//! `kk` is the largest differencing method of Karmarkar and Karp (1982). It replaces the two
//! largest numbers by their difference, which commits them to opposite parts, until one is left.
//!
//! ```
//! # use npp_core::{Instance, Limits};
//! let instance = Instance::new("example", [8, 7, 6, 5, 4])?;
//! let outcome = npp_differencing::KK.configure("")?.run(&instance, 1, &Limits::default())?;
//! assert_eq!(outcome.value().to_string(), "2");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod differencing;
mod queue;

use npp_core::{Algorithm, Definition, Instance, Run, Stop, greedy};

pub use crate::differencing::{difference_down_to, karmarkar_karp};

/// The name of `greedy`.
pub const GREEDY: Definition = Definition::new(
    "greedy",
    "Each number, largest first, onto the lighter side",
    &[],
    |_| Ok(Box::new(Construction(greedy))),
);

/// The name of `kk`.
pub const KK: Definition = Definition::new("kk", "Karmarkar-Karp differencing", &[], |_| {
    Ok(Box::new(Construction(|instance| {
        karmarkar_karp(instance.numbers())
    })))
});

struct Construction(fn(&Instance) -> Vec<u32>);

impl Algorithm for Construction {
    fn solve(&self, run: &mut Run) -> Result<(), Stop> {
        run.spend(1)?;
        run.report(self.0(run.instance()))
    }
}
