//! The text of the weights as exact numbers, without the rows that are no items: a count, a total, a container.

mod cap;
mod classes;
mod columns;
mod marks;
mod nested;
mod only;
mod pins;
mod quantities;
mod signs;
mod totals;

use npp_core::{Instance, Numbers, Scale};

pub use self::columns::Heading;
use self::columns::{Columns, Weights};
use super::columns::{Cells, Places, UNCALCULATED, refuse_unmet_columns, retain};
use super::fault::{Fault, quoted};
use super::names::Names;
use super::reading::Reading;
use super::sheet::Sheet;
use crate::number::{Unfit, parse_weight};
use crate::quantity::{is_moment, resembles_quantity};
use crate::{Mark, Unit, counted};

const NEVER_CALCULATED: &str = "is a formula that was never calculated; open the workbook in a spreadsheet, recalculate it and save it";

/// What a file holds.
#[derive(Debug)]
#[non_exhaustive]
pub struct Input {
    /// The weights, named after the file.
    pub instance: Instance,
    /// The items' names, if it has any.
    pub names: Option<Names>,
    /// How many items were read, and from where.
    pub summary: String,
    /// What was skipped or assumed.
    pub notes: Vec<String>,
    /// Each item's cell in [`Reading::group_column`].
    pub groups: Option<Names>,
    /// Each item's cell in [`Reading::pin_column`].
    pub pins: Option<Names>,
    /// [`Reading::cap`] in plain digits, in the unit of the instance's weights.
    pub cap: Option<String>,
    /// For each of [`Reading::class_columns`], its name and each item's cell.
    #[doc(hidden)]
    pub classes: Vec<(String, Names)>,
    /// Or else the instance has a column of zeros in their place.
    #[doc(hidden)]
    pub has_weights: bool,
    /// With [`Reading::means`], which weights of each column are below zero. The instance has their sizes.
    #[doc(hidden)]
    pub negatives: Vec<Vec<bool>>,
    /// With [`Reading::keep_columns`].
    #[doc(hidden)]
    pub sheet: Option<Sheet>,
    /// Whether the instance's goal is one that the file states.
    #[doc(hidden)]
    pub states_goal: bool,
    /// One for each column of the instance.
    #[doc(hidden)]
    pub headings: Vec<Heading>,
    /// Whether a table has columns beside the weights.
    #[doc(hidden)]
    pub has_more_columns: bool,
    /// Why the names would not select every item, if they were handed to a test runner.
    #[doc(hidden)]
    pub incomplete_names: Option<String>,
    places: Places,
    /// Kept only with pins or a cap, as only those can find fault with an item later.
    lines: Vec<u32>,
}

impl Input {
    /// Where the file has an item, like "line 5". It is known with pins or a cap, unless `--only` added the item.
    #[doc(hidden)]
    pub fn place(&self, item: usize) -> Option<String> {
        self.lines.get(item).map(|&line| self.places.row(line))
    }
}

/// A column's weights as integers, each with its count of decimals.
struct Converted {
    numbers: Numbers,
    decimals: Vec<u16>,
    unit: Option<Unit>,
    cap: Option<String>,
}

pub(super) fn finish(mut cells: Cells, name: &str, reading: &Reading) -> Result<Input, Fault> {
    if reading.first_is_count && !cells.is_bare {
        return Err(Fault::new("--first-is-count is for plain lists of numbers"));
    }
    refuse_unmet_columns(&cells, reading)?;
    if let Some(column) = &reading.group_column {
        let groups = cells
            .groups
            .as_ref()
            .ok_or_else(|| Fault::new("--group-by takes a column, and this file has none"))?;
        if groups.iter().all(str::is_empty) {
            cells.notes.push(format!(
                "warning: column {} is blank in every row, so --group-by keeps nothing together",
                quoted(column)
            ));
        }
    }
    classes::check(&cells, reading)?;
    cap::check(&mut cells, reading)?;
    let has_weights = !cells.has_no_weights;
    let (rows, pinned) = (cells.len(), pins::pinned_rows(&mut cells, reading)?);
    let selection = reading.only.as_ref().map(|list| only::select(&mut cells, list)).transpose()?;
    let blank_totals = totals::fill_blanks(&mut cells);
    let mut weights = Columns::read(&mut cells, reading)?;
    let is_needed = |what: &str| what != "name" || !reading.without_names;
    if let Some((what, &row)) = cells.uncalculated.iter().find(|(what, _)| is_needed(what)) {
        return Err(Fault::new(format_args!(
            "{}: the {what} {NEVER_CALCULATED}",
            cells.places.row(row)
        )));
    }
    let (mut stays, mut is_blank) = match selection {
        Some(selection) => (selection.stays, selection.is_blank),
        None => (vec![true; rows], Vec::new()),
    };
    if has_weights || reading.nested.is_some() {
        nested::skip_containers(&mut cells, &weights.scaled(), reading, &mut stays);
    }
    weights.retain(&mut cells, &stays);
    let items_read = if reading.only.is_some() {
        retain(&mut is_blank, &stays);
        if has_weights {
            weights.fill_blanks(&mut cells, &is_blank)?;
        }
        rows
    } else {
        if let untimed @ 1.. = cells.assumed_zeros.len() {
            let untimed = counted(untimed, "testcase");
            cells.notes.push(format!("warning: no time is given for {untimed}; that counts as 0"));
        }
        let count = count_row(&mut cells, reading)?;
        let total = || match has_weights {
            true => totals::total_row(&mut cells, &weights.scaled()),
            false => classes::total_row(&mut cells),
        };
        if let Some(skipped) = count.or_else(total) {
            let stays: Vec<_> = (0..cells.len()).map(|row| row != skipped).collect();
            weights.retain(&mut cells, &stays);
        }
        cells.len()
    };
    totals::refuse_blanks(&cells, blank_totals)?;
    if has_weights {
        totals::warn_of_unnamed_total(&mut cells, &weights.scaled());
    }
    classes::warn(&mut cells);
    if cells.len() > Instance::MAX_ITEMS {
        return Err(cells.too_many());
    }
    pins::warn_of_skipped(&mut cells, &pinned);
    let (cap, mut lines) = (weights.cap(), Vec::new());
    if cap.is_some() || cells.pins.is_some() {
        lines.extend((0..cells.len() - cells.unread).map(|item| cells.line(item)));
    }
    let negatives = weights.take_negatives();
    let (instance, headings) = weights.into_instance(name, &cells)?;
    let has_several =
        headings.len() > 1 || !cells.classes.is_empty() || reading.count_rows && has_weights;
    let usual = if has_several { Scale::Relative } else { Scale::None };
    // A file's own scale is for its own sums.
    let own = cells.scale.filter(|_| !reading.counts_rows() && !reading.means);
    let scale = reading.scale.or(own).unwrap_or(usual);
    let units = headings.iter().filter_map(|heading| Some(heading.unit.as_ref()?.name()));
    if let (Some(first), Some(last)) = (units.clone().min(), units.max())
        && first != last
        && scale == Scale::None
    {
        cells.notes.push(format!(
            "warning: sums in {first} are compared with sums in {last} as bare numbers; --scale relative compares shares"
        ));
    }
    if has_several || scale != Scale::None {
        cells.origin += &format!("; on the scale {}", scale.name());
    }
    Ok(Input {
        summary: format!("read {} {}", counted(items_read, "item"), cells.origin),
        instance: instance.with_goal(cells.goal.unwrap_or_default()).with_scale(scale),
        names: cells.names.filter(|_| !reading.without_names),
        notes: cells.notes,
        groups: cells.groups,
        pins: cells.pins,
        cap,
        classes: cells.classes,
        has_weights,
        negatives,
        sheet: cells.sheet,
        states_goal: cells.goal.is_some(),
        places: cells.places,
        lines,
        headings,
        has_more_columns: cells.has_more_columns,
        incomplete_names: cells.incomplete_names.filter(|_| reading.only.is_none()),
    })
}

fn exact(cells: &mut Cells, reading: &Reading) -> Result<Weights, Fault> {
    let negatives = if reading.means { signs::take(cells) } else { Vec::new() };
    let Converted { numbers, decimals, unit, cap } = match quantities::read(cells, reading)? {
        Some(converted) => converted,
        None => plain(cells, reading)?,
    };
    let scaled = numbers.on_one_scale(&decimals).map_err(|item| {
        let most = decimals.iter().max().unwrap_or(&0);
        cells.unfit(item, format_args!("{}, with the {most} decimals of another", Unfit::TooWide))
    })?;
    Ok(Weights { scaled, decimals, negatives, unit, cap })
}

fn plain(cells: &mut Cells, reading: &Reading) -> Result<Converted, Fault> {
    let mut notes = Vec::new();
    let usual = if cells.has_points { marks::Usual::Point } else { marks::Usual::Neither };
    let infer = || marks::infer(cells, cells.untyped(), usual, &mut notes);
    let mark = reading.decimal.map_or_else(infer, Ok)?;
    cells.notes.extend(notes);
    let (mut numbers, mut decimals) = (Numbers::default(), Vec::with_capacity(cells.len()));
    for (item, text) in cells.texts.iter().enumerate() {
        let parsed = parse_weight(text, if cells.is_typed[item] { Mark::Point } else { mark });
        let (number, own) =
            parsed.map_err(|cause| cells.unfit(item, explained(text, cause, mark)))?;
        numbers.push(number);
        decimals.push(own);
    }
    let most = decimals.iter().max().map_or(0, |most| *most);
    let cap = cap::of_plain_column(cells, reading, mark, most)?;
    Ok(Converted { numbers, decimals, unit: cells.unit.take(), cap })
}

/// Follows the quoted weight.
fn explained(text: &str, cause: Unfit, mark: Mark) -> String {
    match cause {
        Unfit::NotNumeric if text == UNCALCULATED => NEVER_CALCULATED.to_owned(),
        Unfit::NotNumeric if crate::number::is_number(text) => format!(
            "is not a number with a decimal {}, as the others are read; see --decimal",
            format!("{mark:?}").to_lowercase()
        ),
        Unfit::NotNumeric if is_moment(text) => {
            "is a date or a time of day; see --column, or write a duration like 1:30:00".to_owned()
        }
        Unfit::NotNumeric if text.contains(':') && resembles_quantity(text) => {
            "is no duration like 3:05 or 1:30:00; after a colon come two digits, up to 59"
                .to_owned()
        }
        cause => cause.to_string(),
    }
}

fn count_row(cells: &mut Cells, reading: &Reading) -> Result<Option<usize>, Fault> {
    let Some(rest) = cells.len().checked_sub(1).filter(|_| cells.is_bare) else {
        return Ok(None);
    };
    let (first, place) = (cells.texts.get(0), cells.place(0));
    match (first.parse() == Ok(rest), reading.first_is_count) {
        (false, true) => return Err(cells.fault(0, format_args!("the count is {}, and {rest} numbers follow", quoted(first)))),
        (true, true) => cells.notes.push(format!("skipped the count on {place}")),
        (true, false) if rest > 0 => cells.notes.push(format!(
            "warning: the first number, {rest}, is also the count of the rest. It is read as a weight; --first-is-count leaves it out"
        )),
        _ => {}
    }
    Ok(reading.first_is_count.then_some(0))
}
