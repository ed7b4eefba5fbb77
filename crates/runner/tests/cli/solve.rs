//! `solve`.

use std::fs::File;

use serde_json::{Value, json};

use crate::{Folder, stderr, stdout};

fn answer(folder: &Folder, words: &str) -> Value {
    let output = stdout(folder.npp(&format!("solve --format json {words}")).success());
    serde_json::from_str(&output).unwrap()
}

#[test]
fn the_answer_comes_in_three_forms_and_from_standard_input() {
    let folder = Folder::new();
    folder.write("a.txt", "18\n12\n22\n22\n");
    let answer = answer(&folder, "a.txt");
    for (field, expected) in [
        ("algorithm", json!("auto")),
        ("objective", json!("spread")),
        ("value", json!("6")),
        ("lower_bound", json!("6")),
        ("optimal", json!(true)),
        ("sums", json!(["40", "34"])),
        ("assignment", json!([0, 1, 0, 1])),
    ] {
        assert_eq!(answer[field], expected, "{field}");
    }
    let table = stdout(folder.npp("solve a.txt").success());
    assert!(table.contains("part 0: 18, 22\n") && table.contains("\noptimal "), "{table}");
    let input = File::open(folder.0.path().join("a.txt")).unwrap();
    let output = folder.command("solve - --format csv").stdin(input).output().unwrap();
    assert_eq!(output.stdout, b"name,weight,part\n1,18,0\n2,12,1\n3,22,0\n4,22,1\n");
}

#[test]
fn the_table_quotes_a_name_with_a_comma_and_explains_a_columns_bound() {
    let folder = Folder::new();
    folder.write("a.csv", "song,size,plays\n\"Three, live\",5,2\nFive,4,3\n");
    let [one, both] = ["size", "all"]
        .map(|column| stdout(folder.npp(&format!("solve a.csv --column {column}")).success()));
    assert!(one.contains(": \"Three, live\"\n") && one.contains(": Five\n"), "{one}");
    assert_eq!([one, both].map(|table| table.contains("own bound ignores")), [false, true]);
}

#[test]
fn an_unproven_answer_says_so_and_repeats_under_a_budget() {
    let folder = Folder::new();
    folder.npp("generate --n 120 --bits 4096 --out .").success();
    let [one, three] = [1, 3]
        .map(|threads| answer(&folder, &format!("n120-1.txt --budget 3e5 --threads {threads}")));
    assert_eq!((&one["optimal"], &one["assignment"]), (&json!(false), &three["assignment"]));
    let table = stdout(folder.npp("solve n120-1.txt --time 20ms").success());
    assert!(table.contains("not proven") && table.contains("in the time given"));
}

#[cfg(unix)]
#[test]
fn ctrl_c_gives_the_best_so_far() {
    let folder = Folder::new();
    folder.npp("generate --n 200 --bits 200 --out .").success();
    // A signal that comes before the search has begun just ends the process.
    let answered = (0..8).find_map(|attempt| {
        let mut command = folder.command("solve n200-1.txt --time 1h --memory 100MB --format json");
        let child = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
        std::thread::sleep(std::time::Duration::from_millis(100 << attempt));
        crate::signal(&child, "INT");
        Some(child.wait_with_output().unwrap()).filter(|output| output.status.code() == Some(130))
    });
    let answer: Value = serde_json::from_slice(&answered.unwrap().stdout).unwrap();
    assert_eq!(answer["assignment"].as_array().unwrap().len(), 200);
}

#[test]
fn decimals_names_and_objectives_come_out_in_the_files_own_terms() {
    let folder = Folder::new();
    folder.write("jobs.csv", "Job;Hours\n=a;0,1\n\"b\u{1b}\";0,2\n=a;0,3\nd;0,45\n");
    let answer = answer(&folder, "jobs.csv --parts 3 --objective max-min");
    assert_eq!((&answer["value"], &answer["upper_bound"]), (&json!("0.3"), &json!("0.3")));
    assert_eq!(answer["names"], json!(["=a", "b\u{1b}", "=a", "d"]));
    assert!(!stdout(folder.npp("solve jobs.csv").success()).contains('\u{1b}'));

    let told = stderr(folder.npp("solve jobs.csv --parts 3 --out plan.csv").success().stdout(""));
    assert!(told.contains("read 4 items from column \"Hours\", named by column \"Job\""), "{told}");
    assert!(folder.read("plan.csv").starts_with("name,weight,part\n'=a,0.1,2\n"));
    std::fs::hard_link(folder.0.path().join("jobs.csv"), folder.0.path().join("link.csv")).unwrap();
    assert!(stderr(folder.npp("solve jobs.csv --out link.csv").code(2)).contains("is the input"));

    for _resumed in [false, true] {
        folder
            .npp("run --instances jobs.csv --parts 3 --algorithms sa kk --budget 999 --out r")
            .success();
        assert!(folder.read("r/runs.csv").contains("jobs,4,3,sa,1,999,ok,0.15,"));
    }
    folder.npp("compare r").success();
}

#[test]
fn separate_commands_agree_on_the_parts() {
    let folder = Folder::new();
    folder.npp("generate --n 90 --bits 80 --out .").success();
    let part = |part: u32| {
        stdout(
            folder
                .npp(&format!(
                    "solve n090-1.txt --parts 3 --part {part} --budget 1e6 --threads {}",
                    part + 1
                ))
                .success(),
        )
    };
    let mut names: Vec<u32> =
        (0..3).map(part).collect::<String>().lines().map(|name| name.parse().unwrap()).collect();
    names.sort_unstable();
    assert!(names.into_iter().eq(1..=90));
}

#[test]
fn a_makespan_file_sets_the_goal_unless_flags_do() {
    let folder = Folder::new();
    folder.write("a", "p p_cmax 5 3\n3 3 2 2 2 0\n");
    for (flags, value) in [
        ("a", "5"),
        ("a --parts 2", "6"),
        ("a --objective spread", "2"),
        ("a --parts 1", "12"),
        ("a --parts 9", "3"),
    ] {
        assert_eq!(answer(&folder, flags)["value"], value, "{flags}");
    }
}

#[test]
fn bad_input_is_named() {
    let folder = Folder::new();
    folder.write("word.txt", "1\n\ntwo\n");
    folder.write("wide.txt", &format!("1\n{}\n", "9".repeat(1234)));
    folder.write("one.txt", "1\n");
    for (words, cause) in [
        ("word.txt", "word.txt: line 3"),
        ("wide.txt", "is past the limit of 4096 bits"),
        ("-", "standard input: there are no numbers"),
        ("one.txt --time 10", "with its unit"),
        ("one.txt --parts 3 --algorithm merge-tree", "merge-tree cannot split into 3 parts"),
        ("one.txt --gap nan", "expected a number from 0"),
        ("one.txt --parts 3 --part 3", "counts from 0"),
        ("one.txt --part 0 --time 1s", "cannot be used with"),
        ("one.txt --memory 1MB", "--memory"),
        ("one.txt --algorithm merge_tree", "did you mean \"merge-tree\""),
    ] {
        let message = stderr(folder.npp(&format!("solve {words}")).code(2).stdout(""));
        assert!(message.contains(cause), "{words}: {message}");
    }
}

#[test]
fn a_gap_ends_the_search_without_a_claim_of_optimality() {
    let folder = Folder::new();
    folder.npp("generate --n 200 --bits 200 --out .").success();
    for goal in ["--parts 2", "--parts 5 --objective max-min", "--algorithm ts"] {
        let answer = folder.json(&format!("solve n200-1.txt --gap 1e-6 --time 1h {goal}"));
        let number = |field: &Value| field.as_str().unwrap().parse::<f64>().unwrap();
        let bound = answer.get("lower_bound").unwrap_or(&answer["upper_bound"]);
        let gap = (number(&answer["value"]) - number(bound)).abs();
        assert!(
            gap <= 1.01e-6 * number(&answer["sums"][0]) && answer["optimal"] == false,
            "{goal}"
        );
    }
}

#[test]
fn a_table_of_decimals_settles_for_a_negligible_gap_and_a_limit_keeps_it_going() {
    let folder = Folder::new();
    let weights = (1..=150).map(|item| format!("{:.40}\n", f64::from(item).sqrt().cbrt()));
    folder.write("a.txt", &weights.collect::<String>());
    let table = stdout(folder.npp("solve a.txt --parts 4").success());
    assert!(
        table.contains("the gap is negligible; to go on, add --gap 0") && table.contains("  ~"),
        "{table}"
    );
    let table = stdout(folder.npp("solve a.txt --parts 4 --time 600ms").success());
    assert!(table.contains("in the time given"), "{table}");
}
