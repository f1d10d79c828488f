//! From `[problem]` to a problem: generated, read from a file, or written by hand.

pub mod assignment;
mod constraints;
mod file;
pub mod pattern;
mod written;

use std::path::PathBuf;
use std::sync::Arc;

use genet_csp::formats::Format;
use genet_csp::generate::{self, GenerateError, Random, Sampling};
use genet_csp::{Problem, limits};

use crate::config::{Config, Kind, Node};
use crate::console::Console;
use crate::failure::{Failure, Place, Result};
use crate::units::{count, listed};

#[derive(Clone, Debug)]
pub struct Loaded {
    pub problem: Problem,
    /// The format that it was read from.
    pub format: Option<Format>,
    pub warnings: Vec<Failure>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Random,
    Queens,
    File,
    Written,
}

impl Sort {
    fn of(config: &Config) -> Option<Sort> {
        let by_hand =
            || config.get::<Arc<Node>>("problem.variables").is_some_and(|node| node.whole().is_none());
        match config.get("problem.kind") {
            Some("queens") => Some(Sort::Queens),
            Some(_) => Some(Sort::Random),
            None if config.is_given("problem.file") => Some(Sort::File),
            None => (config.is_given("problem.constraints") || by_hand()).then_some(Sort::Written),
        }
    }

    fn keys(self) -> &'static [&'static str] {
        match self {
            Sort::Random => {
                &["kind", "variables", "domain", "max_domain", "density", "compatibility", "sampling", "seed"]
            }
            Sort::Queens => &["kind", "variables"],
            Sort::File => &["file", "format", "colours", "variables", "domain"],
            Sort::Written => &["name", "variables", "constraints"],
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Sort::Random => "a random problem",
            Sort::Queens => "the queens problem",
            Sort::File => "a problem read from a file",
            Sort::Written => "a problem written by hand",
        }
    }

    fn refuse_other_keys(self, config: &Config) -> Result<()> {
        let Some((id, place)) =
            config.given_in("problem").find(|(id, _)| !self.keys().contains(&id.key().name))
        else {
            return Ok(());
        };
        let cure = match id.key().name {
            "file" => "give either `kind` or `file`; --problem FILE replaces the whole problem".to_owned(),
            "seed" => "the seed of the chip's run is `run.seed`".to_owned(),
            _ => format!("remove it; the keys that apply are {}", listed(self.keys(), "and")),
        };
        Err(Failure::new(format!("`{id}` does not apply to {}", self.noun())).at(place).help(cure))
    }
}

/// The config's problem. Its warnings are printed.
pub fn load(config: &Config, console: Console) -> Result<Problem> {
    let loaded = read(config)?;
    loaded.warnings.iter().for_each(|warning| console.warn(warning));
    Ok(loaded.problem)
}

/// As [`read`], but more queens than a chip can hold are refused before they take the memory.
pub fn read_for_chip(config: &Config) -> Result<Loaded> {
    if Sort::of(config) == Some(Sort::Queens) {
        let variables = config.require::<Arc<Node>>("problem.variables")?;
        let nodes = u128::from(variable_count(&variables)?).pow(2);
        limits::within("nodes", nodes, limits::NODES).map_err(|error| {
            let most = count(limits::NODES.isqrt());
            let cure = format!("a chip holds up to {most} queens; `genet solve --solver qs4` takes more");
            Failure::new(error).at(&variables.place).help(cure)
        })?;
    }
    read(config)
}

/// The file that holds the problem, or the config that describes it.
pub fn origin(config: &Config) -> Option<Place> {
    let described = || Some(Place { span: None, ..config.place("problem.variables")?.clone() });
    config.get("problem.file").map(|file: PathBuf| Place::file(&file)).or_else(described)
}

pub fn read(config: &Config) -> Result<Loaded> {
    let sort = Sort::of(config).ok_or_else(|| {
        Failure::new("the config names no problem").at(config.given_in("problem").next().map(|(_, place)| place)).help(
            "under [problem], give `kind = \"random\"`, `kind = \"queens\"`, a `file`, or `variables` and \
             `constraints`; or pass --problem FILE",
        )
    })?;
    sort.refuse_other_keys(config)?;
    let refused = |error: GenerateError| {
        Failure::new(error.message).at(config.place(&format!("problem.{}", error.key))).help(error.cure)
    };
    let problem = match sort {
        Sort::Random => generate::random(&random(config)?).map_err(refused)?,
        Sort::Queens => {
            generate::queens(variable_count(&*config.require::<Arc<Node>>("problem.variables")?)?)
                .map_err(refused)?
        }
        Sort::Written => written::read(config)?,
        Sort::File => return file::read(config),
    };
    Ok(Loaded { problem, format: None, warnings: Vec::new() })
}

/// Whether another `problem.seed` gives another instance.
pub fn is_generated(config: &Config) -> bool {
    Sort::of(config) == Some(Sort::Random)
}

/// Whether the config's sort of problem has a use for a key of `[problem]`.
pub fn uses(config: &Config, key: &str) -> bool {
    Sort::of(config).is_some_and(|sort| sort.keys().contains(&key))
}

fn random(config: &Config) -> Result<Random> {
    Ok(Random {
        variables: variable_count(&*config.require::<Arc<Node>>("problem.variables")?)?,
        domain: config.require("problem.domain")?,
        max_domain: config.get("problem.max_domain"),
        density: config.require("problem.density")?,
        compatibility: config.require("problem.compatibility")?,
        sampling: match config.require("problem.sampling")? {
            "independent" => Sampling::Independent,
            _ => Sampling::Exact,
        },
        seed: config.require("problem.seed")?,
    })
}

fn variable_count(node: &Node) -> Result<u64> {
    let count = node.whole().and_then(|count| u64::try_from(count).ok());
    count.filter(|count| (1..=limits::VARIABLES).contains(count)).ok_or_else(|| {
        node.mismatch("`problem.variables`", &Kind::Integer(1, limits::VARIABLES).expected())
            .help("with `kind` or `file` it is a count in that range")
    })
}
