//! What a run says of itself.

use genet::{Change, Observer, Simulation};
use serde_json::Value;

use crate::common::{Scratch, repo};
use crate::{PAPER, TRAP, number, on, run};

#[test]
fn a_chip_without_a_clock_counts_no_cycles() {
    let report = run(PAPER);
    for field in ["clock_cycles", "convergence_cycles", "clocks_by_phase", "convergence_cycles_since_quiet"] {
        assert_eq!(report.get(field), Some(&Value::Null), "{field}");
    }
    for field in ["load_clock_cycles", "calibration_clock_cycles"] {
        assert_eq!(report["chip"].get(field), Some(&Value::Null), "{field}");
    }
    assert_eq!(report["chip"]["storage_bits"]["weight_memory"], report["chip"]["memory_bits"]);
    let wishes = number(&report, "/self_timed/wishes") - number(&report, "/self_timed/dropped_wishes");
    assert_eq!(wishes, number(&report, "/state_changes"));
    for (command, more) in [("run", ""), ("estimate", "--trials 20"), ("compare", "--trials 2 --solvers mac")]
    {
        let text = on(command, PAPER, more).ok().says(&["300 ns"]).stdout.to_lowercase();
        assert!(!text.contains("clock cycle"), "{text}");
    }
}

#[test]
fn neighbours_that_lock_are_named_with_a_cure_that_works() {
    for (settings, cure) in [
        ("timing.jitter=0", "timing.jitter=0.05"),
        ("timing.jitter=0 timing.wire_ns=0 analogue.settling_ns=20 run.seed=2", "timing.jitter=0.05"),
        ("timing.jitter=0 timing.quiet_ns=5000", "timing.jitter=0.05"),
        ("timing.jitter=0.25 timing.wire_ns=9000 run.seed=2", "timing.cluster_delay_ns=45000"),
    ] {
        let chip = format!("{PAPER} run.max_state_changes=20000 {settings}");
        let report = run(&chip);
        assert_eq!([&report["outcome"], &report["diagnosis"]], ["limit", "locked-in-step"], "{settings}");
        let [one, other] = [0, 1].map(|at| report["self_timed"]["locked"][0][at].as_str().unwrap());
        on("run", &chip, "")
            .exits(1)
            .says(&[&format!("Locked       {one} with {other}"), &format!("--set {cure},")]);
        on("run", &format!("{chip} {cure}"), "").ok();
    }
}

#[test]
fn advice_names_the_delay_that_is_to_blame_and_stays_in_range() {
    for (settings, advice) in [
        ("timing.jitter=0 timing.wire_ns=0 analogue.settling_ns=30", "a shorter analogue.settling_ns"),
        ("timing.wire_ns=1s", "try a shorter timing.wire_ns"),
        ("timing.wire_ns=90 timing.delay_spread=1", "timing.delay_spread=0.1"),
    ] {
        on("check", &format!("{PAPER} {settings}"), "").ok().warns(&[advice]);
    }
}

#[test]
fn a_chip_that_is_solved_with_too_little_jitter_gets_a_warning() {
    let slow = format!("{PAPER} timing.wire_ns=150 run.seed=2");
    for (command, more) in [("run", ""), ("estimate", "--trials 2"), ("compare", "--trials 1 --solvers mac")]
    {
        let warnings =
            |chip| on(command, chip, &format!("--json {more}")).ok().json()["warnings"].to_string();
        assert!(
            warnings(&slow).contains("locked in step") && !warnings(PAPER).contains("locked"),
            "{command}"
        );
    }
}

#[test]
fn a_solution_that_the_deadline_cut_off_casts_no_doubt_on_the_problem() {
    let deadline = number(&run(PAPER), "/time_ns") - 1.0;
    let ran = on("run", &format!("{PAPER} run.deadline_ns={deadline:.3}"), "").exits(1);
    assert!(!ran.says(&["is a solution", "a later run.deadline_ns"]).stdout.contains("no solution"));
}

#[test]
fn a_problem_without_a_solution_is_not_taken_for_a_lock() {
    for seed in 1..=20 {
        let queens = "configs/queens.toml problem.variables=3 chip.update=self-timed timing.wire_ns=30";
        let report = run(&format!("{queens} run.max_state_changes=3000 run.seed={seed}"));
        assert_eq!(report["diagnosis"], "still-learning", "seed {seed}");
    }
}

#[test]
fn analogue_errors_are_counted_and_a_false_solution_is_caught() {
    let exact = run(&format!("{TRAP} analogue.gain_error=0.001"));
    assert!(number(&exact, "/mistakes/decisions") > 0.0 && exact["mistakes"]["wrong_decisions"] == 0);
    let blind = run(&format!("{TRAP} analogue.null_reference=-1.5"));
    assert!(blind["outcome"] == "false-solution" && number(&blind, "/mistakes/wrong_flags") > 0.0);
    on("run", &format!("{TRAP} analogue.settling_ns=30 timing.quiet_ns=10"), "").warns(&["stale flags"]);
}

#[test]
fn a_warm_start_from_a_solution_takes_only_the_wait_for_quiet() {
    let scratch = Scratch::new();
    let state = scratch.path("chip.state").display().to_string();
    let first = on("run", PAPER, &format!("--json --save-state {state}")).ok().json();
    let warm = on("run", PAPER, &format!("--json --seed 9 --from {state}")).ok().json();
    assert_eq!((number(&warm, "/time_ns"), &warm["min_weight"]), (15.0, &first["min_weight"]));
}

#[test]
fn the_plot_of_a_run_has_its_changes() {
    let scratch = Scratch::new();
    on("run", TRAP, &format!("--plot {}", scratch.path("run.svg").display())).ok();
    let plot = scratch.read("run.svg");
    assert!(
        plot.contains("state changes") && plot.contains("at its own time") && !plot.contains("convergence")
    );
}

#[test]
fn the_library_tells_each_change_with_its_time() {
    struct Times(Vec<u64>);
    impl Observer for Times {
        fn changed(&mut self, change: &Change<'_>) {
            self.0.push(change.time_ps.unwrap());
        }
    }
    let mut times = Times(Vec::new());
    let report = Simulation::open(repo(PAPER)).unwrap().run_with(&mut times).unwrap();
    assert_eq!(
        (report.clock_cycles, report.convergence_cycles, report.state_changes),
        (0, 0, times.0.len() as u64)
    );
    assert_eq!(report.time_ns, number(&run(PAPER), "/time_ns"));
    assert!(times.0.is_sorted() && report.time_ns * 1e3 > times.0[times.0.len() - 1] as f64);
}
