//! `npp compare`.

use std::path::PathBuf;

use anyhow::Result;
use npp_analysis::{Comparison, Markup};
use npp_experiment::Pool;

use super::Status;
use crate::console::{note, show};
use crate::flags::ProofFlags;

#[derive(clap::Args)]
#[command(after_help = "Example: npp compare trial --against ils-pr --format markdown")]
pub(crate) struct Args {
    /// Folders that `run`, `merge` or `reproduce` wrote
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Compare each algorithm with this one only, which takes fewer instances to decide
    #[arg(long, value_name = "A")]
    against: Option<String>,
    #[command(flatten)]
    proofs: ProofFlags,
    /// The form of the result
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Table,
    Json,
    Csv,
    Markdown,
    Latex,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let pool = Pool::read(&args.folders)?;
    let comparison = Comparison::new(&pool, &args.proofs.optima(&pool), args.against.as_deref())?;
    show(match args.format {
        Format::Table => comparison.text(Markup::Terminal),
        Format::Markdown => comparison.text(Markup::Markdown),
        Format::Latex => comparison.text(Markup::Latex),
        Format::Json => comparison.json(),
        Format::Csv => comparison.csv(),
    })?;
    // The other forms are seldom read as they are written.
    if args.format != Format::Table {
        comparison.notes().iter().for_each(note);
    }
    Ok(Status::Done)
}
