//! A saved report stands for its config.

use std::fs;

use serde_json::json;

use crate::common::{Scratch, genet, repeatable, repo};
use crate::{result, run};

#[test]
fn every_example_repeats_from_another_folder() {
    let scratch = Scratch::new();
    let configs = fs::read_dir(repo("configs")).unwrap().map(|entry| entry.unwrap().path());
    let configs = configs.filter(|path| path.is_file()).map(|path| path.to_str().unwrap().to_owned());
    for config in configs.chain(["tests/golden/paper-cascade.toml".to_owned()]) {
        let limit = if config.ends_with("self-timed.toml") { "state_changes" } else { "convergence_cycles" };
        let mut report = run(&config, &["run.seed=18446744073709551615", &format!("run.max_{limit}=200")]);
        scratch.write("report.json", report.to_string());
        assert_eq!(
            repeatable(scratch.genet(&["run", "report.json", "--json"]).json()),
            repeatable(report.clone()),
            "{config}"
        );

        // The resolved config is a config in its own right.
        scratch.write("config.json", report["config"].take().to_string());
        assert_eq!(
            result(scratch.genet(&["run", "config.json", "--json"]).json()),
            result(report),
            "{config}"
        );
    }
}

#[test]
fn derived_settings_give_way_to_new_ones() {
    let scratch = Scratch::new();
    let mut report = run("configs/queens.toml", &[]);
    assert_eq!(report["config"]["chip"]["update"], "asynchronous");
    let saved = scratch.write("report.json", report.to_string());
    for setting in ["chip.parallelism=one-port", "memory.latency_ns=10"] {
        assert_eq!(result(run(&saved, &[setting])), result(run("configs/queens.toml", &[setting])));
    }
    report["config"]["chip"]["update"] = json!("arbitrated");
    assert_eq!(run(&scratch.write("edited.json", report.to_string()), &[])["chip"]["update"], "arbitrated");
}

#[test]
fn a_report_finds_a_problem_file_that_moved_with_it() {
    let scratch = Scratch::new();
    scratch.write("old/p.csp", "0 1: (0 0) (1 1)\n");
    let first = scratch.genet(&["run", "old/p.csp", "--json"]).ok();
    scratch.write("old/report.json", &first.stdout);
    fs::rename(scratch.path("old"), scratch.path("new")).unwrap();
    let again = scratch.genet(&["run", "new/report.json", "--json"]).ok().warns(&["new/p.csp stands for it"]);
    assert_eq!(result(again.json()), result(first.json()));
}

#[test]
fn a_cut_or_later_report_is_refused() {
    let scratch = Scratch::new();
    let text = genet(&["run", "configs/queens.toml", "--json"]).stdout;
    genet(&["run", &scratch.write("cut.json", &text[..text.len() / 2])]).refuses(&["ends too soon"]);
    let later = text.replace("\"format_version\": 1", "\"format_version\": 2");
    genet(&["run", &scratch.write("later.json", later)]).refuses(&["format_version 2"]);
}

/// The files in `tests/fixtures/1.0` are never changed: every later release must open them.
#[test]
fn the_files_of_release_1_0_still_give_their_results() {
    for name in ["random", "written"] {
        let path = format!("tests/fixtures/1.0/{name}");
        let saved: serde_json::Value =
            serde_json::from_slice(&fs::read(repo(&format!("{path}.json"))).unwrap()).unwrap();
        for extension in ["toml", "json"] {
            let report = run(&format!("{path}.{extension}"), &[]);
            for field in
                ["outcome", "convergence_cycles", "clock_cycles", "state_changes", "time_ns", "assignment"]
            {
                assert_eq!(report[field], saved[field], "{field} of {name}.{extension}");
            }
        }
    }
}

#[test]
fn a_changed_problem_file_is_noticed() {
    let scratch = Scratch::new();
    let generate =
        |seed| scratch.genet(&["generate", &repo("configs/full.toml"), "--set", seed, "--out", "p.csp"]).ok();
    generate("problem.seed=1");
    scratch.write("report.json", scratch.genet(&["run", "p.csp", "--json"]).ok().stdout);
    assert_eq!(scratch.genet(&["run", "report.json"]).ok().stderr, "");
    assert_eq!(scratch.genet(&["run", "report.json", "--seed", "2"]).ok().stderr, "");
    generate("problem.seed=2");
    scratch.genet(&["run", "report.json"]).ok().warns(&["differs from the one that the report records"]);
}
