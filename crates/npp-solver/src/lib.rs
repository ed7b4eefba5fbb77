//! Splits weights into parts whose sums are as equal as possible.
//!
//! ```
//! use npp_solver::{Objective, Options, partition};
//!
//! let options = Options::default().parts(3).objective(Objective::Makespan);
//! let split = partition([3.4, 6.7, 2.5, 5.1, 1.3], &options)?;
//! assert_eq!(split.value().to_string(), "6.7");
//! assert!(split.is_optimal());
//! assert!(split.parts().contains(&vec![1]));
//! # Ok::<(), npp_solver::Error>(())
//! ```

mod algorithms;
mod error;
mod options;
mod partition;
mod quantity;
mod weights;
mod zeros;

pub use npp_core::{BigUint, Interrupt, Objective};

pub use crate::algorithms::ALGORITHMS;
#[doc(hidden)]
pub use crate::algorithms::FIXED_BUDGET;
pub use crate::error::{Error, Unfit};
pub use crate::options::Options;
pub use crate::partition::Partition;
pub use crate::quantity::Quantity;
pub use crate::weights::Weight;
#[doc(hidden)]
pub use crate::weights::Weights;
#[doc(hidden)]
pub use crate::zeros::spread_zeros;

/// Splits the weights as evenly as the options' limits allow, and stops at a proof.
///
/// With no time limit, the same weights and options give the same partition on every machine.
pub fn partition(
    weights: impl IntoIterator<Item: Weight>,
    options: &Options,
) -> Result<Partition, Error> {
    let mut collected = Weights::default();
    weights.into_iter().try_for_each(|weight| collected.push(&weight))?;
    collected.partition(options)
}

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
#[doc = include_str!("../../../docs/rust.md")]
struct Manual;
