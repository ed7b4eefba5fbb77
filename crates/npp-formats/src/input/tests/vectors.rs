//! Several weights for each item.

use npp_core::{Goal, Instance, Numbers, Objective, Scale};

use super::{assert_reads, assert_refuses, collect, parse, read, reading, workbooks};
use crate::instance_text;

const JOBS: &str = "id,job,time,size,cost\n1,a,1:30,2K,0.5\n2,b,0:45,1K,3\n3,c,2:00,512,1\n";

#[test]
fn vector_files_and_what_only_looks_like_one() {
    assert_reads(&[
        ("2  3\n 1.5  2  3 \n 4 5 6.125 \n", "", "1.5/2/3 4/5/6.125", "on the scale none"),
        ("# mine\n2 3\r\n\r\n1 2 3\r\n4 5 6 # last", "", "1/2/3 4/5/6", "line 2 has the counts"),
        ("2;3;\n1,5;2;3\n4;5;6\n;;", "", "1.5/2/3 4/5/6", ""),
        ("2,3,\n1.5,2,3\n4,5,6", "", "1.5/2/3 4/5/6", ""),
        ("3 2\n1 1.234\n2 567\n3 8", "", "1/1.234 2/567 3/8", ""),
        ("Set a\n2 3\n1 2 3\n4 5 6", "", "1/2/3 4/5/6", "skipped line 1"),
        ("x y\n2 2\n7 8\n5 6", "column=all", "2/2 7/8 5/6", ""),
        ("2 1\n5\n6", "", "5 6", "vector file"),
        ("2 3\n1 2 3\n4 5 6", "column=3 column=1", "3/1 6/4", "not used: 2"),
        (
            "vm,cpu,ram\na,4,9\nb,7,2",
            "",
            "a=4 b=7",
            "\"ram\" (to balance several, repeat --column)",
        ),
        ("2 3\n1 2 3\n4 5 6", "column=2-3 scale=relative", "2/3 5/6", "scale relative"),
        ("3 2\n1 7\n2 8\n3 5", "column=2", "7 8 5", ""),
        ("2 3\n1 2 3\n4 5 6", "name=1", "1=2/3 4=5/6", ""),
        ("2 3\n1 2 3\n4 5 6", "list", "2 3 1 2 3 4 5 6", ""),
        ("2 2\n7 8\n5 6", "header=0 column=all", "2/2 7/8 5/6", "scale relative"),
        ("9 2\n7 8\n5 6", "column=2", "2 8 6", "it says 9 items, and 2 follow"),
        ("5 3\n7 8 9", "", "5 3 7 8 9", ""),
        ("1 2\n3 4", "", "1 2 3 4", "read as one list"),
        ("2 2\na 5\nb 6", "", "2=2 a=5 b=6", ""),
        ("2,2\n1,5\n7,25", "decimal=comma", "2.2 1.5 7.25", ""),
        ("3 5\n7\n8\n9", "", "3 5 7 8 9", ""),
    ]);
    assert_refuses(&[
        ("3 3\n1 2 3\n4 5 6", "line 1: the count of items is 3, with 2 lines below it"),
        ("3 3\n1 2 3\n4 5\n7 8 9", "line 3: 2 numbers, where line 1 says 3 columns"),
        ("2 3\n1 2 3\n4 5", "line 3: 2 numbers"),
        ("2 4\n1 2 3\n4 5 6", "line 2: 3 numbers, where line 1 says 4 columns"),
        ("4 2\n1 9\n7 5\n4 4", "it says 4 items, and 3 follow"),
        ("2 3\n1 2 3\n4 -5 6", "line 3, column 2: the weight \"-5\" is negative"),
        ("3 3\n1 2 3\n4 x 6\n7 8 9", "line 3, column 2: the weight \"x\" is not a number"),
        (
            "2 3\n1e1000 2 3\n4 1e-1000 6",
            "line 2, column 1: the weight \"1e1000\" is past the limit",
        ),
        ("# npp instance format 3\n5\n6", "line 2: expected the counts"),
        ("# npp instance format 3\n# scale: log\n1 1\n6", "line 2: unknown scale"),
    ]);
}

#[test]
fn a_vector_file_of_one_item_names_the_flags_of_its_other_reading() {
    let as_vector = "header=1 column=all scale=none";
    assert_reads(&[
        ("1 3\n4 5 6", "", "4/5/6", "give --list"),
        ("1 3\n4 5 6", "list", "1 3 4 5 6", ""),
        ("1 2\n4 5", "", "1 2 4 5", "give --header-row 1 --column all --scale none"),
        ("1 2\n4 5", as_vector, "4/5", ""),
        ("1 1\n4", "", "1 1 4", "give --column 1"),
        ("1 1\n4", "column=1", "4", "has the counts"),
    ]);
}

#[test]
fn flags_settle_what_the_first_line_is() {
    let commas = "3,2\n1,5\n7,4\n6,9";
    assert_refuses(&[(commas, "a vector file, give --delimiter ,")]);
    for flags in ["delimiter=,", "decimal=point", "column=all"] {
        assert_reads(&[(commas, flags, "1/5 7/4 6/9", "has the counts")]);
    }
    for text in [commas, "12,2\n1,5\n7,4"] {
        assert!(!read(text, "decimal=comma").unwrap().contains("vector"));
    }
    assert_reads(&[
        ("7 3\n1 2 3\n4 5 6", "count", "3 1 2 3 4 5 6", "skipped the count"),
        ("3 1\n5\n6", "count", "1 5 6", "skipped the count"),
    ]);
}

#[test]
fn a_flag_that_takes_the_only_weights_is_named() {
    let table = "name,w\na,1\nb,2\nc,2";
    for (text, flags, cause) in [
        (table, "group=w", "--group-by names column \"w\", and no other has weights"),
        (table, "group=w column=all", "--group-by names column \"w\""),
        (table, "name=w", "--name-column names column \"w\""),
        ("id,name,w\n1,a,5\n2,b,3", "group=w", "add --column \"w\""),
        ("2 1\n5\n6", "group=1", "--group-by names column 1"),
    ] {
        assert!(read(text, flags).unwrap_err().contains(cause), "{:?}", read(text, flags));
    }
    assert_reads(&[(table, "group=w column=w", "a=1 b=2 c=2", "grouped by")]);
}

#[test]
fn a_matrix_is_asked_about_and_a_wrapped_list_is_not() {
    let matrix = "5 16 7\n9 2 4\n8 8 1\n";
    for text in [matrix, &matrix.replace(' ', ", "), &matrix.replace(' ', "\t")] {
        let question = read(text, "").unwrap_err();
        assert!(question.contains("--column all") && question.contains("--list"), "{question}");
        assert_reads(&[
            (text, "column=all", "5/16/7 9/2/4 8/8/1", "scale relative"),
            (text, "list", "5 16 7 9 2 4 8 8 1", ""),
        ]);
    }
    assert_reads(&[
        ("5 6 7\n9 2 4\n8 8", "", "5 6 7 9 2 4 8 8", ""),
        ("5, 6,\n9, 2,\n8, 8,", "", "5 6 9 2 8 8", ""),
        ("[5 6\n9 2\n8 8]", "", "5 6 9 2 8 8", ""),
        ("5 6\n9 2\n8 8", "count", "6 9 2 8 8", ""),
    ]);
    assert_refuses(&[(&format!("{matrix}3 4\n{matrix}{matrix}"), "--column all")]);
    let long = "55 66 77\n".repeat(20_000) + "8";
    assert!(read(long, "").unwrap().contains("read 60001 items"));
}

#[test]
fn several_columns_of_a_table_keep_their_own_units() {
    let all = "a=90/2048/0.5 b=45/1024/3 c=120/512/1";
    let records = r#"{"a": {"cpu": 1, "io": {"mb": 2.5}}, "b": {"io": {"mb": 4}, "cpu": 3}}"#;
    assert_reads(&[
        (JOBS, "column=time column=size column=cost", all, "seconds (column \"time\")"),
        (JOBS, "column=all", all, "not used: \"id\""),
        (JOBS, "column=3-5 scale=none", all, "scale none"),
        (JOBS, "column=cost scale=relative", "a=0.5 b=3 c=1", "scale relative"),
        (JOBS, "column=all group=cost", "a=90/2048 b=45/1024 c=120/512", ""),
        (JOBS, "column=size column=cost only=b,c,d", "b=1024/3 c=512/1 d=768/2", "the mean, 768"),
        ("name,all,x\na,1,7\nb,5,6", "column=all", "a=1 b=5", ""),
        (records, "column=cpu column=io.mb", "a=1/2.5 b=3/4", ""),
        ("[[5, 2], [3, 4]]", "column=all", "5/2 3/4", ""),
        ("n,x,y\n/a,3,7\n/a/b,1,3\n/a/c,2,4", "column=all", "/a/b=1/3 /a/c=2/4", ""),
        ("n,x,y\n/a,3,9\n/a/b,1,3\n/a/c,2,4", "column=all", "/a=3/9 /a/b=1/3 /a/c=2/4", "twice"),
    ]);
    let book = workbooks::workbook(&[("A", &[("7", "1"), ("5", "2.5")])]);
    assert!(read(book, "column=C column=B").unwrap().starts_with("1/7 2.5/5|"));
    for (text, flags, cause) in [
        (JOBS, "column=time column=3", "column \"time\" twice"),
        (JOBS, "column=4-6", "no column 6"),
        ("n,x,y\na,1,2\nb,3,", "column=all", "line 3, column \"y\": the weight \"\" of \"b\""),
        ("[5, 6]", "column=1 column=2", "one weight for each item"),
        ("[5, 6]", "column=1-2", "one weight for each item"),
        ("5 6\n7 8", "list column=all", "leave out --list or --column"),
    ] {
        assert!(read(text, flags).unwrap_err().contains(cause), "{:?}", read(text, flags));
    }
}

#[test]
fn a_total_may_leave_some_columns_blank_or_have_their_mean() {
    let table = |last: &str| format!("name,x,y\na,1,4\nb,5,6\n{last}");
    for last in ["Total,6,10", "Total,,10", "Total,3,10"] {
        assert_reads(&[(&table(last), "column=all", "a=1/4 b=5/6", "it is the total")]);
    }
    assert_reads(&[(&table("Total,7,9"), "column=all", "a=1/4 b=5/6 Total=7/9", "looks like")]);
    assert!(read(table("Total,7,"), "column=all").unwrap_err().contains("is missing"));
}

#[test]
fn a_size_past_the_limits_is_refused_from_the_head() {
    let row = |columns| "1 ".repeat(columns) + "\n";
    for (items, columns) in [(10_000_001, 3), (2, 4097), (1_000_000, 51)] {
        let text = format!("{items} {columns}\n{}", row(columns).repeat(2));
        let fault = collect(text.into(), &reading("")).err().unwrap();
        assert!(fault.is_final && fault.message.contains("more than"), "{}", fault.message);
    }
}

#[test]
fn our_own_format_reads_back() {
    let goal = Goal::new(3, Objective::MaxMin, true).unwrap();
    for (columns, scale) in [
        (vec![vec![15, 0, 7], vec![2, 30, 4]], Scale::None),
        (vec![vec![1], vec![2]], Scale::Relative),
        (vec![vec![1, 2]], Scale::Relative),
    ] {
        let columns = columns.into_iter().map(Numbers::Narrow).collect();
        let instance = Instance::from_columns("", columns).unwrap();
        let instance = instance.with_scale(scale).with_goal(goal).with_decimals(1);
        let text = instance_text(&instance, "a test");
        assert!(text.starts_with("# npp instance format 3\n"));
        let read = parse("", text.into(), &reading("")).unwrap().instance;
        assert_eq!(
            (read.fingerprint(), read.goal(), read.decimals()),
            (instance.fingerprint(), goal, 1)
        );
    }
}

#[test]
fn what_may_surprise_is_told() {
    assert_reads(&[
        ("1 200\n2 100\n3 400", "column=all", "1=200 2=100 3=400", "add --column 1"),
        (
            ",job,a,b\n2,x,1,2\n0,y,3,5\n7,z,4,9",
            "column=all",
            "x=1/2 y=3/5 z=4/9",
            "has no heading",
        ),
        (",job,a\n2,x,1\n0,y,3\n7,z,4", "column=all column=1", "x=1/2 y=3/0 z=4/7", ""),
        ("5 2 3\n4 5 6\n7 8", "", "5 2 3 4 5 6 7 8", "one number short"),
        ("2 3\n1,2,3\n4,5,6", "", "2 3 1 2 3 4 5 6", "separate them like the numbers below"),
        ("2,3\n1 2 3\n4 5 6", "decimal=point", "2 3 1 2 3 4 5 6", "separate them like"),
        ("job,a,b\nx,1,2\ny,3,3\nTotal,4,77", "column=all", "x=1/2 y=3/3", "not in 1 of the 2"),
        (
            JOBS,
            "column=time column=size scale=none",
            "a=90/2048 b=45/1024 c=120/512",
            "bare numbers",
        ),
    ]);
    let refusal = read(JOBS, "column=time,size").unwrap_err();
    assert!(format!("{refusal:?}").contains("repeat --column"));
}
