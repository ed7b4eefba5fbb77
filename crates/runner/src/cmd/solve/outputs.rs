//! The files that `solve` will write are checked before any work, so that none is lost.

use std::path::Path;

use anyhow::{Result, ensure};
use npp_formats::prepare_folder;
use same_file::Handle;

use super::Args;

impl Args {
    pub(super) fn check_outputs(&self) -> Result<()> {
        let outputs = [("--out", &self.out), ("--certificate", &self.certificate)];
        ensure!(
            self.certificate.as_ref().is_none_or(|path| path != "-"),
            "--certificate takes a file, as the answer goes to standard output"
        );
        let mut places = Vec::new();
        for (flag, path) in outputs {
            let Some(path) = path else { continue };
            [&self.file]
                .into_iter()
                .chain(&self.only)
                .try_for_each(|input| check_output(flag, path, input))?;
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
