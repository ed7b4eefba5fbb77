//! `reproduce` and `generate`, and bad input to the commands.

use std::fs;
use std::path::Path;

use assert_cmd::assert::OutputAssertExt;

use crate::{Folder, stderr, stdout};

#[test]
fn the_committed_instances_are_the_generated_and_the_built_in_ones() {
    let folder = Folder::new();
    for n in [15, 35, 55, 75, 95] {
        folder.npp(&format!("generate --n {n} --digits 10 --count 5 --out made")).success();
    }
    let committed = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../instances");
    let files: Vec<_> = committed.read_dir().unwrap().map(Result::unwrap).collect();
    assert_eq!(files.len(), 25);
    for file in files {
        assert_eq!(
            folder.read(&format!("made/{}", file.file_name().display())),
            fs::read_to_string(file.path()).unwrap()
        );
    }
    folder.npp("run --budget 100 --out a").success();
    folder.npp("run --budget 100 --out b --instances made").success();
    assert_eq!(folder.results("a/runs.csv"), folder.results("b/runs.csv"));
    folder.npp("generate --n 15 --digits 9 --out made").code(2);
}

#[test]
fn generate_names_both_ways_to_give_a_width() {
    let folder = Folder::new();
    for flags in ["--n 4", "--n 4 --digits 3 --bits 9"] {
        let refusal = stderr(folder.npp(&format!("generate {flags} --out made")).code(2));
        assert!(refusal.contains("--digits") && refusal.contains("--bits"), "{refusal}");
    }
}

#[test]
fn reproduce_fits_the_terminal_and_does_not_depend_on_threads() {
    let folder = Folder::new();
    for budget in ["1", "1e2", "2e4"] {
        let report = stdout(
            folder.npp(&format!("reproduce --budget {budget} --threads 1 --out one")).success(),
        );
        assert!(report.lines().all(|line| line.chars().count() <= 100), "{report}");
        assert!(
            [
                "small budget",
                "too short",
                "regenerated",
                "unreadable",
                "ILS+PR beats ILS at n = 95"
            ]
            .iter()
            .all(|words| report.contains(words))
        );
    }
    folder.npp("reproduce --budget 2e4 --threads 3").success();
    assert_eq!(
        folder.read("results/frame1.csv"),
        "",
        "other settings leave the committed table alone"
    );
    assert_eq!(folder.read("one/frame1.csv"), folder.read("results/budget-2e4-seeds-3/frame1.csv"));
    assert_eq!(
        folder.results("one/runs.csv"),
        folder.results("results/budget-2e4-seeds-3/runs.csv")
    );
    assert_eq!(
        (folder.read("one/frame1.csv").lines().count(), folder.results("one/runs.csv").len()),
        (6, 601)
    );
}

#[test]
fn reproduce_ends_a_run_at_the_optimum_with_its_true_cost_and_the_same_value() {
    let folder = Folder::new();
    folder.npp("reproduce --budget 5e4 --seeds 1 --out early").success();
    folder.npp("run --budget 5e4 --seeds 1 --out whole").success();
    let rows = |name: &str| {
        let text = folder.read(&format!("{name}/runs.csv"));
        let mut lines = text.lines().map(|line| line.split(',').map(str::to_owned));
        let header: Vec<_> = lines.next().unwrap().collect();
        lines
            .map(|cells| header.iter().cloned().zip(cells).collect())
            .collect::<Vec<std::collections::HashMap<_, _>>>()
    };
    let mut ended_early = 0;
    for (early, whole) in rows("early").iter().zip(&rows("whole")) {
        for column in ["instance", "algorithm", "value", "proven"] {
            assert_eq!(early[column], whole[column]);
        }
        let [spent, all] = [early, whole].map(|row| row["evaluations"].parse::<u64>().unwrap());
        assert!(spent == all || (spent < all && early["n"] == "15"), "{early:?}");
        ended_early += usize::from(spent < all);
    }
    assert!(ended_early > 10, "{ended_early}");
}

#[test]
fn compare_says_when_a_budget_buys_no_search() {
    let folder = Folder::new();
    folder.npp("generate --n 300 --bits 50 --count 2 --out big").success();
    for (budget, is_told) in [("1e4", true), ("2e5", false)] {
        let plan = "--instances big --parts 4 --algorithms hic ts kk --seeds 1";
        folder.npp(&format!("run {plan} --budget {budget} --out {budget}")).success();
        let output = folder.npp(&format!("compare {budget} --proof-budget 1")).success();
        let text = String::from_utf8_lossy(
            &[&output.get_output().stdout[..], &output.get_output().stderr].concat(),
        )
        .into_owned();
        assert_eq!(text.contains("runs of hic, ts, one step cost"), is_told, "{text}");
    }
}

#[test]
fn a_torn_file_resumes_to_the_results_of_an_unbroken_run() {
    let folder = Folder::new();
    folder.npp("reproduce --budget 1e4 --out a").success();
    let (whole, text) = (folder.results("a/runs.csv"), folder.read("a/runs.csv"));
    folder.write("a/runs.csv", &text[..text.len() / 2]);
    folder.npp("reproduce --budget 2e4 --out a --resume").code(2);
    folder.npp("reproduce --budget 1e4 --out a --resume").success();
    assert_eq!(folder.results("a/runs.csv"), whole);
    assert!(
        folder.read("a/runs.csv").starts_with(&text[..text.len() / 3]),
        "kept runs keep their timings"
    );
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_the_finished_runs_and_the_earlier_table() {
    let folder = Folder::new();
    folder.write("frame1.csv", "earlier");
    let mut child = folder
        .command("reproduce --budget 1e15 --out .")
        .stderr(std::process::Stdio::null())
        .spawn()
        .unwrap();
    while folder.results("runs.csv").len() < 2 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    crate::signal(&child, "INT");
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(folder.read("frame1.csv"), "earlier");
    // Only these end by themselves, at a local or the known optimum.
    let can_end = |row: &String| row.contains(",hic,") || row.starts_with("n015-");
    assert!(folder.results("runs.csv")[1..].iter().all(can_end));
}

#[test]
fn bad_input_is_named_and_exits_2_before_any_work() {
    let folder = Folder::new();
    let header = "instance,n,algorithm,seed,budget,status,value\n";
    folder.write("empty.csv", header);
    folder.write("name.csv", &format!("{header}n015-1,15,tabu,1,9,ok,5\n"));
    folder.write("gap.csv", &format!("{header},,,,,,\r\n\r\n\r\nn015-1,15,ts,1,0,ok,5\r\n"));
    folder.write("size.csv", &format!("{header}n015-1,16,ts,1,9,ok,5\n"));
    folder.write("twice.csv", &format!("{header}{}", "n015-1,15,ts,1,9,ok,5\n".repeat(2)));
    for (words, cause) in [
        ("reproduce --budget 0", "--budget"),
        ("reproduce --seeds 1e15", "limit"),
        ("reproduce --threads 0", "--threads"),
        ("reproduce --set ils-pr:elit=8", "did you mean \"elite\""),
        ("reproduce --set ga:population=1", "from 2 to 4096"),
        ("reproduce --set sa sa:hot=1", "twice"),
        ("reproduce --out empty.csv/x", "cannot write"),
        ("run --algorithms sa sa --out x", "twice"),
        ("run --instances empty.csv --out x", "empty.csv: line 1"),
        ("generate --n 5 --bits 4097 --out x", "--bits"),
        ("check", "no such baseline"),
        ("check --update --baseline empty.csv/x", "cannot write"),
        ("check --baseline empty.csv", "no successful runs"),
        ("check --baseline name.csv", "line 2: unknown algorithm"),
        ("check --baseline gap.csv", "line 5: the budget is 0"),
        ("check --baseline size.csv", "other numbers"),
        ("check --baseline twice.csv", "line 3: it repeats"),
    ] {
        let message = stderr(folder.npp(words).code(2).stdout(""));
        assert!(message.contains(cause), "{words}: {message}");
    }
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 5);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    Folder::new().command("list").stdout(writer).assert().success().stderr("");
}
