//! The `npp` command line, and the registry of its algorithms.

mod cli;
mod cmd;
mod console;
mod flags;
mod launch;

pub use cli::main;
use npp_core::Definition;

/// Every built-in algorithm. The paper's eight come first, in the order of Frame 1.
pub const ALGORITHMS: &[Definition] = &[
    npp_hill_climbing::DEFINITION,
    npp_random::DEFINITION,
    npp_annealing::DEFINITION,
    npp_tabu::DEFINITION,
    npp_genetic::DEFINITION,
    npp_memetic::DEFINITION,
    npp_ils::DEFINITION,
    npp_ils_pr::DEFINITION,
    npp_differencing::GREEDY,
    npp_differencing::KK,
    npp_exact::CKK,
    npp_exact::SCHROEPPEL_SHAMIR,
    npp_exact::MERGE_TREE,
    npp_exact::AUTO,
];

const PAPERS_EIGHT: &[Definition] = ALGORITHMS.split_at(8).0;
