//! The reports of operations that write a problem or a chip for another program.

pub mod closed_loop;
pub mod problem;
pub mod spice;
pub mod verilog;
