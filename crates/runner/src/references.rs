//! What `compare` and `report` measure against: records, a user's best known values, and proofs.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use npp_core::{BigUint, Instance, Objective};
use npp_experiment::{BestKnown, Optima, Pool, Record, ValueUnit, prove_optima};
use npp_formats::{FileError, counted, printable, read_text, starts_as_workbook};
use rayon::prelude::*;

use crate::console::{note, progress_bar};
use crate::flags::positive_count;
use crate::registry::{is_built_in, prover};
use crate::{labels, records};

/// By default, all the instances share this many evaluations for their proofs: about a second.
const PROOF_EVALUATIONS: u64 = 40_000_000;

#[derive(clap::Args)]
pub(crate) struct ReferenceFlags {
    /// A table of the best values so far, with the columns instance and value, and perhaps bound
    #[arg(long, value_name = "FILE")]
    best_known: Option<PathBuf>,
    /// Evaluations for proving each instance's optimum [default: 4e7 shared by those with no best known value]
    #[arg(long, value_name = "N", value_parser = positive_count)]
    proof_budget: Option<u64>,
}

/// One instance that has runs.
struct Case<'a> {
    runs: Vec<&'a Record>,
    /// A bare `runs.csv` lacks the numbers.
    instance: Option<&'a Instance>,
    known: Option<BestKnown>,
    optimum: Option<BigUint>,
}

type Cases<'a> = BTreeMap<&'a str, Case<'a>>;

impl ReferenceFlags {
    /// Gives the pool its best known values, with a note on each doubt, and returns the optima.
    pub(crate) fn apply(&self, pool: &mut Pool) -> Result<Optima> {
        let (mut cases, mut notes) = (cases(pool), Vec::new());
        add_records(&mut cases, pool)?;
        if let Some(path) = &self.best_known {
            notes.extend(add_table(&mut cases, path)?);
        }
        cases.values_mut().for_each(Case::take_proofs_of_runs);
        self.prove(&mut cases);
        let (mut best_known, mut optima) = (BTreeMap::new(), Optima::new());
        for (name, mut case) in cases {
            notes.extend(
                case.drop_contradicted().map(|cause| format!("{}: {cause}.", printable(name))),
            );
            optima.extend(
                case.optimum
                    .clone()
                    .or_else(|| case.met_bound())
                    .map(|optimum| (name.to_owned(), optimum)),
            );
            best_known.extend(case.known.map(|known| (name.to_owned(), known)));
        }
        pool.best_known = best_known;
        pool.notes.extend(notes);
        Ok(optima)
    }

    fn prove(&self, cases: &mut Cases) {
        let is_wanted = |case: &&mut Case| {
            case.instance.is_some()
                && case.optimum.is_none()
                && (case.known.is_none()
                    || self.proof_budget.is_some() && case.met_bound().is_none())
        };
        let open: Vec<_> = cases.values_mut().filter(is_wanted).collect();
        if open.is_empty() {
            return;
        }
        let budget = self.proof_budget.unwrap_or(PROOF_EVALUATIONS.div_ceil(open.len() as u64));
        note(format_args!(
            "Proving the optima of {}, with --proof-budget {budget} for each...",
            counted(open.len(), "instance")
        ));
        let (prover, bar) = (prover(), progress_bar(open.len(), "instances"));
        open.into_par_iter().for_each(|case| {
            let instance = Vec::from_iter(case.instance.cloned());
            case.optimum = prove_optima(&prover, &instance, budget).into_values().next();
            bar.inc(1);
        });
    }
}

fn cases(pool: &Pool) -> Cases<'_> {
    let instances: HashMap<_, _> =
        pool.instances.iter().map(|instance| (instance.name(), instance)).collect();
    let mut cases = Cases::new();
    for run in &pool.records {
        let name = run.key.instance.as_str();
        let new = || Case {
            runs: Vec::new(),
            instance: instances.get(name).copied(),
            known: None,
            optimum: None,
        };
        cases.entry(name).or_insert_with(new).runs.push(run);
    }
    cases
}

fn add_records(cases: &mut Cases, pool: &Pool) -> Result<()> {
    let instances = pool.instances_of_suites();
    let records = records::built_in(instances.values().map(|(_, instance)| instance));
    for (name, case) in cases {
        let Some((_, instance)) = instances.get(name) else { continue };
        for run in case.runs.iter().filter(|_| case.instance.is_none()) {
            ensure!(
                !run.is_refuted_by(instance),
                "{}: the value is not that of the assignment; delete its row",
                run.key
            );
        }
        case.known = records.get(instance.name()).cloned();
    }
    Ok(())
}

/// Returns notes on what the table gives, and on the rows that yield to a built-in record.
fn add_table(cases: &mut Cases, path: &Path) -> Result<Vec<String>> {
    let text = read_text(path)?;
    if starts_as_workbook(text.as_bytes()) {
        return Err(
            FileError::new(path, "--best-known takes no workbook; save the sheet as CSV").into()
        );
    }
    let wanted = |name: &str| cases.get(name).map(|case| (case.value_unit(), case.objective()));
    let mut table = BestKnown::parse(path, &text, wanted)?;
    if let Some(name) = cases.keys().next().filter(|_| table.is_empty()) {
        let cause = format_args!(
            "it has no value for any instance of the runs, such as {name:?}; name them in a column `instance`, with a column `value`"
        );
        return Err(FileError::new(path, cause).into());
    }
    let (mut notes, mut outdated, rows) = (Vec::new(), Vec::new(), table.len());
    for (&name, case) in cases.iter_mut() {
        let Some(mut known) = table.remove(name) else { continue };
        let is_checked = case.instance.filter(|_| !known.assignment.is_empty());
        if is_checked.is_some_and(|instance| {
            instance.value(&known.assignment).as_ref() != Some(&known.value)
        }) {
            return Err(FileError::at_line(
                path,
                known.line,
                "the value is not that of the assignment; correct one of them",
            )
            .into());
        }
        if let Some(record) = &case.known {
            let objective = case.objective();
            if let Some(bound) =
                record.bound.as_ref().filter(|&bound| objective.prefers(&known.value, bound))
            {
                notes.push(format!(
                    "{}: {}.",
                    printable(name),
                    impossible(&known.value, bound, &case.value_unit())
                ));
                continue;
            }
            if !objective.prefers(&known.value, &record.value) {
                outdated.extend((known.value != record.value).then_some(name));
                continue;
            }
            known.bound = known.bound.or(record.bound.clone());
        }
        case.known = Some(known);
    }
    let file = printable(&path.file_name().unwrap_or_default().to_string_lossy());
    notes.insert(
        0,
        format!("{file} has best known values for {rows} of {}.", counted(cases.len(), "instance")),
    );
    notes.extend(outdated.first().map(|name| {
        format!(
            "For {}, such as {name:?}, the built-in record is better, and is used instead.",
            counted(outdated.len(), "instance")
        )
    }));
    Ok(notes)
}

fn impossible(value: &BigUint, limit: &BigUint, unit: &ValueUnit) -> String {
    let [value, limit] = [value, limit].map(|number| unit.exact_text(number));
    format!(
        "its best known value {value} is contradicted, and not used: it is proven that no partition beats {limit}"
    )
}

impl Case<'_> {
    fn objective(&self) -> Objective {
        self.runs[0].key.goal.objective()
    }

    fn value_unit(&self) -> ValueUnit {
        self.runs[0].value_unit()
    }

    /// The run that beats a value, if any does.
    fn run_beating(&self, value: &BigUint) -> Option<(&Record, &BigUint)> {
        let mut results = self.runs.iter().filter_map(|&run| Some((run, run.value.as_ref().ok()?)));
        results.find(|&(_, found)| self.objective().prefers(found, value))
    }

    /// Only the built-in algorithms are taken at their word.
    fn take_proofs_of_runs(&mut self) {
        let is_trusted = |run: &&&Record| {
            run.proven == Some(true)
                && !run.self_counted
                && is_built_in(labels::name(&run.key.algorithm))
        };
        let proven = self.runs.iter().find(is_trusted).and_then(|run| run.value.clone().ok());
        self.optimum = proven.filter(|value| self.run_beating(value).is_none());
    }

    /// The stated bound, or else the one that needs no search, if the known value or a run meets it.
    fn met_bound(&self) -> Option<BigUint> {
        let known = self.known.as_ref()?;
        let is_met = |bound: &BigUint| {
            known.value == *bound || self.runs.iter().any(|run| run.value.as_ref() == Ok(bound))
        };
        known.bound.clone().into_iter().chain(self.instance.map(Instance::bound)).find(is_met)
    }

    /// Drops what cannot be true of the known value and bound, and says why.
    fn drop_contradicted(&mut self) -> Option<String> {
        let (known, objective) = (self.known.as_ref()?, self.objective());
        let unit = self.value_unit();
        let shown = |value| unit.exact_text(value);
        let limit = self.optimum.clone().or(self.instance.map(Instance::bound));
        if let Some(limit) = limit.as_ref().filter(|&limit| objective.prefers(&known.value, limit))
        {
            let cause = impossible(&known.value, limit, &unit);
            self.known = None;
            return Some(cause);
        }
        let bound = known.bound.as_ref()?;
        let by_run =
            self.run_beating(bound).map(|(run, value)| (printable(&run.key.algorithm), value));
        let by_proof = self
            .optimum
            .as_ref()
            .filter(|&optimum| objective.prefers(optimum, bound))
            .map(|optimum| ("a proof".to_owned(), optimum));
        let (finder, value) = by_run.or(by_proof)?;
        let cause = format!(
            "its bound {} is contradicted, and not used: {finder} found {}",
            shown(bound),
            shown(value)
        );
        self.known.as_mut()?.bound = None;
        Some(cause)
    }
}
