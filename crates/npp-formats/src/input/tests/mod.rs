//! Files as people save them give the clean file's result, or an error that says what to do.

mod caps;
mod classes;
mod json;
mod nested;
mod pins;
mod quantities;
mod reports;
mod vectors;
mod workbooks;

use encoding_rs::Encoding;
use npp_core::BigUint;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::decimal_text;

fn reading(flags: &str) -> Reading {
    let mut reading = Reading::default();
    for (flag, value) in
        flags.split_whitespace().map(|flag| flag.split_once('=').unwrap_or((flag, "")))
    {
        match flag {
            "column" if reading.column.is_some() => reading.further_columns.push(value.into()),
            "scale" => reading.scale = value.parse().ok(),
            "column" => reading.column = Some(value.into()),
            "name" => reading.name_column = Some(value.into()),
            "sheet" => reading.sheet = Some(value.into()),
            "header" => reading.header_row = value.parse().ok(),
            "decimal" => reading.decimal = value.parse().ok(),
            "delimiter" => reading.delimiter = value.parse().ok(),
            "encoding" => reading.encoding = Some(value.into()),
            "key" => reading.key = Some(value.into()),
            "group" => reading.group_column = Some(value.into()),
            "pin" => reading.pin_column = Some(value.into()),
            "cap" => reading.cap = Some(value.into()),
            "nested" => reading.nested = value.parse().ok(),
            "only" => reading.only = Some(value.replace(',', "\n")),
            "stratify" => reading.class_columns.push(value.into()),
            "rows" => reading.count_rows = true,
            "means" => reading.means = true,
            "keep" => reading.keep_columns = true,
            "si" => reading.si = true,
            "list" => reading.list = true,
            "hidden" => reading.with_hidden = true,
            _ => reading.first_is_count = true,
        }
    }
    reading
}

/// The items as `name=weight`, with `/` between several weights, classes in brackets and `@` before a pin, then `|` and all that the user is told; or the error.
fn read(bytes: impl AsRef<[u8]>, flags: &str) -> Result<String, String> {
    let input =
        parse("", bytes.as_ref().to_vec(), &reading(flags)).map_err(|fault| fault.message)?;
    let items = (0..input.instance.items()).map(|item| {
        let name = input.names.as_ref().map(|names| format!("{}=", names.get(item)));
        let weights = input.instance.columns().zip(&input.negatives).map(|(own, negatives)| {
            let sign = if negatives.get(item) == Some(&true) { "-" } else { "" };
            format!("{sign}{}", decimal_text(&own.number(item), own.decimals()))
        });
        let classes = input.classes.iter().map(|(_, classes)| format!("[{}]", classes.get(item)));
        let weights = weights.filter(|_| input.has_weights).chain(classes);
        let pin = input.pins.as_ref().map(|pins| pins.get(item)).filter(|pin| !pin.is_empty());
        let pin = pin.map(|pin| format!("@{pin}")).unwrap_or_default();
        name.unwrap_or_default() + &weights.collect::<Vec<_>>().join("/") + &pin
    });
    Ok(format!(
        "{}|{} {}",
        items.collect::<Vec<_>>().join(" "),
        input.summary,
        input.notes.join(" ")
    ))
}

fn assert_reads(cases: &[(&str, &str, &str, &str)]) {
    let is_right = |&&(text, flags, items, told): &&(&str, &str, &str, &str)| {
        read(text, flags)
            .is_ok_and(|read| read.starts_with(&format!("{items}|")) && read.contains(told))
    };
    let wrong: Vec<_> = cases
        .iter()
        .filter(|case| !is_right(case))
        .map(|case| format!("{:?}: {:?}", case.0, read(case.0, case.1)))
        .collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

fn assert_refuses(cases: &[(&str, &str)]) {
    let wrong = cases
        .iter()
        .filter(|(text, cause)| !read(text, "").is_err_and(|error| error.contains(cause)));
    let wrong: Vec<_> = wrong.map(|(text, _)| format!("{text:?}: {:?}", read(text, ""))).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn lists_and_research_formats() {
    assert_reads(&[
        (
            "# npp instance format 1 (mine)\n34\n\n +67 # second",
            "",
            "34 67",
            "read 2 items from a list",
        ),
        ("5 6\n7\t8  9\n", "", "5 6 7 8 9", ""),
        ("100 200\n300 400\n", "", "100 200 300 400", ""),
        ("5,6,7", "", "5 6 7", ""),
        ("100,200,300\n", "", "100 200 300", ""),
        ("Sizes:\n5, 6,\n7, 8, 9", "", "5 6 7 8 9", "skipped line 1"),
        ("[1, 2.5,\n 3e2,]", "", "1 2.5 300", ""),
        ("5\n7\nTotal: 12", "", "5 7", "it is the total"),
        ("1.250\n2.500", "", "1.25 2.5", "--decimal comma"),
        ("a,5\nb,7\n,12", "", "a=5 b=7 =12", "has no name"),
        ("(4 5 6)", "", "4 5 6", ""),
        ("1,5; 2,25; 3", "", "1.5 2.25 3", "decimal marks"),
        ("0.1\n0.20\n3E-1", "", "0.1 0.2 0.3", ""),
        ("89.453.562,0\n1.048.865,2\n252,2", "", "89453562 1048865.2 252.2", ""),
        ("1,234,567\n12,345\n", "", "1234567 12345", ""),
        ("1 234 567\n890\n12 000", "", "1234567 890 12000", ""),
        ("weight\n1,5\n2,25", "", "1.5 2.25", "column \"weight\""),
        ("1,234\n5,678", "decimal=point", "1234 5678", ""),
        ("1,234\n5,678", "decimal=comma", "1.234 5.678", ""),
        ("1,234\n5,678", "column=2", "234 678", ""),
        ("1,234\n5,678", "list", "1 234 5 678", ""),
        ("3\n5\n6\n7", "", "3 5 6 7", "--first-is-count"),
        ("3\n5 6 7", "count", "5 6 7", "skipped the count"),
        ("2\n14 9 31\n410 275\n", "", "2 14 9 31 410 275", "count of the lines below"),
        ("2\n14,9,31\n41,27,8\n", "", "2 14 9 31 41 27 8", "count of the lines below"),
        ("2\r\n~\r\n5\r\n6\r\n", "", "5 6", ""),
        ("60\n~\n2\n~\n3\n~\n5\n6", "", "5 6", "3 parts (spread)"),
        ("c note\np p_cmax 3 4\n5 6\n7 0\n", "", "5 6 7", "4 parts (makespan)"),
    ]);
}

#[test]
fn tables_and_json() {
    let clean = "a=5 b=7.5";
    assert_reads(&[
        ("a,5\nb,7.5", "", clean, "from column 2, named by column 1"),
        (
            "Jobs of May\n\n JOB ; Time (s) ;\n;[s];\na;5;\n;;\nb;7,5;\nTotal;12,5;",
            "",
            clean,
            "it is the total",
        ),
        (
            "Version,3\n\nid,name,weight,part\n1,a,5,0\n2,b,7.5,1",
            "",
            clean,
            "not used: \"id\", \"part\"",
        ),
        ("Item,Cost\nname,weight\n,-\na,5\nb,7.5", "", clean, "skipped line 3"),
        ("sep=;\nx;y\na;5\nb;7.5", "", clean, ""),
        ("1\ta\t5\n2\tb\t7.5", "", clean, ""),
        ("| name | size |\n|---|--:|\n| a | 5 |\n| b | 7.5 |", "", clean, ""),
        ("n, \"w\"\na, \"5\"\nb, \"7,5\"", "", clean, ""),
        ("name,cpu,memory\na,1,5\nb,9,7.5", "column=Memory", clean, ""),
        ("x\ny\nk,v\na,5\nb,7.5", "header=3", clean, ""),
        ("my job 5\nb, c 7.5", "", "my job=5 b, c=7.5", ""),
        ("#1,5\n# none,9\n\"x\ny\",\"1,200\"", "", "#1=5 x\ny=1200", "thousands"),
        ("id,hours\n1,8\n2,3\n3,4", "", "1=8 2=3 3=4", ""),
        (",0\n0,8\n1,3\n2,4", "", "0=8 1=3 2=4", ""),
        ("4 Foo#a\n2 https://x.org/b\n3 c # note", "", "Foo#a=4 https://x.org/b=2 c=3", ""),
        ("4,Foo#a\n2,Foo#b", "", "Foo#a=4 Foo#b=2", ""),
        ("1e3#a\n2//b", "", "1000 2", ""),
        ("job #1 5\nhttp://b 7", "", "job #1=5 http://b=7", ""),
        ("\"a,1\nb,2\n\"c,3\nd,9", "", "a,1\nb,2\nc=3 d=9", "stray quote"),
        ("a,1\nb,2\nc,3", "", "a=1 b=2 c=3", "looks like row numbers"),
        ("a,5\na,7\ntotal,11", "", "a=5 a=7 total=11", "add up to 12"),
        ("a,3.33\nb,3.33\nc,3.33\ntotal,10.00", "", "a=3.33 b=3.33 c=3.33", "is the total"),
        ("a,3.33\nb,3.33\ntotal,6.68", "", "a=3.33 b=3.33 total=6.68", "add up to 6.66"),
        ("a,0.1\nb,0.1\nsum,0.3", "", "a=0.1 b=0.1 sum=0.3", "add up to 0.2"),
        ("a,0.1\nb,0.2\nSum,0.30000000000000004", "", "a=0.1 b=0.2", ""),
        ("[5, \"6\", 1.234, 12345678901234567890123]", "", "5 6 1.234 12345678901234567890123", ""),
        (r#"{"a": 5, "\u0061": 75e-1}"#, "", "a=5 a=7.5", "JSON object"),
        (r#"[["a", 5], ["b", 7.5]]"#, "", clean, ""),
        (r#"[{"id": 1, "job": "a", "ms": 5}, {"ms": 7.5, "id": 2, "job": "b"}]"#, "", clean, ""),
        (r#"{"a": {"time": 5}, "b": {"time": 7.5}}"#, "", clean, ""),
        (r#"{"version": 2, "jobs": [["a", 5], ["b", 7.5]]}"#, "", clean, "the array \"jobs\""),
        ("{\"name\": \"a\", \"n\": 5}\n{\"name\": \"b\", \"n\": 7.5}", "", clean, ""),
    ]);
}

#[test]
fn doubt_and_bad_weights_are_refused_with_the_place_and_the_way_out() {
    let (deep, wide) = ("[".repeat(65), format!("1\n{}", "9".repeat(1234)));
    let cases = [
        (
            "1,234\n5,678",
            "line 1: \"1,234\" is ambiguous: one number with a thousands separator (--decimal point)",
        ),
        ("12,5\n7,25", "--decimal comma"),
        ("1 234\n5 678", "--delimiter none"),
        ("1.234\n567", "\"1.234\" is ambiguous"),
        ("1,5 2,5", "ambiguous"),
        (
            "5,6,7\n9,2,4",
            "any of the columns 1, 2, 3; choose one with --column, or read every number with --list",
        ),
        ("job,time,cost\na,1,5\nb,9,7", "columns \"time\", \"cost\"; choose one with --column"),
        ("owner,room,weight\na,x,1\nb,y,9", "--name-column"),
        ("id,name\n1,a\n2,b\n3,c", "row numbers"),
        ("1\n\ntwo\n4", "line 3: the weight \"two\" is not a number"),
        ("1\n2\ntime\n4", "line 3"),
        ("NaN\n1\n2", "line 1: the weight \"NaN\" is not a finite"),
        ("12x\n1\n2", "line 1"),
        ("1\n#DIV/0!\n2", "line 2"),
        ("1 2 x 4", "line 1, item 3"),
        ("1,,3", "missing"),
        ("name,weight\n\ntest,oops\nb,2", "line 3"),
        ("name,weight\na,oops\nb,2\nc,3", "line 2: the weight \"oops\" of \"a\""),
        ("name,weight\ntest,oops\nb,2\nc,3", "line 2"),
        ("name,weight\na,\nb,2", "line 2: the weight \"\" of \"a\" is missing"),
        ("a,\nb,2\nc,5", "line 1"),
        ("a,-1\nb,2", "line 1: the weight \"-1\" of \"a\" is negative"),
        ("a,1\nb,2\nname,weight\nc,5", "line 3"),
        ("name,weight\na,1\nb,2,500", "line 3: 3 cells"),
        ("a;1.5\nb;2.5\nc;3,5", "line 3"),
        ("name,weight\n", "no numbers"),
        ("", "no numbers"),
        ("3\n~\n5\n6", "line 1: the count is 3, and 2 weights follow"),
        ("p p_cmax 3 2\n5 6 0", "the count is 3, and 2"),
        ("p p_cmax 99999999999 2", "limit"),
        ("{\"a\": 1,\n\"b\": NaN}", "line 2: the JSON is not valid at \"NaN\""),
        ("{\"a\": 1, \"b\": null}", "item 2: the weight \"null\" of \"b\" is missing"),
        ("[1, -2]", "negative"),
        ("[1, 2", "not valid"),
        ("[[\"a\", 1], []]", "missing"),
        (
            "1e1000\n1e-1000",
            "line 1: the weight \"1e1000\" is past the limit of 4096 bits, with the 1000 decimals",
        ),
        ("# npp instance format 4\n1", "needs a newer npp"),
        ("# npp instance format 2\n# goal: parts=0\n1", "line 2: expected a goal like"),
        (&deep, "64 levels"),
        (&wide, "line 2"),
    ];
    assert_refuses(&cases);
}

#[test]
fn a_limit_in_the_head_is_final_and_a_cut_line_is_not() {
    let is_final =
        |text: &str| collect(text.into(), &Reading::default()).err().map(|fault| fault.is_final);
    for text in
        ["1e999999999\n5\n", "a,5\nb,1e999999999\nc,", "[5, 1e999999999, 1", "\0\0\0\0\0\0\0\0"]
    {
        assert_eq!(is_final(text), Some(true), "{text:?}");
    }
    assert_ne!(is_final("[[\"a\", 5], [\"b"), Some(true));
}

#[test]
fn code_pages_are_guessed_or_given() {
    let encoded = |encoding: &'static Encoding, text| encoding.encode(text).0.into_owned();
    assert!(
        read(encoded(encoding_rs::WINDOWS_1252, "café;5\nMüller;7"), "")
            .unwrap()
            .starts_with("café=5 Müller=7|")
    );
    assert!(
        read(encoded(encoding_rs::KOI8_R, "да;5\nнет;7"), "encoding=koi8-r")
            .unwrap()
            .starts_with("да=5 нет=7|")
    );
}

/// A weight in hundredths, with or without thousands separators.
fn spelt(hundredths: u64, decimal: &str, group: &str) -> String {
    let whole = (hundredths / 100).to_string();
    let groups: Vec<_> =
        whole.as_bytes().rchunks(3).rev().map(|group| str::from_utf8(group).unwrap()).collect();
    format!("{}{decimal}{:02}", groups.join(group), hundredths % 100)
}

fn seeds() -> impl Strategy<Value = Vec<u8>> {
    let texts = [
        "name;w\r\n\"é\";1,5\nb;2\nTotal;3,5",
        "[{\"a\": 1e3, \"b\": \"x\\n\"}, [1]]",
        "{\"a\": [1, 2]}",
        "p p_cmax 2 2\n1 2 0",
        "2\n~\n1\n2",
        "2 3\n1.5 2 3\n4 5 6\n",
        "# npp instance format 3\n# scale: relative\n1 2\n3 4\n",
        "n,x,y\na,1s,2\nb,3s,4\nTotal,,6",
        "[1, 2 3]\n# x",
        "1 234,5\n2\n",
        "a,$1.50,1h 30m\nb,€2,1:02:03.5\n",
        "3.4G\t./é\n4K\t.\n",
        "total 8\n-rw-r--r-- 1 a b 34 Nov  3 10:00 é\n",
        "<testsuite file=\"f\"><testcase name=\"é&amp;\" time=\"1\"/></testsuite>",
    ];
    let mut seeds = texts.map(|text| text.as_bytes().to_vec()).to_vec();
    seeds.push(workbooks::workbook(&[("A", &[("a", "1")])]));
    prop::sample::select(seeds)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_random_table_in_a_random_dialect_is_read_back(
        items in prop::collection::vec(("[a-zé=@][a-zA-Z0-9 ,;\"|#é/-]{0,8}[a-z]", 0..10_000_000_000u64, 0..9u32), 2..12),
        delimiter in prop::sample::select(&b",;\t"[..]),
        (decimal, group) in prop::sample::select(&[(".", ""), (",", ""), (".", ","), (",", "."), (",", "\u{a0}"), (".", "'")][..]),
        end in prop::sample::select(&["\n", "\r\n", "\r"][..]),
        encoding in 0..5,
        [header, title, units, numbered, total, padded, blanks, weight_first]: [bool; 8],
    ) {
        let items: Vec<_> = items.into_iter().map(|(name, weight, shift)| (format!("{name}_"), weight / 10u64.pow(shift))).collect();
        let line = |number: &str, name: &str, weight: &str| {
            let mut cells = if weight_first { vec![weight, name] } else { vec![name, weight] };
            cells.splice(..0, numbered.then_some(number));
            let needs_quotes = |cell: &str| cell.contains(['"', char::from(delimiter)]);
            let written = cells.iter().map(|cell| match (needs_quotes(cell), padded) {
                (true, _) => format!("\"{}\"", cell.replace('"', "\"\"")),
                (_, true) => format!(" {cell}  "),
                _ => (*cell).to_owned(),
            });
            written.collect::<Vec<_>>().join(&char::from(delimiter).to_string()) + &end.repeat(1 + usize::from(blanks))
        };
        let mut text = if title { format!("Plan for May{end}") } else { String::new() };
        text.extend(header.then(|| line("No.", "JOB", "Duration")));
        text.extend((header && units).then(|| line("", "", "(s)")));
        text.extend((1..).zip(&items).map(|(number, (name, weight))| line(&format!("{number}"), name, &spelt(*weight, decimal, group))));
        text.extend(total.then(|| line("", "Total", &spelt(items.iter().map(|item| item.1).sum(), decimal, group))));
        let bytes = match encoding {
            0 => text.clone().into_bytes(),
            1 => format!("\u{feff}{text}").into_bytes(),
            2 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
            3 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        };
        let expected: Vec<_> = items.iter().map(|(name, weight)| format!("{name}={}", decimal_text(&BigUint::from(*weight), 2))).collect();
        let read = read(bytes, if encoding == 4 { "encoding=latin1" } else { "" });
        prop_assert!(read.as_ref().is_ok_and(|read| read.starts_with(&(expected.join(" ") + "|"))), "{text:?}\n{read:?}");
    }

    #[test]
    fn mangled_input_gives_an_answer_or_an_error(
        mut bytes in seeds(),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..4usize, prop_oneof![any::<u8>(), prop::sample::select(&b"\n\"[]{},;:.e-#~ 09"[..])]), 1..8),
        flags in prop::sample::select(&["", "", "", "list", "count", "column=2", "column=all", "column=2-3 only=a,z", "header=2", "header=0", "delimiter=space", "decimal=comma"][..]),
    ) {
        for (place, cut, byte) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + cut), [byte]);
        }
        let (Ok(message) | Err(message)) = read(bytes, flags);
        prop_assert!(!message.is_empty());
    }
}
