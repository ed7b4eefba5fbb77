//! Replaces the runs of an experiment that serves as a baseline.

use std::path::Path;

use npp_formats::FileError;

use super::folder::{Claim, Folder, stored_manifest};
use super::instances_csv;
use super::manifest::AlgorithmEntry;
use super::program::this_binary;
use crate::{Contender, Record};

/// Puts `records`, which are all the runs of `contenders`, in place of their earlier ones. Returns
/// a warning if there is one.
#[doc(hidden)]
pub fn renew(
    path: &Path,
    contenders: &[Contender],
    records: &[Record],
) -> Result<Option<String>, FileError> {
    let (claim, binary) = (Claim::new(path)?, this_binary()?);
    let changed =
        || FileError::new(path, "the experiment has changed meanwhile; repeat the command");
    let mut manifest = stored_manifest(path)?.ok_or_else(changed)?;
    manifest.add_this_machine();
    for entry in &mut manifest.algorithms {
        if let Some(contender) = contenders.iter().find(|contender| contender.label() == entry.name)
        {
            *entry = AlgorithmEntry::of(contender, &binary);
        }
    }
    let (instances, warning) = (instances_csv::read(path, &manifest)?, claim.warning.clone());
    let mut folder = Folder::draft(claim, manifest.clone(), instances)?;
    let (index, grid) = (manifest.index(), manifest.grid());
    for record in records {
        folder.add(grid.slot(index.cell_of(&record.key).ok_or_else(changed)?), record)?;
    }
    folder.import(path, |_, offer| !offer.is_here)?;
    folder.publish()?;
    folder.sort().map(|()| warning)
}
