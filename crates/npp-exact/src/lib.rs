//! Solvers that can prove a partition optimal, and the baselines that they are compared with.
//!
//! - [`CKK`] is Korf's complete Karmarkar-Karp search (1998).
//! - [`SCHROEPPEL_SHAMIR`] (1981) meets in the middle, from four lists of 2^(n/4) sums.
//! - [`MERGE_TREE`] builds those four lists from many, and keeps only the smallest sums of each.
//!   Its lowest lists come from overlapping halves, after Howgrave-Graham and Joux (2010).
//! - [`AUTO`] combines them with bounds and with regroupings for numbers that are not uniform.
//!   It takes every goal.
//! - [`MULTIFIT`], [`COMPLETE_GREEDY`], [`CIW`] and [`RANDOM_KK`] are baselines from the literature.
//!
//! Those that use threads take them from the current rayon pool.
//!
//! ```
//! # use npp_core::{Instance, Limits, Stop};
//! let instance = Instance::new("example", [18, 12, 22, 22])?;
//! let outcome = npp_exact::AUTO.configure("")?.run(&instance, 1, &Limits::default())?;
//! assert_eq!((outcome.value().to_string(), outcome.stop()), ("6".into(), Stop::Optimal));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod auto;
mod bundles;
mod method;
mod multi_way;
mod plain;
mod prices;
#[doc(hidden)]
pub mod threads;
mod tree;
mod two_way;
mod wide;
mod word;

use npp_core::{Algorithm, Definition, Parameter, Settings, SpecError};

use crate::method::Method;
#[doc(hidden)]
pub use crate::multi_way::bins::{
    Packing, drop_empty_parts, fewest_parts, first_fit_decreasing, improve,
};
use crate::plain::Plain;
#[doc(hidden)]
pub use crate::prices::prices_for;
use crate::two_way::RandomKk;

/// The name of `ckk`.
pub const CKK: Definition = Definition::new(
    "ckk",
    "Complete Karmarkar-Karp: exact, and better the longer it runs",
    &[],
    |_| {
        Ok(Box::new(Plain {
            supports: |goal| goal.parts() == 2 || !goal.equal_count(),
            solve: |run| match run.instance().goal().parts() {
                2 => two_way::complete_karmarkar_karp(run),
                _ => multi_way::complete_karmarkar_karp(run),
            },
        }))
    },
);

/// The name of `schroeppel-shamir`.
pub const SCHROEPPEL_SHAMIR: Definition =
    Definition::new("schroeppel-shamir", "Exact, in 2^(n/2) time and 2^(n/4) space", &[], |_| {
        Ok(Box::new(Plain {
            supports: |goal| goal.parts() == 2,
            solve: two_way::schroeppel_shamir,
        }))
    });

/// The name of `merge-tree`.
pub const MERGE_TREE: Definition = Definition::new(
    "merge-tree",
    "Merges lists of near-cancelling sums, for instances too large to prove",
    &[],
    |_| Ok(Box::new(Plain { supports: |goal| goal.parts() == 2, solve: two_way::merge_tree })),
);

/// The name of `auto`.
pub const AUTO: Definition = Definition::new(
    "auto",
    "Picks and combines the exact methods, and stops at a proof",
    &AUTO_PARAMETERS,
    build_auto,
);

/// For the `auto` of `npp-vectors`, which adds several columns to this one.
#[doc(hidden)]
pub const AUTO_PARAMETERS: [Parameter; 1] = [Method::WITHOUT];

#[doc(hidden)]
pub fn build_auto(settings: &Settings) -> Result<Box<dyn Algorithm>, SpecError> {
    Ok(Box::new(auto::Auto { without: Method::switched_off(settings)? }))
}

/// The name of `multifit`.
pub const MULTIFIT: Definition = Definition::new(
    "multifit",
    "First-fit decreasing, at the least capacity that a binary search finds",
    &[],
    |_| Ok(Box::new(Plain { supports: |goal| !goal.equal_count(), solve: multi_way::multifit })),
);

/// The name of `complete-greedy`.
pub const COMPLETE_GREEDY: Definition = Definition::new(
    "complete-greedy",
    "Exact: each number into each part in turn, lightest first",
    &[],
    |_| Ok(Box::new(Plain { supports: |_| true, solve: multi_way::complete_greedy })),
);

/// The name of `ciw`.
pub const CIW: Definition = Definition::new(
    "ciw",
    "Cached iterative weakening: exact, for up to 128 large numbers",
    &[],
    |_| Ok(Box::new(Plain { supports: |_| true, solve: multi_way::cached_weakening })),
);

/// The name of `random-kk`.
pub const RANDOM_KK: Definition = Definition::new(
    "random-kk",
    "The best of many randomized passes of differencing",
    &[RandomKk::CANDIDATES],
    |settings| {
        Ok(Box::new(RandomKk { candidates: settings.number(RandomKk::CANDIDATES.name, 2..=64)? }))
    },
);
