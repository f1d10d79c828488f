//! XCSP3's own checker accepts the solutions that we write, and the chip finds optima.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;
#[path = "../../crates/csp/tests/csp/instances.rs"]
mod instances;
mod optimum;
mod set;

use std::fs;
use std::process::Command;

use common::{Ran, Scratch, ace_jar, repo};

/// A keyword as a name, words beside numbers, a `*` on one variable, a bare Boolean, and lengths of two kinds.
const AWKWARD: [&str; 5] = ["kw", "mixed", "star", "bool", "lengths"];

#[test]
#[ignore = "needs java and pycsp3"]
fn the_xcsp3_checker_accepts_a_solution_of_every_config() {
    let jar = ace_jar();
    let shipped = fs::read_dir(repo("configs")).unwrap().map(|entry| entry.unwrap().path());
    let shipped = shipped.filter(|path| path.is_file()).map(|path| path.to_str().unwrap().to_string());
    let awkward = AWKWARD.map(|name| repo(&format!("tests/cases/inputs/{name}.toml")));
    for config in shipped.chain(awkward) {
        let scratch = Scratch::new();
        let generated = scratch.genet(&["generate", &config, "--out", "instance.xml"]);
        if config.ends_with("overconstrained.toml") {
            generated.refuses(&["has a cost"]);
            continue;
        }
        generated.ok();
        scratch.genet(&["solve", "instance.xml", "--solver", "mac", "--solution-out", "solution.xml"]).ok();
        let arguments =
            ["-cp", &jar, "org.xcsp.parser.callbacks.SolutionChecker", "instance.xml", "solution.xml"];
        let said = Ran::of(Command::new("java").args(arguments).current_dir(scratch.root()));
        assert!(
            said.stdout.lines().any(|line| line.starts_with("OK")),
            "{config}: {}{}",
            said.stdout,
            said.stderr
        );
    }
}
