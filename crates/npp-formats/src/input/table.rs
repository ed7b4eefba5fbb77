//! Rows of cells, from text, a workbook or JSON: the first decide the columns, and all give weights.

use super::cells::{Cells, Names, Places};
use super::columns::Columns;
use super::header::Layout;
use super::{Fault, Reading, list};

/// The columns are chosen from this many rows.
const SAMPLE_ROWS: usize = 1000;
/// As in a spreadsheet.
pub(super) const MOST_COLUMNS: usize = 16_384;
const TOTAL_WORDS: [&str; 12] = [
    "total",
    "totals",
    "totale",
    "totaal",
    "sum",
    "summe",
    "somme",
    "soma",
    "suma",
    "gesamt",
    "subtotal",
    "Итого",
];

/// How a line of text becomes cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Splitting {
    At(u8),
    Spaces,
    /// Two spaces or more.
    Gaps,
    LastWord,
    FirstWord,
    Whole,
}

#[derive(Clone, Default)]
pub(super) struct Row {
    pub(super) line: u32,
    cells: csv::StringRecord,
    /// Which cells the file's own syntax makes numbers. Text has none.
    typed: Vec<bool>,
}

impl Row {
    pub(super) fn begin(&mut self, line: u32) {
        self.line = line;
        self.cells.clear();
        self.typed.clear();
    }

    pub(super) fn push(&mut self, text: &str, is_typed: bool) {
        self.cells.push_field(text);
        self.typed.push(is_typed);
    }

    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    /// Without padding; empty past the row's end.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default().trim()
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|column| self.cell(column))
    }

    /// Up to its last cell that is not empty.
    pub(super) fn width(&self) -> usize {
        (0..self.len())
            .rfind(|&column| !self.cell(column).is_empty())
            .map_or(0, |last| last + 1)
    }

    pub(super) fn is_blank(&self) -> bool {
        self.width() == 0
    }

    /// A comment, a rule or a code fence, in text. `#12,5` is an item, and `#,name` a header.
    pub(super) fn is_remark(&self) -> bool {
        let first = self.cell(0);
        let is_rule = |cell: &str| cell.bytes().all(|byte| b"-=:+".contains(&byte));
        let is_comment = first.starts_with("# ")
            || first.starts_with("```")
            || (self.width() == 1 && list::content(first).is_empty());
        self.typed.is_empty()
            && (is_comment || self.cells().all(is_rule) && self.cells().any(|cell| cell.len() > 2))
    }
}

/// Blank rows are passed on too.
pub(super) fn for_each_row(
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
    for (line, content) in (1..).zip(text.lines()) {
        // A comment stays whole, and so counts as one.
        let content = Some(list::content(content))
            .filter(|content| !content.is_empty())
            .unwrap_or(content.trim());
        row.begin(line);
        match splitting {
            _ if list::content(content).is_empty() => row.cells.push_field(content),
            Splitting::Spaces => row.cells.extend(content.split_ascii_whitespace()),
            Splitting::Gaps => row
                .cells
                .extend(content.split("  ").filter(|cell| !cell.is_empty())),
            Splitting::LastWord => row.cells.extend(<[_; 2]>::from(
                content.rsplit_once([' ', '\t']).unwrap_or((content, "")),
            )),
            Splitting::FirstWord => row.cells.extend(<[_; 2]>::from(
                content.split_once([' ', '\t']).unwrap_or((content, "")),
            )),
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
        row.cells
            .push_field(&inner.map_or(cell.clone(), |inner| inner.replace("\"\"", "\"")));
    }
}

pub(super) fn read(text: &str, splitting: Splitting, reading: &Reading) -> Result<Cells, Fault> {
    let mut table = Table::new(reading, Places::Lines);
    if let Splitting::At(delimiter) = splitting {
        table.cells.delimiter = Some(delimiter);
    }
    for_each_row(text, splitting, |row| table.push(row))?;
    table.finish()
}

pub(super) struct Table<'a> {
    reading: &'a Reading,
    cells: Cells,
    sample: Vec<Row>,
    /// The header or its absence, where the file's syntax tells.
    known_header: Option<Option<Row>>,
    columns: Option<Columns>,
    remarks: usize,
}

impl<'a> Table<'a> {
    pub(super) fn new(reading: &'a Reading, places: Places) -> Self {
        let mut cells = Cells::default();
        cells.places = places;
        Self {
            reading,
            cells,
            sample: Vec::new(),
            known_header: None,
            columns: None,
            remarks: 0,
        }
    }

    pub(super) fn set_header(&mut self, header: Option<Row>) {
        self.known_header = Some(header);
    }

    pub(super) fn push(&mut self, row: &Row) -> Result<(), Fault> {
        if row.len() > MOST_COLUMNS {
            return Err(Fault::at_line(
                row.line,
                format_args!("past the limit of {MOST_COLUMNS} columns"),
            )
            .past_mending());
        }
        if row.is_blank() {
            return Ok(());
        }
        if row.is_remark() && self.reading.header_row != Some(row.line) {
            self.remarks += 1;
            return Ok(());
        }
        match &self.columns {
            Some(columns) => take(&mut self.cells, columns, row),
            None => {
                self.sample.push(row.clone());
                if self.sample.len() == SAMPLE_ROWS {
                    self.decide()
                } else {
                    Ok(())
                }
            }
        }
    }

    fn decide(&mut self) -> Result<(), Fault> {
        let sample = std::mem::take(&mut self.sample);
        let layout = match &self.known_header {
            Some(header) => Layout {
                header: header.as_ref(),
                data: &sample,
            },
            None => Layout::of(&sample, self.reading, &mut self.cells)?,
        };
        let columns = Columns::choose(&layout, self.reading, &mut self.cells)?;
        self.cells.names = columns.name.map(|_| Names::default());
        self.cells.is_bare = layout.header.is_none()
            && columns.width == 1
            && matches!(self.cells.places, Places::Lines);
        layout
            .data
            .iter()
            .try_for_each(|row| take(&mut self.cells, &columns, row))?;
        self.columns = Some(columns);
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Cells, Fault> {
        if self.columns.is_none() {
            self.decide()?;
        }
        // In a plain list, comments are no surprise.
        if self.remarks > 0 && !self.cells.is_bare {
            self.cells.notes.push(format!(
                "skipped {} lines of comments or rules",
                self.remarks
            ));
        }
        Ok(self.cells)
    }
}

fn take(cells: &mut Cells, columns: &Columns, row: &Row) -> Result<(), Fault> {
    // In a workbook, a note beside the table shifts nothing.
    if row.len() > columns.width && row.width() > columns.width && row.typed.is_empty() {
        let cause = format!(
            "{} cells, where the table has {}; a name or number with the delimiter in it needs quotes",
            row.width(),
            columns.width
        );
        return Err(Fault::at_line(row.line, cause));
    }
    if (0..row.len().min(columns.width))
        .any(|column| column != columns.weight && is_total_label(row.cell(column)))
    {
        cells.totals.push(cells.len());
    }
    if let (Some(names), Some(column)) = (&mut cells.names, columns.name) {
        names.push(row.cell(column));
    }
    cells.push(
        row.cell(columns.weight),
        row.line,
        row.typed.get(columns.weight) == Some(&true),
    )
}

/// Like "Total", "Grand total:" or "Sum (s)".
fn is_total_label(cell: &str) -> bool {
    let mut words = cell
        .split([' ', ':', '*'])
        .filter(|word| !word.is_empty())
        .take(2);
    let is_total = |word: &str| {
        TOTAL_WORDS
            .iter()
            .any(|total| total.eq_ignore_ascii_case(word))
    };
    cell.len() < 32 && !cell.starts_with(|c: char| c.is_ascii_digit()) && words.any(is_total)
}
