//! Whole text files, and errors that say where.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use encoding_rs::Encoding;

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
        let size = file.metadata()?.len();
        decode_all(file, size)
    };
    read().map_err(|cause| FileError::new(path, cause))
}

/// Like [`read_text`], with no limit on a regular file: what the suite has stored, it can read.
pub fn read_stored_text(path: &Path) -> Result<String, FileError> {
    if !path.is_file() {
        return read_text(path);
    }
    (std::fs::read(path).map(decode)).map_err(|cause| FileError::new(path, cause))
}

/// Like [`read_text`], from a source of at least `size` bytes.
pub(crate) fn decode_all(source: impl Read, size: u64) -> io::Result<String> {
    let too_large = || io::Error::other("larger than the limit of 1 GiB");
    if size > MOST_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize);
    if source.take(MOST_BYTES + 1).read_to_end(&mut bytes)? as u64 > MOST_BYTES {
        return Err(too_large());
    }
    Ok(decode(bytes))
}

fn decode(bytes: Vec<u8>) -> String {
    let text = match Encoding::for_bom(&bytes) {
        Some((encoding, _)) => encoding.decode_with_bom_removal(&bytes).0.into_owned(),
        None => String::from_utf8(bytes)
            .unwrap_or_else(|invalid| String::from_utf8_lossy(invalid.as_bytes()).into_owned()),
    };
    if text.contains('\r') {
        with_line_feeds(text)
    } else {
        text
    }
}

/// In place, as the text may be most of the memory in use.
fn with_line_feeds(text: String) -> String {
    let (mut bytes, mut previous) = (text.into_bytes(), 0);
    bytes.retain_mut(|byte| {
        let ends_pair = (std::mem::replace(&mut previous, *byte), *byte) == (b'\r', b'\n');
        if *byte == b'\r' {
            *byte = b'\n';
        }
        !ends_pair
    });
    String::from_utf8(bytes).expect("only ASCII has changed")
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

/// Creates a folder if need be, and fails now if it takes no files. An empty path is the current one.
pub fn prepare_folder(folder: &Path) -> Result<(), FileError> {
    let folder = if folder == "" { Path::new(".") } else { folder };
    (std::fs::create_dir_all(folder).and_then(|()| tempfile::tempfile_in(folder).map(drop)))
        .map_err(|cause| {
            FileError::new(folder, format_args!("cannot write to this folder: {cause}"))
        })
}
