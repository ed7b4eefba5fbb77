//! A workbook's cell as the text that a person would type for it.

use calamine::{DataRef, ExcelDateTime};

/// A date with a serial number below this would be in 1900, and is a duration in days.
const FIRST_DATE: f64 = 367.0;
const MILLISECONDS_A_DAY: f64 = 86_400_000.0;

/// The text, and whether the cell is a number by its type.
pub(super) fn text_of(value: &DataRef) -> (String, bool) {
    match value {
        DataRef::Int(number) => (number.to_string(), true),
        // A float prints as the shortest decimal that gives it back, which is what was typed.
        DataRef::Float(number) => (number.to_string(), true),
        DataRef::Error(error) => (error.to_string(), false),
        DataRef::DateTime(time) if time.is_duration() || time.as_f64() < FIRST_DATE => {
            (clock(time), false)
        }
        DataRef::DateTime(date) => (iso_date(date), false),
        other => (calamine::Data::from(other.clone()).to_string(), false),
    }
}

/// To the millisecond, which is the finest that a spreadsheet takes or shows.
fn clock(time: &ExcelDateTime) -> String {
    let all = (time.as_f64().abs() * MILLISECONDS_A_DAY).round() as u64;
    let (hours, minutes, seconds) = (all / 3_600_000, all / 60_000 % 60, all / 1000 % 60);
    // Four decimals cannot be taken for a group of thousands.
    let fraction =
        if all.is_multiple_of(1000) { String::new() } else { format!(".{:03}0", all % 1000) };
    // Two digits for the hour mark what may be a time of day.
    let (sign, digits) =
        (if time.as_f64() < 0.0 { "-" } else { "" }, if time.is_duration() { 1 } else { 2 });
    format!("{sign}{hours:0digits$}:{minutes:02}:{seconds:02}{fraction}")
}

fn iso_date(date: &ExcelDateTime) -> String {
    match date.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
}
