//! The outside programs, run in an exported folder.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::common::Ran;

/// Runs a program with the folder's `*.v` after its arguments.
pub fn on_sources(folder: &Path, program: &str, args: &[&str]) -> Ran {
    let names = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut sources: Vec<String> = names.filter(|name| name.ends_with(".v")).collect();
    sources.sort();
    Ran::of(Command::new(program).current_dir(folder).args(args).args(sources))
}

/// `iverilog -g2012 -o sim *.v && vvp sim`, which must warn of nothing.
pub fn icarus(folder: &Path, plusargs: &[&str]) -> Ran {
    let compiled = on_sources(folder, "iverilog", &["-g2012", "-o", "sim"]).ok();
    assert_eq!(compiled.stdout + &compiled.stderr, "");
    Ran::of(Command::new("vvp").current_dir(folder).arg("sim").args(plusargs))
}

/// Changes the one place where `old` stands in a file.
#[track_caller]
pub fn edit(file: &Path, old: &str, new: &str) {
    let text = fs::read_to_string(file).unwrap();
    assert_eq!(text.matches(old).count(), 1, "{old} in {}", file.display());
    fs::write(file, text.replace(old, new)).unwrap();
}
