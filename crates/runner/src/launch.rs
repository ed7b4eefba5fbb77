//! Runs tasks for a person at a terminal: a progress bar, Ctrl-C, and a folder that keeps the runs.

use std::fmt;
use std::path::Path;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use npp_core::Interrupt;
use npp_experiment::{Earlier, Record, Store, Task, execute};
use npp_formats::FileError;
use sha2::{Digest, Sha256};

use crate::console::note;

/// The error that becomes exit code 130.
#[derive(Debug)]
pub(crate) struct Interrupted;

impl fmt::Display for Interrupted {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("interrupted")
    }
}

impl std::error::Error for Interrupted {}

/// Raised by Ctrl-C or a request to terminate. A process can ask for it once.
pub(crate) fn interrupt_on_signal() -> Result<Interrupt> {
    let interrupt = Interrupt::default();
    let on_signal = interrupt.clone();
    ctrlc::set_handler(move || on_signal.raise())?;
    Ok(interrupt)
}

/// Every task's record, in order.
pub(crate) fn run_all(
    tasks: &[Task],
    finished: impl Fn(&Record) -> Result<(), FileError> + Sync,
) -> Result<Vec<Record>> {
    let interrupt = interrupt_on_signal()?;
    let style =
        ProgressStyle::with_template("{wide_bar} {pos}/{len} runs, {elapsed} gone, {eta} left")?;
    let bar = ProgressBar::new(tasks.len() as u64).with_style(style);
    let records = execute(tasks, &interrupt, |record| {
        finished(record).inspect(|()| bar.inc(1))
    });
    bar.finish_and_clear();
    let records = records?;
    if records.len() < tasks.len() {
        return Err(Interrupted.into());
    }
    Ok(records)
}

/// Like [`run_all`], and each run is in the folder's `runs.csv` as soon as it ends.
pub(crate) fn run_into(
    folder: &Path,
    tasks: &[Task],
    earlier: Earlier,
    way_to_resume: &str,
) -> Result<Vec<Record>> {
    let store = Store::open(folder, &build_hash()?, tasks, earlier)?;
    let pending: Vec<_> = tasks
        .iter()
        .filter(|task| !store.has(task))
        .cloned()
        .collect();
    if pending.len() < tasks.len() {
        note(format_args!(
            "Resuming: {} of {} runs are done.",
            tasks.len() - pending.len(),
            tasks.len()
        ));
    }
    let fresh = run_all(&pending, |record| store.append(record)).inspect_err(|_| {
        note(format_args!(
            "The finished runs are in {}; {way_to_resume}.",
            folder.join("runs.csv").display()
        ));
    })?;
    let records = store.finish(tasks, fresh)?;
    for record in &records {
        if let Err(reason) = &record.value {
            let key = &record.key;
            note(format_args!(
                "{} failed on {} with seed {}: {reason}",
                key.algorithm, key.instance, key.seed
            ));
        }
    }
    Ok(records)
}

/// Changes with any edit to an algorithm, which a version number would not.
fn build_hash() -> Result<String> {
    let binary = std::env::current_exe()
        .and_then(std::fs::read)
        .context("cannot read the npp binary")?;
    Ok(Sha256::digest(binary)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect())
}
