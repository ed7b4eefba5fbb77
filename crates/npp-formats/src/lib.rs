//! Reads and writes instance files, and the text files that the rest of the suite stores.

mod files;
mod instance;

pub use files::{FileError, read_text, write_whole};
pub use instance::{instance_text, parse_integer, read_instance, read_instances};
