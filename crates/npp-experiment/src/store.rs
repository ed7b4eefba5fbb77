//! An experiment's folder: runs are on disk as they finish.

use std::collections::HashMap;
use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use npp_formats::{FileError, read_text, write_whole};
use serde::{Deserialize, Serialize};

use crate::runs_csv::{parse_runs, row};
use crate::{Key, Record, Task, write_runs};

const VERSION: u32 = 1;

/// What to do with runs that are already in the folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Earlier {
    /// Start afresh.
    Replace,
    /// Keep them, if this build made them and all are among the tasks. Otherwise refuse.
    Resume,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Manifest {
    format: u32,
    build: String,
}

/// The one writer of a folder's `runs.csv`.
#[derive(Debug)]
pub struct Store {
    path: PathBuf,
    journal: Mutex<File>,
    kept: HashMap<Key, Record>,
    /// The system releases it however the process ends.
    _lock: File,
}

impl Store {
    /// Creates the folder if need be, and claims it. `build` identifies the running code.
    pub fn open(
        folder: &Path,
        build: &str,
        tasks: &[Task],
        earlier: Earlier,
    ) -> Result<Self, FileError> {
        let lock = claim(folder)?;
        let (path, manifest_path) = (folder.join("runs.csv"), folder.join("experiment.json"));
        let manifest = Manifest {
            format: VERSION,
            build: build.to_owned(),
        };
        let mut kept = HashMap::new();
        if earlier == Earlier::Resume && path.exists() {
            let stored = serde_json::from_str::<Manifest>(&read_text(&manifest_path)?);
            if stored.map_err(|cause| FileError::new(&manifest_path, cause))? != manifest {
                return Err(FileError::new(
                    &path,
                    "another build of npp made these runs; start afresh or choose another folder",
                ));
            }
            kept = finished_runs(&path, tasks)?;
        }
        // The runs go first: a crash between the two must not credit old runs to this build.
        write_runs(&path, tasks.iter().filter_map(|task| kept.get(&task.key())))?;
        write_whole(
            &manifest_path,
            format!("{:#}\n", serde_json::json!(manifest)).as_bytes(),
        )?;
        let journal = File::options()
            .append(true)
            .open(&path)
            .map_err(|cause| FileError::new(&path, cause))?;
        Ok(Self {
            path,
            journal: Mutex::new(journal),
            kept,
            _lock: lock,
        })
    }

    /// Whether an earlier run of this task was kept.
    pub fn has(&self, task: &Task) -> bool {
        self.kept.contains_key(&task.key())
    }

    /// Adds a finished run to the file.
    pub fn append(&self, record: &Record) -> Result<(), FileError> {
        let row = row(record);
        let mut journal = self.journal.lock().unwrap_or_else(PoisonError::into_inner);
        journal
            .write_all(&row)
            .map_err(|cause| FileError::new(&self.path, cause))
    }

    /// Rewrites the file with the kept and the `fresh` runs in the order of `tasks`, and returns them.
    pub fn finish(mut self, tasks: &[Task], fresh: Vec<Record>) -> Result<Vec<Record>, FileError> {
        drop(self.journal);
        self.kept
            .extend(fresh.into_iter().map(|record| (record.key.clone(), record)));
        let records: Vec<_> = tasks
            .iter()
            .filter_map(|task| self.kept.remove(&task.key()))
            .collect();
        write_runs(&self.path, &records)?;
        Ok(records)
    }
}

fn claim(folder: &Path) -> Result<File, FileError> {
    let lock = (fs::create_dir_all(folder).and_then(|()| File::create(folder.join(".lock"))))
        .map_err(|cause| {
            FileError::new(folder, format_args!("cannot write to this folder: {cause}"))
        })?;
    match lock.try_lock() {
        Err(TryLockError::WouldBlock) => Err(FileError::new(
            folder,
            "another npp is writing to this folder",
        )),
        // Some network file systems have no locks, which is no reason to refuse the work.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(lock),
    }
}

/// The stored runs that succeeded. A last line that a crash tore is dropped.
fn finished_runs(path: &Path, tasks: &[Task]) -> Result<HashMap<Key, Record>, FileError> {
    let text = read_text(path)?;
    let whole_lines = text.rsplit_once('\n').map_or("", |(whole, _torn)| whole);
    let planned: HashMap<_, _> = tasks
        .iter()
        .map(|task| (task.key(), task.instance()))
        .collect();
    let mut finished = HashMap::new();
    for record in parse_runs(path, whole_lines)? {
        let Key {
            instance,
            algorithm,
            seed,
            budget,
        } = &record.key;
        let run = format!(
            "the run of {algorithm:?} on {instance:?} with seed {seed} and budget {budget}"
        );
        let Some(instance) = planned
            .get(&record.key)
            .filter(|instance| record.is_of(instance))
        else {
            return Err(FileError::new(
                path,
                format_args!("{run} is not part of this experiment; choose another folder"),
            ));
        };
        if let Ok(value) = &record.value {
            if instance.value(&record.assignment).as_ref() != Some(value) {
                return Err(FileError::new(
                    path,
                    format_args!("{run} has a value that its assignment does not give"),
                ));
            }
            finished.insert(record.key.clone(), record);
        }
    }
    Ok(finished)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_second_writer_and_another_build_are_refused() {
        let folder = tempfile::tempdir().unwrap();
        let open = |build, earlier| {
            Store::open(folder.path(), build, &[], earlier).map_err(|error| error.to_string())
        };
        let first = open("a", Earlier::Resume).unwrap();
        assert!(
            open("a", Earlier::Resume)
                .unwrap_err()
                .contains("another npp")
        );
        drop(first);
        assert!(
            open("b", Earlier::Resume)
                .unwrap_err()
                .contains("another build")
        );
        open("b", Earlier::Replace).unwrap();
    }
}
