//! Turns instances, algorithms and seeds into records, in parallel, and keeps them on disk.

mod engine;
mod generator;
mod optima;
mod record;
mod runs_csv;
mod store;

pub use engine::{Task, execute};
pub use generator::{Generator, Width};
pub use optima::{Optima, prove_optima};
pub use record::{Key, Record};
pub use runs_csv::{read_runs, write_runs};
pub use store::{Earlier, Store};
