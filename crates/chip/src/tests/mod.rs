//! Tests of the chip as a whole.

mod cases;
mod devices;
mod engines;
mod growth;
mod kernels;
mod learning;
mod memory;
mod model;
mod networks;
mod objectives;
mod part;
mod preset;
mod race;
mod refusals;
mod self_timed;
mod targets;
mod timing;
mod warm;
