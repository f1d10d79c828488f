//! DRAMsim3 as a model of the chip's memory device, and the shipped devices that it is set against.

mod shipped;
mod simulator;

pub use shipped::{PAIRS, Pair};
pub use simulator::Dramsim3;

pub type Outcome<T> = Result<T, Box<dyn std::error::Error>>;
