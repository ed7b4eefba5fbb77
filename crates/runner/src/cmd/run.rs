//! `npp run`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use npp_core::Solver;
use npp_experiment::Earlier;

use super::Status;
use crate::console::show;
use crate::flags::{self, DEFAULT_SEEDS, PAPER_BUDGET, positive_count};
use crate::{ALGORITHMS, PAPERS_EIGHT, launch};

#[derive(clap::Args)]
#[command(
    after_help = "Example: npp run --algorithms ils-pr ils-pr:elite=8 --budget 1e7 --out elite"
)]
pub(crate) struct Args {
    /// Instance files, or folders of them [default: the built-in 25]
    #[arg(long, value_name = "PATH", num_args = 1..)]
    instances: Vec<PathBuf>,
    /// Algorithms, each with optional parameters after a colon
    #[arg(long, value_name = "A", num_args = 1.., default_values = PAPERS_EIGHT.iter().map(|definition| definition.name()))]
    algorithms: Vec<String>,
    /// Runs of each algorithm on each instance
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEEDS, value_parser = positive_count)]
    seeds: u64,
    /// Evaluations a run, such as 2e8
    #[arg(long, value_name = "N", default_value_t = PAPER_BUDGET, value_parser = positive_count)]
    budget: u64,
    /// Folder for runs.csv; the same command resumes in it
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let mut solvers = Vec::<Solver>::new();
    for spec in &args.algorithms {
        let solver = Solver::from_spec(ALGORITHMS, spec)?;
        ensure!(
            solvers.iter().all(|other| other.label() != solver.label()),
            "{} is given twice",
            solver.label()
        );
        solvers.push(solver);
    }
    let tasks = flags::grid(
        &flags::instances(&args.instances)?,
        &solvers,
        args.seeds,
        args.budget,
    )?;
    let records = launch::run_into(
        &args.out,
        &tasks,
        Earlier::Resume,
        "the same command goes on from there",
    )?;
    show(format_args!(
        "Wrote {} runs to {}",
        records.len(),
        args.out.join("runs.csv").display()
    ))?;
    Ok(if records.iter().all(|record| record.value.is_ok()) {
        Status::Done
    } else {
        Status::Failed
    })
}
