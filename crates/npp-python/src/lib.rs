//! `npp._native`, which the package in `python/npp` wraps. Its stub there has the signatures.

#![cfg(feature = "python")]

mod results;
mod weights;
mod workers;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use npp_solver::{Interrupt, Options};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::weights::Source;

/// The package has checked the types of these, and that none is negative.
#[derive(FromPyObject)]
struct Goal(usize, String, bool);

#[derive(FromPyObject)]
struct Limits(Option<f64>, Option<u64>, Option<f64>);

#[pyfunction]
fn partition<'py>(
    source: Bound<'py, PyAny>,
    goal: Goal,
    algorithm: &str,
    limits: Limits,
    seed: u64,
    threads: Option<usize>,
) -> PyResult<results::Fields<'py>> {
    let (Goal(parts, objective, equal_count), Limits(time, budget, gap)) = (goal, limits);
    let objective = objective.parse().map_err(|cause| PyValueError::new_err(format!("{cause}")))?;
    let interrupt = Interrupt::default();
    let mut options = Options::default().parts(parts).objective(objective).equal_count(equal_count);
    options = options.algorithm(algorithm).seed(seed).interrupt(&interrupt);
    if let Some(seconds) = time {
        options = options.time(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
    }
    if let Some(budget) = budget {
        options = options.budget(budget);
    }
    if let Some(gap) = gap {
        options = options.gap(gap);
    }

    let (py, source) = (source.py(), Source(source));
    let (weights, form) = source.read()?;
    let is_quick = options.is_quick_for(weights.count());
    let job = move || weights.partition(&options);
    let split =
        if is_quick { workers::here(job) } else { workers::apart(py, threads, &interrupt, job) };
    results::fields(py, &split?.map_err(|error| source.refusal(&error))?, form)
}

/// Runs the `npp` command, and returns its exit code.
#[pyfunction]
fn main(py: Python<'_>, module: PathBuf, arguments: Vec<OsString>) -> PyResult<u8> {
    py.detach(|| workers::here(|| runner::main_in_library(module, arguments)))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(partition, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
