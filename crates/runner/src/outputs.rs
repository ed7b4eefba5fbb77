//! Writes what an analysis has made.

use std::path::Path;

use npp_analysis::File;
use npp_formats::{FileError, prepare_folder, write_whole};

pub(crate) fn write(folder: &Path, files: &[File]) -> Result<(), FileError> {
    files.iter().try_for_each(|file| {
        let path = folder.join(&file.path);
        prepare_folder(path.parent().unwrap_or(folder))?;
        write_whole(&path, file.text.as_bytes())
    })
}
