//! `npp solve`.

mod certificate;
mod memory;
mod watcher;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};
use clap::ValueEnum;
use npp_analysis::Answer;
use npp_core::{Limits, Stop};
use npp_formats::{Input, prepare_folder, write_whole};
use npp_solver::FIXED_BUDGET;
use same_file::Handle;

use super::Status;
use crate::console::{note, show_lines};
use crate::flags::{GoalFlags, bytes, positive_count, positive_time, share};
use crate::inputs::ReadFlags;
use crate::registry::Registry;
use crate::signals::{Interrupted, interrupt_on_signal};

const DEFAULT_TIME: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
#[command(
    after_help = "Example: npp solve jobs.xlsx --parts 4 --objective makespan --out plan.csv"
)]
pub(crate) struct Args {
    /// A list of numbers, a table (CSV, TSV, xlsx) or JSON; - for standard input
    file: PathBuf,
    #[command(flatten)]
    goal: GoalFlags,
    /// The algorithm, with optional parameters after a colon
    #[arg(long, value_name = "A", default_value = "auto")]
    algorithm: String,
    /// Time limit, such as 500ms or 2m [default: 10s, or none with --budget or --part]
    #[arg(long, value_name = "T", value_parser = positive_time)]
    time: Option<Duration>,
    /// Evaluations, such as 2e8; without --time, the result repeats on any machine
    #[arg(long, value_name = "N", value_parser = positive_count)]
    budget: Option<u64>,
    /// Stop once |value - bound| is at most G times the mean part's sum; G is a share, such as 1e-4
    /// [default: 0; for a table of decimals with no limit given, 1e-6 after 0.25s]
    #[arg(long, value_name = "G", value_parser = share, allow_negative_numbers = true)]
    gap: Option<f64>,
    /// Seed of the random choices
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// The most memory, such as 500MB or 4GiB [default: 2GiB, or what a larger input needs]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    memory: Option<u64>,
    /// The form of the answer [default: table, or as --out's extension says]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Print only the names in this part, counted from 0, after a fixed budget [default budget: 2e7]
    #[arg(long, value_name = "I", conflicts_with_all = ["time", "format"])]
    part: Option<usize>,
    /// Write the answer to this file, whole or not at all
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Also write the partition and the reason for the bound, for `npp verify`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    read: ReadFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Table,
    Json,
    Csv,
}

pub(crate) fn run(args: &Args, registry: &Registry) -> Result<Status> {
    let started = Instant::now();
    let solver = registry.solver(&args.algorithm)?;
    args.check_outputs()?;
    let mut input = args.read.input(&args.file)?;
    input.instance = args.goal.apply(&input.instance)?;
    solver
        .check(input.instance.goal())
        .map_err(|cause| anyhow!("{cause}; auto takes every goal"))?;
    let parts = input.instance.goal().parts();
    ensure!(
        args.part.is_none_or(|part| part < parts),
        "--part counts from 0, so with {parts} parts it is {} at most",
        parts - 1
    );

    // A slow pipe must not use up the time.
    let reading = if args.file.is_file() { started.elapsed() } else { Duration::ZERO };
    let limits = args.limits(&input, reading)?;
    let solve = |limits: &Limits| solver.run(&input.instance, args.seed, limits);
    let searching = match args.certificate {
        Some(_) => certificate::for_search(&input.instance, limits.clone()),
        None => limits.clone(),
    };
    let search_started = Instant::now();
    let (outcome, has_settled) =
        watcher::watch(&input.instance, searching, args.may_settle(&input), solve);
    let outcome = outcome?;
    let is_interrupted = outcome.stop() == Stop::Interrupted && !has_settled;
    // One part of a split that was cut short would not fit those of other machines.
    if !(is_interrupted && args.part.is_some()) {
        let answer = Answer::new(solver.label(), &input, &outcome);
        let reason = format!(
            "stopped, as the gap is under {:e} times the mean part's sum; to go on, add --gap 0 or --time",
            watcher::NEGLIGIBLE_GAP
        );
        args.deliver(&if has_settled { answer.interrupted_because(reason) } else { answer })?;
        if let Some(path) = &args.certificate {
            let certificate =
                certificate::certify(&input.instance, &outcome, &limits, search_started);
            write_whole(path, format!("{certificate}\n").as_bytes())?;
            let summary = certificate::summary(&certificate, input.instance.goal().objective());
            note(format_args!("Wrote {}. {summary}", path.display()));
        }
    }
    let is_interrupted = is_interrupted || limits.interrupt.is_raised() && !has_settled;
    if is_interrupted { Err(Interrupted.into()) } else { Ok(Status::Done) }
}

impl Args {
    /// Before any work, so that none is lost.
    fn check_outputs(&self) -> Result<()> {
        let outputs = [("--out", &self.out), ("--certificate", &self.certificate)];
        ensure!(
            self.certificate.as_ref().is_none_or(|path| path != "-"),
            "--certificate takes a file, as the answer goes to standard output"
        );
        let mut places = Vec::new();
        for (flag, path) in outputs {
            let Some(path) = path else { continue };
            check_output(flag, path, &self.file)?;
            let folder =
                std::path::absolute(path)?.parent().and_then(|folder| folder.canonicalize().ok());
            let place = path
                .canonicalize()
                .ok()
                .or(folder.zip(path.file_name()).map(|(folder, name)| folder.join(name)));
            ensure!(
                !places.contains(&place),
                "{}: --out and --certificate need a file each",
                path.display()
            );
            places.push(place);
        }
        Ok(())
    }

    fn format(&self) -> Format {
        let by_extension =
            || Format::from_str(self.out.as_ref()?.extension()?.to_str()?, true).ok();
        self.format.or_else(by_extension).unwrap_or(Format::Table)
    }

    /// Programs rely on JSON, CSV and integers going on to a proof or to the time limit.
    fn may_settle(&self, input: &Input) -> bool {
        let has_limit = self.time.is_some()
            || self.budget.is_some()
            || self.gap.is_some()
            || self.part.is_some();
        !has_limit && matches!(self.format(), Format::Table) && input.instance.decimals() > 0
    }

    fn limits(&self, input: &Input, spent: Duration) -> Result<Limits> {
        let mut limits = Limits::default();
        limits.budget = self.budget.or(self.part.map(|_| FIXED_BUDGET));
        let time = self.time.or(limits.budget.is_none().then_some(DEFAULT_TIME));
        limits.time = time.map(|time| time.saturating_sub(spent));
        limits.memory = memory::for_lists(input, self.memory)?;
        limits.gap = self.gap;
        limits.interrupt = interrupt_on_signal()?;
        Ok(limits)
    }

    fn deliver(&self, answer: &Answer) -> Result<()> {
        let lines: Box<dyn Iterator<Item = String>> = match (self.part, self.format()) {
            (Some(part), _) => Box::new(answer.members(part)),
            (_, Format::Json) => Box::new([answer.json()].into_iter()),
            (_, Format::Csv) => Box::new(answer.csv()),
            (_, Format::Table) => Box::new(answer.table()),
        };
        let mut lines = lines.peekable();
        if lines.peek().is_none() {
            note("warning: this part is empty");
        }
        let Some(out) = &self.out else {
            return show_lines(lines);
        };
        write_whole(out, lines.map(|line| line + "\n").collect::<String>().as_bytes())?;
        note(format_args!("{}\nWrote {}", answer.verdict(), out.display()));
        Ok(())
    }
}

fn check_output(flag: &str, out: &Path, input: &Path) -> Result<()> {
    ensure!(!out.is_dir(), "{}: is a folder, and {flag} takes a file", out.display());
    let is_workbook =
        out.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xlsx"));
    if out.is_file() {
        // Opening a pipe would take its data.
        let source = if input == "-" {
            Handle::stdin().ok()
        } else {
            input.is_file().then(|| Handle::from_path(input).ok()).flatten()
        };
        ensure!(
            source.is_none() || source != Handle::from_path(out).ok(),
            "{}: is the input, and is not written over",
            out.display()
        );
    }
    ensure!(
        !is_workbook,
        "{}: npp writes no workbooks; a spreadsheet opens --out plan.csv",
        out.display()
    );
    if out.is_file() || !out.exists() {
        prepare_folder(out.parent().unwrap_or(out))?;
    }
    Ok(())
}
