//! `genet merge`

use crate::args::ConfigArgs;
use crate::console::Console;
use crate::failure::{Failure, Result, Status};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    #[command(flatten)]
    console: Console,
}

pub fn run(args: &Args) -> Result<Status> {
    args.config.load(args.console)?;
    Err(Failure::new("`genet merge` is not built yet"))
}
