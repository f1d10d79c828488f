//! Sweeps and estimates that are stopped part of the way.

use std::fs;
use std::process::Child;
use std::thread::sleep;
use std::time::Duration;

use crate::bench;
use crate::common::{Scratch, signal, wait_until};

const SWEEP: &str = "sweep small.toml --vary problem.seed=1..40 --trials 400";
const JOURNAL: &str = "out/shards/0-of-1.partial";

/// Starts the sweep, and freezes it once it has stored a point.
fn frozen_sweep(scratch: &Scratch) -> Child {
    let child = scratch.start(&format!("{SWEEP} --out out --threads 1"));
    wait_until("a point", || {
        fs::read_to_string(scratch.path(JOURNAL)).unwrap_or_default().matches('\n').count() > 1
    });
    signal(&child, "STOP");
    child
}

fn assert_resumes(scratch: &Scratch) {
    assert!(!scratch.path("out/results.csv").exists());
    scratch.run("merge out").refuses(&["shard 0 of 1 is missing or unfinished"]);
    scratch.run(&format!("{SWEEP} --out out")).ok().warns(&["skipping"]);
    scratch.run(&format!("{SWEEP} --out whole")).ok();
    assert_eq!(scratch.read("out/results.csv"), scratch.read("whole/results.csv"));
}

#[test]
fn a_sweep_that_is_killed_resumes_to_the_same_bytes() {
    let scratch = bench();
    let mut child = frozen_sweep(&scratch);
    let rival = scratch.run(&format!("{SWEEP} --out out"));
    child.kill().unwrap();
    assert_eq!(child.wait().unwrap().code(), None);
    rival.refuses(&["another process is running shard 0/1"]);
    assert_resumes(&scratch);
}

#[test]
fn a_sweep_that_is_interrupted_resumes_to_the_same_bytes() {
    let scratch = bench();
    let child = frozen_sweep(&scratch);
    ["INT", "CONT"].into_iter().for_each(|name| signal(&child, name));
    assert_eq!(child.wait_with_output().unwrap().status.code(), Some(130));
    assert_resumes(&scratch);
}

#[test]
fn an_estimate_that_is_interrupted_reports_the_runs_so_far() {
    let scratch = bench();
    // A busy machine may not have finished one run by the first try.
    let report = [200, 1000, 5000].into_iter().find_map(|milliseconds| {
        let child = scratch.start("estimate small.toml --trials 50000000 --json");
        sleep(Duration::from_millis(milliseconds));
        signal(&child, "INT");
        let output = child.wait_with_output().unwrap();
        let report = serde_json::from_slice::<serde_json::Value>(&output.stdout).ok()?;
        assert_eq!(output.status.code(), Some(130));
        Some(report)
    });
    let report = report.expect("no report after an interruption");
    let whole = scratch.run(&format!("estimate small.toml --trials {} --json", report["runs"])).ok().json();
    assert_eq!((&report["interrupted"], &report["latencies"]), (&true.into(), &whole["latencies"]));
}
