//! The text of the weights as exact numbers, without a count or a total that is no item.

mod marks;

use npp_core::{Instance, Numbers};

use super::columns::Cells;
use super::fault::{Fault, quoted};
use super::names::Names;
use super::reading::Reading;
use crate::number::{Unfit, parse_weight};
use crate::{Mark, counted, decimal_text};

/// A total of decimals may be off by one part in this many, as a spreadsheet adds in floats.
const TOTAL_TOLERANCE: u64 = 1_000_000_000_000;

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
}

pub(super) fn finish(mut cells: Cells, name: &str, reading: &Reading) -> Result<Input, Fault> {
    if reading.first_is_count && !cells.is_bare {
        return Err(Fault::new("--first-is-count is for plain lists of numbers"));
    }
    let mark = reading.decimal.map_or_else(|| marks::infer(&mut cells), Ok)?;
    let mut weights = exact(&cells, mark)?;
    if let Some(item) = count_row(&mut cells, reading)?.or_else(|| total_row(&mut cells, &weights))
    {
        cells.remove(item);
        weights = exact(&cells, mark)?;
    }
    warn_of_unnamed_total(&mut cells, &weights.0);
    if cells.len() > Instance::MAX_ITEMS {
        return Err(cells.too_many());
    }
    let instance = Instance::from_numbers(name, weights.0).map_err(Fault::new)?;
    Ok(Input {
        summary: format!("read {} {}", counted(cells.len(), "item"), cells.origin),
        instance: instance.with_goal(cells.goal).with_decimals(weights.1),
        names: cells.names.filter(|_| !reading.without_names),
        notes: cells.notes,
    })
}

/// The weights as integers, in units of the last decimal place that any of them has.
fn exact(cells: &Cells, mark: Mark) -> Result<(Numbers, u16), Fault> {
    let (mut numbers, mut decimals) = (Numbers::default(), Vec::with_capacity(cells.len()));
    for (item, text) in cells.texts.iter().enumerate() {
        let (number, own) = parse_weight(
            text,
            if cells.is_typed[item] { Mark::Point } else { mark },
        )
        .map_err(|cause| match cause {
            Unfit::NotNumeric if crate::number::is_number(text) => cells.unfit(
                item,
                format_args!(
                    "is not a number with a decimal {}, as the others are read; see --decimal",
                    format!("{mark:?}").to_lowercase()
                ),
            ),
            cause => cells.unfit(item, cause),
        })?;
        numbers.push(number);
        decimals.push(own);
    }
    numbers.on_one_scale(&decimals).map_err(|item| {
        let most = decimals.iter().max().unwrap_or(&0);
        cells.unfit(item, format_args!("{}, with the {most} decimals of another", Unfit::TooWide))
    })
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

fn warn_of_unnamed_total(cells: &mut Cells, numbers: &Numbers) {
    let is_unnamed =
        |last: &usize| cells.names.as_ref().is_some_and(|names| names.get(*last).is_empty());
    if let Some(last) = cells.len().checked_sub(1).filter(is_unnamed)
        && numbers.get(last) == numbers.sum_where(|item| item != last)
    {
        cells.notes.push(format!(
            "warning: {} has no name, and is the sum of the others. It is read as an item",
            cells.place(last)
        ));
    }
}

/// The last labelled row that is the sum of all the others.
fn total_row(cells: &mut Cells, (numbers, decimals): &(Numbers, u16)) -> Option<usize> {
    let all = (!cells.totals.is_empty()).then(|| numbers.sum_where(|_| true))?;
    let is_sum = |&item: &usize| {
        let (total, others) = (numbers.get(item), &all - numbers.get(item));
        let error = (&total).max(&others) - (&total).min(&others);
        cells.len() > 1 && (total == others || *decimals > 0 && error * TOTAL_TOLERANCE <= total)
    };
    let found = cells.totals.iter().copied().rfind(is_sum);
    if let Some(item) = found {
        cells.notes.push(format!("skipped {}: it is the total of the others", cells.place(item)));
    }
    if let Some(&item) = cells.totals.iter().rfind(|&&item| Some(item) != found) {
        let others = decimal_text(&(&all - numbers.get(item)), *decimals);
        cells.notes.push(format!("warning: {} looks like a total, but the others add up to {others}. It is read as an item", cells.place(item)));
    }
    found
}
