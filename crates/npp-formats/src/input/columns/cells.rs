//! The weights as text, with their places.

use std::collections::BTreeMap;
use std::fmt::Display;

use npp_core::{Goal, Instance, Scale};

use crate::input::fault::{Fault, quoted};
use crate::input::names::Names;
use crate::input::sheet::Sheet;
use crate::number::{Unfit, parse_weight};
use crate::{Mark, Unit};

/// Stands for a formula that has no value yet. It looks like a spreadsheet's own errors, and so counts as a number.
pub(crate) const UNCALCULATED: &str = "#FORMULA!";
/// Rows that may turn out to be no items: a count, or totals.
const SPARE_ROWS: usize = 2;

/// How the place of a weight is told.
#[derive(Clone, Debug, Default)]
pub(crate) enum Places {
    #[default]
    Lines,
    /// Many items may share a line.
    LinesAndItems,
    /// The sheet, and the column's letters.
    Cells(String, String),
}

impl Places {
    pub(crate) fn row(&self, line: u32) -> String {
        match self {
            Self::Cells(sheet, _) => format!("sheet {}, row {line}", quoted(sheet)),
            _ => format!("line {line}"),
        }
    }
}

/// The first column of weights, and what is known of the rows and the file.
#[derive(Default)]
pub(crate) struct Cells {
    /// The other columns of weights, with the same rows.
    pub(crate) further: Vec<Cells>,
    /// How a message names the column, if there are several.
    pub(crate) title: String,
    /// The column's place in its table, from 0.
    pub(crate) column: usize,
    pub(crate) texts: Names,
    lines: Vec<u32>,
    /// The file's own syntax made it a number, so its mark is a point.
    pub(crate) is_typed: Vec<bool>,
    pub(crate) names: Option<Names>,
    pub(crate) groups: Option<Names>,
    pub(crate) pins: Option<Names>,
    /// Each kind of class, with its column's name.
    pub(crate) classes: Vec<(String, Names)>,
    /// The texts are zeros that stand in for weights.
    pub(crate) has_no_weights: bool,
    pub(crate) sheet: Option<Sheet>,
    /// The capacity that the file states, with its line.
    pub(crate) capacity: Option<(u32, String)>,
    /// That of the weights, which may say what their unit is.
    pub(crate) heading: String,
    /// Where the kind of file tells.
    pub(crate) unit: Option<Unit>,
    pub(crate) has_more_columns: bool,
    /// A workbook's merged cells: from their column and first row to their last row.
    pub(crate) merged: BTreeMap<(usize, u32), u32>,
    /// The first row whose "name", "group", "pin" or "class" is a formula without a value.
    pub(crate) uncalculated: BTreeMap<&'static str, u32>,
    /// A total may include rows that were skipped.
    pub(crate) has_hidden_rows: bool,
    /// It is a listing of sizes and paths, as from `du`.
    pub(crate) is_of_paths: bool,
    /// What tells which rows contain others, where the names do not.
    pub(crate) paths: Option<Names>,
    /// The program that wrote it has decimal points.
    pub(crate) has_points: bool,
    /// It is the output of a program that writes 1,000 bytes as `1.0k`.
    pub(crate) may_be_si: bool,
    /// So many rows at the end are not in the file.
    pub(crate) unread: usize,
    /// The rows that have no weight in the file, and were given 0.
    pub(crate) assumed_zeros: Vec<usize>,
    /// Why the names would not select every item.
    pub(crate) incomplete_names: Option<String>,
    /// The items whose row is labelled as a total.
    pub(crate) totals: Vec<usize>,
    pub(crate) places: Places,
    pub(crate) delimiter: Option<u8>,
    /// Where the file states one.
    pub(crate) goal: Option<Goal>,
    /// Where the kind of file tells.
    pub(crate) scale: Option<Scale>,
    /// The numbers stand alone, so that the first could be a count.
    pub(crate) is_bare: bool,
    /// Follows "read 5 items".
    pub(crate) origin: String,
    pub(crate) notes: Vec<String>,
}

impl Cells {
    pub(crate) fn len(&self) -> usize {
        self.lines.len()
    }

    pub(crate) fn columns(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(&self.further)
    }

    pub(crate) fn line(&self, item: usize) -> u32 {
        self.lines[item]
    }

    pub(crate) fn column_name(&self) -> String {
        if self.heading.is_empty() { (self.column + 1).to_string() } else { self.heading.clone() }
    }

    /// Begins one more column of weights, before there are any rows.
    pub(crate) fn add_column(&mut self) -> &mut Self {
        let (places, delimiter) = (self.places.clone(), self.delimiter);
        self.further.push(Self { places, delimiter, may_be_si: self.may_be_si, ..Self::default() });
        self.further.last_mut().expect("it was just added")
    }

    /// Refuses at once what is past a limit.
    pub(crate) fn push(&mut self, text: &str, line: u32, is_typed: bool) -> Result<(), Fault> {
        self.texts.push(text);
        self.lines.push(line);
        self.is_typed.push(is_typed);
        if self.len() > Instance::MAX_ITEMS + SPARE_ROWS {
            return Err(self.too_many());
        }
        // Shorter numbers are left to be converted once.
        let before_exponent = text.len().saturating_sub(32)..text.len().saturating_sub(3);
        let may_be_wide = text.len() > 1200
            || text.as_bytes()[before_exponent].iter().any(|byte| byte | 32 == b'e');
        if may_be_wide
            && [Mark::Point, Mark::Comma]
                .iter()
                .any(|&mark| parse_weight(text, mark) == Err(Unfit::TooWide))
        {
            return Err(self.unfit(self.len() - 1, Unfit::TooWide).past_mending());
        }
        Ok(())
    }

    /// Adds an item that is not in the file, in no group, free and with the weight 0.
    pub(crate) fn push_unread(&mut self, name: &str) -> Result<(), Fault> {
        self.names.iter_mut().for_each(|names| names.push(name));
        let labels = [&mut self.groups, &mut self.pins, &mut self.paths];
        let classes = self.classes.iter_mut().map(|(_, list)| list);
        labels.into_iter().flatten().chain(classes).for_each(|list| list.push(""));
        self.sheet.iter_mut().for_each(|sheet| sheet.push_name(name));
        self.further.iter_mut().try_for_each(|column| column.push_unread(name))?;
        self.push("0", self.lines.last().copied().unwrap_or(0), true)?;
        self.unread += 1;
        Ok(())
    }

    pub(crate) fn set_to_zero(&mut self, chosen: &[bool]) {
        let old = std::mem::take(&mut self.texts);
        for (row, text) in old.iter().enumerate() {
            self.texts.push(if chosen[row] { "0" } else { text });
            self.is_typed[row] |= chosen[row];
        }
    }

    /// The texts that do not carry their own mark, with their positions.
    pub(crate) fn untyped(&self) -> impl Iterator<Item = (usize, &str)> {
        self.texts.iter().enumerate().filter(|&(item, _)| !self.is_typed[item])
    }

    pub(crate) fn fault(&self, item: usize, cause: impl Display) -> Fault {
        match (self.place(item), &self.title) {
            (place, title) if title.is_empty() => Fault::new(format_args!("{place}: {cause}")),
            (place, title) => Fault::new(format_args!("{place}, column {title}: {cause}")),
        }
    }

    pub(crate) fn place(&self, item: usize) -> String {
        match (&self.places, self.lines[item]) {
            (Places::Lines, line) => format!("line {line}"),
            (Places::LinesAndItems, line) => format!("line {line}, item {}", item + 1),
            (Places::Cells(sheet, column), row) => {
                format!("sheet {}, cell {column}{row}", quoted(sheet))
            }
        }
    }

    pub(crate) fn unfit(&self, item: usize, cause: impl Display) -> Fault {
        let name = self
            .names
            .as_ref()
            .filter(|names| item < names.iter().len())
            .map(|names| format!(" of {}", quoted(names.get(item))));
        self.fault(
            item,
            format_args!(
                "the weight {}{} {cause}",
                quoted(self.texts.get(item)),
                name.unwrap_or_default()
            ),
        )
    }

    pub(crate) fn too_many(&self) -> Fault {
        self.fault(
            Instance::MAX_ITEMS,
            format_args!("past the limit of {} items", Instance::MAX_ITEMS),
        )
        .past_mending()
    }

    pub(crate) fn retain(&mut self, stays: &[bool]) {
        let labels = [&mut self.names, &mut self.groups, &mut self.pins, &mut self.paths];
        labels.into_iter().flatten().chain([&mut self.texts]).for_each(|list| list.retain(stays));
        self.classes.iter_mut().for_each(|(_, list)| list.retain(stays));
        self.sheet.iter_mut().for_each(|sheet| sheet.retain(stays));
        self.further.iter_mut().for_each(|column| column.retain(stays));
        self.unread = stays.iter().rev().take(self.unread).filter(|&&stays| stays).count();
        retain(&mut self.lines, stays);
        retain(&mut self.is_typed, stays);
        for marked in [&mut self.totals, &mut self.assumed_zeros] {
            // Both are in ascending order.
            let kept = (0..stays.len()).filter(|&row| stays[row]).enumerate();
            let kept = kept.filter(|(_, old)| marked.binary_search(old).is_ok());
            *marked = kept.map(|(new, _)| new).collect();
        }
    }
}

pub(crate) fn retain<T>(list: &mut Vec<T>, stays: &[bool]) {
    let mut stays = stays.iter();
    list.retain(|_| stays.next() == Some(&true));
}
