//! Standard output for results, and standard error for everything else.

use std::io::{self, IsTerminal, Write};

use annotate_snippets::Level;
use serde::Serialize;

use crate::failure::{Failure, Result};

#[derive(Clone, Copy, Debug, Default, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Console {
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Print no progress, notes or warnings
    #[arg(long, short)]
    pub quiet: bool,
}

impl Console {
    /// Prints `json` under `--json`, and otherwise `text`.
    pub fn result<T: Serialize>(self, json: impl FnOnce() -> T, text: impl FnOnce() -> String) -> Result<()> {
        if !self.json {
            return print(&text());
        }
        print(&(serde_json::to_string_pretty(&json()).map_err(Failure::new)? + "\n"))
    }

    pub fn warn(self, warning: &Failure) {
        self.note(&warning.render(Level::WARNING, wants_colour()));
    }

    /// A line on standard error, such as the name of a file that was written.
    pub fn note(self, line: &str) {
        if !self.quiet {
            print_aside(line);
        }
    }

    pub fn shows_progress(self) -> bool {
        !self.quiet && io::stderr().is_terminal()
    }
}

/// Writes to standard output. A reader that has gone, as `head` does, is no error.
pub fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn print_failure(failure: &Failure) {
    print_aside(&failure.render(Level::ERROR, wants_colour()));
}

fn print_aside(line: &str) {
    // With standard error gone too, there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{line}");
}

fn wants_colour() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}
