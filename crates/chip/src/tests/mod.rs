//! Tests of the chip as a whole.

mod cases;
mod engines;
mod model;
mod networks;
mod refusals;
mod targets;
mod timing;
