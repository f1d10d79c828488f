//! The built-in processes, and chips to price, for tests.

use std::sync::Arc;

use genet_chip::{Chip, Network, Settings};
use genet_csp::{Domain, Lowered, Origin, Problem, Rule, Var, Variables};

use crate::{Basis, Process};

pub fn sky130() -> Process {
    process("sky130", include_str!("../../../processes/sky130.toml"))
}

pub fn asap7() -> Process {
    process("asap7", include_str!("../../../processes/asap7.toml"))
}

fn process(name: &str, text: &str) -> Process {
    let file: toml::Table = text.parse().unwrap();
    let figure = |key: &'static str| {
        let (section, field) = key.split_once('.').ok_or(key)?;
        let entry = file.get(section).and_then(|it| it.get(field)).ok_or(key)?;
        let value = entry["value"].as_float().or(entry["value"].as_integer().map(|it| it as f64));
        let basis = Basis::ALL.iter().find(|basis| entry.get(basis.word()).is_some());
        basis.zip(value).map(|(basis, value)| basis.of(value)).ok_or(key)
    };
    Process::read(name, file.contains_key("analogue"), figure).unwrap()
}

/// A chip for the problem of this many queens.
pub fn chip(queens: u32, settings: &Settings) -> Chip {
    let line = |slope: i64| Rule::AllDifferent((0..queens).map(|q| (Var(q), slope * i64::from(q))).collect());
    let variables = (0..queens).map(|q| (format!("q{q}"), Domain::Range { first: 0, len: queens }));
    let constraints = [0, 1, -1].map(|slope| line(slope).into()).to_vec();
    let problem = Problem::new(Variables::Named(variables.collect()), constraints, Origin::default());
    let network = Network::build(&Lowered::of(&problem).unwrap()).unwrap();
    Chip::lenient(Arc::new(network), settings).unwrap()
}
