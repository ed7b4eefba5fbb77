//! Text as lines, and lines as rows of cells.

pub(super) mod dialect;
pub(super) mod lines;
mod measured;
pub(super) mod numbering;
pub(super) mod row;
