//! Rows of cells, from text, a workbook or JSON: the first decide the columns, and all give weights.

use npp_core::Instance;

use super::cells::{Cells, Places, UNCALCULATED};
use super::choice::Columns;
use super::column::Marked;
use super::header::Layout;
use super::headings::{WEIGHT_WORDS, mentions};
use crate::counted;
use crate::input::fault::Fault;
use crate::input::names::Names;
use crate::input::reading::Reading;
use crate::input::rows::row::{Row, Splitting, for_each_row};
use crate::input::sheet::Sheet;
use crate::number::is_digits;
use crate::quantity::{is_amount, is_moment};

/// The columns are chosen from this many rows.
const SAMPLE_ROWS: usize = 1000;
const MOST_NOTES: usize = 30;
/// As in a spreadsheet.
pub(crate) const MOST_COLUMNS: usize = 16_384;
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

pub(crate) fn read(text: &str, splitting: Splitting, reading: &Reading) -> Result<Cells, Fault> {
    let mut table = Table::new(reading, Places::Lines);
    if let Splitting::At(delimiter) = splitting {
        table.cells.delimiter = Some(delimiter);
    }
    for_each_row(text, splitting, |row| table.push(row))?;
    table.finish()
}

pub(crate) struct Table<'a> {
    reading: &'a Reading,
    pub(super) cells: Cells,
    pub(super) marked: Marked,
    /// A program wrote the names: they are not trimmed, and none labels a total.
    has_exact_names: bool,
    sample: Vec<Row>,
    /// The header or its absence, where the file's syntax tells.
    known_header: Option<Option<Row>>,
    columns: Option<Columns>,
    remarks: usize,
}

impl<'a> Table<'a> {
    pub(crate) fn new(reading: &'a Reading, places: Places) -> Self {
        let mut cells = Cells::default();
        cells.places = places;
        Self {
            reading,
            cells,
            marked: Marked::default(),
            has_exact_names: false,
            sample: Vec::new(),
            known_header: None,
            columns: None,
            remarks: 0,
        }
    }

    /// For a program's output, whose format gives the headings. Just one of them is that of a quantity.
    pub(super) fn of_program(reading: &'a Reading, places: Places, headings: &[&str]) -> Self {
        let weight = headings.iter().position(|heading| mentions(heading, WEIGHT_WORDS));
        let mut header = Row::default();
        headings.iter().for_each(|heading| header.push(heading, false));
        Self {
            marked: Marked { weight, ..Marked::default() },
            has_exact_names: true,
            known_header: Some(Some(header)),
            ..Self::new(reading, places)
        }
    }

    pub(crate) fn set_header(&mut self, header: Option<Row>) {
        self.known_header = Some(header);
    }

    /// The column of the names. It is chosen from the rows so far, if it has not been yet.
    pub(super) fn name_column(&mut self) -> Result<Option<usize>, Fault> {
        if self.columns.is_none() {
            self.decide()?;
        }
        Ok(self.columns.as_ref().and_then(|columns| columns.name))
    }

    pub(super) fn has_chosen(&self) -> bool {
        self.columns.is_some()
    }

    /// Whether the next row is the last that the columns are chosen from.
    pub(super) fn is_about_to_choose(&self) -> bool {
        self.sample.len() + 1 == SAMPLE_ROWS
    }

    pub(crate) fn push(&mut self, row: &Row) -> Result<(), Fault> {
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
            Some(columns) => take(&mut self.cells, columns, row, self.has_exact_names),
            None => {
                self.sample.push(row.clone());
                if self.sample.len() == SAMPLE_ROWS { self.decide() } else { Ok(()) }
            }
        }
    }

    fn decide(&mut self) -> Result<(), Fault> {
        let sample = std::mem::take(&mut self.sample);
        if sample.is_empty() {
            return Err(Fault::new("there are no numbers"));
        }
        let layout = match &self.known_header {
            Some(header) => Layout { header: header.as_ref(), data: &sample },
            None => Layout::of(&sample, self.reading, &mut self.cells)?,
        };
        let columns = Columns::choose(&layout, &self.marked, self.reading, &mut self.cells)?;
        self.cells.names = columns.name.map(|_| Names::default());
        self.cells.groups = columns.group.map(|_| Names::default());
        self.cells.pins = columns.pin.map(|_| Names::default());
        self.cells.sheet = self
            .reading
            .keep_columns
            .then(|| Sheet::new(layout.header, self.cells.delimiter, columns.name));
        // A listing from `du` has spaces for its tabs if it was pasted, and a date between them with --time.
        let name_in_listing = match self.cells.delimiter {
            _ if self.reading.delimiter.is_some() => None,
            None => Some(1),
            Some(b'\t') if is_moment(layout.data[0].cell(1)) => Some(2),
            Some(_) => None,
        };
        self.cells.is_of_paths |= layout.header.is_none()
            && layout.data[0].is_text()
            && columns.weight == Some(0)
            && columns.further.is_empty()
            && columns.name.is_some_and(|name| Some(name) == name_in_listing);
        self.cells.is_bare = layout.header.is_none()
            && columns.width == 1
            && columns.weight.is_some()
            && matches!(self.cells.places, Places::Lines);
        layout
            .data
            .iter()
            .try_for_each(|row| take(&mut self.cells, &columns, row, self.has_exact_names))?;
        self.columns = Some(columns);
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<Cells, Fault> {
        if self.columns.is_none() {
            self.decide()?;
        }
        // In a plain list, comments are no surprise.
        if self.remarks > 0 && !self.cells.is_bare {
            let lines = counted(self.remarks, "line");
            self.cells.notes.push(format!("skipped {lines} of comments or rules"));
        }
        Ok(self.cells)
    }
}

fn take(
    cells: &mut Cells,
    columns: &Columns,
    row: &Row,
    has_exact_names: bool,
) -> Result<(), Fault> {
    // In a workbook, a note beside the table shifts nothing.
    if row.len() > columns.width && row.width() > columns.width && row.is_text() {
        let cause = format!(
            "{} cells, where the table has {}; a name or number with the delimiter in it needs quotes",
            row.width(),
            columns.width
        );
        return Err(Fault::at_line(row.line, cause));
    }
    let mut weight = columns.weight.map_or("0", |column| row.cell(column));
    let is_label = |column: usize| Some(column) == columns.pin || columns.classes.contains(&column);
    let mut is_total = !has_exact_names
        && (0..row.len().min(columns.width))
            .filter(|&column| Some(column) != columns.weight && !is_label(column))
            .any(|column| is_total_label(row.cell(column)));
    if columns.width == 1
        && !is_digits(weight)
        && let Some((label, number)) = weight
            .match_indices([' ', ':'])
            .map(|(at, _)| (&weight[..at], weight[at + 1..].trim()))
            .find(|split| is_amount(split.1))
        && is_total_label(label)
    {
        (weight, is_total) = (number, true);
    }
    // A program that writes a formula leaves it without a value.
    let has_no_value = |cell| ["", UNCALCULATED].contains(&cell);
    if is_total
        && has_no_value(weight)
        && columns.further.iter().all(|&column| has_no_value(row.cell(column)))
        && matches!(cells.places, Places::Cells(..))
    {
        cells.notes.push(format!("skipped {}: a total with no value", cells.places.row(row.line)));
        return Ok(());
    }
    if !row.is_text() {
        note_uncalculated(cells, columns, row);
    }
    cells.totals.extend(is_total.then_some(cells.len()));
    if let (Some(names), Some(column)) = (&mut cells.names, columns.name) {
        let name = if has_exact_names { row.as_written(column) } else { row.cell(column) };
        if name.contains('\n')
            && cells.delimiter.is_some_and(|delimiter| name.as_bytes().contains(&delimiter))
            && cells.notes.len() < MOST_NOTES
        {
            cells.notes.push(format!("warning: the quoted name on line {} spans lines, and may hold rows that a stray quote took in", row.line));
        }
        names.push(name);
    }
    if columns.group.or(columns.pin).is_some() || !columns.classes.is_empty() {
        take_labels(cells, columns, row);
    }
    cells.sheet.iter_mut().for_each(|sheet| sheet.push(row));
    cells.push(weight, row.line, columns.weight.is_none_or(|column| row.is_typed(column)))?;
    if columns.further.is_empty() { Ok(()) } else { take_further(cells, &columns.further, row) }
}

fn note_uncalculated(cells: &mut Cells, columns: &Columns, row: &Row) {
    let labels = [(columns.name, "name"), (columns.group, "group"), (columns.pin, "pin")];
    let classes = columns.classes.iter().map(|&column| (Some(column), "class"));
    for (column, what) in labels.into_iter().chain(classes) {
        if column.is_some_and(|column| row.as_written(column) == UNCALCULATED) {
            cells.uncalculated.entry(what).or_insert(row.line);
        }
    }
}

/// The row's group, pin and classes. A merged cell stands for all its rows.
fn take_labels(cells: &mut Cells, columns: &Columns, row: &Row) {
    let single = [cells.groups.as_mut().zip(columns.group), cells.pins.as_mut().zip(columns.pin)];
    let classes =
        cells.classes.iter_mut().map(|(_, list)| list).zip(columns.classes.iter().copied());
    for (labels, column) in single.into_iter().flatten().chain(classes) {
        let is_null = row.is_typed(column) && row.cell(column) == "null";
        let merged = cells.merged.range((column, 0)..(column, row.line)).next_back();
        let above = merged
            .filter(|(_, last)| row.line <= **last)
            .and_then(|_| labels.iter().next_back())
            .map(str::to_owned);
        labels.push(above.as_deref().unwrap_or(if is_null { "" } else { row.cell(column) }));
    }
}

fn take_further(cells: &mut Cells, places: &[usize], row: &Row) -> Result<(), Fault> {
    Instance::check_size(cells.len() - cells.totals.len().min(1), places.len() + 1)
        .map_err(|cause| Fault::at_line(row.line, cause).past_mending())?;
    let mut columns = cells.further.iter_mut().zip(places);
    columns
        .try_for_each(|(cells, &place)| cells.push(row.cell(place), row.line, row.is_typed(place)))
}

pub(super) fn is_total_word(word: impl AsRef<[u8]>) -> bool {
    TOTAL_WORDS.iter().any(|total| total.as_bytes().eq_ignore_ascii_case(word.as_ref()))
}

/// Like "Total", "Grand total:" or "Sum (s)".
fn is_total_label(cell: &str) -> bool {
    let mut words = cell
        .as_bytes()
        .split(|byte| matches!(byte, b' ' | b':' | b'*'))
        .filter(|word| !word.is_empty())
        .take(2);
    cell.len() < 32 && !cell.starts_with(|c: char| c.is_ascii_digit()) && words.any(is_total_word)
}
