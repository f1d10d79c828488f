//! Experiments on the chip: many trials, their statistics, sweeps over designs, and plots.
//!
//! Nothing here opens a file. Plots and tables are returned as bytes.

pub mod compare;
pub mod plot;
pub mod reproduce;
pub mod run_plot;
pub mod statistics;
pub mod words;
