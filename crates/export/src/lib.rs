//! The configured chip as Verilog, and one cluster as a SPICE netlist.

pub mod spice;
pub mod verilog;
