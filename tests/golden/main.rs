//! Each config here, against what a separate implementation of the chip's rules reports for it.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;

use std::fs;

use common::{genet, repeatable, repo};
use serde_json::{Map, Value};

const CLOCKED: &str = "tests/golden";
const SELF_TIMED: &str = "tests/golden/self-timed";

fn cases(folder: &str) -> Map<String, Value> {
    serde_json::from_slice(&fs::read(repo(&format!("{folder}/expected.json"))).unwrap()).unwrap()
}

fn check(name: &str, expected: &Value, engine: &str) -> Value {
    let ran = match engine {
        "self-timed" => genet(&["run", &format!("{SELF_TIMED}/{name}.toml"), "--json"]),
        _ => genet(&["run", &format!("{CLOCKED}/{name}.toml"), "--json", "--engine", engine]),
    };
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
    for (name, expected) in cases(CLOCKED) {
        assert_eq!(check(&name, &expected, "fast"), check(&name, &expected, "stepped"), "{name}");
    }
}

#[test]
fn every_self_timed_case_matches() {
    cases(SELF_TIMED).iter().for_each(|(name, expected)| drop(check(name, expected, "self-timed")));
}

#[test]
fn every_config_is_a_case() {
    for folder in [CLOCKED, SELF_TIMED] {
        let files = fs::read_dir(repo(folder)).unwrap().map(|entry| entry.unwrap().file_name());
        let mut configs: Vec<_> =
            files.filter_map(|file| Some(file.to_str()?.strip_suffix(".toml")?.to_owned())).collect();
        let mut names: Vec<_> = cases(folder).into_iter().map(|(name, _)| name).collect();
        configs.sort();
        names.sort();
        assert_eq!(configs, names);
    }
}
