//! Parses the command line, dispatches, and chooses the exit code.

use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand};

use crate::cmd::{Status, check, generate, list, reproduce, run, solve};
use crate::console::note;
use crate::launch::Interrupted;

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
    /// Write uniform random instances
    Generate(generate::Args),
    /// Show the algorithms and their parameters
    List,
}

/// Runs `npp` with this process's arguments.
pub fn main() -> ExitCode {
    match dispatch(Cli::parse()) {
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

fn dispatch(cli: Cli) -> Result<Status> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(cli.threads.map_or(0, usize::from))
        .build_global()?;
    match cli.command {
        Command::Reproduce(args) => reproduce::run(&args),
        Command::Solve(args) => solve::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Run(args) => run::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::List => list::run(),
    }
}
