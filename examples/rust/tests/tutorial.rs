//! Both examples, from the command line to a verdict.

mod interpreter;

use std::fs;
use std::process::Command;

fn verdicts(run: &[&str], against: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let npp = |words: &[&str]| {
        let output = Command::new(env!("CARGO_BIN_EXE_example"))
            .current_dir(&folder)
            .env("PATH", interpreter::search_path())
            .args(words)
            .output()
            .unwrap();
        assert!(output.status.success(), "{output:?}");
        output.stdout
    };
    npp(&[&["run", "--out", "."], run].concat());
    let json: serde_json::Value =
        serde_json::from_slice(&npp(&["compare", ".", "--format", "json", "--against", against]))
            .unwrap();
    let pairs = json["pairs"].as_array().unwrap().iter();
    pairs.map(|pair| format!("{} {}", pair["a"], pair["verdict"]).replace('"', "")).collect()
}

#[test]
fn the_rust_example_beats_one_descent() {
    let run = ["--algorithms", "hic", "kick:flips=4", "--seeds", "1", "--budget", "1e6"];
    assert_eq!(verdicts(&run, "hic"), ["kick:flips=4 better"]);
}

#[test]
fn the_python_example_beats_one_descent() {
    let examples = tempfile::tempdir().unwrap();
    let [plan, script] = ["plan.toml", "python/swaps.py"].map(|file| examples.path().join(file));
    fs::create_dir(examples.path().join("python")).unwrap();
    fs::write(&plan, interpreter::named_in(include_str!("../../plan.toml"))).unwrap();
    fs::write(script, include_str!("../../python/swaps.py")).unwrap();
    assert_eq!(verdicts(&[plan.to_str().unwrap()], "hic")[2], "swaps better");
}
