//! The program that makes the runs, as an experiment records it.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use npp_formats::FileError;
use sha2::{Digest, Sha256};

use crate::record::hexadecimal;

static LOADED: OnceLock<(PathBuf, Vec<OsString>)> = OnceLock::new();

/// Says that the code is in this library and has these arguments, where the process is an interpreter.
#[doc(hidden)]
pub fn set_program(library: PathBuf, arguments: Vec<OsString>) {
    LOADED.get_or_init(|| (library, arguments));
}

/// The hash of this program. It changes with any edit to an algorithm, which a version number would not.
pub(crate) fn this_binary() -> Result<String, FileError> {
    let path = LOADED.get().map_or_else(std::env::current_exe, |loaded| Ok(loaded.0.clone()));
    path.and_then(|path| hash_of(&path))
        .map_err(|cause| FileError::new(Path::new("the npp binary"), cause))
}

/// It reads piece by piece, as the program is larger than all else that most experiments hold.
fn hash_of(path: &Path) -> io::Result<String> {
    let (mut file, mut hasher) =
        (BufReader::with_capacity(1 << 16, File::open(path)?), Sha256::new());
    while let piece @ [_, ..] = file.fill_buf()? {
        let length = piece.len();
        hasher.update(piece);
        file.consume(length);
    }
    Ok(hexadecimal(&hasher.finalize()))
}

pub(super) fn arguments() -> Vec<String> {
    let own = || std::env::args_os().skip(1).collect();
    let arguments = LOADED.get().map_or_else(own, |loaded| loaded.1.clone());
    arguments.iter().map(|word| word.to_string_lossy().into_owned()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hash_is_that_of_the_whole_file() {
        let whole = std::fs::read(std::env::current_exe().unwrap()).unwrap();
        assert_eq!(this_binary().unwrap(), hexadecimal(&Sha256::digest(whole)));
    }
}
