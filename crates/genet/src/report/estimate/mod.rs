//! The report of an estimate.

pub mod figure;
