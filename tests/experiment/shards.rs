use std::fs;

use crate::bench;
use crate::common::{Ran, Scratch, column, repo};

/// It has refused points, and fewer runs than some tests have shards.
const SWEEP: &str = "sweep small.toml --vary chip.update=asynchronous,arbitrated --vary chip.ports=1,all \
                     --cycle-ns 10,300 --instances 3 --trials 4 --deadline 1ms";

fn shard(scratch: &Scratch, out: &str, index: usize, count: usize) -> Ran {
    scratch.run(&format!("{SWEEP} --out {out} --shard {index}/{count}"))
}

/// A folder `out` with all three shards.
fn three_shards() -> Scratch {
    let scratch = bench();
    (0..3).for_each(|index| drop(shard(&scratch, "out", index, 3).ok()));
    scratch
}

#[test]
fn shards_and_threads_change_no_byte() {
    let scratch = bench();
    let whole = scratch.run(&format!("{SWEEP} --out whole --threads 1 --json")).ok().stdout;
    for count in [5, 13] {
        let out = format!("in-{count}");
        (0..count).rev().for_each(|index| drop(shard(&scratch, &out, index, count).ok()));
        assert!(!scratch.path(&out).join("results.csv").exists());
        assert_eq!(scratch.run(&format!("merge {out} --json")).ok().stdout, whole);
        for file in ["results.csv", "time.svg", "hardware.svg"] {
            assert_eq!(scratch.read(&format!("{out}/{file}")), scratch.read(&format!("whole/{file}")));
        }
    }
}

#[test]
fn a_gap_names_the_shards_to_rerun() {
    let scratch = bench();
    [0, 2, 4].into_iter().for_each(|index| drop(shard(&scratch, "out", index, 5).ok()));
    scratch.run("merge out").refuses(&["shards 1,3 of 5", "--shard 1/5", "--array=1,3"]);
    assert!(!scratch.path("out/results.csv").exists());
    scratch.run("merge nowhere").refuses(&["holds no sweep"]);
}

#[test]
fn duplicates_are_refused() {
    let scratch = three_shards();
    fs::copy(scratch.path("out/shards/1-of-3.jsonl"), scratch.path("out/shards/copy.jsonl")).unwrap();
    scratch.run("merge out").refuses(&["duplicates of shard 1/3"]);
    shard(&scratch, "out", 0, 2).refuses(&["in 3 shards, not 2"]);
    shard(&scratch, "halves", 0, 2).ok();
    fs::copy(scratch.path("halves/shards/0-of-2.jsonl"), scratch.path("out/shards/copy.jsonl")).unwrap();
    scratch.run("merge out").refuses(&["copy.jsonl", "overlaps"]);
}

#[test]
fn another_plan_is_refused_until_it_is_asked_to_overwrite() {
    let scratch = three_shards();
    scratch
        .run(&format!("{SWEEP} --seed 2 --out out --shard 1/3"))
        .refuses(&["another sweep", "`run.seed` differs"]);
    scratch.run(&format!("{SWEEP} --seed 2 --out other --shard 1/3")).ok();
    fs::copy(scratch.path("other/shards/1-of-3.jsonl"), scratch.path("out/shards/1-of-3.jsonl")).unwrap();
    scratch.run("merge out").refuses(&["of another plan", "--shard 1/3"]);
    shard(&scratch, "out", 1, 3).ok();
    let first = scratch.run("merge out --json").ok().json();
    let second = scratch.run(&format!("{SWEEP} --seed 2 --out out --overwrite --json")).ok().json();
    assert_ne!(first["rows"], second["rows"]);
    scratch.write("out/notes.txt", "mine");
    scratch.run("sweep small.toml --vary chip.ties=random,lowest --trials 2 --out out --overwrite").ok();
    assert!(scratch.path("out/notes.txt").exists() && !scratch.path("out/hardware.svg").exists());
}

#[test]
fn a_problem_file_may_move_but_not_change() {
    let scratch = Scratch::new();
    let sweep = |file: &str, index: usize| {
        scratch
            .run(&format!("sweep {file} --vary problem.colours=2,3 --trials 6 --out out --shard {index}/2"))
    };
    for file in ["here/g.col", "there/g.col"] {
        scratch.write(file, "p edge 3 2\ne 1 2\ne 2 3\n");
    }
    sweep("here/g.col", 0).ok();
    sweep("there/g.col", 1).ok();
    scratch.run("merge out").ok();
    scratch.write("here/g.col", "p edge 3 2\ne 1 2\ne 1 3\n");
    sweep("here/g.col", 1).refuses(&["the problem file has changed"]);
    scratch.run("merge out").refuses(&["g.col has changed"]);
}

#[test]
fn a_rerun_keeps_the_whole_lines_of_a_damaged_shard() {
    let scratch = three_shards();
    let (name, good) = ("out/shards/2-of-3.jsonl", scratch.read("out/shards/2-of-3.jsonl"));
    shard(&scratch, "out", 2, 3).ok().warns(&["skipping 4 of 4 points"]);
    scratch.write(name, &good[..good.len() - 10]);
    scratch.run("merge out").refuses(&["damaged at line 5", "--shard 2/3"]);
    shard(&scratch, "out", 2, 3).ok().warns(&["skipping 3 of 4 points"]);
    assert_eq!(scratch.read(name), good);
    scratch.write(name, "");
    shard(&scratch, "out", 2, 3).ok();
    assert_eq!(scratch.read(name), good);
}

#[test]
fn a_damaged_or_later_plan_is_refused() {
    let scratch = three_shards();
    let plan = scratch.read("out/plan.json");
    scratch.write("out/plan.json", plan.replace("\"trials\": 4", "\"trials\": 0"));
    scratch.run("merge out").refuses(&["the plan is damaged"]);
    scratch.write("out/plan.json", plan.replace("\"format_version\": 1", "\"format_version\": 2"));
    scratch.run("merge out").refuses(&["format_version 2"]);
}

#[test]
fn a_merge_may_judge_by_another_deadline() {
    let scratch = three_shards();
    scratch.run("merge out --deadline 1ps --plot-format png").ok().says(&["no design succeeds within 1 ps"]);
    assert!(fs::read(scratch.path("out/time.png")).unwrap().starts_with(b"\x89PNG"));
}

/// The folder was written by release 1.0. Never regenerate it: later releases must merge it and resume it.
#[test]
fn the_stored_sweep_of_release_1_0_merges_and_resumes() {
    let scratch = Scratch::new();
    let stored = |name: &str| fs::read(repo(&format!("tests/fixtures/1.0/sweep/{name}"))).unwrap();
    for name in ["sweep.toml", "plan.json", "shards/0-of-2.jsonl", "shards/1-of-2.jsonl"] {
        scratch.write(&format!("old/{name}"), stored(name));
    }
    scratch.write("expected.csv", stored("results.csv"));
    let assert_merges = || {
        scratch.run("merge old").ok();
        let (merged, expected) = (scratch.table("old/results.csv"), scratch.table("expected.csv"));
        // Intervals over instances have been corrected since.
        expected[0]
            .keys()
            .filter(|name| !name.contains("_ci95_"))
            .for_each(|name| assert_eq!(column(&merged, name), column(&expected, name), "{name}"));
    };
    assert_merges();
    fs::remove_file(scratch.path("old/shards/1-of-2.jsonl")).unwrap();
    scratch.run("sweep old/sweep.toml --out old --shard 1/2").ok();
    assert_merges();
}
