//! Numbers with units, and the columns beside them that must not be taken in their place.

use npp_core::BigUint;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{assert_reads, assert_refuses, parse, read, reading, spelt};
use crate::decimal_text;

#[test]
fn quantities_are_exact() {
    assert_reads(&[
        ("6:49\n1:23:45\n0:07.25\n2-00:00:01", "", "409 5025 7.25 172801", "minutes and seconds"),
        ("day,hours\na,7:30\nb,0:45", "", "a=27000 b=2700", "hours and minutes"),
        (
            "1h 30m\n45m\n250ms\n1.5 s\n2 days\n1h2m3s\nPT3M5S\n0",
            "",
            "5400 2700 0.25 1.5 172800 3723 185 0",
            "seconds",
        ),
        ("a;1 day, 2:00:00\nb;0 days 00:00:05", "", "a=93600 b=5", ""),
        ("P0DT0H3M5S\nP1D\nP2W\nP1DT1H\nP0Y0M1DT0,5S", "", "185 86400 1209600 90000 86400.5", ""),
        ("2-01:00\n30:00\n1-12\n1-00:00:05", "", "176400 1800 129600 86405", ""),
        ("a;2 days, 3:04\nb;1 day 0:30", "", "a=183840 b=88200", ""),
        ("1.234s\n250ms", "", "1.234 0.25", ""),
        ("job,time\na,5m\nb,7m", "", "a=300 b=420", "seconds"),
        ("rope,length\na,5m\nb,70 cm", "", "a=5 b=0.7", "results are in m"),
        ("$1,250.00\n$900\n3.5", "", "1250 900 3.5", "results are in $"),
        ("$1,250\n$900", "", "1250 900", ""),
        ("12,50 €\n1.300,00 €\n7 EUR", "", "12.5 1300 7", ""),
        ("a;CHF 1'200.50\nb;CHF 3", "", "a=1200.5 b=3", ""),
        (
            "3.4G\n670 MB\n2 GiB\n12 bytes\n1kB",
            "",
            "3650722201.6 670000000 2147483648 12 1000",
            "bytes",
        ),
        ("mass\n12 kg\n500 g\nTotal: 12.5 kg", "", "12 0.5", "it is the total"),
        ("12 pages\n1 page", "", "12 1", "results are in pages"),
        ("6:49, 8:23, 1:50", "", "409 503 110", ""),
        ("Second Wind 8:23\nLull 2:01", "", "Second Wind=503 Lull=121", ""),
        ("item cost\nbrown rice $1,250.00\noil $2,000.50", "", "brown rice=1250 oil=2000.5", ""),
        ("flour 2 kg\nsea salt 500 g", "", "flour=2 sea salt=0.5", ""),
        ("670 MB my video\n2 GB photos", "", "my video=670000000 photos=2000000000", ""),
        (
            "Report\n\nTitle,Artist,Len\na,x,6:49\nb,y,1:00\nTotal,,7:49",
            "",
            "a=409 b=60",
            "it is the total",
        ),
        ("5 a\n7 b", "", "a=5 b=7", ""),
        ("12 Room A\n5 Room B\n8 Room C", "", "Room A=12 Room B=5 Room C=8", ""),
        ("  70 b.txt\n 140 my notes.txt\n 210 total", "", "b.txt=70 my notes.txt=140", ""),
        ("a,Views\nx,1.5M\ny,2K", "", "x=1572864 y=2048", "thousands and millions"),
        ("5 g\n7 h", "", "g=5 h=7", ""),
    ]);
    assert_refuses(&[
        ("a,$5\nb,€6", "line 2: the weight \"€6\" of \"b\" is in another currency than \"$5\""),
        ("5 €\n6 $", "line 2"),
        ("12 kg\n3 lb", "line 2: the weight \"3 lb\" cannot be converted to the unit of \"12 kg\""),
        ("a,5 min\nb,3 MB", "line 2"),
        ("a,1:20\nb,45\nc,3:10", "line 2: the weight \"45\" of \"b\" has no unit"),
        ("a,$5\nb,-$6", "negative"),
        ("a,$5\nb,($6.00)", "negative"),
        ("a,1:20\nb,1:75", "line 2: the weight \"1:75\" of \"b\" is no duration like 3:05"),
        ("a,1:5\nb,1:20", "after a colon come two digits"),
        ("a,P1D\nb,P1M2D", "line 2"),
        ("a,1:20\nb,3-4", "line 2"),
        ("name,Len,views\na,P0DT0H3M5S,100\nb,P1D,7", "\"Len\", \"views\""),
        ("name,Len,views\na,P1M,100\nb,P1Y,7", "\"Len\", \"views\""),
        ("a,1h\nb,5s 1h", "line 2"),
        ("a,1.4B\nb,331M", "billions"),
        ("file,size,unit\na,5,MB\nb,2,GB", "line 3: the unit \"GB\" differs"),
    ]);
}

#[test]
fn a_column_that_looks_like_a_quantity_is_taken_or_asked_about() {
    assert_reads(&[
        ("Title,Year,Duration\na,2011,6:49\nb,1987,1:50", "", "a=409 b=110", ""),
        ("name,age,pace\na,34,6:49\nb,51,1:50", "", "a=409 b=110", ""),
        ("name,qty,cost\na,3,$2.50\nb,8,$1.00", "column=cost", "a=2.5 b=1", ""),
        // What is no quantity, or no more than a word of its heading, leaves no doubt.
        ("job,start time,duration\na,9:30,5\nb,10:45,7", "", "a=5 b=7", ""),
        ("job,time,n\na,2024-03-01 10:00,5\nb,2024-03-02 11:00,7", "", "a=5 b=7", ""),
        ("job,slot,minutes,done\na,09:30,5,50%\nb,10:45,7,10%", "", "a=5 b=7", ""),
        ("name,size,price\na,XL,5\nb,S,7", "", "a=5 b=7", ""),
        ("work item,estimate\nfix 2,5\nb,7", "", "fix 2=5 b=7", ""),
        ("Class,Students\n5B,24\n6B,31", "", "5B=24 6B=31", ""),
        ("file,lines\na,120\nb,45", "", "a=120 b=45", ""),
        ("job,time,rows\na,1700000000,50\nb,1700003600,7", "", "a=50 b=7", ""),
        ("Country,2023\na,140\nb,99", "", "Country=2023 a=140 b=99", "--header-row 1"),
        ("Country,2022,2023\na,1,140\nb,7,99", "column=2023", "a=140 b=99", ""),
        (r#"{"a": 12, "b": 30, "total": 42}"#, "", "a=12 b=30", "it is the total"),
        ("name,n\n4K,5\n8K,7", "", "4K=5 8K=7", ""),
        ("2 kg flour,5\n3 kg rice,7", "", "2 kg flour=5 3 kg rice=7", ""),
    ]);
    assert_refuses(&[
        ("name,qty,cost\na,3,$2.50\nb,8,$1.00", "\"qty\", \"cost\"; choose one with --column"),
        ("Time,Talk,People\n9:00,a,450\n10:07,b,60\n13:30,c,20", "\"Time\", \"People\"; choose"),
        ("Name,Cost Center,Salary\na,4100,52000\nb,4300,61000", "--column"),
        ("file,lines,functions\na,120,3\nb,45,9", "--column"),
        ("title,plays,len\na,30,6:49\nb,8,1:50", "\"plays\", \"len\"; choose one with --column"),
        ("title,year,duration\na,2011,long\nb,1987,short", "--column"),
        ("title,year,duration\na,2011,\nb,1987,n/a", "--column"),
        ("title,year,duration\na,2011,6 and a bit\nb,1987,2 or so", "--column"),
        ("title,year,duration\na,2011,~5 min\nb,1987,3-4 min", "line 2"),
        ("title,year,budget\na,2011,$1.2M\nb,1987,$900k", "--column"),
        ("100m,9.58\n200m,19.19\n1h,7.5", "--column"),
    ]);
}

#[test]
fn sums_are_shown_as_the_file_writes_its_weights() {
    for (text, sum) in [
        ("6:49\n8:23.5", "15:12.5"),
        ("56:49\n8:23", "1:05:12"),
        ("1h 30m\n45m 5s", "2h 15m 5s"),
        ("250ms\n100ms", "350ms"),
        ("$1,250.00\n$900.50", "$2,150.50"),
        ("12,50 €\n1.000,00 €", "1.012,50 €"),
        ("1.5G\n512M", "2G"),
        ("670 MB\n2 GiB", "~2.82 GB"),
        ("12 kg\n500 g", "12.5 kg"),
    ] {
        let input = parse("", text.into(), &reading("")).unwrap();
        assert_eq!(
            input.headings[0]
                .unit
                .as_ref()
                .unwrap()
                .show(input.instance.total(), input.instance.decimals()),
            sum
        );
    }
}

/// A number in one of the forms: its text, and its value with so many decimals.
fn written(form: usize, number: u64) -> (String, u64, u16) {
    let (hours, minutes, seconds) = (number / 3600, number / 60 % 60, number % 60);
    match form {
        0 => (format!("{}:{seconds:02}", number / 60), number, 0),
        1 => (format!("{hours}:{minutes:02}:{seconds:02}"), number, 0),
        2 if hours > 0 => (format!("{hours}h {minutes}m"), number - seconds, 0),
        2 => (format!("{minutes}min {seconds}s"), number, 0),
        3 => (format!("{number}ms"), number, 3),
        4 => (format!("${}", spelt(number, ".", ",")), number, 2),
        5 => (format!("{} €", spelt(number, ",", ".")), number, 2),
        6 => (
            format!("{}.{}{}", number % 9, number % 10, ["K", "M", "G"][hours as usize % 3]),
            (number % 9 * 10 + number % 10) << (10 + hours % 3 * 10),
            1,
        ),
        7 => (format!("{} MB", number % 1000), number % 1000 * 1_000_000, 0),
        8 => (format!("{} kg", spelt(number, ".", "")), number, 2),
        9 => (format!("{number} widgets"), number, 0),
        // These cannot be read, so the only right outcome is a question or a refusal.
        10 => (format!("~{number} min"), 0, 0),
        _ => (format!("{minutes}-{} hours", minutes + 2), 0, 0),
    }
}

const READABLE_FORMS: usize = 10;
const DECOYS: [(&str, u64, u64); 5] = [
    ("Year", 1950, 70),
    ("age", 18, 60),
    ("lineno", 1, 900),
    ("Shelf", 1, 40),
    ("zip", 10_000, 80_000),
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn beside_decoys_the_outcome_is_the_right_column_or_a_question(
        numbers in prop::collection::vec((1..400_000u64, any::<u32>()), 2..9),
        form in 0..12usize,
        heading in prop::sample::select(&["Duration", "cost", "Size", "Gesamtlänge", "x"][..]),
        decoys in prop::sample::subsequence(DECOYS.to_vec(), 0..3),
        turn in 0..4usize,
        layout in prop::sample::select(&[",", ";", "\t", "|", "json"][..]),
        has_header: bool,
    ) {
        let has_header = has_header || layout == "json";
        let turned = |mut cells: Vec<String>| { let count = cells.len(); cells.rotate_left(turn % count); cells };
        let headings = turned(["name", heading].into_iter().chain(decoys.iter().map(|decoy| decoy.0)).map(String::from).collect());
        let rows = ('a'..).zip(&numbers).map(|(name, &(number, noise))| {
            let decoys = decoys.iter().map(|&(_, least, count)| (least + u64::from(noise) % count).to_string());
            turned([format!("job {name}"), written(form, number).0].into_iter().chain(decoys).collect())
        });
        let line = |cells: Vec<String>| {
            let cells = cells.iter().zip(&headings).map(|(cell, heading)| match layout {
                "json" if cell.parse::<u64>().is_ok() => format!("\"{heading}\": {cell}"),
                "json" => format!("\"{heading}\": \"{cell}\""),
                _ if cell.contains(layout) => format!("\"{cell}\""),
                _ => cell.clone(),
            });
            let cells: Vec<_> = cells.collect();
            if layout == "json" { format!("{{{}}}\n", cells.join(", ")) } else { cells.join(layout) + "\n" }
        };
        let header = (has_header && layout != "json").then(|| headings.clone());
        let text: String = header.into_iter().chain(rows).map(line).collect();
        let items = ('a'..).zip(&numbers).map(|(name, &(number, _))| {
            let (_, value, decimals) = written(form, number);
            format!("job {name}={}", decimal_text(&BigUint::from(value), decimals))
        });
        match read(&text, "") {
            Ok(read) => prop_assert!(form < READABLE_FORMS && read.starts_with(&(items.collect::<Vec<_>>().join(" ") + "|")), "{text}\n{read}"),
            Err(error) if form < READABLE_FORMS => {
                let is_plain = has_header && heading.len() > 1 && heading.is_ascii() || decoys.is_empty();
                prop_assert!(!is_plain && error.contains("--column"), "{text}\n{error}");
            }
            Err(_) => {}
        }
    }
}
