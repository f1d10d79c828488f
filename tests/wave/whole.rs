//! A whole dump agrees with the report.

use crate::common::{Scratch, repeatable};
use crate::dump::Dump;
use crate::{CHIPS, cycle_ps, run, traced};

const PHASES: [&str; 5] = ["load", "sum", "stall", "cascade", "learn"];

#[test]
fn it_has_the_reported_clock_cycles_and_ends_at_the_reported_time() {
    for chip in CHIPS {
        let (report, dump) = traced(chip, "");
        let clk = dump.changes("clk");
        assert_eq!(clk[0], (0, "0".into()), "{chip}");
        assert_eq!(clk.iter().filter(|change| change.1 == "1").count(), report["clock_cycles"], "{chip}");
        assert_eq!(dump.time.end as f64 / 1e3, report["time_ns"], "{chip}");
        let clocks = dump.clocks();
        assert!((0..).zip(&clocks).all(|(clock, &time)| time == clock * cycle_ps(&report)), "{chip}");
        for (code, phase) in (0..).zip(PHASES) {
            let spent = clocks.iter().filter(|&&time| dump.number("controller.phase", time) == Some(code));
            assert_eq!(spent.count(), report["clocks_by_phase"][phase], "{phase} of {chip}");
        }
    }
}

#[test]
fn it_ends_in_the_reported_assignment_and_counts() {
    for chip in CHIPS {
        let (report, dump) = traced(chip, "");
        let last = |name: &str| dump.number(name, dump.time.end).unwrap();
        for (variable, value) in report["assignment"].as_object().unwrap() {
            assert_eq!(last(&format!("clusters.{variable}.value")), *value, "{variable} of {chip}");
            if chip.starts_with("trap") {
                assert_eq!(last(&format!("clusters.{variable}.state")), 1 << (value.as_u64().unwrap() - 1));
            }
        }
        for counter in ["convergence_cycles", "learning_cycles", "state_changes"] {
            assert_eq!(last(&format!("controller.{counter}")), report[counter], "{counter} of {chip}");
        }
        assert_eq!(last("violations"), report["violations"], "{chip}");
        assert_eq!(last("learning.saturations"), report["saturations"], "{chip}");
        assert_eq!(dump.real("learning.min_weight", dump.time.end), report["min_weight"].as_f64().unwrap());
        assert_eq!(last("no_change") + last("no_violation") == 2, report["outcome"] == "solved", "{chip}");
    }
}

#[test]
fn outcomes_keep_their_numbers() {
    let ends = [
        ("trap.toml", 1, "solved"),
        ("trap.toml run.max_convergence_cycles=3", 2, "limit"),
        ("oscillator.toml", 3, "oscillating"),
        ("trap.toml memory.weight_bits=1", 4, "stalled"),
        ("trap.toml analogue.null_reference=-5", 5, "false-solution"),
        ("trap.toml run.deadline_ns=1000", 8, "deadline"),
        ("trap.toml run.target_cost=1", 9, "target-reached"),
    ];
    for (chip, code, outcome) in ends {
        let (report, dump) = traced(chip, "");
        assert_eq!(report["outcome"], outcome);
        assert_eq!(
            [0, dump.time.end].map(|time| dump.number("controller.outcome", time)),
            [Some(0), Some(code)]
        );
    }
}

#[test]
fn fst_equals_vcd() {
    for chip in CHIPS {
        for window in ["", "--window 4..9convergence"] {
            let scratch = Scratch::new();
            run(&scratch, chip, &format!("--vcd run.vcd --fst run.fst {window}"));
            assert!(
                Dump::read(&scratch.path("run.vcd")) == Dump::read(&scratch.path("run.fst")),
                "{chip} {window}"
            );
        }
    }
}

#[test]
fn a_cluster_wider_than_a_machine_word_is_one_hot_in_both_formats() {
    let scratch = Scratch::new();
    let chip = "queens.toml problem.variables=70 chip.columns=1";
    let report = run(&scratch, chip, "--json --vcd run.vcd --fst run.fst --detail clusters").json();
    let dump = Dump::read(&scratch.path("run.fst"));
    assert!(dump == Dump::read(&scratch.path("run.vcd")));
    for (variable, value) in report["assignment"].as_object().unwrap() {
        let place = value.as_u64().unwrap() as usize - 1;
        let state = format!("{}1{}", "0".repeat(69 - place), "0".repeat(place));
        assert_eq!(dump.at(&format!("clusters.{variable}.state"), dump.time.end), state);
    }
}

#[test]
fn tracing_changes_no_result() {
    for chip in CHIPS {
        let scratch = Scratch::new();
        let plain = run(&scratch, chip, "--json");
        for more in
            ["--vcd a.vcd --plot a.svg", "--fst a.fst --trigger learning:2 --clusters E --engine stepped"]
        {
            let traced = run(&scratch, chip, &format!("--json {more}"));
            assert_eq!(
                (traced.code, repeatable(traced.json())),
                (plain.code, repeatable(plain.json())),
                "{chip}"
            );
        }
    }
}
