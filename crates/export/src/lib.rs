//! The configured chip as Verilog, one cluster as a SPICE netlist, and a run as a trace of its memory accesses. A
//! self-timed chip has a Verilog model and a netlist of its own.

pub mod memory_trace;
pub mod self_timed;
pub mod spice;
pub mod verilog;
