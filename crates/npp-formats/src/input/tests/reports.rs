//! What programs print: listings, JUnit XML, and JSON with nested fields.

use super::{assert_reads, assert_refuses};

#[test]
fn listings_keep_their_names_and_lose_their_totals() {
    let long = "total 13K\ndrwxr-xr-x  2 me me 4.0K Nov  3 10:00 .\n-rw-r--r--. 1 me me  34 Nov  3  2021 a  b.txt\nlrwxrwxrwx 1 me me 2.0K Dec 18 18:50 2024 -> c\n";
    assert_reads(&[
        (
            "34\tC# notes\n67\t#bin\n25\ta, b\n51\t\"quoted\" x\n1\thttp://x \n",
            "",
            "C# notes=34 #bin=67 a, b=25 \"quoted\" x=51 http://x =1",
            "",
        ),
        ("34\t\"a \"\"b\"\"\"\n67\tc\n", "", "a \"b\"=34 c=67", ""),
        ("1.5K\t2017\n0\t2019\n2M\t2020\n", "", "2017=1536 2019=0 2020=2097152", "bytes"),
        ("1.5K   2017\n2M     2020\n", "", "2017=1536 2020=2097152", "bytes"),
        ("70\t./old music\n15\t./total\n89\t.\n", "", "./old music=70 ./total=15", "skipped \".\""),
        (
            "8\ta/b/c\n12\ta/b\n20\ta/d\n36\ta/\n5\te\n41\ttotal\n",
            "",
            "a/b/c=8 a/d=20 e=5",
            "1 more folder",
        ),
        ("1.1G\tx\n1.1G\ty\n2.1G\ttotal\n", "", "x=1181116006.4 y=1181116006.4", "the total"),
        ("5\t/api\n90\t/api/users\n", "", "/api=5 /api/users=90", ""),
        ("total 8\n4 -rw-r--r-- 1 me me 34 Nov  3 10:00 a\n", "", "a=34", ""),
        ("48\t2021\n100\t2022\n9\t2023\n", "", "2021=48 2022=100 2023=9", ""),
        (long, "", "a  b.txt=34 2024=2048", ""),
        (long, "column=5 name=9", "a  b.txt=34 2024=2048", ""),
        (
            "-rw-r--r-- 1 0 0 34 2024-11-03 10:00 a\n-rw-r--r-- 1 0 0 7 2024-11-03 10:00 +1 b\n",
            "",
            "a=34 +1 b=7",
            "",
        ),
        ("drwxr-xr-x 1 me 34 3. Nov 2021 a\n", "", "a=34", "du does"),
        ("1\t248\t3\t60\t61\n10\t133\t260\t60\t61\n", "", "1=248 10=133", ""),
        ("1\t248\t3\t60\t61\n10\t133\t260\t60\t61\n", "column=2", "1=248 10=133", ""),
    ]);
    assert_refuses(&[(
        "./a:\ntotal 4\n-rw-r--r-- 1 me me 34 Nov  3 10:00 a\n",
        "line 1: \"./a:\" is not a line from ls -l",
    )]);
}

#[test]
fn junit_gives_each_testcase_with_its_time() {
    let report = r#"<?xml version="1.0"?><!-- <testcase time="9"/> -->
<testsuites time="99"><testsuite name="s" file="a.py" time="98"><testsuite>
  <testcase classname="A" name=" x &lt;1&#62;" time="1.250"><failure><![CDATA[<testcase time="7"/>]]></failure></testcase></testsuite>
  <testcase classname="B" name="total" time="1.250" file="b.py" line="40"/>
  <testcase classname="B" name="skipped"><skipped/></testcase>
</testsuite></testsuites>"#;
    assert_reads(&[
        (report, "", " x <1>=1.25 total=1.25 skipped=0", "no time is given for 1 testcase"),
        (report, "name=file", "a.py=1.25 b.py=1.25 a.py=0", "seconds"),
        (report, "name=classname", "A=1.25 B=1.25 B=0", ""),
        (r#"<testsuite><testcase name="a" time="1,234.5"/></testsuite>"#, "", "a=1234.5", ""),
        ("<unk>\t5\n<pad>\t7\n", "", "<unk>=5 <pad>=7", ""),
    ]);
    assert_refuses(&[
        (&report[..report.len() - 13], "cut short"),
        (
            r#"<!DOCTYPE t [<!ENTITY e "x">]><testsuite><testcase name="&e;" time="1"/></testsuite>"#,
            "line 1: the XML is not valid",
        ),
        (&"<testsuite>".repeat(70), "64 levels"),
        ("<testsuites/>", "no testcase"),
        (r#"<testsuite><testcase name="a"/></testsuite>"#, "has a time"),
        ("<testsuite>\n<testcase name=\"a\" time=\"-1\"/></testsuite>", "line 2"),
        (r#"<?xml version="1.0"?><TestRun id="1"/>"#, "TRX"),
        ("<jobs><job>5</job></jobs>", "root \"jobs\""),
    ]);
}

#[test]
fn a_nested_or_late_field_is_not_passed_over_for_a_line_number() {
    let record = |name, line, rest| format!(r#"{{"test": "{name}", "lineno": {line}{rest}}}"#);
    let list = |first, second| format!("[{}, {}]", record("a", 14, first), record("b", 7, second));
    let (one, two) =
        (r#", "call": {"duration": 9}"#, r#", "setup": {"duration": 1}, "call": {"duration": 2}"#);
    let beside = r#", "time": 3, "owner": {"name": "me", "size": 8}"#;
    assert_reads(&[
        (&list(one, one), "", "a=9 b=9", "call.duration"),
        (&list(two, two), "column=call.duration", "a=2 b=2", ""),
        (&list(beside, beside), "", "a=3 b=3", ""),
    ]);
    assert_refuses(&[
        (&list(two, two), "\"setup.duration\", \"call.duration\"; choose one with --column"),
        (&list("", r#", "duration": 2"#), "of \"a\" is missing"),
        (&list(r#", "durations": [1, 2]"#, r#", "durations": [3]"#), "--column"),
        (
            "{\"Time\":\"x\",\"Action\":\"start\",\"Package\":\"p\"}\n{\"Elapsed\":1}",
            "go test -json",
        ),
        (r#"{"stats": {"duration": 5}, "tests": [], "passes": []}"#, "Mocha"),
    ]);
}
