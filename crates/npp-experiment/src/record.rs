//! What is kept of a run.

use npp_core::{BigUint, Instance};

/// What ran. With the numbers, it determines the result.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Key {
    /// The instance's name.
    pub instance: String,
    /// The algorithm, with the parameters that were set.
    pub algorithm: String,
    /// The seed.
    pub seed: u64,
    /// The most evaluations.
    pub budget: u64,
}

/// One row of `runs.csv`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Record {
    /// What ran.
    pub key: Key,
    /// How many numbers the instance has.
    pub items: usize,
    /// The exact objective, or why the run failed.
    pub value: Result<BigUint, String>,
    /// The evaluations spent.
    pub evaluations: u64,
    /// The wall-clock time spent.
    pub seconds: f64,
    /// Each item's part, in input order. Empty for a failed run.
    pub assignment: Vec<u32>,
    /// The line of the file that it was read from, if it was.
    pub line: Option<u64>,
    /// The start of the instance's fingerprint, in hexadecimal. Empty if the file had none.
    pub(crate) instance_hash: String,
}

impl Record {
    /// Whether the run was on these numbers, as far as the record tells.
    pub fn is_of(&self, instance: &Instance) -> bool {
        self.items == instance.items()
            && (self.instance_hash.is_empty() || self.instance_hash == short_hash(instance))
    }
}

pub(crate) fn short_hash(instance: &Instance) -> String {
    instance.fingerprint()[..8]
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}
