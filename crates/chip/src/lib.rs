//! The GENET chip: its components, its timing and the two engines that simulate it.
#![allow(unused_imports)]

mod settings;
mod units;

pub use settings::{Amount, Fetch, Parallelism, RunSettings, Scan, Settings, Ties, Update};
pub use units::{ClockCycles, Picoseconds};

#[derive(Clone, Debug, PartialEq)]
pub struct Analogue;
