//! The reports of operations that write a problem or a chip for another program.

pub mod problem;
pub mod spice;
pub mod verilog;
