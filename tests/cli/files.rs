//! `generate`, `check`, and the files that commands write.

use serde_json::json;

use crate::common::{Scratch, genet, repo};
use crate::{result, run};

const TRIANGLE: &str = "p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n";

#[test]
fn a_generated_file_gives_the_same_run() {
    let scratch = Scratch::new();
    scratch
        .genet(&["generate", &repo("configs/full.toml"), "--out", "new/paper.csp"])
        .ok()
        .says(&["new/paper.csp"]);
    let from_file = scratch.genet(&["run", "new/paper.csp", "--json"]).ok().json();
    assert_eq!(result(from_file), result(run("configs/full.toml", &[])));
}

#[test]
fn an_extension_that_names_no_format_writes_nothing() {
    let scratch = Scratch::new();
    scratch.genet(&["generate", &repo("configs/queens.toml"), "--out", "queens.doc"]).refuses(&[".csp"]);
    assert!(!scratch.path("queens.doc").exists());
}

#[test]
fn no_output_overwrites_an_input() {
    let scratch = Scratch::new();
    let config = "[problem]\nfile = 'g.col'\ncolours = 3\n";
    scratch.write("g.col", TRIANGLE);
    scratch.write("a.toml", config);
    scratch.genet(&["generate", "a.toml", "--out", "./g.col"]).refuses(&["is an input"]);
    scratch.genet(&["run", "a.toml", "--solution-out", "sub/../a.toml"]).refuses(&["is an input"]);
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("g.col", scratch.path("link.col")).unwrap();
        scratch.genet(&["generate", "a.toml", "--out", "link.col"]).refuses(&["is an input"]);
    }
    assert_eq!([scratch.read("g.col"), scratch.read("a.toml")], [TRIANGLE, config]);
}

#[test]
fn a_solution_is_written_in_the_formats_own_convention() {
    let scratch = Scratch::new();
    scratch.write("f.cnf", "p cnf 3 3\n1 2 3 0\n-1 0\n-3 0\n");
    scratch.genet(&["run", "f.cnf", "--solution-out", "f.sol"]).ok();
    assert!(scratch.read("f.sol").contains("v -1 2 -3 0"), "{}", scratch.read("f.sol"));

    scratch.write("g.col", TRIANGLE);
    let unsolved = [
        "run",
        "g.col",
        "--set",
        "problem.colours=2",
        "--set",
        "run.max_convergence_cycles=9",
        "--solution-out",
        "g.sol",
    ];
    scratch.genet(&unsolved).exits(1).warns(&["g.sol is not written"]);
    assert!(!scratch.path("g.sol").exists());
}

#[test]
fn check_shows_the_resolved_settings_and_the_size() {
    genet(&["check", "configs/one-port.toml"]).ok().says(&[
        "28,730 clock cycles",
        "update = \"asynchronous\"",
        "16.5 Mbit",
    ]);
    let report = genet(&["check", "configs/full.toml", "--json"]).ok().json();
    assert_eq!(report["config"]["chip"]["columns"], 170);
    assert_eq!(report["chip"], run("configs/full.toml", &[])["chip"]);
    for (field, size) in [
        ("amplifiers", 1020),
        ("comparator_channels", 1020),
        ("registers", 1020),
        ("amplifier_ports", 1020 * 169),
    ] {
        assert_eq!(report["chip"][field], size, "{field}");
    }
}

#[test]
fn check_verifies_a_reports_assignment() {
    let scratch = Scratch::new();
    let mut report = run("configs/map-colouring.toml", &[]);
    let verify = |report: &serde_json::Value, more: &[&str]| {
        let saved = scratch.write("report.json", report.to_string());
        genet(&[&["check", "configs/map-colouring.toml", "--solution", &saved], more].concat())
    };
    verify(&report, &[]).ok().says(&["satisfies all 9 constraints"]);

    report["assignment"]["WA"] = report["assignment"]["NT"].clone();
    verify(&report, &[]).exits(1).says(&["WA != NT"]);
    assert_eq!(verify(&report, &["--json"]).exits(1).json()["solution"]["violated"], json!(["WA != NT"]));

    report["assignment"]["WA"] = json!("mauve");
    verify(&report, &[]).exits(1).says(&["`mauve` is not a value of `WA`"]);
    report["assignment"].as_object_mut().unwrap().remove("WA");
    verify(&report, &[]).exits(1).says(&["no value for `WA`"]);
    verify(&json!({}), &[]).refuses(&["no `assignment`"]);
}

#[test]
fn another_problem_inherits_the_colours_only_if_it_is_a_graph() {
    let scratch = Scratch::new();
    scratch.write("chip.txt", "# saved on an old Mac\r[problem]\rfile = \"gone.col\"\rcolours = 2\r");
    scratch.write("graph.txt", "p edge 2 1\ne 1 2\n");
    scratch.write("cars.txt", "2 1 2\n1\n2\n0 1 1\n1 1 0\n");
    for problem in ["graph.txt", "cars.txt"] {
        scratch.genet(&["run", "chip.txt", "--problem", problem]).ok();
    }
}
