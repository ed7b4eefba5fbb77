//! From each kind of file to the same [`Cells`]: its weights as text, with their names and places.

mod cells;
mod choice;
mod column;
mod header;
mod headings;
mod json;
mod junit;
mod list;
mod listings;
mod logs;
mod research;
mod table;
mod weighing;
mod workbook;

pub(super) use self::cells::{Cells, UNCALCULATED};
pub(super) use self::headings::{HOUR_WORDS, SIZE_WORDS, TIME_WORDS, mentions};
pub(super) use self::workbook::read as of_workbook;
use super::fault::Fault;
use super::reading::Reading;
use super::rows::dialect::Dialect;

pub(super) fn of_text(text: &str, reading: &Reading) -> Result<Cells, Fault> {
    let known = research::read(text)
        .or_else(|| json::read(text, reading))
        .or_else(|| junit::read(text, reading))
        .or_else(|| listings::read(text, reading));
    if let Some(cells) = known {
        return cells;
    }
    match Dialect::of(text, reading)? {
        Dialect::List => list::read(text, reading),
        Dialect::Table(splitting) => table::read(text, splitting, reading),
    }
}
