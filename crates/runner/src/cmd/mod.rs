//! A file for each subcommand.

pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod export;
pub(crate) mod generate;
pub(crate) mod isolated_run;
pub(crate) mod list;
pub(crate) mod merge;
pub(crate) mod report;
pub(crate) mod reproduce;
pub(crate) mod run;
pub(crate) mod solve;
pub(crate) mod study;
pub(crate) mod verify;

use std::path::Path;

use npp_formats::counted;

use crate::console::show;

/// Says how many runs a command has left, and where.
fn show_where(runs: usize, path: &Path) -> anyhow::Result<()> {
    let verb = if runs == 1 { "is" } else { "are" };
    show(format_args!("{} {verb} in {}", counted(runs, "run"), path.display()))
}

/// How a command that could do its work came out.
pub(crate) enum Status {
    Done,
    /// A check or a run failed.
    Failed,
}

impl Status {
    fn after(failures: usize) -> Self {
        if failures == 0 { Self::Done } else { Self::Failed }
    }
}
