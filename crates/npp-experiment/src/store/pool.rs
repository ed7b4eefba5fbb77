//! The runs of one or more folders, checked so that they can be compared.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use npp_core::Instance;
use npp_formats::{FileError, counted};

use super::notes::notes;
use super::origin::Origin;
use super::rows::{for_each_row, read_journal};
use super::source::Source;
use super::{runs_csv, traces_csv};
use crate::{BestKnown, Key, Record, Suite};

/// Runs under one budget, each once, whatever the order of their folders. Where folders have one name for different code, the folder is
/// added to the name.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Pool {
    /// In the order read.
    pub records: Vec<Record>,
    /// The algorithms, in the order planned.
    pub algorithms: Vec<String>,
    /// For each algorithm, how many planned runs are not there.
    pub missing: Vec<usize>,
    /// The instances whose numbers the folders have.
    pub instances: Vec<Instance>,
    /// What a reader should know of how the runs were made.
    pub notes: Vec<String>,
    /// For each folder that says so, what made it.
    pub origins: Vec<Origin>,
    /// What was known of some instances before these runs, by name.
    #[doc(hidden)]
    pub best_known: BTreeMap<String, BestKnown>,
    /// What some of the algorithms are, by name.
    #[doc(hidden)]
    pub summaries: BTreeMap<String, String>,
}

impl Pool {
    /// Each path is a folder with a `runs.csv`, or such a file.
    pub fn read(paths: &[PathBuf]) -> Result<Self, FileError> {
        let sources = paths.iter().map(|path| Source::read(path)).collect::<Result<Vec<_>, _>>()?;
        check_alike(&sources)?;
        let mut pool = Self {
            notes: notes(&sources),
            origins: sources
                .iter()
                .filter_map(|source| Some(source.manifest.as_ref()?.origin()))
                .collect(),
            ..Self::default()
        };
        let places = pool.name_algorithms(&sources);

        let (mut expected, mut seen, mut kept) = (HashSet::new(), HashSet::new(), Vec::new());
        let mut results = HashSet::new();
        for (source, places) in sources.iter().zip(&places) {
            for (label, &place) in places {
                let (instances, seeds) = source.planned(label);
                expected.extend(
                    instances.iter().flat_map(|&instance| {
                        seeds.iter().map(move |&seed| (place, instance, seed))
                    }),
                );
            }
            let mut in_source = HashSet::new();
            for record in &source.records {
                let Key { algorithm, instance, seed, allowance, .. } = &record.key;
                let run = (places[algorithm], instance.as_str(), *seed);
                // Against the clock, a seed does not fix the result, and only a copy has taken the same time.
                let result =
                    (record.value.as_ref().ok(), allowance.time.map(|_| record.seconds.to_bits()));
                seen.insert(run);
                kept.push(
                    (in_source.insert(run) && results.insert((run, result))).then_some(run.0),
                );
            }
        }
        pool.missing = vec![0; pool.algorithms.len()];
        expected.difference(&seen).for_each(|&(place, ..)| pool.missing[place] += 1);
        if let copies @ 1.. = kept.len() - results.len() {
            pool.notes.push(format!(
                "Left out {} that another folder or row has too.",
                counted(copies, "run")
            ));
        }
        if let repeats @ 1.. = results.len() - seen.len() {
            pool.notes.push(format!(
                "The folders have {} of an algorithm, instance and seed that another has with its own result. Each counts as one more seed.",
                counted(repeats, "further run")
            ));
        }

        let (mut kept, mut known) = (kept.into_iter(), HashSet::new());
        for source in sources {
            pool.instances.extend(
                source
                    .instances
                    .into_iter()
                    .filter(|instance| known.insert(instance.name().to_owned())),
            );
            pool.records.extend(source.records.into_iter().zip(&mut kept).filter_map(
                |(mut record, place)| {
                    record.key.algorithm.clone_from(&pool.algorithms[place?]);
                    Some(record)
                },
            ));
        }
        Ok(pool)
    }

    /// One folder, with each run's improvements if it has them.
    pub fn with_traces(folder: &Path) -> Result<Self, FileError> {
        let (mut pool, path) = (Self::read(&[folder.into()])?, folder.join(traces_csv::FILE));
        let succeeded = pool.records.iter_mut().filter(|record| record.value.is_ok());
        let mut slots: HashMap<_, _> = succeeded
            .map(|record| {
                let (unit, Record { key, trace, .. }) = (record.value_unit(), record);
                ((key.instance.clone(), key.algorithm.clone(), key.seed), (trace, unit))
            })
            .collect();
        for_each_row(&path, &read_journal(&path)?, |row| {
            let run = (
                row.text("instance")?.to_owned(),
                row.text("algorithm")?.to_owned(),
                row.number("seed")?,
            );
            if let Some((trace, unit)) = slots.get_mut(&run) {
                **trace = traces_csv::trace(row, unit)?;
            }
            Ok(())
        })?;
        let mut lost = 0;
        for Record { value, trace, .. } in &mut pool.records {
            if value.is_ok() && value.as_ref().ok() != trace.last().map(|step| &step.value) {
                trace.clear();
                lost += 1;
            }
        }
        if lost > 0 {
            pool.notes.push(format!(
                "The curves leave out {} with no trace in traces.csv. Repeat the `npp run` that made the folder to make such runs again.",
                counted(lost, "run")
            ));
        }
        Ok(pool)
    }

    /// The instances of the runs that a suite has, under the runs' names. They are known by their numbers and goals.
    #[doc(hidden)]
    pub fn instances_of_suites(&self) -> HashMap<&str, (Suite, Instance)> {
        let hashed = self.records.iter().filter(|run| !run.instance_hash.is_empty());
        let runs: HashMap<_, _> = hashed.map(|run| (run.key.instance.as_str(), run)).collect();
        let sizes = runs.values().map(|run| run.items).collect();
        let mut found = HashMap::new();
        for suite in Suite::ALL {
            for instance in suite.instances_of_sizes(&sizes) {
                let own = runs.iter().filter(|(_, run)| run.is_surely_of(&instance));
                found.extend(own.map(|(&name, _)| (name, (suite, instance.clone()))));
            }
        }
        found
    }

    /// For each source, the place of each of its labels among the pool's algorithms.
    fn name_algorithms(&mut self, sources: &[Source]) -> Vec<HashMap<String, usize>> {
        let mut distinct: Vec<(&str, &Source)> = Vec::new();
        let mut place = |label, source| {
            let is_same = |&(known, first): &(&str, &Source)| {
                known == label && first.code(label) == Source::code(source, label)
            };
            distinct.iter().position(is_same).unwrap_or_else(|| {
                distinct.push((label, source));
                distinct.len() - 1
            })
        };
        let places = sources
            .iter()
            .map(|source| {
                source
                    .labels()
                    .into_iter()
                    .map(|label| (label.to_owned(), place(label, source)))
                    .collect()
            })
            .collect();
        self.algorithms.extend(distinct.iter().map(|&(label, source)| {
            match distinct.iter().filter(|(other, _)| *other == label).count() {
                1 => label.to_owned(),
                _ => format!("{label}@{}", source.name),
            }
        }));
        places
    }
}

/// One budget and one objective for all, and one problem for each instance's name.
fn check_alike(sources: &[Source]) -> Result<(), FileError> {
    let Some(first) = sources.iter().find_map(|source| source.records.first()) else {
        let path = sources.first().map_or(Path::new(runs_csv::FILE), |source| &source.path);
        return Err(FileError::new(path, "there are no runs; repeat the `npp run` to make them"));
    };
    let (mut problems, mut hashes) = (HashMap::new(), HashMap::new());
    for (source, record) in
        sources.iter().flat_map(|source| source.records.iter().map(move |record| (source, record)))
    {
        let (key, hash) = (&record.key, record.instance_hash.as_str());
        let earlier: &Record = problems.entry(&key.instance).or_insert(record);
        let goal = earlier.key.goal;
        let shape = |run: &Record| (run.items, run.dimensions, run.decimals, run.value_unit());
        let cause = if key.allowance != first.key.allowance {
            format!(
                "unequal budgets: {:?} had {}, and {:?} had {}; run both with the same --budget and --time",
                key.algorithm, key.allowance, first.key.algorithm, first.key.allowance
            )
        } else if key.goal.objective() != first.key.goal.objective() {
            format!(
                "the objective is {}, and elsewhere {}; compare the runs of one --objective at a time",
                key.goal.objective().name(),
                first.key.goal.objective().name()
            )
        } else if key.goal != goal {
            format!(
                "{:?} is split into {}, and elsewhere into {goal}; compare the runs of one goal at a time",
                key.instance, key.goal
            )
        } else if record.scale() != earlier.scale() {
            format!(
                "{:?} is on the scale {}, and elsewhere on {}; compare the runs of one --scale at a time",
                key.instance,
                record.scale().name(),
                earlier.scale().name()
            )
        } else if shape(record) != shape(earlier)
            || (!hash.is_empty() && *hashes.entry(&key.instance).or_insert(hash) != hash)
        {
            format!("{:?} has other numbers elsewhere; run both on the same files", key.instance)
        } else {
            continue;
        };
        return Err(FileError::at_line(&source.path, record.line.unwrap_or(0), cause));
    }
    Ok(())
}
