//! The RTL against the figures of a separate implementation.

use std::fs;

use rayon::prelude::*;
use serde_json::Value;

use crate::common::{Scratch, repo};
use crate::tools::icarus;

/// The others take Icarus Verilog from several seconds to a minute each. `GENET_RTL_GOLDEN=all` runs them
/// too.
const QUICK: [&str; 4] = ["small-one-port", "small-two-columns", "small-one-bit", "paper-synchronous"];

#[test]
#[ignore = "needs iverilog"]
fn icarus_prints_the_golden_figures() {
    let golden: Value =
        serde_json::from_slice(&fs::read(repo("tests/golden/expected.json")).unwrap()).unwrap();
    let all = std::env::var("GENET_RTL_GOLDEN").is_ok_and(|which| which == "all");
    let names =
        if all { golden.as_object().unwrap().keys().map(String::as_str).collect() } else { QUICK.to_vec() };
    names.into_par_iter().for_each(|name| {
        let scratch = Scratch::new();
        scratch.genet(&["export", "verilog", &repo(&format!("tests/golden/{name}.toml")), "--out", "."]).ok();
        let ran = icarus(scratch.root(), &[]).ok();
        assert_eq!(ran.stdout.lines().count(), 1);
        let report = ran.json();
        for field in ["outcome", "convergence_cycles", "learning_cycles", "clock_cycles"] {
            assert_eq!(report[field], golden[name][field], "{name}: {field}");
        }
        assert_eq!(report["nodes"], golden[name]["values"], "{name}");
    });
}
