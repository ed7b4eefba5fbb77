//! What every algorithm of the suite shares: instances, budgets, moves and the way to report a result.
//!
//! An [`Algorithm`] works through a [`Run`], which owns the budget, the clock, the random stream and
//! the best partition so far. A method built on flips and swaps implements [`Heuristic`] instead,
//! and gets the fast kernels behind [`Search`].
//!
//! ```
//! use npp_core::{Definition, Heuristic, Instance, Limits, Search, Stop};
//!
//! struct GreedyDescent;
//!
//! impl Heuristic for GreedyDescent {
//!     fn search(&self, search: &mut impl Search) -> Result<(), Stop> {
//!         let mut solution = search.greedy_start()?;
//!         search.descend(&mut solution, None)
//!     }
//! }
//!
//! let definition = Definition::new("descent", "Greedy, then descent", &[], |_| Ok(Box::new(GreedyDescent)));
//! let instance = Instance::new("example", [34, 67, 25, 51, 13])?;
//! let outcome = definition.configure("")?.run(&instance, 1, &Limits::evaluations(1000))?;
//! assert_eq!(outcome.value().to_string(), "6");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![allow(clippy::disallowed_macros, reason = "tests compile this crate with debug assertions")]

mod algorithm;
mod column;
#[doc(hidden)]
pub mod decimal;
mod feature;
mod fraction;
mod goal;
mod greedy;
mod instance;
mod kernels;
mod lattice;
mod levels;
mod limits;
mod multi_way;
mod numbers;
mod outcome;
mod padding;
mod parameters;
mod quality;
mod run;
mod scale;
mod search;
#[doc(hidden)]
pub mod sorting;
mod stream;
mod two_way;

pub use algorithm::{Algorithm, Definition, Solver};
pub use feature::Feature;
#[doc(hidden)]
pub use fraction::{Fraction, Rounding};
#[doc(hidden)]
pub use goal::Sides;
pub use goal::{Goal, Objective};
pub use greedy::greedy;
#[doc(hidden)]
pub use greedy::place_rows;
pub use instance::{Instance, InstanceError};
#[doc(hidden)]
pub use instance::{Means, SumAndMean};
#[doc(hidden)]
pub use kernels::instructions::with_best_instructions;
#[doc(hidden)]
pub use kernels::words::set_bits;
#[doc(hidden)]
pub use lattice::Lattice;
#[doc(hidden)]
pub use levels::Levels;
pub use limits::{Interrupt, Kernels, Limits, Standing, Stop, Watch};
pub use num_bigint::BigUint;
pub use numbers::Numbers;
pub use outcome::{Improvement, Outcome, RunError};
#[doc(hidden)]
pub use padding::Padding;
pub use parameters::{Parameter, Settings, SpecError};
#[doc(hidden)]
pub use quality::Quality;
pub use run::Run;
pub use scale::Scale;
pub use search::{Heuristic, Move, Search, Solution};
pub use stream::{Draw, Stream};
