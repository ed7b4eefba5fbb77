//! The check of certificates against brute force.

mod brute_force;
mod cap;
mod columns;
mod shares_and_pins;
