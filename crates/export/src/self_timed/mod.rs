//! A self-timed chip as a whole: in Verilog with delays, and as a SPICE netlist in closed loop.
//!
//! Both have a part for every weight and every amplifier, and share no rule with the simulator.

mod spice;
mod spice_control;
mod verilog;
mod wiring;

pub use spice::ClosedLoop;
pub use verilog::TimedVerilog;
