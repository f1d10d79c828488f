//! The report of a comparison.

pub mod figure;
