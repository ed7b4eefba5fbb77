//! Where Python is on this system, and what it is called.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

const NAMES: [&str; 3] = ["python3", "python", "py"];
const WHERE: &str = "import os, sys; assert sys.version_info >= (3, 9); \
    sys.stdout.buffer.write(os.fsencode(sys.executable))";

/// Each name is tried, as Windows has a `python3` that only points to its store.
static PYTHON: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
    let answers =
        NAMES.iter().filter_map(|name| Command::new(name).args(["-c", WHERE]).output().ok());
    let mut paths = answers.filter(|answer| answer.status.success()).map(|answer| answer.stdout);
    paths.next().map(|path| String::from_utf8_lossy(&path).into_owned().into())
});

/// The text with the interpreter's name in place of `python3`, if it has that word.
/// `-S` hides the installed packages, which the examples must not need and which can take longer to load than a run.
pub fn named_in(text: &str) -> String {
    if !text.contains("python3") {
        return text.to_owned();
    }
    let python =
        PYTHON.as_ref().expect("this test needs Python 3.9 or later, as python3, python or py");
    text.replace("python3", &format!("{} -S", python.file_name().unwrap().display()))
}

/// A `PATH` on which that name is the interpreter itself. A launcher such as pyenv's takes longer than a run.
pub fn search_path() -> OsString {
    let (own, others) = (PYTHON.as_ref().and_then(|python| python.parent()), env::var_os("PATH"));
    let others = others.iter().flat_map(env::split_paths);
    env::join_paths(own.map(PathBuf::from).into_iter().chain(others)).unwrap()
}
