//! Whole text files, and errors that say where.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};

const MOST_BYTES: u64 = 1 << 30;

/// A problem with a file: its path, the line if there is one, and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct FileError(String);

impl FileError {
    /// A problem with a file as a whole.
    pub fn new(path: &Path, cause: impl Display) -> Self {
        Self(format!("{}: {cause}", path.display()))
    }

    /// A problem on a line, counted from 1.
    pub fn at_line(path: &Path, line: u64, cause: impl Display) -> Self {
        Self::new(path, format_args!("line {line}: {cause}"))
    }
}

/// Reads up to 1 GiB of UTF-8, or of UTF-16 with a byte-order mark. Every line end becomes `\n`.
///
/// Other bytes become U+FFFD: harmless in a comment, and an error in a number.
pub fn read_text(path: &Path) -> Result<String, FileError> {
    let read = || {
        let file = File::open(path)?;
        let mut bytes = Vec::new();
        if file.metadata()?.len() > MOST_BYTES
            || file.take(MOST_BYTES + 1).read_to_end(&mut bytes)? as u64 > MOST_BYTES
        {
            return Err(io::Error::other("larger than the limit of 1 GiB"));
        }
        Ok(bytes)
    };
    let bytes = read().map_err(|cause| FileError::new(path, cause))?;
    let encoding = Encoding::for_bom(&bytes).map_or(UTF_8, |(encoding, _)| encoding);
    Ok(encoding
        .decode_with_bom_removal(&bytes)
        .0
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

/// Replaces a file in one step, so that a reader or a crash never meets half of it.
pub fn write_whole(path: &Path, contents: &[u8]) -> Result<(), FileError> {
    let write = || {
        let folder = path.parent().unwrap_or(Path::new("."));
        // `File::create_new` gives the usual permissions, where `tempfile`'s own are private.
        let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        file.write_all(contents)?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        Ok(())
    };
    write().map_err(|cause: io::Error| FileError::new(path, cause))
}
