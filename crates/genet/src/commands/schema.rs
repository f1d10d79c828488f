//! `genet schema`

use crate::failure::{Result, Status};
use crate::{config, console};

const EXAMPLES: &str = "\
Example:
  genet schema > genet.schema.json
Then begin a config with this line, for an editor that uses Taplo:
  #:schema ./genet.schema.json";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {}

pub fn run() -> Result<Status> {
    console::print(&format!("{:#}\n", config::schema()))?;
    Ok(Status::Done)
}
