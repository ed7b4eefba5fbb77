//! The tutorial's recipes for CI, run as they are written.

mod interpreter;

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use tempfile::TempDir;

/// A checkout with the Python example, in which `npp` and `cargo run -p example --` are this crate.
struct Checkout(TempDir);

impl Checkout {
    fn new() -> Self {
        let checkout = Self(TempDir::new().unwrap());
        fs::create_dir_all(checkout.0.path().join("examples/python")).unwrap();
        checkout.write_python(include_str!("../../python/swaps.py"));
        checkout
    }

    fn write_python(&self, source: &str) {
        fs::write(self.0.path().join("examples/python/swaps.py"), source).unwrap();
    }

    fn run(&self, line: &str) -> Output {
        let line = interpreter::named_in(line).replacen("cargo run -p example --", "npp", 1);
        let words = shlex::split(&line).unwrap();
        assert_eq!(words[0], "npp");
        let mut npp = Command::new(env!("CARGO_BIN_EXE_example"));
        npp.current_dir(&self.0)
            .env("PATH", interpreter::search_path())
            .args(&words[1..])
            .output()
            .unwrap()
    }
}

/// The command that makes this baseline, and the one that checks it.
fn recipe(baseline: &str) -> [&'static str; 2] {
    let lines = include_str!("../../../docs/benchmarking/tutorial.md").lines();
    let commands = lines.filter(|line| line.contains(&format!(" check --baseline {baseline} ")));
    commands.collect::<Vec<_>>().try_into().unwrap()
}

fn assert_says(output: &Output, code: i32, words: &str) {
    let text = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.code() == Some(code) && text.contains(words), "{output:?}");
}

fn edit(path: &Path, from: &str, to: &str) {
    fs::write(path, fs::read_to_string(path).unwrap().replace(from, to)).unwrap();
}

#[test]
fn the_python_recipe_passes_the_example_and_catches_it_broken() {
    let (checkout, [make, check]) = (Checkout::new(), recipe("swaps.csv"));
    assert_says(&checkout.run(make), 0, "Wrote");
    assert_says(&checkout.run(check), 0, "No algorithm is significantly worse");
    let source = include_str!("../../python/swaps.py");
    checkout
        .write_python(&source.replace("evaluations == request[\"budget\"]", "evaluations == 9"));
    assert_says(&checkout.run(check), 1, "swaps is worse");
}

#[test]
fn the_rust_recipe_passes_the_example_and_catches_it_worse() {
    let (checkout, [make, check]) = (Checkout::new(), recipe("kick.csv"));
    assert_says(&checkout.run(make), 0, "Wrote");
    assert_says(&checkout.run(check), 0, "No algorithm is significantly worse");
    edit(&checkout.0.path().join("kick.csv"), ",500000,", ",5000,");
    assert_says(&checkout.run(check), 1, "kick is worse");
}

#[test]
fn an_added_algorithm_is_named_until_an_update_takes_it_in() {
    let checkout = Checkout::new();
    checkout.run("npp check --update --algorithms kk");
    assert_says(&checkout.run("npp check"), 0, "random-kk, kick.\n");
    assert_says(&checkout.run("npp check --update --seeds 1 --budget 99"), 0, "random-kk.\n");
    assert_says(&checkout.run("npp check"), 0, "\nkick ");
}
