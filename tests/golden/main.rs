//! Each config here, against what a separate implementation of the chip's rules reports for it.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;

use std::fs;

use common::{genet, repeatable, repo};
use serde_json::{Map, Value};

fn cases() -> Map<String, Value> {
    serde_json::from_slice(&fs::read(repo("tests/golden/expected.json")).unwrap()).unwrap()
}

fn check(name: &str, expected: &Value, engine: &str) -> Value {
    let ran = genet(&["run", &format!("tests/golden/{name}.toml"), "--json", "--engine", engine]);
    let report = ran.exits(if expected["outcome"] == "solved" { 0 } else { 1 }).json();
    let values: Value = report["assignment"].as_object().unwrap().values().cloned().collect();
    for (field, wanted) in expected.as_object().unwrap() {
        let found = if field == "values" { &values } else { &report[field] };
        assert_eq!(found, wanted, "{field} of {name} on the {engine} engine");
    }
    assert_eq!(report["engine"], engine);
    repeatable(report)
}

#[test]
fn every_case_matches_on_both_engines() {
    for (name, expected) in cases() {
        assert_eq!(check(&name, &expected, "fast"), check(&name, &expected, "stepped"), "{name}");
    }
}

#[test]
fn every_config_is_a_case() {
    let files = fs::read_dir(repo("tests/golden")).unwrap().map(|entry| entry.unwrap().file_name());
    let mut configs: Vec<_> =
        files.filter_map(|file| Some(file.to_str()?.strip_suffix(".toml")?.to_owned())).collect();
    let mut names: Vec<_> = cases().into_iter().map(|(name, _)| name).collect();
    configs.sort();
    names.sort();
    assert_eq!(configs, names);
}
