//! Turns instances, algorithms and seeds into records, in parallel, and keeps them on disk.
//!
//! A [`Plan`] lists [`Task`]s, [`execute`] makes a [`Record`] of each, and a [`Store`] keeps those in
//! a folder. [`merge`] joins the folders of shards, and a [`Pool`] reads folders back.

mod engine;
mod external;
mod folder;
mod generator;
mod instances_csv;
mod isolated;
mod journal;
mod manifest;
mod merge;
mod optima;
mod plan;
mod pool;
mod process;
mod record;
mod rows;
mod runs_csv;
mod source;
mod store;
mod task;
mod traces_csv;

pub use engine::{execute, workers};
pub use external::External;
pub use generator::{Generator, Width};
pub use isolated::{WORKER_COMMAND, serve_isolated_run};
pub use merge::{Merged, Merging, merge};
pub use optima::{Optima, prove_optima};
pub use plan::{Plan, PlanError, Shard};
pub use pool::{Origin, Pool};
pub use record::{Allowance, Key, Record};
pub use runs_csv::{read_runs, write_runs};
pub use store::{Earlier, Store};
pub use task::{Contender, Task};
