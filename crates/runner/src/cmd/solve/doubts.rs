//! Warnings of answers that are right, and may still not be what the user meant.

use std::collections::HashSet;

use npp_core::Objective;
use npp_formats::{Input, counted};
use npp_solver::Solved;

use crate::console::note;
use crate::flags::Shares;

/// Three times 33% is as good as meant.
const PERCENT_SLACK: f64 = 1.5;
const SUMMARIES: [&str; 6] = ["mean", "average", "median", "sd", "stdev", "sem"];

pub(super) fn of_shares(shares: &Shares) {
    let total: f64 = shares.each.iter().map(|share| share.to_f64()).sum();
    if shares.are_percentages && (total - 100.0).abs() > PERCENT_SLACK {
        note(format_args!("warning: --shares adds up to {total:.0}%, and is scaled to 100%"));
    }
}

/// `--shares` takes a list, so people try one for the cap too.
pub(super) fn of_cap(given: &str, input: &Input) {
    let is_like_a_list = given.contains(',') && given.chars().all(|c| matches!(c, '0'..='9' | ','));
    if let Some(cap) = input.cap.as_ref().filter(|_| is_like_a_list) {
        note(format_args!(
            "warning: --cap is one number for all parts, and {given} is read as {cap}"
        ));
    }
}

/// The number of parts is what people plan their shards by, and `--part` may need more.
pub(super) fn of_planning(input: &Input) {
    let (Some(names), Some(_)) = (&input.names, &input.cap) else { return };
    let mut seen = HashSet::new();
    let repeated = names.iter().find(|name| !name.trim().is_empty() && !seen.insert(*name));
    if let Some(name) = repeated.filter(|_| input.groups.is_none()) {
        note(format_args!(
            "warning: the name {name:?} repeats. --part keeps such rows together, and may then need more parts; \
             to plan for it, add --group-by with the names' column"
        ));
    }
}

/// A small share may be nearer to nothing than to any item.
pub(super) fn of_empty_parts(solved: &Solved) {
    let (items, goal) = (&solved.items, solved.items.goal());
    if items.shares().is_none() || items.items() < goal.parts() {
        return;
    }
    let empty = solved.outcome.counts(goal.parts()).iter().filter(|&&count| count == 0).count();
    if empty > 0 {
        let advice = match goal.objective() {
            Objective::MaxMin => "",
            _ => "; --objective max-min fills every part where it can",
        };
        let empty = counted(empty, "part");
        note(format_args!("warning: this split leaves {empty} empty{advice}"));
    }
}

/// Sheets of measurements often end in a summary, and no sum tells that from an item.
pub(super) fn of_means(input: &Input, has_means: bool) {
    let is_summary = |name: &&str| {
        SUMMARIES.iter().any(|word| word.eq_ignore_ascii_case(name.trim_end_matches(':')))
    };
    let last = input.names.iter().flat_map(|names| names.iter().rev().take(SUMMARIES.len()));
    if let Some(name) = last.filter(|_| has_means).find(is_summary) {
        note(format_args!("warning: the row {name:?} looks like a summary. It is read as an item"));
    }
}
