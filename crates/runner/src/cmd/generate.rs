//! `npp generate`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::value_parser;
use npp_core::Instance;
use npp_experiment::{Generator, Width};
use npp_formats::{instance_text, read_text, write_whole};

use super::Status;
use crate::console::show;

/// Every number of this many digits fits the limit on bits.
const MOST_DIGITS: i64 = 1233;
/// Keeps a file within what the reader takes.
const MOST_FILE_DIGITS: u64 = 1_000_000_000;

#[derive(clap::Args)]
#[command(after_help = "Example: npp generate --n 35 --digits 10 --count 5 --seed 7 --out mine")]
pub(crate) struct Args {
    /// Numbers in each instance
    #[arg(long, value_parser = value_parser!(u32).range(1..=Instance::MAX_ITEMS as i64))]
    n: u32,
    /// Draw numbers of exactly D digits
    #[arg(long, value_name = "D", required_unless_present = "bits", value_parser = value_parser!(u16).range(1..=MOST_DIGITS))]
    digits: Option<u16>,
    /// Draw numbers below 2^B
    #[arg(long, value_name = "B", conflicts_with = "digits", value_parser = value_parser!(u16).range(1..=Instance::MAX_BITS as i64))]
    bits: Option<u16>,
    /// Instances to write
    #[arg(long, value_name = "C", default_value_t = 1, value_parser = value_parser!(u32).range(1..=100_000))]
    count: u32,
    /// The default is the seed of the built-in instances
    #[arg(long, value_name = "S", default_value_t = Generator::SUITE_SEED)]
    seed: u64,
    /// Folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let width = (args.digits.map(Width::Digits))
        .or(args.bits.map(Width::Bits))
        .context("give --digits or --bits")?;
    let digits = args
        .digits
        .or(args.bits.map(|bits| bits.div_ceil(3)))
        .unwrap_or_default();
    ensure!(
        u64::from(args.n) * u64::from(digits) <= MOST_FILE_DIGITS,
        "each file would be larger than the limit of 1 GiB"
    );
    std::fs::create_dir_all(&args.out)
        .with_context(|| format!("{}: cannot create this folder", args.out.display()))?;
    let generator = Generator::new(args.n as usize, width, args.seed);
    for index in 1..=args.count {
        let instance = generator.instance(index)?;
        let text = instance_text(
            &instance,
            &format!("Instance {index} of: npp generate {generator}"),
        );
        let path = args.out.join(format!("{}.txt", instance.name()));
        ensure!(
            !path.exists() || read_text(&path)? == text,
            "{}: exists with other contents; remove it or choose another folder",
            path.display()
        );
        write_whole(&path, text.as_bytes())?;
        show(path.display())?;
    }
    Ok(Status::Done)
}
