//! The report of a sweep.

pub mod figures;
pub mod table;
