//! `genet init`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ValueHint;
use clap::builder::PossibleValuesParser;

use super::console::ConsoleArgs;
use super::session::{Status, perform};

const EXAMPLES: &str = "\
Examples:
  genet init                                 the fully parallel chip, as genet.toml
  genet init week.toml --example timetable
  genet init --list";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The file to write, or - for standard output
    #[arg(default_value = "genet.toml", value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// The built-in example to copy
    #[arg(long, value_name = "NAME", default_value = "full", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(genet::examples().map(|(name, _)| name)))]
    example: String,
    /// Describe the examples, and write nothing
    #[arg(long, conflicts_with_all = ["file", "example", "force"])]
    list: bool,
    /// Replace FILE if it exists
    #[arg(long)]
    force: bool,
}

pub fn run(args: &Args) -> ExitCode {
    perform(ConsoleArgs::default(), |context, console| {
        if args.list {
            console.print(&genet::examples().map(describe).collect::<String>());
        } else if args.file == Path::new("-") {
            let example = genet::examples().find(|(name, _)| name.eq_ignore_ascii_case(&args.example));
            console.print(example.map_or("", |(_, text)| text));
        } else {
            genet::init(&args.file, &args.example, args.force, context)?;
            let name = args.file.display().to_string();
            console
                .print(&format!("Wrote {name}. Simulate it with: genet run {}\n", genet::shell_word(&name)));
        }
        Ok(Status::Done)
    })
}

/// An example's first line says what it is.
fn describe((name, text): (&str, &str)) -> String {
    format!("{name:<17}{}\n", text.lines().next().unwrap_or_default().trim_start_matches("# "))
}
