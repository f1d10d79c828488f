//! Tests of the chip as a whole.

mod cases;
mod engines;
mod growth;
mod model;
mod networks;
mod refusals;
mod targets;
mod timing;
