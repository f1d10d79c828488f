//! Experiments on the chip: many trials, their statistics, sweeps over designs, and plots.
//!
//! Nothing here opens a file. Plots and tables are returned as bytes.

pub mod compare;
pub mod estimate;
pub mod plot;
pub mod reproduce;
pub mod run_plot;
pub mod runs;
pub mod statistics;
pub mod sweep;
pub mod trials;
pub mod words;

mod packed;
