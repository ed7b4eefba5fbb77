//! `npp solve`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use bytesize::ByteSize;
use npp_analysis::Answer;
use npp_core::{Instance, Limits, Numbers, Stop};

use super::Status;
use crate::console::{show, show_lines};
use crate::flags::{bytes, positive_count, positive_time};
use crate::launch::{Interrupted, interrupt_on_signal};
use crate::registry::Registry;

const DEFAULT_TIME: Duration = Duration::from_secs(10);
/// The program and its stacks.
const PROCESS_BYTES: u64 = 12 << 20;

#[derive(clap::Args)]
#[command(after_help = "Example: npp solve numbers.txt --time 2s --format json")]
pub(crate) struct Args {
    /// A file with one integer a line, or - for standard input
    file: PathBuf,
    /// The algorithm, with optional parameters after a colon
    #[arg(long, value_name = "A", default_value = "auto")]
    algorithm: String,
    /// Time limit, such as 500ms or 2m [default: 10s, or none with --budget]
    #[arg(long, value_name = "T", value_parser = positive_time)]
    time: Option<Duration>,
    /// Evaluations, such as 2e8; without --time, the result repeats on any machine
    #[arg(long, value_name = "N", value_parser = positive_count)]
    budget: Option<u64>,
    /// Seed of the random choices
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// The most memory, such as 500MB or 4GiB
    #[arg(long, value_name = "SIZE", default_value = "2GiB", value_parser = bytes)]
    memory: u64,
    /// The form of the answer
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Json,
    Csv,
}

pub(crate) fn run(args: &Args, registry: &Registry) -> Result<Status> {
    let started = Instant::now();
    let solver = registry.solver(&args.algorithm)?;
    let instance = npp_formats::read_instance(&args.file)?;
    // A slow pipe must not use up the time.
    let reading = if args.file.is_file() {
        started.elapsed()
    } else {
        Duration::ZERO
    };

    let mut limits = Limits::default();
    limits.budget = args.budget;
    let time = args.time.or(args.budget.is_none().then_some(DEFAULT_TIME));
    limits.time = time.map(|time| time.saturating_sub(reading));
    limits.memory = memory_for_lists(&instance, args.memory)?;
    limits.interrupt = interrupt_on_signal()?;
    let outcome = solver.run(&instance, args.seed, &limits)?;

    let answer = Answer::new(solver.label(), &instance, &outcome);
    match args.format {
        Format::Table => show(answer.table()),
        Format::Json => show(answer.json()),
        Format::Csv => show_lines(answer.csv()),
    }?;
    if outcome.stop() == Stop::Interrupted {
        return Err(Interrupted.into());
    }
    Ok(Status::Done)
}

/// What is left of `memory` beside the numbers and the copies of them that solving makes.
fn memory_for_lists(instance: &Instance, memory: u64) -> Result<u64> {
    let bytes_an_item = match instance.numbers() {
        Numbers::Narrow(_) => 80,
        Numbers::Wide(_) => 250 + instance.total().bits() / 2,
    };
    let needed = PROCESS_BYTES + instance.items() as u64 * bytes_an_item;
    ensure!(
        needed <= memory,
        "--memory is {}, and these {} numbers need {}",
        ByteSize(memory),
        instance.items(),
        ByteSize(needed)
    );
    let held_back_by_allocator = ((memory - needed) / 4).min(32 << 20);
    Ok(memory - needed - held_back_by_allocator)
}
