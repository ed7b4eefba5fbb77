//! The program that makes the runs, as an experiment records it.

use std::ffi::OsString;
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
    let binary = path
        .and_then(std::fs::read)
        .map_err(|cause| FileError::new(Path::new("the npp binary"), cause))?;
    Ok(hexadecimal(&Sha256::digest(binary)))
}

pub(super) fn arguments() -> Vec<String> {
    let own = || std::env::args_os().skip(1).collect();
    let arguments = LOADED.get().map_or_else(own, |loaded| loaded.1.clone());
    arguments.iter().map(|word| word.to_string_lossy().into_owned()).collect()
}
