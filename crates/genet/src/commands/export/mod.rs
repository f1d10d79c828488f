//! `genet export`

mod spice;
mod verilog;

use crate::failure::{Result, Status};

#[derive(Debug, clap::Subcommand)]
pub enum Target {
    /// The configured chip as RTL, with a test bench
    Verilog(verilog::Args),
    /// One cluster as an ngspice netlist
    Spice(spice::Args),
}

pub fn run(target: &Target) -> Result<Status> {
    match target {
        Target::Verilog(args) => verilog::run(args),
        Target::Spice(args) => spice::run(args),
    }
}
