//! Which algorithm is better, and how sure that is. The instance is the unit.

mod by_instance;
mod floor;
mod instance_table;
mod pair;
mod ranking;
mod render;
mod scores;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};
use std::num::NonZero;

use npp_core::{Instance, Scale, SpecError};
use npp_experiment::{Optima, Pool};
use npp_formats::{counted, printable};
use rayon::prelude::*;
use serde::Serialize;

use self::by_instance::ByInstance;
use self::floor::Floor;
use self::pair::{ALPHA, Pair};
use self::scores::{Means, Scores};
use crate::known::Measure;
use crate::runs::{By, grouped};
use crate::statistics::{friedman, holm, mean};

/// The verdict on each pair of algorithms, and their standing overall.
#[derive(Debug, Serialize)]
pub struct Comparison {
    objective: &'static str,
    /// The one that has all the instances.
    pub(crate) suite: Option<&'static str>,
    #[serde(skip)]
    budget: String,
    #[serde(skip)]
    has_equal_counts: bool,
    #[serde(skip)]
    pub(crate) measure: Measure,
    instances: usize,
    /// Instances on the scale `relative`.
    #[serde(skip_serializing_if = "Option::is_none")]
    relative: Option<NonZero<usize>>,
    /// Instances with a proven optimum.
    proven: usize,
    algorithms: Vec<Standing>,
    friedman_p: Option<f64>,
    pairs: Vec<Pair>,
    per_instance: ByInstance,
    #[serde(skip_serializing_if = "Option::is_none")]
    means: Option<crate::means::Means>,
    notes: Vec<String>,
}

#[derive(Debug, Serialize)]
struct Standing {
    name: String,
    runs: usize,
    failed: usize,
    missing: usize,
    /// The mean over its instances.
    score: Option<f64>,
    /// The mean distance from the best known value, as a share of that. Not under `spread`, whose
    /// best value is often zero.
    mean_gap: Option<f64>,
    /// Under `spread`, the mean of log2((value + 1) / (best known + 1)).
    bits_above: Option<f64>,
    #[serde(skip)]
    means: Option<Means>,
    mean_rank: Option<f64>,
    /// Of its runs on instances with a proven optimum.
    optimal_share: Option<f64>,
    self_counted: bool,
    beats_greedy: Option<bool>,
}

impl Comparison {
    /// Compares every pair, or each algorithm with the one named by `against`.
    pub fn new(pool: &Pool, optima: &Optima, against: Option<&str>) -> Result<Self, SpecError> {
        let scores = Scores::new(pool, optima);
        let couples = couples(&pool.algorithms, against)?;
        let mut pairs: Vec<_> = couples
            .par_iter()
            .map(|&[a, b]| {
                Pair::new(
                    [a, b].map(|place| &*pool.algorithms[place]),
                    &scores.differences(a, b),
                    scores.objective,
                )
            })
            .collect();
        let adjusted = holm(&pairs.iter().map(|pair| pair.p).collect::<Vec<_>>());
        for ((pair, adjusted), couple) in pairs.iter_mut().zip(adjusted).zip(&couples) {
            pair.decide(adjusted, couple.map(|place| pool.missing[place] == 0));
        }
        let complete = scores.ranks();
        let (ranks, friedman_p) = friedman(&complete).unzip();
        let (instances, suite) = instances_and_suite(pool);
        let floors = Floor::of_each(&pool.algorithms, &scores, &instances);
        let relative = pool.records.iter().filter(|run| run.scale() == Scale::Relative);
        let relative: HashSet<_> = relative.map(|run| &run.key.instance).collect();
        let mut comparison = Self {
            suite,
            means: None,
            objective: scores.objective.name(),
            budget: pool
                .records
                .first()
                .map(|record| record.key.allowance.to_string())
                .unwrap_or_default(),
            instances: scores.rows.len(),
            relative: NonZero::new(relative.len()),
            proven: scores.instances().filter(|&name| optima.contains_key(name)).count(),
            algorithms: standings(pool, &scores, optima, ranks.as_deref()),
            measure: Measure::of(pool),
            has_equal_counts: pool.records.iter().all(|record| record.key.goal.equal_count()),
            per_instance: ByInstance::new(pool, scores, optima),
            friedman_p,
            pairs,
            notes: pool.notes.clone(),
        };
        comparison.add_notes(pool, complete.len());
        for (standing, floor) in comparison.algorithms.iter_mut().zip(&floors) {
            standing.beats_greedy = floor.as_ref().map(Floor::is_cleared);
            comparison.notes.extend(floor.as_ref().and_then(Floor::note));
        }
        comparison.announce_records();
        Ok(comparison)
    }

    /// Adds each algorithm's mean in each group of instances, to the text and to JSON.
    #[doc(hidden)]
    pub fn add_means(&mut self, pool: &Pool, optima: &Optima, by: By) {
        self.means = Some(crate::means::Means::new(pool, optima, &grouped(pool, optima, by), by));
    }

    /// What a reader must know before trusting the verdicts.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// In the pool's order; empty if there are none.
    pub(crate) fn mean_ranks(&self) -> Vec<f64> {
        self.algorithms.iter().filter_map(|standing| standing.mean_rank).collect()
    }

    /// Instances times algorithms.
    pub(crate) fn cells(&self) -> usize {
        self.instances * self.algorithms.len()
    }

    /// `common` instances have runs of every algorithm.
    fn add_notes(&mut self, pool: &Pool, common: usize) {
        let has_budget = pool.records.iter().any(|record| record.key.allowance.budget.is_some());
        for Standing { name, runs, failed, missing, self_counted, .. } in &self.algorithms {
            let name = printable(name);
            let notes = [
                (*failed > 0).then(|| format!("{name}: {failed} of {} failed. Each counts as the worst possible value; the column `error` of runs.csv says why.", counted(*runs, "run"))),
                (*missing > 0).then(|| format!("{name}: {} missing, so it wins no verdict. Repeat the `npp run` to finish it.", counted(*missing, "planned run") + if *missing == 1 { " is" } else { " are" })),
                (*self_counted && has_budget).then(|| format!("{name}: its evaluations are self-reported. For a limit that is enforced, run with --time.")),
            ];
            self.notes.extend(notes.into_iter().flatten());
        }
        if self.algorithms.len() < 2 {
            self.notes.push("There is only one algorithm, and so no pair to compare. Add another with `npp run --algorithms`.".to_owned());
        }

        if common < self.instances {
            self.notes.push(format!(
                "Every algorithm has runs on only {common} of {}. Each pair uses those it shares.",
                counted(self.instances, "instance")
            ));
        }
        // Even one algorithm winning everywhere gives p = 2 / 2^instances.
        let needed = (2.0 * self.pairs.len() as f64 / ALPHA).log2().floor() as usize + 1;
        let is_starved =
            |pair: &&Pair| pair.wins + pair.ties + pair.losses < needed && !pair.is_decided();
        if let starved @ 1.. = self.pairs.iter().filter(is_starved).count() {
            let all = counted(self.pairs.len(), "pair");
            self.notes.push(format!("There are too few instances to decide {starved} of {all}: that takes {needed} or more, however many seeds. `npp generate` makes instances."));
        }
    }
}

/// Those with runs whose numbers the folders or a suite have, and the suite that has them all.
fn instances_and_suite(pool: &Pool) -> (HashMap<&str, Instance>, Option<&'static str>) {
    let runs: HashMap<_, _> =
        pool.records.iter().map(|run| (run.key.instance.as_str(), run)).collect();
    let stored = pool.instances.iter().filter_map(|instance| {
        let (&name, run) = runs.get_key_value(instance.name())?;
        Some((name, instance.with_goal(run.key.goal)))
    });
    let of_suites = pool.instances_of_suites();
    let suites = runs.keys().map(|name| of_suites.get(name).map(|(suite, _)| suite.name));
    let whole = suites.reduce(|first, other| first.filter(|_| first == other)).flatten();
    let of_suites = of_suites.into_iter().map(|(name, (_, instance))| (name, instance));
    (stored.chain(of_suites).collect(), whole)
}

/// The later algorithm comes first in a pair, as the newcomer.
fn couples(algorithms: &[String], against: Option<&str>) -> Result<Vec<[usize; 2]>, SpecError> {
    let all = 0..algorithms.len();
    let Some(name) = against else {
        return Ok(all.rev().flat_map(|a| (0..a).map(move |b| [a, b])).collect());
    };
    let b = algorithms.iter().position(|known| known == name).ok_or_else(|| {
        SpecError::unknown("algorithm", name, algorithms.iter().map(String::as_str))
    })?;
    Ok(all.filter(|&a| a != b).map(|a| [a, b]).collect())
}

fn standings(
    pool: &Pool,
    scores: &Scores,
    optima: &Optima,
    ranks: Option<&[f64]>,
) -> Vec<Standing> {
    let standing = |(place, name): (usize, &String)| {
        let records = &scores.records[place];
        let reached = records.iter().filter_map(|record| {
            Some(record.value.as_ref() == Ok(optima.get(&record.key.instance)?))
        });
        let mean_of = |values: Vec<f64>| (!values.is_empty()).then(|| mean(&values));
        let means = scores.means(place);
        let has_gap = !scores.objective.is_difference();
        Standing {
            name: name.clone(),
            runs: records.len(),
            failed: records.iter().filter(|record| record.value.is_err()).count(),
            missing: pool.missing[place],
            score: means.as_ref().map(|means| means.score),
            mean_gap: means.as_ref().filter(|_| has_gap).map(|means| means.gap.finite()),
            bits_above: means.as_ref().filter(|_| !has_gap).map(|means| means.bits_above),
            means,
            mean_rank: ranks.map(|ranks| ranks[place]),
            optimal_share: mean_of(reached.map(|reached| u8::from(reached).into()).collect()),
            self_counted: records.iter().any(|record| record.self_counted),
            beats_greedy: None,
        }
    };
    pool.algorithms.iter().enumerate().map(standing).collect()
}
