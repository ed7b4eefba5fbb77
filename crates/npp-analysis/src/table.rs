//! The one look of terminal tables.

use comfy_table::presets::NOTHING;
use comfy_table::{CellAlignment, Table};

/// A table without borders, whose first `text_columns` are aligned left and the rest right.
pub(crate) fn table(
    header: Vec<String>,
    rows: impl IntoIterator<Item = Vec<String>>,
    text_columns: usize,
    gap: u16,
) -> String {
    let mut table = Table::new();
    table.load_style(NOTHING).set_header(header).add_rows(rows);
    for (index, column) in table.column_iter_mut().enumerate() {
        column.set_padding((if index == 0 { 0 } else { gap }, 0));
        if index >= text_columns {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt()
}

/// A ratio, short enough for a column.
pub(crate) fn ratio(ratio: f64) -> String {
    match ratio {
        0.0 => "0".to_owned(),
        0.001..0.1 => format!("{ratio:.3}"),
        0.1..100.0 => format!("{ratio:.2}"),
        100.0..1e5 => format!("{ratio:.0}"),
        _ => format!("{ratio:.1e}"),
    }
}
