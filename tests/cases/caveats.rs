//! What a report assumed and warns of reaches text, JSON, CSV and the library alike.

use genet::{CompareOptions, Context, EstimateOptions, Simulation, SweepOptions};
use serde_json::Value;

use crate::inputs;

const ROUNDED: &str = "`timing.cycle_ns` is rounded to 0.333 ns";
const OPTIMISTIC: &str = "asynchronous settling, which is optimistic";
const FEW: &str = "rests on fewer than 10 successes";

#[track_caller]
fn assert_lists(list: &Value, part: &str) {
    assert!(list.as_array().unwrap().iter().any(|item| item.as_str().unwrap().contains(part)), "{list}");
}

#[test]
fn every_report_of_a_chip_says_what_it_assumed() {
    let scratch = inputs();
    for command in [
        "run tiny.toml",
        "check tiny.toml",
        "estimate tiny.toml --trials 3",
        "estimate tiny.toml --trials 3 --parallelisms",
        "compare tiny.toml --solvers mac --trials 2",
        "sweep tiny.toml --vary run.seed=1,2 --trials 3 --out o",
    ] {
        let command = format!("{command} --set timing.cycle_ns=0.3333");
        scratch.run(&command).ok().says(&["Assumed", "free memory", OPTIMISTIC]).warns(&[ROUNDED]);
        let report = scratch.run(&format!("{command} --json --quiet")).ok().json();
        ["free memory", OPTIMISTIC].iter().for_each(|part| assert_lists(&report["assumptions"], part));
        assert_lists(&report["warnings"], ROUNDED);
    }
    let merged = scratch.run("merge o --json").ok().warns(&[ROUNDED]).json();
    assert_lists(&merged["assumptions"], OPTIMISTIC);
    assert_lists(&merged["warnings"], ROUNDED);
}

#[test]
fn a_chip_that_pays_for_everything_assumes_none_of_it() {
    let paid = "--set memory.bus_bits=64 --set memory.count_load=true --set timing.learn_clocks=1";
    let report = inputs().run(&format!("estimate tiny.toml --trials 20 {paid} --json")).ok().json();
    assert_eq!(report["assumptions"], serde_json::json!(["ideal circuits"]));
    assert!(report["ripple_depth"].is_null());
}

#[test]
fn a_report_without_a_chip_has_its_warnings_too() {
    let scratch = inputs();
    for command in ["solve dash.toml --solver mac", "generate dash.toml --out x.xml"] {
        assert_lists(&scratch.run(&format!("{command} --json")).json()["warnings"], "\"1-9\" is one word");
    }
}

#[test]
fn a_doubt_about_tts99_is_in_every_form_of_the_report() {
    let scratch = inputs();
    scratch.run("estimate tiny.toml --trials 3").ok().says(&[FEW]);
    let report = scratch.run("estimate tiny.toml --trials 3 --json --csv runs.csv").ok().json();
    assert_lists(&report["warnings"], FEW);
    assert!(report["ripple_depth"].as_u64() > Some(0));
    scratch.run("sweep tiny.toml --vary run.seed=1,2 --trials 3 --out o").ok().says(&[FEW]);
    for row in [scratch.table("runs.csv"), scratch.table("o/results.csv")].concat() {
        assert!(
            row["warnings"].contains(FEW) && row["assumptions"].contains("asynchronous settling"),
            "{row:?}"
        );
    }
}

#[test]
fn the_library_has_the_caveats_of_the_json() {
    let (scratch, context) = (inputs(), Context::default());
    let mut simulation = Simulation::open(scratch.path("tiny.toml")).unwrap();
    simulation.set("timing.cycle_ns", 0.3333).unwrap();
    let mut sweep = SweepOptions::default();
    sweep.vary = vec!["run.seed=1,2".into()];
    macro_rules! assert_alike {
        ($($report:expr),*) => {$(
            let report = $report.unwrap();
            let json: Value = serde_json::from_str(report.json().as_ref()).unwrap();
            assert_eq!(json["warnings"], Value::from(report.warnings.clone()));
            assert_eq!(json["assumptions"], Value::from(report.assumptions.clone()));
            assert_lists(&json["warnings"], ROUNDED);
            assert_lists(&json["assumptions"], OPTIMISTIC);
        )*};
    }
    assert_alike!(
        simulation.run(),
        simulation.estimate(&EstimateOptions::default(), &context),
        simulation.sweep(&sweep, &context),
        simulation.compare(&CompareOptions::default(), &context)
    );
}

#[test]
fn a_word_that_looks_like_several_values_gets_a_warning() {
    let scratch = inputs();
    scratch.run("run dash.toml").exits(1).warns(&["dash.toml:2", "\"1-9\" is one word", "write \"1..9\""]);
    for word in ["1...9", "red, green"] {
        scratch.write("word.toml", scratch.read("dash.toml").replace("1-9", word));
        scratch.run("run word.toml").exits(1).warns(&[&format!("\"{word}\" is one word")]);
    }
    scratch
        .write("word.toml", scratch.read("dash.toml").replace("\"1-9\"", "\"sky-blue\", \"1-9\", \"10-19\""));
    scratch.run("run word.toml").ok();
}

#[test]
fn a_comma_that_may_part_thousands_gets_a_warning() {
    let scratch = inputs();
    let sweep =
        |values| scratch.run(&format!("sweep tiny.toml --vary memory.bus_bits={values} --out o --overwrite"));
    sweep("1,024").ok().warns(&["`1,024` is read as two values", "write 1024"]);
    assert_eq!(sweep("8,170").ok().stderr, "");
}

#[test]
fn a_list_of_runs_comes_with_a_word_on_spreadsheets() {
    inputs().run("estimate tiny.toml --csv runs.csv").ok().warns(&["spreadsheet rounds", "as text"]);
}

#[test]
fn warnings_about_waveforms_are_in_the_json() {
    let scratch = inputs();
    for (flags, warning) in
        [("--max-megabytes 0.5", "the dump stops"), ("--trigger saturation", "never fired")]
    {
        let report =
            scratch.run(&format!("run one-port.toml --vcd z.vcd {flags} --json --quiet")).ok().json();
        assert_lists(&report["warnings"], warning);
    }
    assert_eq!(scratch.run("run tiny.toml --vcd z.vcd").ok().stdout.matches("Outcome").count(), 1);
}
