//! `npp generate`.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use npp_core::Instance;
use npp_experiment::{Generator, Suite, Width};
use npp_formats::{instance_text, prepare_folder, read_text, write_whole};

use super::Status;
use crate::console::show;

/// Every number of this many digits fits the limit on bits.
const MOST_DIGITS: u16 = 1233;
/// Keeps a file within what the reader takes.
const MOST_FILE_DIGITS: u64 = 1_000_000_000;
const MOST_INSTANCES: u32 = 100_000;

// Instances of one class, from flags or from a plan.
#[derive(clap::Args, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Series {
    /// Items in each instance
    #[arg(long, required_unless_present = "suite", requires = "width")]
    n: Option<usize>,
    /// Numbers for each item, one in each column [default: 1]
    #[arg(long, value_name = "D")]
    dimensions: Option<usize>,
    /// Draw numbers of exactly D digits
    #[arg(long, value_name = "D", group = "width")]
    digits: Option<u16>,
    /// Draw numbers below 2^B
    #[arg(long, value_name = "B", group = "width")]
    bits: Option<u16>,
    /// Instances to write [default: 1]
    #[arg(long, value_name = "C")]
    count: Option<u32>,
    /// [default: 2017, the seed of the built-in instances]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
}

impl Series {
    /// The generator, and the indices of its instances. Errors put `prefix` before a setting's name.
    pub(crate) fn checked(&self, prefix: &str) -> Result<(Generator, RangeInclusive<u32>)> {
        let within = |name: &str, value: u64, most: u64| {
            ensure!(
                (1..=most).contains(&value),
                "{prefix}{name} must be from 1 to {most}, not {value}"
            );
            Ok(value)
        };
        let (width, digits) = match (self.digits, self.bits) {
            (Some(digits), None) => {
                (Width::Digits(digits), within("digits", digits.into(), MOST_DIGITS.into())?)
            }
            (None, Some(bits)) => {
                (Width::Bits(bits), within("bits", bits.into(), Instance::MAX_BITS)?.div_ceil(3))
            }
            _ => bail!("give either {prefix}digits or {prefix}bits"),
        };
        let count = self.count.unwrap_or(1);
        within("count", count.into(), MOST_INSTANCES.into())?;
        let n = self.n.with_context(|| format!("give {prefix}n, the count of items"))?;
        let items = within("n", n as u64, Instance::MAX_ITEMS as u64)?;
        let dimensions = self.dimensions.unwrap_or(1);
        let columns = within("dimensions", dimensions as u64, Instance::MAX_COLUMNS as u64)?;
        Instance::check_size(n, dimensions)
            .map_err(|cause| anyhow!("{cause}; lower {prefix}n or {prefix}dimensions"))?;
        ensure!(
            items * columns * digits <= MOST_FILE_DIGITS,
            "each instance would be larger than the limit of 1 GiB"
        );
        let generator = Generator::new(n, width, self.seed.unwrap_or(Generator::SUITE_SEED));
        Ok((generator.with_dimensions(dimensions), 1..=count))
    }
}

#[derive(clap::Args)]
#[command(after_help = "Example: npp generate --n 35 --digits 10 --count 5 --seed 7 --out mine")]
pub(crate) struct Args {
    /// Write the instances of this suite, each with its goal
    #[arg(long, value_name = "NAME", conflicts_with = "Series")]
    suite: Option<Suite>,
    #[command(flatten)]
    series: Series,
    /// Folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    if let Some(suite) = args.suite {
        prepare_folder(&args.out)?;
        for (index, instance) in (1..).zip(suite.instances()) {
            write(&args.out, &instance, index, format_args!("--suite {}", suite.name))?;
        }
    } else {
        let (generator, indices) = args.series.checked("--")?;
        prepare_folder(&args.out)?;
        for index in indices {
            write(&args.out, &generator.instance(index)?, index, generator)?;
        }
    }
    Ok(Status::Done)
}

/// `flags` are those that make it.
fn write(folder: &Path, instance: &Instance, index: u32, flags: impl Display) -> Result<()> {
    let text = instance_text(instance, &format!("Instance {index} of: npp generate {flags}"));
    let path = folder.join(format!("{}.txt", instance.name()));
    ensure!(
        !path.exists() || read_text(&path)? == text,
        "{}: exists with other contents; remove it or choose another folder",
        path.display()
    );
    write_whole(&path, text.as_bytes())?;
    show(path.display())
}
