//! Rows that hold the sum of others, and so are no items.

use std::collections::HashSet;

use npp_core::{BigUint, Numbers};

use crate::decimal_text;
use crate::input::columns::Cells;
use crate::input::fault::Fault;
use crate::number::{Unfit, unfit_word};

/// A total of decimals may be off by one part in this many, as a spreadsheet adds in floats.
const TOTAL_TOLERANCE: u64 = 1_000_000_000_000;
/// It may also be off by the rounding of each row, up to one part in this many.
const ROUNDING_TOLERANCE: u64 = 100;

/// A cell without a weight in a row that is labelled as a total.
pub(super) struct Blank {
    line: u32,
    /// For the case that the row is an item after all.
    fault: Fault,
}

/// Among several columns, people total only those that it makes sense for. The others hold 0 for now.
pub(super) fn fill_blanks(cells: &mut Cells) -> Vec<Blank> {
    let (mut blanks, totals) = (Vec::new(), cells.totals.clone());
    let mut fill = |column: &mut Cells| {
        let mut is_blank = vec![false; column.len()];
        for &row in &totals {
            is_blank[row] = unfit_word(column.texts.get(row)) == Unfit::Missing;
            if is_blank[row] {
                blanks.push(Blank {
                    line: column.line(row),
                    fault: column.unfit(row, Unfit::Missing),
                });
            }
        }
        column.set_to_zero(&is_blank);
    };
    if !cells.further.is_empty() && !totals.is_empty() {
        fill(cells);
        cells.further.iter_mut().for_each(fill);
    }
    blanks
}

/// Fails if a row that [`fill_blanks`] filled has not been skipped since.
pub(super) fn refuse_blanks(cells: &Cells, blanks: Vec<Blank>) -> Result<(), Fault> {
    let lines: HashSet<_> = cells.totals.iter().map(|&row| cells.line(row)).collect();
    blanks
        .into_iter()
        .find(|blank| lines.contains(&blank.line))
        .map_or(Ok(()), |blank| Err(blank.fault))
}

pub(super) fn warn_of_unnamed_total(cells: &mut Cells, columns: &[&(Numbers, u16)]) {
    let is_unnamed =
        |last: &usize| cells.names.as_ref().is_some_and(|names| names.get(*last).is_empty());
    if let Some(last) = cells.len().checked_sub(1).filter(is_unnamed)
        && columns.iter().all(|(own, _)| own.get(last) == own.sum_where(|item| item != last))
    {
        cells.notes.push(format!(
            "warning: {} has no name, and is the sum of the others. It is read as an item",
            cells.place(last)
        ));
    }
}

/// The last labelled row that is the sum of all the others. Among several columns, one that is not all zeros
/// is enough, as another may have a mean there.
pub(super) fn total_row(cells: &mut Cells, columns: &[&(Numbers, u16)]) -> Option<usize> {
    if cells.totals.is_empty() {
        return None;
    }
    let sums: Vec<_> = columns.iter().map(|(numbers, _)| numbers.sum_where(|_| true)).collect();
    let is_sum_in = |item: usize, (numbers, decimals): &(Numbers, u16), all: &BigUint| {
        let (total, others) = (numbers.get(item), all - numbers.get(item));
        let error = (&total).max(&others) - (&total).min(&others);
        let is_rounded = &error * 2u8 <= cells.len().into() && &error * ROUNDING_TOLERANCE <= total;
        cells.len() > 1
            && (all.bits() > 0 || columns.len() == 1)
            && (total == others
                || cells.has_hidden_rows && total > others
                || *decimals > 0 && (is_rounded || error * TOTAL_TOLERANCE <= total))
    };
    let is_sum =
        |&item: &usize| columns.iter().zip(&sums).any(|(own, all)| is_sum_in(item, own, all));
    let found = cells.totals.iter().copied().rfind(is_sum);
    if let Some(item) = found {
        let is_wrong = |(own, all): &(&&(Numbers, u16), &BigUint)| {
            own.0.get(item).bits() > 0 && !is_sum_in(item, own, all)
        };
        let caveat = match columns.iter().zip(&sums).filter(is_wrong).count() {
            0 => String::new(),
            wrong => format!(", though not in {wrong} of the {} columns", columns.len()),
        };
        cells
            .notes
            .push(format!("skipped {}: it is the total of the others{caveat}", cells.place(item)));
    }
    if let Some(&item) = cells.totals.iter().rfind(|&&item| Some(item) != found) {
        let (numbers, decimals) = columns[0];
        let others = decimal_text(&(&sums[0] - numbers.get(item)), *decimals);
        cells.notes.push(format!("warning: {} looks like a total, but the others add up to {others}. It is read as an item; if it is none, delete the row", cells.place(item)));
    }
    found
}
