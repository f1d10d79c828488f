//! What a sweep stores is true, whatever happens to its files and its folder.

use std::fs;
use std::sync::{Arc, Mutex};

use genet::{Context, Event, Simulation, SweepOptions, SweepReport};

use crate::common::{Scratch, column, repo};
use crate::{hidden, inputs};

const CLIQUE: &str = "p edge 4 6\ne 1 2\ne 1 3\ne 1 4\ne 2 3\ne 2 4\ne 3 4\n";
const PATH: &str = "p edge 4 3\ne 1 2\ne 2 3\ne 3 4\n";
const SWEEP: &str =
    "sweep g.col --vary problem.colours=2..4 --trials 2 --set run.max_convergence_cycles=50 --out o";

/// Runs `SWEEP` on a clique, and calls `meanwhile` once, in the middle of its first point.
fn sweep_clique(scratch: &Arc<Scratch>, meanwhile: impl FnOnce(&Scratch) + Send + 'static) -> SweepReport {
    let mut simulation = Simulation::open(scratch.write("g.col", CLIQUE)).unwrap();
    simulation.set("estimate.trials", 2).unwrap().set("run.max_convergence_cycles", 50).unwrap();
    let mut options = SweepOptions::default();
    (options.vary, options.out) = (vec!["problem.colours=2..4".into()], Some(scratch.path("o")));
    let (pending, shared) = (Arc::new(Mutex::new(Some(meanwhile))), scratch.clone());
    let waiting = pending.clone();
    let context = Context::default().with_threads(1).with_listener(move |event| {
        if let Event::Runs { done: 1.., .. } = event {
            waiting.lock().unwrap().take().into_iter().for_each(|meanwhile| meanwhile(&shared));
        }
    });
    let report = simulation.sweep(&options, &context).unwrap();
    assert!(pending.lock().unwrap().is_none());
    assert_eq!(column(&scratch.table("o/results.csv"), "solved"), ["0", "0", "2"]);
    report
}

#[test]
fn a_file_that_is_overwritten_meanwhile_changes_no_row() {
    let scratch = Arc::new(Scratch::new());
    sweep_clique(&scratch, |scratch| _ = scratch.write("g.col", PATH));
    scratch.run(SWEEP).refuses(&["another sweep"]);
    scratch.run("merge o").refuses(&["g.col has changed"]);
}

#[test]
fn a_file_that_is_moved_away_meanwhile_changes_no_row() {
    let scratch = Arc::new(Scratch::new());
    sweep_clique(&scratch, |scratch| fs::remove_file(scratch.path("g.col")).unwrap());
    let stored = scratch.read("o/shards/0-of-1.jsonl");
    scratch.run(SWEEP).refuses(&["cannot read", "g.col"]);
    assert_eq!(scratch.read("o/shards/0-of-1.jsonl"), stored);
}

#[test]
fn no_other_sweep_can_spoil_a_running_one() {
    let scratch = Arc::new(Scratch::new());
    sweep_clique(&scratch, |scratch| {
        scratch.run(&format!("{SWEEP} --overwrite")).refuses(&["running shard 0/1"]);
        for flags in ["--seed 2", "--seed 2 --overwrite", "--seed 2 --shard 1/2"] {
            scratch.run(&format!("{SWEEP} {flags}")).refuses(&["another sweep is running"]);
        }
    });
    assert_eq!(hidden(&scratch, "o"), [""; 0]);
}

#[test]
fn of_different_plans_that_start_together_at_most_one_succeeds() {
    let scratch = inputs();
    for round in 0..5 {
        let sweep = |seed| {
            scratch.run(&format!("sweep tiny.toml --vary chip.columns=1..4 --seed {seed} --out {round}"))
        };
        let codes = std::thread::scope(|scope| {
            [1, 2, 3].map(|seed| scope.spawn(move || sweep(seed).code)).map(|it| it.join().unwrap())
        });
        let winners: Vec<_> = (1..).zip(codes).filter(|&(_, code)| code == Some(0)).collect();
        assert!(winners.len() <= 1 && codes.iter().all(|code| matches!(code, Some(0 | 2))), "{codes:?}");
        let seed = winners.first().map_or(1, |winner| winner.0);
        sweep(seed).ok();
        scratch
            .run(&format!("sweep tiny.toml --vary chip.columns=1..4 --seed {seed} --out alone --overwrite"))
            .ok();
        assert_eq!(scratch.read(&format!("{round}/results.csv")), scratch.read("alone/results.csv"));
    }
}

#[test]
fn a_plan_that_a_crash_emptied_is_written_again() {
    let scratch = Scratch::new();
    scratch.write("g.col", CLIQUE);
    scratch.run(SWEEP).ok();
    let (plan, results) = (scratch.read("o/plan.json"), scratch.read("o/results.csv"));
    for remains in ["", "\0\0\0\0", &plan[..plan.len() / 2]] {
        scratch.write("o/plan.json", remains);
        scratch.run("merge o").refuses(&["run the sweep's own command again"]);
        scratch.run(&format!("{SWEEP} --seed 2")).refuses(&["another sweep"]);
        scratch.run(SWEEP).ok().warns(&["skipping 3 of 3"]);
        assert_eq!(
            (scratch.read("o/plan.json"), scratch.read("o/results.csv")),
            (plan.clone(), results.clone())
        );
    }
}

#[test]
fn a_sweep_without_its_shards_is_still_a_sweep() {
    let scratch = inputs();
    scratch.run("sweep tiny.toml --vary chip.columns=1,8 --trials 3 --out o").ok();
    fs::remove_dir_all(scratch.path("o/shards")).unwrap();
    let other = "sweep tiny.toml --vary run.seed=1,2 --trials 3 --out o";
    scratch.run(other).refuses(&["holds another sweep"]);
    assert!(scratch.path("o/hardware.svg").exists());
    scratch.run(&format!("{other} --overwrite")).ok();
    assert!(!scratch.path("o/hardware.svg").exists());
}

#[test]
fn a_sweep_of_a_pipe_by_release_1_0_is_not_passed_off_as_a_result() {
    let scratch = Scratch::new();
    for name in ["plan.json", "shards/0-of-1.jsonl"] {
        scratch.write(
            &format!("old/{name}"),
            fs::read(repo(&format!("tests/fixtures/1.0/sweep-pipe/{name}"))).unwrap(),
        );
    }
    scratch.run("merge old").warns(&["emptied its pipe", "--overwrite"]);
}

#[test]
fn the_plan_of_a_sweep_over_files_keeps_the_keys_that_they_share() {
    let scratch = inputs();
    scratch.write("g.col", PATH);
    scratch.run("sweep --set problem.colours=3 --vary problem.file=g.col,k.col --out o").ok();
    scratch.run("sweep o/plan.json --out again").ok();
    assert_eq!(scratch.read("o/results.csv"), scratch.read("again/results.csv"));
}

/// Release 1.0 wrote the folder while `path.col` was moved away. Never regenerate it.
#[test]
fn a_point_that_release_1_0_could_not_read_is_run_again() {
    let scratch = Scratch::new();
    let stored = |name: &str| fs::read(repo(&format!("tests/fixtures/1.0/sweep-unread/{name}"))).unwrap();
    for name in ["clique.col", "path.col", "triangle.col", "plan.json", "shards/0-of-1.jsonl"] {
        scratch.write(&format!("old/{name}"), stored(name));
    }
    scratch.run("merge old").ok().says(&["not run"]);
    assert_eq!(column(&scratch.table("old/results.csv"), "status"), ["ok", "not-run", "ok"]);
    let again = "sweep old/plan.json --set problem.colours=3 --out old \
                 --vary problem.file=old/clique.col,old/path.col,old/triangle.col";
    scratch.run(again).ok().warns(&["skipping 2 of 3"]);
    let rows = scratch.table("old/results.csv");
    assert!(column(&rows, "assumptions").iter().all(|it| it.contains("free memory, loading and learning")));
    assert_eq!((column(&rows, "status"), column(&rows, "solved")), (vec!["ok"; 3], vec!["0", "2", "2"]));
}
