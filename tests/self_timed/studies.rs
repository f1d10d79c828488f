//! Many runs of a self-timed chip.

use crate::common::{Scratch, column, numbers};
use crate::{PAPER, TRAP, number, on, run};

#[test]
fn an_estimate_lists_the_runs_that_its_seeds_replay() {
    let (scratch, chip) = (Scratch::new(), format!("{TRAP} timing.learn_ns=40 energy.summation_pj=2"));
    let more = format!("--trials 6 --cycle-ns 10,300 --json --csv {}", scratch.path("runs.csv").display());
    let (report, rows) = (on("estimate", &chip, &more).ok().json(), scratch.table("runs.csv"));
    for row in &rows {
        let alone = run(&format!("{chip} timing.cycle_ns={} run.seed={}", row["cycle_ns"], row["seed"]));
        assert_eq!(
            [&row["time_ns"], &row["energy_pj"]].map(|it| it.parse().ok()),
            [alone["time_ns"].as_f64(), alone["energy"]["total_pj"].as_f64()]
        );
        assert_eq!(row["state_changes"], alone["state_changes"].to_string());
        assert_eq!([&row["clock_cycles"], &row["convergence_cycles"]], ["", ""]);
    }
    let mean = numbers(&rows[6..], "time_ns").iter().sum::<f64>() / 6.0;
    assert!((number(&report, "/latencies/1/time_ns/mean") / mean - 1.0).abs() < 1e-12);
    assert!(report["convergence_cycles"].is_null() && report["latencies"][1]["clock_cycles"].is_null());
}

#[test]
fn a_die_whose_neighbours_lock_lowers_the_yield() {
    let estimate = |jitter| {
        let chip = format!("{PAPER} timing.wire_ns=0.3 timing.jitter={jitter} run.max_state_changes=3000");
        on("estimate", &chip, "--dies 12 --trials 10 --json").json()
    };
    let [steady, jittery] = [0.0, 0.05].map(estimate);
    assert_eq!(number(&steady, "/locked_runs"), number(&steady, "/runs") - number(&steady, "/solved"));
    assert!(
        (0.01..0.9).contains(&number(&steady, "/yield")) && jittery["yield"] == 1.0,
        "{}",
        steady["yield"]
    );
    on("estimate", &format!("{TRAP} timing.delay_spread=0"), "--dies 3").refuses(&["every die"]);
}

#[test]
fn a_sweep_sets_both_kinds_of_chip_side_by_side_whatever_its_shards() {
    let scratch = Scratch::new();
    let sweep = |folder: &str, shard: &str| {
        let grid =
            "--vary chip.update=arbitrated,self-timed --vary timing.cluster_delay_ns=100,200 --trials 9";
        on("sweep", "configs/trap.toml", &format!("{grid} {shard} --out {}", scratch.path(folder).display()))
            .ok()
    };
    sweep("whole", "");
    sweep("parts", "--shard 0/2");
    sweep("parts", "--shard 1/2");
    scratch.run("merge parts").ok();
    assert_eq!(scratch.read("parts/results.csv"), scratch.read("whole/results.csv"));
    let rows = scratch.table("whole/results.csv");
    assert_eq!(column(&rows, "cluster_delay_ns"), ["", "", "100", "200"]);
    let is_blank = |name| column(&rows, name).into_iter().map(str::is_empty).collect::<Vec<_>>();
    assert_eq!(is_blank("clock_cycles_mean"), [false, false, true, true]);
    assert_eq!(is_blank("state_changes_mean"), [true, true, false, false]);
    let times = numbers(&rows, "time_mean_ns");
    assert!(times[0] == times[1] && (times[3] / times[2] - 2.0).abs() < 1e-3, "{times:?}");
}

#[test]
fn a_sweep_refuses_a_limit_that_no_chip_of_it_has() {
    let scratch = Scratch::new();
    let more = format!("--vary chip.ties=lowest,random --out {}", scratch.path("out").display());
    on("sweep", "configs/trap.toml run.max_state_changes=5", &more).refuses(&["run.max_state_changes"]);
    on("sweep", &format!("{TRAP} run.max_convergence_cycles=5"), &more)
        .refuses(&["run.max_convergence_cycles"]);
}

#[test]
fn a_bench_and_a_comparison_measure_in_chip_time() {
    let scratch = Scratch::new();
    let chip = |delay| format!("{TRAP} timing.cluster_delay_ns={delay} run.die_seed=1");
    let bench = |delay: u32| {
        let more = format!(
            "configs/suites/queens.toml --trials 5 --json --out {}",
            scratch.path(&delay.to_string()).display()
        );
        let chip = format!(
            "configs/full.toml chip.update=self-timed timing.cluster_delay_ns={delay} run.max_state_changes=2000"
        );
        number(&on("bench", &chip, &more).json(), "/instances/0/time_median_ns")
    };
    let compare = |delay| {
        number(&on("compare", &chip(delay), "--trials 5 --solvers mac --json").json(), "/chip/time_ns/median")
    };
    for [short, long] in [[1000, 3000].map(bench), [1000, 3000].map(compare)] {
        assert!((1e3..1e6).contains(&short) && (long / short - 3.0).abs() < 1e-3, "{short} and {long}");
    }
}

#[test]
fn a_sweep_says_that_its_self_timed_rows_pass_over_the_cycle_time() {
    let scratch = Scratch::new();
    let grid = format!("--vary timing.cycle_ns=100,300 --trials 2 --out {}", scratch.path("out").display());
    on("sweep", PAPER, &grid).refuses(&["--vary timing.cycle_ns", "change nothing"]);
    let ran = on("sweep", PAPER, &format!("{grid} --vary chip.update=self-timed,arbitrated")).ok();
    assert_eq!(ran.stderr.matches("the cycle time is not used").count(), 1, "{}", ran.stderr);
    assert!(scratch.table("out/results.csv")[0]["warnings"].contains("the cycle time is not used"));
}

#[test]
fn a_bench_counts_the_runs_that_lock() {
    let (scratch, chip) = (Scratch::new(), format!("{PAPER} timing.jitter=0 run.max_state_changes=3000"));
    let more = format!("configs/suites/queens.toml --trials 3 --json --out {}", scratch.root().display());
    let report = on("bench", &chip, &more).json();
    let warnings = report["warnings"].to_string();
    assert!(warnings.contains("locked in step") && !warnings.contains("cannot be built"), "{warnings}");
    assert!(numbers(&scratch.table("results.csv"), "locked_runs").iter().sum::<f64>() > 0.0);
}

#[test]
fn a_search_counts_no_convergence_cycles() {
    let scratch = Scratch::new();
    let more = format!(
        "--vary memory.weight_bits=6,8 --minimise time --trials 4 --out {}",
        scratch.root().display()
    );
    assert!(!on("explore", TRAP, &more).ok().stdout.contains("convergence cycle"));
    assert!(on("explore", TRAP, &format!("{more} --json")).json()["convergence_cycles"].is_null());
}

#[test]
fn a_sequence_of_problems_is_quicker_warm() {
    let chip = "configs/workshop/1-morning.toml chip.update=self-timed";
    let report = on("estimate", chip, "configs/workshop/2-rush-order.toml --trials 30 --json").json();
    assert!(
        number(&report, "/steps/1/speed_up") > 1.0 && report["steps"][1]["warm"]["clock_cycles"].is_null()
    );
    assert!((300.0..1e6).contains(&number(&report, "/steps/1/cold/time_ns/median")));
}
