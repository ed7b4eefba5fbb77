//! Users' text in a CSV file or on a terminal, where it must stay text.

use std::borrow::Cow;

use crate::number::is_number;

/// A spreadsheet takes a cell that starts with one of these for a formula. The apostrophe that
/// disarms them is listed too, so that reading can always remove one.
const GUARDED: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\''];

/// Text as a cell that no spreadsheet takes for a formula.
pub fn disarmed(text: &str) -> Cow<'_, str> {
    if text.starts_with(GUARDED) || text.trim_start().starts_with(GUARDED) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

/// The text that [`disarmed`] was given.
pub fn rearmed(cell: &str) -> &str {
    cell.strip_prefix('\'').unwrap_or(cell)
}

/// Cells as one line of CSV, without its end.
pub fn csv_line<T: AsRef<str>>(cells: impl IntoIterator<Item = T>) -> String {
    csv_line_with(cells, ',')
}

/// The delimiter is a comma or a semicolon.
pub(crate) fn csv_line_with<T: AsRef<str>>(
    cells: impl IntoIterator<Item = T>,
    delimiter: char,
) -> String {
    let mut line = String::new();
    for cell in cells {
        push_cell(&mut line, cell.as_ref(), delimiter);
    }
    line.pop();
    line
}

fn push_cell(line: &mut String, cell: &str, delimiter: char) {
    // A spreadsheet may split a line at any of these, but decimal commas are safe between semicolons.
    let needs_quotes = cell.bytes().any(|byte| b",;\t\"\r\n".contains(&byte))
        && !(delimiter == ';' && is_number(cell));
    if needs_quotes {
        line.extend(["\"", &cell.replace('"', "\"\""), "\""]);
    } else {
        line.push_str(cell);
    }
    line.push(delimiter);
}

/// Text on one line, with escapes for the characters that would steer a terminal.
pub fn printable(text: &str) -> String {
    let reorders = |c| matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || reorders(c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// Like "1 run" or "2 runs".
#[doc(hidden)]
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The line on which a CSV record of `text` begins.
///
/// The reader's position for a record lies before the empty lines that it skipped.
pub fn first_line_at(text: &str, position: &csv::Position) -> u64 {
    let skipped =
        text.as_bytes()[position.byte() as usize..].iter().take_while(|&&byte| byte == b'\n');
    position.line() + skipped.count() as u64
}
