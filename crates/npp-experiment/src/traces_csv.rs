//! Each run's improvements, as a row of `traces.csv`.

use std::time::Duration;

use npp_core::{BigUint, Improvement};
use npp_formats::{FileError, csv_line, disarmed};

use crate::rows::{Row, VERSION, spaced};

pub(crate) const FILE: &str = "traces.csv";
pub(crate) const HEADER: &str = "instance,algorithm,seed,evaluations,seconds,value,format\n";

pub(crate) fn row(instance: &str, algorithm: &str, seed: u64, trace: &[Improvement]) -> String {
    let seconds = |step: &Improvement| {
        let elapsed = step.elapsed;
        std::fmt::from_fn(move |formatter| {
            write!(
                formatter,
                "{}.{:06}",
                elapsed.as_secs(),
                elapsed.subsec_micros()
            )
        })
    };
    let cells: [&str; _] = [
        &disarmed(instance),
        &disarmed(algorithm),
        &seed.to_string(),
        &spaced(trace.iter().map(|step| step.evaluations)),
        &spaced(trace.iter().map(seconds)),
        &spaced(trace.iter().map(|step| &step.value)),
        VERSION,
    ];
    csv_line(cells) + "\n"
}

pub(crate) fn trace(row: &Row) -> Result<Vec<Improvement>, FileError> {
    let (evaluations, seconds, values): (Vec<u64>, Vec<f64>, Vec<BigUint>) = (
        row.list("evaluations")?,
        row.list("seconds")?,
        row.list("value")?,
    );
    if evaluations.len() != values.len() || seconds.len() != values.len() {
        return Err(row.error("the three lists differ in length"));
    }
    let steps = evaluations.into_iter().zip(seconds).zip(values);
    let step = |((evaluations, seconds), value): ((_, f64), _)| {
        Improvement::new(
            evaluations,
            Duration::from_micros((seconds * 1e6).round() as u64),
            value,
        )
    };
    Ok(steps.map(step).collect())
}
