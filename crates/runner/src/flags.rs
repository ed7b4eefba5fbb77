//! Flag values that several commands share.

use std::collections::HashSet;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use npp_core::{Instance, Solver};
use npp_experiment::{Generator, Task};

/// The paper's scale, as its RGT column gives it away.
pub(crate) const PAPER_BUDGET: u64 = 200_000_000;
pub(crate) const DEFAULT_SEEDS: u64 = 3;
/// Every record is held in memory.
const MOST_RUNS: u128 = 2_000_000;

/// Reads `200000000`, `2e8` or `2.5e6`, exactly.
pub(crate) fn positive_count(text: &str) -> Result<u64, String> {
    let parse = || {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let fraction = fraction.trim_end_matches('0');
        let zeros = exponent
            .parse::<u32>()
            .ok()?
            .checked_sub(fraction.len().try_into().ok()?)?;
        format!("{whole}{fraction}")
            .parse::<u64>()
            .ok()?
            .checked_mul(10u64.checked_pow(zeros)?)
    };
    parse()
        .filter(|&count| count > 0)
        .ok_or_else(|| "expected a whole number from 1 to 1.8e19, such as 200 or 2e8".to_owned())
}

/// Reads `500ms`, `1.5s` or `2m`.
pub(crate) fn positive_time(text: &str) -> Result<Duration, String> {
    (humantime::parse_duration(text).ok())
        .filter(|time| !time.is_zero())
        .ok_or_else(|| "expected a time above zero with its unit, such as 500ms, 10s or 2m".into())
}

/// Reads `500MB` or `4GiB`.
pub(crate) fn bytes(text: &str) -> Result<u64, String> {
    (text.parse().map(|size: bytesize::ByteSize| size.as_u64()))
        .map_err(|_| "expected a size such as 500MB or 4GiB".into())
}

/// The instances at these paths, or the built-in ones if there is no path.
pub(crate) fn instances(paths: &[PathBuf]) -> Result<Vec<Instance>> {
    let instances = if paths.is_empty() {
        Generator::suite()
    } else {
        npp_formats::read_instances(paths)?
    };
    let mut names = HashSet::new();
    for name in instances.iter().map(Instance::name) {
        ensure!(
            names.insert(name),
            "two instance files are named {name:?}; rename one"
        );
        ensure!(
            !name.contains(char::is_control),
            "the instance name {name:?} has a control character"
        );
    }
    Ok(instances)
}

/// Every solver on every instance with seeds from 1. Seeds change slowest, so that each stretch of
/// the work costs about the same and the time left can be estimated.
pub(crate) fn grid(
    instances: &[Instance],
    solvers: &[Solver],
    seeds: u64,
    budget: u64,
) -> Result<Vec<Task>> {
    let runs = instances.len() as u128 * solvers.len() as u128 * u128::from(seeds);
    ensure!(
        runs <= MOST_RUNS,
        "{seeds} seeds make {runs} runs; the limit is {MOST_RUNS}"
    );
    let mut tasks = Vec::new();
    for seed in 1..=seeds {
        for instance in instances {
            tasks.extend(
                solvers
                    .iter()
                    .map(|solver| Task::new(instance, solver, seed, budget)),
            );
        }
    }
    Ok(tasks)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_read_exactly_or_refused() {
        for (text, count) in [
            ("2e8", 200_000_000),
            ("2.50E3", 2500),
            ("9007199254740993", (1 << 53) + 1),
        ] {
            assert_eq!(positive_count(text), Ok(count));
        }
        for text in [
            "0",
            "-1",
            "1.5",
            "1e-1",
            "1e20",
            "1e999999999",
            "nan",
            "",
            "e5",
        ] {
            assert!(positive_count(text).is_err(), "{text}");
        }
    }
}
