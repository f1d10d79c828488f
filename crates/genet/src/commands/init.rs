//! `genet init`

use std::path::{Path, PathBuf};

use clap::ValueHint;
use clap::builder::PossibleValuesParser;
use genet_csp::formats::Format;

use crate::console;
use crate::failure::{Failure, Result, Status};
use crate::output::Outputs;

macro_rules! built_in {
    ($($name:literal),+ $(,)?) => {
        &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/configs/", $name, ".toml")))),+]
    };
}

/// Each example's name and text.
const BUILT_IN: &[(&str, &str)] = built_in![
    "full",
    "d-processors",
    "one-port",
    "clocked",
    "cascade",
    "sram",
    "dram",
    "analogue",
    "trap",
    "oscillator",
    "map-colouring",
    "queens",
    "timetable",
    "overconstrained",
    "sudoku",
    "cryptarithm",
    "car-sequencing",
];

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
    #[arg(value_parser = PossibleValuesParser::new(BUILT_IN.iter().map(|(name, _)| name)))]
    example: String,
    /// Describe the examples, and write nothing
    #[arg(long, conflicts_with_all = ["file", "example", "force"])]
    list: bool,
    /// Replace FILE if it exists
    #[arg(long)]
    force: bool,
}

pub fn run(args: &Args) -> Result<Status> {
    let text = example(&args.example).unwrap_or_default();
    if args.list {
        console::print(&BUILT_IN.iter().map(describe).collect::<String>())?;
    } else if args.file == Path::new("-") {
        console::print(text)?;
    } else {
        write(&args.file, text, args.force)?;
    }
    Ok(Status::Done)
}

fn example(wanted: &str) -> Option<&'static str> {
    BUILT_IN.iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted)).map(|(_, text)| *text)
}

/// An example's first line says what it is.
fn describe((name, text): &(&str, &str)) -> String {
    format!("{name:<17}{}\n", text.lines().next().unwrap_or_default().trim_start_matches("# "))
}

fn write(file: &Path, text: &str, force: bool) -> Result<()> {
    let name = file.display().to_string();
    if example(&name).is_some() {
        let cure = format!("for that example, run: genet init {name}.toml --example {name}");
        return Err(Failure::new(format!("`{name}` names an example, where a file is expected")).help(cure));
    }
    if Format::of_name(&name).is_some() || name.to_lowercase().ends_with(".json") {
        let failure = Failure::new(format!("`{name}` would not be read as a config"));
        return Err(failure.help("end the name with .toml; `genet generate` writes problem files"));
    }
    if file.is_file() && !force {
        return Err(Failure::new(format!("{name} exists already")).help("name another file, or pass --force"));
    }
    Outputs::sparing([]).claim(file)?.write_bytes(text)?;
    console::print(&format!(
        "Wrote {name}. Simulate it with: genet run {}\n",
        crate::units::shell_word(&name)
    ))
}
