//! Parses the command line, dispatches, and chooses the exit code.

use std::ffi::OsString;
use std::panic::resume_unwind;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use npp_core::Definition;

use crate::cmd::{
    Status, check, compare, export, generate, isolated_run, list, merge, report, reproduce, run,
    solve, study, verify,
};
use crate::console::{note, show};
use crate::hints::with_hint;
use crate::registry::Registry;
use crate::signals::Interrupted;

/// As much as a main thread has on Linux and macOS.
const STACK_BYTES: usize = 8 << 20;

const EXAMPLES: &str = "\
Examples:
  Three fair teams:       npp solve players.csv --parts 3 --column Skill --stratify Sex
  Shares of a data set:   npp solve images.csv --shares 80,10,10 --stratify label
  One of four CI shards:  npp solve .test_durations --parts 4 --part 0
  The paper's table:      npp reproduce --quick";

/// Splits things into parts that are as even as possible: fair teams, matched groups, data sets, CI shards.
/// It is also a benchmark suite for that problem, number partitioning, after Oliveira et al. (2017)
#[derive(Parser)]
#[command(name = "npp", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Threads to use; under a budget, results do not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", display_order = 100, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

// Every isolated run starts the program again, so only the chosen subcommand builds its flags.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Split the rows of a file evenly: into teams, matched groups, shares of a data set, or shards
    Solve(solve::Args),
    /// Run the paper's algorithms on the paper suite, and print its table, Frame 1
    Reproduce(reproduce::Args),
    /// Check a certificate against its numbers, without trusting the solver
    Verify(verify::Args),
    /// Rerun a baseline, and exit 1 if an algorithm is significantly worse
    Check(check::Args),
    /// Run chosen algorithms on chosen instances, and write runs.csv
    Run(run::Args),
    /// Join the folders that the shards of a plan have written
    Merge(merge::Args),
    /// Say which algorithms are better, and how sure that is
    Compare(compare::Args),
    /// Write one HTML page with the tables and charts of an experiment
    Report(report::Args),
    /// Write an experiment in IOHprofiler's format
    Export(export::Args),
    /// Run one of the two studies that the paper leaves open
    Study(study::Args),
    /// Write uniform random instances, or those of a suite
    Generate(generate::Args),
    /// Show the algorithms and their parameters, or the suites
    List(list::Args),
    /// Print a script of completions for a shell
    #[command(after_help = "Example: source <(npp completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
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
    exit_code(with_enough_stack(|| dispatch(parsed(std::env::args_os().collect()), algorithms)))
        .into()
}

/// Like [`main`], where the code is in a `library` that another program has loaded, once a process.
#[doc(hidden)]
pub fn main_in_library(library: PathBuf, arguments: Vec<OsString>) -> u8 {
    let cli = parsed(["npp".into()].into_iter().chain(arguments.clone()).collect());
    npp_experiment::set_program(library, arguments);
    exit_code(with_enough_stack(|| dispatch(cli, &[])))
}

fn parsed(words: Vec<OsString>) -> Cli {
    Cli::try_parse_from(&words)
        .unwrap_or_else(|error| with_hint(error, Cli::command(), &words).exit())
}

/// The searches that recurse count on the 2 MiB of a Rust thread, and a main thread on Windows may have 1 MiB.
fn with_enough_stack(job: impl FnOnce() -> Result<Status> + Send) -> Result<Status> {
    if !cfg!(windows) {
        return job();
    }
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        thread.spawn_scoped(scope, job)?.join().unwrap_or_else(|panic| resume_unwind(panic))
    })
}

fn exit_code(result: Result<Status>) -> u8 {
    match result {
        Ok(Status::Done) => 0,
        Ok(Status::Failed) => 1,
        Err(error) if error.is::<Interrupted>() => {
            note(format_args!("{error:#}"));
            130
        }
        Err(error) => {
            note(format_args!("error: {error:#}"));
            2
        }
    }
}

fn dispatch(cli: Cli, algorithms: &[Definition]) -> Result<Status> {
    let registry = &Registry::new(algorithms)?;
    rayon::ThreadPoolBuilder::new()
        .num_threads(cli.threads.map_or(0, usize::from))
        .build_global()?;
    match cli.command {
        Command::Reproduce(args) => reproduce::run(&args, registry),
        Command::Solve(args) => solve::run(&args, registry),
        Command::Verify(args) => verify::run(&args),
        Command::Check(args) => check::run(&args, registry),
        Command::Run(args) => run::run(&args, registry),
        Command::Merge(args) => merge::run(&args),
        Command::Compare(args) => compare::run(&args, registry),
        Command::Report(args) => report::run(&args, registry),
        Command::Export(args) => export::run(&args),
        Command::Study(args) => study::run(&args, registry),
        Command::Completions { shell } => completions(shell),
        Command::Generate(args) => generate::run(&args),
        Command::List(args) => list::run(&args, registry),
        Command::IsolatedRun(args) => isolated_run::run(&args, registry),
    }
}

fn completions(shell: clap_complete::Shell) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "npp", &mut script);
    show(String::from_utf8_lossy(&script).trim_end()).map(|()| Status::Done)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A doc comment on a struct of flags would replace it, as the flags are built last.
    #[test]
    fn each_subcommand_keeps_its_summary_when_its_flags_are_built() {
        let (unbuilt, mut built) = (Cli::command(), Cli::command());
        built.build();
        for (before, after) in unbuilt.get_subcommands().zip(built.get_subcommands()) {
            assert_eq!(before.get_about(), after.get_about());
        }
    }

    #[test]
    fn each_subcommand_has_an_example_that_parses() {
        let mut whole = Cli::command().disable_help_subcommand(true);
        whole.build();
        for command in whole.get_subcommands().chain([&whole]).filter(|own| !own.is_hide_set()) {
            let help = command.get_after_help().expect("an example").to_string();
            let examples: Vec<_> =
                help.lines().filter_map(|line| Some(&line[line.find("npp ")?..])).collect();
            assert!(!examples.is_empty(), "{help}");
            for example in examples.iter().map(|example| example.trim_end_matches(')')) {
                assert!(Cli::try_parse_from(shlex::split(example).unwrap()).is_ok(), "{example}");
            }
        }
    }
}
