//! Parses the command line, dispatches, and chooses the exit code.

use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand};
use npp_core::Definition;

use crate::cmd::{
    Status, check, compare, generate, isolated_run, list, merge, reproduce, run, solve,
};
use crate::console::note;
use crate::launch::Interrupted;
use crate::registry::Registry;

/// A benchmark suite for number partitioning, after Oliveira et al. (2017)
#[derive(Parser)]
#[command(name = "npp", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Threads to use; under a budget, results do not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", display_order = 100, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    /// Run the paper's eight algorithms on the 25 instances, and print Frame 1
    Reproduce(reproduce::Args),
    /// Split the numbers of a file as evenly as possible
    Solve(solve::Args),
    /// Rerun a baseline, and exit 1 if an algorithm is significantly worse
    Check(check::Args),
    /// Run chosen algorithms on chosen instances, and write runs.csv
    Run(run::Args),
    /// Join the folders that the shards of a plan have written
    Merge(merge::Args),
    /// Say which algorithms are better, and how sure that is
    Compare(compare::Args),
    /// Write uniform random instances
    Generate(generate::Args),
    /// Show the algorithms and their parameters
    List,
    #[command(name = npp_experiment::WORKER_COMMAND, hide = true)]
    IsolatedRun(isolated_run::Args),
}

/// Runs `npp` with this process's arguments.
pub fn main() -> ExitCode {
    main_with(&[])
}

/// Like [`main`], with these algorithms beside the built-in ones.
///
/// In an experiment, each of their runs is made by starting this program again, so that a crash or
/// a hang costs one run. The program should therefore do nothing else.
pub fn main_with(algorithms: &[Definition]) -> ExitCode {
    match dispatch(Cli::parse(), algorithms) {
        Ok(Status::Done) => ExitCode::SUCCESS,
        Ok(Status::Failed) => ExitCode::FAILURE,
        Err(error) if error.is::<Interrupted>() => {
            note(format_args!("{error:#}"));
            ExitCode::from(130)
        }
        Err(error) => {
            note(format_args!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}

fn dispatch(cli: Cli, algorithms: &[Definition]) -> Result<Status> {
    let registry = &Registry::new(algorithms)?;
    rayon::ThreadPoolBuilder::new()
        .num_threads(cli.threads.map_or(0, usize::from))
        .build_global()?;
    match cli.command {
        Command::Reproduce(args) => reproduce::run(&args),
        Command::Solve(args) => solve::run(&args, registry),
        Command::Check(args) => check::run(&args, registry),
        Command::Run(args) => run::run(&args, registry),
        Command::Merge(args) => merge::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::List => list::run(registry),
        Command::IsolatedRun(args) => isolated_run::run(&args, registry),
    }
}
