//! A row of cells, and the ways of splitting text into rows.

use super::ends::{End, split_quantity};
use super::lines;
use crate::input::fault::Fault;
use crate::quantity::is_amount;

/// How a line of text becomes cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Splitting {
    At(u8),
    Spaces,
    /// Two spaces or more.
    Gaps,
    LastWord,
    FirstWord,
    /// A name, and a quantity of one word or more at this end of the line.
    QuantityAt(End),
    Whole,
}

#[derive(Clone, Default)]
pub(crate) struct Row {
    pub(crate) line: u32,
    cells: csv::StringRecord,
    /// Which cells the file's own syntax makes numbers. Text has none.
    typed: Vec<bool>,
}

impl Row {
    pub(crate) fn begin(&mut self, line: u32) {
        self.line = line;
        self.cells.clear();
        self.typed.clear();
    }

    pub(crate) fn push(&mut self, text: &str, is_typed: bool) {
        self.cells.push_field(text);
        self.typed.push(is_typed);
    }

    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    /// Whether the file's own syntax makes this cell a number.
    pub(crate) fn is_typed(&self, column: usize) -> bool {
        self.typed.get(column) == Some(&true)
    }

    /// Whether it was split from a line of text.
    pub(crate) fn is_text(&self) -> bool {
        self.typed.is_empty()
    }

    /// Without padding; empty past the row's end.
    pub(crate) fn cell(&self, column: usize) -> &str {
        let cell = self.as_written(column);
        // Few cells have any, and this test is much faster than trimming.
        let ends = [cell.as_bytes().first(), cell.as_bytes().last()];
        if ends.iter().all(|end| end.is_some_and(u8::is_ascii_graphic)) {
            cell
        } else {
            cell.trim()
        }
    }

    pub(crate) fn as_written(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default()
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|column| self.cell(column))
    }

    /// Up to its last cell that is not empty.
    pub(crate) fn width(&self) -> usize {
        (0..self.len()).rfind(|&column| !self.cell(column).is_empty()).map_or(0, |last| last + 1)
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.width() == 0
    }

    /// A comment, a rule or a code fence, in text. `#12,5` is an item, and `#,name` a header.
    pub(crate) fn is_remark(&self) -> bool {
        let first = self.cell(0);
        if first.starts_with(char::is_alphanumeric) {
            return false;
        }
        let is_rule = |cell: &str| cell.bytes().all(|byte| b"-=:+".contains(&byte));
        let is_comment = first.starts_with("# ")
            || first.starts_with("```")
            || (self.width() == 1 && lines::content(first).is_empty());
        self.is_text()
            && (is_comment || self.cells().all(is_rule) && self.cells().any(|cell| cell.len() > 2))
    }
}

/// Blank rows are passed on too.
pub(crate) fn for_each_row(
    text: &str,
    splitting: Splitting,
    mut visit: impl FnMut(&Row) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut row = Row::default();
    if let Splitting::At(delimiter) = splitting {
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter)
            .from_reader(text.as_bytes());
        while reader.read_record(&mut row.cells).map_err(Fault::new)? {
            row.line = row
                .cells
                .position()
                .map_or(0, |position| crate::cells::first_line_at(text, position))
                as u32;
            requote(&mut row, delimiter);
            visit(&row)?;
        }
        return Ok(());
    }
    for (line, content) in (1..).zip(lines::split(text)) {
        // A comment stays whole, and so counts as one. Before the number, `#` is part of a name.
        let has_number = |content: &&str| {
            splitting == Splitting::Whole && !content.is_empty()
                || content.split_whitespace().any(is_amount)
        };
        let content = Some(lines::content(content)).filter(has_number).unwrap_or(content.trim());
        row.begin(line);
        match splitting {
            _ if lines::content(content).is_empty() => row.cells.push_field(content),
            Splitting::QuantityAt(end) => row
                .cells
                .extend(split_quantity(content, end).unwrap_or_else(|| end.split_word(content))),
            Splitting::Spaces => row.cells.extend(content.split_ascii_whitespace()),
            Splitting::Gaps => {
                row.cells.extend(content.split("  ").filter(|cell| !cell.is_empty()))
            }
            Splitting::LastWord => row.cells.extend(End::Last.split_word(content)),
            Splitting::FirstWord => row.cells.extend(End::First.split_word(content)),
            _ => row.cells.push_field(content),
        }
        visit(&row)?;
    }
    Ok(())
}

/// CSV does not see a quote that follows padding, as in `a, "b, c"`. This joins such cells again.
fn requote(row: &mut Row, delimiter: u8) {
    let opens = |cell: &str| cell.starts_with([' ', '\t']) && cell.trim_start().starts_with('"');
    if !row.cells.as_slice().contains('"') || !row.cells.iter().any(opens) {
        return;
    }
    let old = std::mem::take(&mut row.cells);
    let mut cells = old.iter();
    while let Some(cell) = cells.next() {
        let mut cell = cell.to_owned();
        while opens(&cell)
            && cell.matches('"').count() % 2 == 1
            && let Some(more) = cells.next()
        {
            cell.extend([char::from(delimiter)].into_iter().chain(more.chars()));
        }
        let inner = cell
            .trim()
            .strip_prefix('"')
            .and_then(|cell| cell.strip_suffix('"'))
            .filter(|_| opens(&cell));
        row.cells.push_field(&inner.map_or(cell.clone(), |inner| inner.replace("\"\"", "\"")));
    }
}
