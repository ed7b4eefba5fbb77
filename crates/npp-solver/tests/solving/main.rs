//! The solver through its public API.

mod brute_force;
mod cap;
mod certificates;
mod columns;
mod means;
mod partition;
mod ties;
mod unequal_parts;
