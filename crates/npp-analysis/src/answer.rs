//! One partition, as `solve` shows it.

use std::fmt::Write;

use npp_core::{BigUint, Instance, Outcome, Stop};
use num_traits::ToPrimitive;
use serde::Serialize;

use crate::table::table;

const BAR_CELLS: usize = 30;
/// The table lists the numbers of each part up to this many characters in all.
const MOST_LISTED: u64 = 2000;
/// Longer numbers are shortened in the table's columns.
const MOST_DIGITS: usize = 40;

/// The outcome of a run, with the numbers that it splits.
#[derive(Debug)]
pub struct Answer<'a> {
    algorithm: &'a str,
    instance: &'a Instance,
    outcome: &'a Outcome,
    sums: Vec<BigUint>,
}

#[derive(Serialize)]
struct Json<'a> {
    algorithm: &'a str,
    objective: &'a str,
    value: String,
    lower_bound: String,
    optimal: bool,
    sums: Vec<String>,
    assignment: &'a [u32],
    evaluations: u64,
    seconds: f64,
}

impl<'a> Answer<'a> {
    /// Panics unless the outcome is of this instance.
    pub fn new(algorithm: &'a str, instance: &'a Instance, outcome: &'a Outcome) -> Self {
        let sums = instance.sums(outcome.assignment());
        Self {
            algorithm,
            instance,
            outcome,
            sums: sums.expect("an outcome gives each item a part"),
        }
    }

    /// One JSON object, with exact quantities as decimal strings.
    pub fn json(&self) -> String {
        let json = Json {
            algorithm: self.algorithm,
            objective: "spread",
            value: self.outcome.value().to_string(),
            lower_bound: self.outcome.bound().to_string(),
            optimal: self.outcome.stop() == Stop::Optimal,
            sums: self.sums.iter().map(BigUint::to_string).collect(),
            assignment: self.outcome.assignment(),
            evaluations: self.outcome.evaluations(),
            seconds: self.outcome.elapsed().as_micros() as f64 / 1e6,
        };
        serde_json::to_string(&json).expect("it has no map")
    }

    /// The lines of a CSV file: a header, then each item in input order, named by its position.
    pub fn csv(&self) -> impl Iterator<Item = String> {
        let rows = (self.outcome.assignment().iter().enumerate())
            .map(|(item, part)| format!("{},{},{part}", item + 1, self.instance.number(item)));
        ["name,weight,part".to_owned()].into_iter().chain(rows)
    }

    /// For a person: the parts, then the value and how far it is from proven.
    pub fn table(&self) -> String {
        let largest = self.sums.iter().max().expect("there is a part");
        let mut counts = vec![0usize; self.sums.len()];
        (self.outcome.assignment().iter()).for_each(|&part| counts[part as usize] += 1);
        let rows = self
            .sums
            .iter()
            .zip(counts)
            .enumerate()
            .map(|(part, (sum, count))| {
                let cells = (sum * (2 * BAR_CELLS) + largest) / (largest * 2u8).max(1u8.into());
                let bar = "█".repeat(cells.to_usize().unwrap_or(BAR_CELLS));
                vec![
                    part.to_string(),
                    count.to_string(),
                    shortened(sum),
                    format!("{bar:BAR_CELLS$}"),
                ]
            });
        let header = ["part", "items", "sum", ""].map(String::from).into();
        format!(
            "{}\n\n{}{}",
            table(header, rows, 0, 2),
            self.members(),
            self.verdict()
        )
    }

    fn members(&self) -> String {
        let digits = self.instance.total().bits() / 3 + 2;
        if self.instance.items() as u64 * digits > MOST_LISTED {
            return "--format csv lists the part of each number.\n\n".to_owned();
        }
        let mut lines: Vec<_> = (0..self.sums.len())
            .map(|part| format!("part {part}:"))
            .collect();
        for (item, &part) in self.outcome.assignment().iter().enumerate() {
            let _ = write!(lines[part as usize], " {}", self.instance.number(item));
        }
        lines.join("\n") + "\n\n"
    }

    fn verdict(&self) -> String {
        let (value, bound) = (self.outcome.value(), self.outcome.bound());
        let why = match self.outcome.stop() {
            Stop::Time => "the time ran out",
            Stop::Budget => "the budget ran out",
            Stop::Interrupted => "interrupted",
            _ => "the method ended",
        };
        let status = match self.outcome.stop() {
            Stop::Optimal => "optimal".to_owned(),
            _ => format!("not proven, gap {}: {why}", shortened(&(value - bound))),
        };
        let (algorithm, seconds) = (self.algorithm, self.outcome.elapsed().as_secs_f64());
        format!(
            "spread       {value}\nlower bound  {bound}\n{status} ({algorithm}, {seconds:.3} s)"
        )
    }
}

fn shortened(number: &BigUint) -> String {
    let digits = number.to_string();
    match digits.len() {
        ..=MOST_DIGITS => digits,
        length => format!(
            "{}…{} ({length} digits)",
            &digits[..12],
            &digits[length - 12..]
        ),
    }
}
