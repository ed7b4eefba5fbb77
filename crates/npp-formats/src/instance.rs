//! The suite's own instance format: one integer a line, and `#` starts a comment.

use npp_core::Instance;

pub(crate) const HEADER: &str = "# npp instance format ";
pub(crate) const VERSION: &str = "1";

/// An instance as the text of a file, with a one-line `note` on where it comes from.
pub fn instance_text(instance: &Instance, note: &str) -> String {
    let mut text = format!("{HEADER}{VERSION}\n# {note}\n");
    text.extend((0..instance.items()).map(|item| format!("{}\n", instance.number(item))));
    text
}
