//! The public Rust API, as a program outside the crate meets it.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;

/// The whole command line, built here, where it can reach only what is public.
#[path = "../../crates/genet/src/cli/mod.rs"]
mod cli;

mod context;
mod layers;
mod operations;
mod run;

use genet::Simulation;

/// A problem that the chip solves in a few convergence cycles.
fn queens(settings: &[(&str, &str)]) -> Simulation {
    let mut simulation = Simulation::from_toml("problem = { kind = 'queens', variables = 6 }").unwrap();
    settings.iter().for_each(|(key, value)| _ = simulation.set(key, value).unwrap());
    simulation
}

const _: fn() -> std::process::ExitCode = cli::main;
