//! The hidden command with which an experiment makes one run of a user's algorithm.

use std::path::PathBuf;

use anyhow::Result;

use super::Status;
use crate::registry::Registry;

#[derive(clap::Args)]
pub(crate) struct Args {
    algorithm: String,
    answer: PathBuf,
}

pub(crate) fn run(args: &Args, registry: &Registry) -> Result<Status> {
    npp_experiment::serve_isolated_run(&registry.solver(&args.algorithm)?, &args.answer)
        .map_err(anyhow::Error::from_boxed)?;
    Ok(Status::Done)
}
