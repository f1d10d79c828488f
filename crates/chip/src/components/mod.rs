//! The boxes of the chip's schematic. Each holds its rule once, for both engines.

mod amplifier;
mod arbiter;
mod cache;
mod cluster;
mod comparator;
mod constraint_node;
mod controller;
mod converter;
mod fetch;
mod held_sums;
mod margins;
mod register;
mod ties;
mod weight_memory;

pub use amplifier::{Amplifier, Lag, Mismatch, Summer, Transfer};
pub use arbiter::Arbiter;
pub use cache::{Cache, CacheMap};
pub use cluster::Cluster;
pub use comparator::{Comparator, Decision};
pub use constraint_node::ConstraintLayer;
pub use controller::{Controller, Counters, CycleSummary, Outcome};
pub use converter::Converter;
pub use fetch::StaleSources;
pub use held_sums::HeldSums;
pub use margins::Margins;
pub use register::Register;
pub use ties::{TieBreaker, deviation};
pub use weight_memory::{Learnt, Violations, WeightMemory, WeightRule};
