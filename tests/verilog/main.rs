//! `genet export verilog`, and the exported RTL against the stepped engine.
// A helper that cannot go on should fail its test.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;

mod cases;
mod command;
mod golden;
mod lockstep;
mod size;
mod synthesis;
mod timing;
mod tools;
