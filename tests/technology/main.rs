//! What a design costs, as a user meets it.
// A helper that cannot go on should fail its test.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;

mod analogue;
mod digital;
mod manual;
mod netlist;
mod process_files;
mod reports;
mod small;
mod sweeps;
mod transistors;
