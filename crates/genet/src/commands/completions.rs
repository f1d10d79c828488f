//! `genet completions`

use clap::CommandFactory;
use clap_complete::Shell;

use crate::console;
use crate::failure::{Result, Status};

const EXAMPLES: &str = "\
Examples:
  genet completions bash > ~/.local/share/bash-completion/completions/genet
  genet completions zsh > ~/.zfunc/_genet
  genet completions fish > ~/.config/fish/completions/genet.fish";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell that will read the script
    #[arg(ignore_case = true)]
    shell: Shell,
}

pub fn run(args: &Args) -> Result<Status> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut super::Command::command(), "genet", &mut script);
    console::print(&String::from_utf8_lossy(&script))?;
    Ok(Status::Done)
}
