//! Reads and writes instance files, and the text files that the rest of the suite stores.

mod cells;
mod files;
mod instance;

pub use cells::{csv_line, disarmed, printable, rearmed};
pub use files::{FileError, prepare_folder, read_stored_text, read_text, write_whole};
pub use instance::{instance_text, parse_integer, read_instance, read_instances};
