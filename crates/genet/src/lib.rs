//! A cycle-accurate simulator of the GENET neuro-chip.
#![allow(dead_code, unused_imports)]

mod args;
mod commands;
mod config;
mod console;
mod failure;
mod interrupt;
mod output;
mod problem;
mod report;
mod units;

#[doc(hidden)]
pub use commands::main;
