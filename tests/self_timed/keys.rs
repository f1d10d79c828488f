//! Each delay has its exact effect, and what needs a clock or a memory is refused.

use serde_json::{Value, json};

use crate::common::{Scratch, repeatable};
use crate::{PAPER, TRAP, number, on, run};

/// A must change, which it does at its first delay. Nothing else happens.
const ONE_CHANGE: &str = "[problem]\nvariables = { A = '0..1', B = '0..1' }\nconstraints = ['A != B']\n\
                          [chip]\nupdate = 'self-timed'\n[timing]\ncluster_delay_ns = [100, 170]\n[run]\ninitial = [0, 0]\n";

fn one_change(settings: &str) -> Value {
    let scratch = Scratch::new();
    run(&format!("{} {settings}", scratch.write("pair.toml", ONE_CHANGE)))
}

#[test]
fn each_delay_adds_its_own_time() {
    let time = |settings| number(&one_change(settings), "/time_ns");
    assert_eq!(time(""), 100.0);
    assert_eq!(time("timing.cluster_delay_ns=100,0.007"), 0.007);
    // B drops its wish as the change arrives, and the chip must then be quiet for as long again.
    assert_eq!(time("timing.wire_ns=20"), 140.0);
    assert_eq!(time("timing.wire_ns=20 timing.quiet_ns=55"), 175.0);
    // B's two levels, a step apart, close to half a step in 10 ns × ln(4/3). Five time constants follow.
    assert_eq!(time("analogue.settling_ns=10"), 152.877);
    assert_eq!(time("analogue.settling_ns=10 analogue.hysteresis=0"), 156.932);
}

#[test]
fn learning_and_decay_take_learn_ns() {
    for rule in ["", "learning.decay_every=5"] {
        let [free, paid] = [0, 70].map(|ns| run(&format!("{TRAP} {rule} timing.learn_ns={ns}")));
        let spent = 70.0 * (number(&paid, "/learning_cycles") + number(&paid, "/decays"));
        assert!(spent > 0.0 && (number(&paid, "/time_ns") - number(&free, "/time_ns") - spent).abs() < 1e-6);
        assert_eq!(number(&paid, "/self_timed/learning_time_ns"), spent);
    }
}

#[test]
fn the_spread_belongs_to_the_die_and_the_jitter_to_the_run() {
    let time = |settings: &str| number(&one_change(settings), "/time_ns");
    for (key, own, other) in [("delay_spread", "die_seed", "seed"), ("jitter", "seed", "die_seed")] {
        let drawn = |own_seed, other_seed| {
            time(&format!(
                "chip.ties=deviation timing.{key}=0.1 run.{own}={own_seed} run.{other}={other_seed}"
            ))
        };
        assert!(drawn(1, 1) != 100.0 && drawn(1, 1) != drawn(2, 1) && drawn(1, 1) == drawn(1, 2), "{key}");
    }
}

#[test]
fn the_cycle_time_is_the_default_delay_and_is_otherwise_passed_over_with_a_warning() {
    assert_eq!(run(&format!("{TRAP} timing.cycle_ns=7"))["chip"]["delays"]["cluster_delay_ns"], 7);
    let ran =
        on("run", &format!("{PAPER} timing.cycle_ns=7"), "--json").ok().warns(&["cycle time is not used"]);
    assert_eq!(ran.json()["time_ns"], run(PAPER)["time_ns"]);
    on("estimate", PAPER, "--cycle-ns 10,20").refuses(&["estimate.cycle_ns", "timing.cluster_delay_ns"]);
}

#[test]
fn a_run_ends_at_its_limit_its_deadline_or_its_target() {
    let limited = run(&format!("{PAPER} run.max_state_changes=17"));
    assert_eq!((&limited["outcome"], &limited["state_changes"]), (&json!("limit"), &json!(17)));
    let late = run(&format!("{PAPER} run.deadline_ns=1234.567"));
    assert_eq!((&late["outcome"], &late["time_ns"]), (&json!("deadline"), &json!(1234.567)));
    let near = run(&format!("{PAPER} run.target_cost=5"));
    assert_eq!((&near["outcome"], &near["best"]["time_ns"]), (&json!("target-reached"), &near["time_ns"]));
    assert!(number(&near, "/best/cost") <= 5.0 && near["best"]["clock_cycles"].is_null());
}

#[test]
fn learning_that_takes_no_time_still_ends() {
    let stuck = "problem.variables={A='0..0',B='0..0'}";
    let limited = one_change(&format!("{stuck} run.max_state_changes=40"));
    assert_eq!(
        [&limited["outcome"], &limited["learning_cycles"], &limited["time_ns"]],
        [&json!("limit"), &json!(40), &json!(0.0)]
    );
    for circuits in ["", "analogue.settling_ns=5"] {
        assert_eq!(one_change(&format!("{stuck} memory.weight_bits=3 {circuits}"))["outcome"], "stalled");
    }
}

#[test]
fn what_needs_a_clock_or_a_memory_is_refused_with_the_reason() {
    for (settings, reason) in [
        ("chip.parallelism=d-processors", "take turns on a column"),
        ("chip.columns=4", "take turns on a column"),
        ("chip.ports=3", "take turns on a port"),
        ("chip.channels=2", "take turns on a comparator"),
        ("chip.replicas=2", "no clock and no memory"),
        ("memory.device=ddr4-3200", "on chip at its port"),
        ("memory.device=on-chip", "on chip at its port"),
        ("memory.latency_ns=5", "on chip at its port"),
        ("memory.bus_bits=64", "on chip at its port"),
        ("memory.gb_per_second=1", "on chip at its port"),
        ("memory.pipelined=true", "on chip at its port"),
        ("memory.fetch=incremental", "on chip at its port"),
        ("memory.cache_bits=1000", "on chip at its port"),
        ("memory.count_load=true", "on chip at its port"),
        ("timing.vertical_cascade_ns=5 chip.rows=2", "part of timing.cluster_delay_ns"),
        ("timing.horizontal_cascade_ns=5 chip.columns_per_chip=2", "part of timing.wire_ns"),
        ("timing.learn_clocks=1", "use timing.learn_ns"),
        ("timing.cluster_delay_ns=1,2", "2 delays for 5 clusters"),
        ("timing.quiet_ns=4 timing.wire_ns=5", "on its way"),
        ("analogue.noise=0.1", "no clock"),
        ("learning.when=every-cycle", "no clock"),
        ("run.restart_after=5", "no clock"),
        ("run.max_convergence_cycles=5", "use run.max_state_changes"),
        ("energy.clock_pj=1", "no clock"),
    ] {
        let key = settings.split('=').next().unwrap();
        on("run", &format!("{TRAP} {settings}"), "").refuses(&[key, reason]);
    }
    on("run", TRAP, "--engine stepped").refuses(&["no clock"]);
    let scratch = Scratch::new();
    on("run", TRAP, &format!("--memory-trace {}", scratch.path("trace").display()))
        .refuses(&["no memory to trace"]);
}

#[test]
fn a_chip_with_a_clock_refuses_the_delays() {
    for key in ["cluster_delay_ns", "delay_spread", "jitter", "wire_ns", "quiet_ns", "learn_ns"] {
        on("run", &format!("configs/trap.toml timing.{key}=1"), "").refuses(&[key, "self-timed"]);
    }
    on("run", "configs/trap.toml run.max_state_changes=1", "").refuses(&["only a self-timed chip"]);
}

#[test]
fn the_robust_preset_does_without_learning_in_every_cycle() {
    let report = run("configs/cryptarithm.toml chip.update=self-timed learning.preset=robust");
    assert_eq!([&report["outcome"], &report["chip"]["learning"]["when"]], ["solved", "quiet"]);
    assert!(number(&report, "/activity/link_updates") > 0.0);
}

#[test]
fn a_saved_report_repeats_its_run() {
    let scratch = Scratch::new();
    for chip in [PAPER, &format!("{TRAP} timing.cluster_delay_ns=5,6,7,8,9.5 technology.process=asap7")] {
        let first = on("run", chip, "--json");
        let again = on("run", &scratch.write("report.json", &first.stdout), "--json").json();
        assert_eq!(repeatable(again), repeatable(first.json()));
    }
}
