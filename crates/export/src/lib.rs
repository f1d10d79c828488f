//! The configured chip as Verilog, one cluster as a SPICE netlist, and a run as a trace of its memory accesses.

pub mod memory_trace;
pub mod spice;
pub mod verilog;
