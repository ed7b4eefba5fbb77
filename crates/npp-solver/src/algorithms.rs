//! The built-in algorithms, and how much work each gets when no limit is given.

use npp_core::{Definition, Instance, RunError, Solver, sorting};

use crate::Error;

/// Every built-in algorithm. The paper's eight come first, in the order of Frame 1.
pub const ALGORITHMS: &[Definition] = &COMPILED_HERE;

/// The code behind a constant is compiled again by each crate that uses it, at that crate's level of optimisation.
static COMPILED_HERE: [Definition; 18] = [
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
    npp_vectors::AUTO,
    npp_exact::MULTIFIT,
    npp_exact::COMPLETE_GREEDY,
    npp_exact::CIW,
    npp_exact::RANDOM_KK,
];

/// Up to a second or two of `auto`.
pub(crate) const FIXED_BUDGET: u64 = 20_000_000;

/// Sums of more bits than these take the searches' middle words, and their widest.
const WIDE_BITS: [u64; 2] = [120, 500];

/// As many evaluations as take about a second, and no more than the fixed budget. It must not look at a
/// clock, so it goes by the most nanoseconds that an evaluation has been measured to take.
/// `scripts/measure/library.py` shows the resulting times for six of the algorithms.
pub(crate) fn default_budget(solver: &Solver, instance: &Instance) -> u64 {
    let nanoseconds = match instance.features() {
        [] => nanoseconds_in_one_column(solver, instance),
        _ => nanoseconds_in_columns(solver, instance),
    };
    (1_000_000_000 / nanoseconds).clamp(2, FIXED_BUDGET)
}

/// The searches steer by levels of 64 bits, so the width of the weights does not matter.
fn nanoseconds_in_columns(solver: &Solver, instance: &Instance) -> u64 {
    let (items, parts) = (instance.items() as u64, instance.goal().parts() as u64);
    let columns = instance.dimensions() as u64;
    match solver.name() {
        "auto" => 60,
        "sa" => 50 + 2 * columns,
        "rgt" => 300 + items * (12 + columns / 3) + parts * columns,
        "ga" => 300 + items * (42 + columns / 3) + parts * columns + 12 * parts.min(64).pow(2),
        // The others pay for a whole neighbourhood, and set it up for each pair of parts.
        _ => 1 + columns / 16 + 5 * (columns + 20) * parts / items,
    }
}

fn nanoseconds_in_one_column(solver: &Solver, instance: &Instance) -> u64 {
    let (items, parts) = (instance.items() as u64, instance.goal().parts() as u64);
    let bits = (instance.total() * parts).bits();
    let width = [1, 3, 20][WIDE_BITS.iter().filter(|&&wide| bits > wide).count()];
    let is_two_way = instance.goal().is_two_way();
    match solver.name() {
        "auto" if parts == 2 => 5 * width,
        "auto" => 20 * width,
        "ckk" if parts == 2 => (20 + items.min(8192) / 4) * width,
        "ckk" => (100 + 4 * parts) * width,
        "ciw" | "complete-greedy" | "merge-tree" | "schroeppel-shamir" => 100 * width,
        "multifit" | "random-kk" => 150 * items * width,
        "sa" => 50 + parts / 100,
        "ga" | "rgt" if is_two_way => items,
        "ga" | "rgt" => 30 * items + 12 * parts.min(64).pow(2),
        // The others count every move that a step could make, and do not look at most of them.
        _ => 1,
    }
}

/// Fails unless the solver takes the instance, and then names those of the `algorithms` that do.
pub(crate) fn check(
    solver: &Solver,
    instance: &Instance,
    algorithms: &[Definition],
) -> Result<(), Error> {
    let cause = match solver.check_instance(instance) {
        Ok(()) => return Ok(()),
        Err(cause @ RunError::Undeclared(..)) => {
            let solvers = algorithms.iter().filter_map(|definition| definition.configure("").ok());
            let fit = solvers.filter(|solver| solver.check_instance(instance).is_ok());
            let mut names: Vec<_> = fit.map(|solver| solver.name()).collect();
            sorting::sort_by_key(&mut names, |&name| name != npp_vectors::AUTO.name());
            format!("{cause}; use one of {}", names.join(", "))
        }
        Err(cause) => format!("{cause}; auto takes every goal"),
    };
    Err(Error::Options(cause))
}
