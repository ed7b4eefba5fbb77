//! Flag values that several commands share.

use std::time::Duration;

use anyhow::Result;
use npp_core::decimal::Written;
use npp_core::{Goal, Instance, Objective};
use npp_solver::Quantity;

/// The paper's scale, as its RGT column gives it away.
pub(crate) const PAPER_BUDGET: u64 = 200_000_000;
pub(crate) const DEFAULT_SEEDS: u64 = 3;

/// Reads `200000000`, `2e8` or `2.5e6`, exactly.
pub(crate) fn positive_count(text: &str) -> Result<u64, String> {
    let exact = Written::plain(text).and_then(|written| written.exact().ok());
    exact
        .and_then(|(digits, decimals)| u64::try_from(digits).ok().filter(|_| decimals == 0))
        .filter(|&count| count > 0)
        .ok_or_else(|| "expected a whole number from 1 to 1.8e19, such as 200 or 2e8".to_owned())
}

/// Reads `500ms`, `1.5s` or `2m`.
pub(crate) fn positive_time(text: &str) -> Result<Duration, String> {
    humantime::parse_duration(text)
        .ok()
        .filter(|time| !time.is_zero())
        .ok_or_else(|| "expected a time above zero with its unit, such as 500ms, 10s or 2m".into())
}

/// Reads `0.001` or `1e-6`.
pub(crate) fn share(text: &str) -> Result<f64, String> {
    let share = text.parse().ok().filter(|share: &f64| share.is_finite() && *share >= 0.0);
    share.ok_or_else(|| "expected a number from 0, such as 0.01 for one percent, or 1e-6".into())
}

/// Reads `500MB` or `4GiB`.
pub(crate) fn bytes(text: &str) -> Result<u64, String> {
    text.parse()
        .map(|size: bytesize::ByteSize| size.as_u64())
        .map_err(|_| "expected a size such as 500MB or 4GiB".into())
}

// What to make of the numbers. Whatever is not given is left as the instance has it.
#[derive(Clone, Copy, Default, clap::Args)]
pub(crate) struct GoalFlags {
    /// How many parts to make [default: 2, or what the file says]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..=i64::from(Goal::MAX_PARTS)))]
    pub(crate) parts: Option<u32>,
    /// spread (largest sum minus smallest), makespan (largest) or max-min (smallest) [default: spread, or what the file says]
    #[arg(long, value_name = "O")]
    pub(crate) objective: Option<Objective>,
    /// Let the parts' sizes differ by one at most
    #[arg(long)]
    pub(crate) equal_count: bool,
}

impl GoalFlags {
    pub(crate) fn is_given(self) -> bool {
        self.parts.is_some() || self.objective.is_some() || self.equal_count
    }

    pub(crate) fn apply(self, instance: &Instance) -> Result<Instance> {
        let own = instance.goal();
        let parts = self.parts.unwrap_or(own.parts() as u32);
        let goal = Goal::new(
            parts,
            self.objective.unwrap_or(own.objective()),
            self.equal_count || own.equal_count(),
        )?;
        Ok(instance.with_goal(goal))
    }
}

#[derive(Clone)]
pub(crate) struct Shares {
    pub(crate) each: Vec<Quantity>,
    pub(crate) are_percentages: bool,
}

/// Percentages are shares too, unless they stand beside bare numbers.
pub(crate) fn shares(text: &str) -> Result<Shares, String> {
    let entries = text.split(',').map(str::trim);
    let sign = if entries.clone().all(|entry| entry.ends_with('%')) { "%" } else { "" };
    let share = |entry: &str| {
        entry.strip_suffix(sign).unwrap_or(entry).trim_end().parse().map_err(|cause| {
            let names = if entry.contains(['=', ':']) { ", with any names in --part-names" } else { "" };
            format!("{entry:?} {cause}; expected positive numbers between commas, such as 80,10,10 or 1.5,1{names}")
        })
    };
    Ok(Shares {
        each: entries.map(share).collect::<Result<_, _>>()?,
        are_percentages: !sign.is_empty(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_read_exactly_or_refused() {
        for (text, count) in
            [("2e8", 200_000_000), ("2.50E3", 2500), ("9007199254740993", (1 << 53) + 1)]
        {
            assert_eq!(positive_count(text), Ok(count));
        }
        for text in ["0", "-1", "1.5", "1e-1", "1e20", "1e999999999", "nan", "", "e5"] {
            assert!(positive_count(text).is_err(), "{text}");
        }
    }
}
