//! The part of `genet run` that drives the chip.

use genet_chip::{Engine, RunResult};

use crate::console::Console;
use crate::failure::Result;
use crate::interrupt;
use crate::output::Outputs;
use crate::setup::Setup;

#[derive(Debug, clap::Args)]
#[group(id = "trace")]
pub struct Args {}

pub fn simulate(
    _args: &Args,
    setup: &Setup,
    engine: Engine,
    _outputs: &mut Outputs,
    _console: Console,
) -> Result<RunResult> {
    setup
        .chip
        .run(&setup.run, engine, interrupt::flag(), None)
        .map_err(|refusal| setup.config.refusal(refusal))
}
