//! `genet estimate`, `genet sweep` and `genet merge`, through the real binary.
// A helper that cannot go on should fail its test.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;

mod estimate;
mod shards;
#[cfg(unix)]
mod signals;
#[cfg(target_os = "linux")]
mod slurm;
mod sweep;

use std::collections::HashMap;

use common::{Ran, Scratch};

const SMALL: &str =
    "[problem]\nkind = 'random'\nvariables = 30\ndomain = 5\ndensity = 0.3\ncompatibility = 0.8\n";

/// A folder that holds `small.toml`, a random problem that the chip always solves quickly.
fn bench() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("small.toml", SMALL);
    scratch
}

/// Runs a command line whose arguments hold no spaces.
fn run(scratch: &Scratch, line: &str) -> Ran {
    scratch.genet(&line.split_whitespace().collect::<Vec<_>>())
}

type Row = HashMap<String, String>;

fn table(scratch: &Scratch, name: &str) -> Vec<Row> {
    csv::Reader::from_path(scratch.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
}

fn column<'a>(rows: &'a [Row], name: &str) -> Vec<&'a str> {
    rows.iter().map(|row| row[name].as_str()).collect()
}

fn numbers(rows: &[Row], name: &str) -> Vec<f64> {
    column(rows, name).into_iter().map(|cell| cell.parse().unwrap()).collect()
}
