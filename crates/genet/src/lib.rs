//! A cycle-accurate simulator of the GENET neuro-chip (Tsang and Wang, 1992).
//!
//! A [`Simulation`] takes the same configs as the `genet` program. Running it gives a [`Report`], and an
//! [`Observer`] can watch on the way:
//!
//! ```
#![doc = include_str!("../../../examples/observer.rs")]
//! ```
#![warn(missing_docs)]

mod args;
mod commands;
mod config;
mod console;
mod failure;
mod interrupt;
mod library;
mod output;
mod problem;
mod report;
mod setup;
mod units;

#[doc(hidden)]
pub use commands::main;
pub use library::{Change, Error, Observer, Outcome, Progress, Report, Simulation, Value};
