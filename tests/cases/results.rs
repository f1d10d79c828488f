//! Outcomes, statistics and advice that must be true.

use serde_json::json;

use crate::common::{column, data, numbers};
use crate::inputs;

#[test]
fn a_run_that_ends_within_its_target_has_reached_it() {
    let scratch = inputs();
    for engine in ["fast", "stepped"] {
        let run = scratch.run(&format!("run target.toml --json --engine {engine}")).ok().json();
        assert_eq!((&run["outcome"], &run["best"]["cost"]), (&json!("target-reached"), &json!(0)));
    }
    assert_eq!(scratch.run("estimate target.toml --json").ok().json()["success_rate"], 1.0);
}

#[test]
fn an_estimate_is_not_refused_for_a_cycle_time_that_it_does_not_use() {
    let scratch = inputs();
    let settings = "sram.toml --set memory.count_load=true --set run.deadline_ns=200us --trials 2";
    scratch.run(&format!("estimate {settings}")).refuses(&["deadline"]);
    scratch.run(&format!("estimate {settings} --cycle-ns 1")).says(&["2 trials: 2 deadline"]);
}

#[test]
fn a_sample_with_no_dead_die_leaves_room_for_some() {
    let report = inputs().run("estimate dead-dies.toml --json").json();
    let [rate, low] =
        [&report["success_rate"], &report["success_rate_ci95"][0]].map(|it| it.as_f64().unwrap());
    // Twenty dies miss a kind that is a tenth of all in one sample of eight.
    assert!(rate > 0.85 && low < 0.9 * rate, "{rate} {low}");
}

#[test]
#[ignore = "needs GENET_DATA"]
fn tts99_from_few_trials_has_an_interval_that_holds_that_from_many() {
    let (scratch, problem) = (inputs(), data("rb/frb30-15-2.csp"));
    let estimate = |trials: &str| {
        let small = ["--set", "chip.parallelism=d-processors", "--json", "--csv", "runs.csv"];
        scratch.genet(&[&["estimate", &problem, "--trials", trials], &small[..]].concat()).json()
    };
    let (many, few) = (estimate("1000"), estimate("30"));
    let (truth, interval) = (many["latencies"][0]["tts99_ns"].as_f64(), &few["latencies"][0]["tts99_ci95"]);
    assert!(interval[0].as_f64() < truth && truth < interval[1].as_f64(), "{interval} {truth:?}");
    assert!(few["latencies"][0]["tts99_ns"].as_f64().unwrap() > truth.unwrap() / 2.0);
}

#[test]
fn tts99_says_how_many_runs_have_succeeded_by_then() {
    let scratch = inputs();
    let latency = &scratch.run("estimate full.toml --trials 5000 --json").ok().json()["latencies"][0];
    let [tries, share] = ["tts99_tries", "tts99_solved_share"].map(|name| latency[name].as_f64().unwrap());
    assert!((1.05..1.1).contains(&tries) && (0.985..0.988).contains(&share), "{tries} {share}");
    let text =
        scratch.run("estimate full.toml --trials 5000").ok().says(&["ln 0.01 / ln(1 − p)", "only 98.6%"]);
    assert!(!text.stdout.contains("99% confidence"));
}

#[test]
fn a_design_that_uses_less_of_anything_varied_is_not_dominated() {
    let scratch = inputs();
    scratch
        .run(
            "sweep full.toml --set chip.scan=neighbours --set timing.cycle_ns=10 --vary chip.columns=8,170 \
             --vary chip.ports=1,4 --vary memory.bus_bits=64,1024,16384 --deadline 1ms --trials 20 --out o",
        )
        .ok()
        .says(&["TTS99", "chip.columns = 8, chip.ports = 1, memory.bus_bits = 1024:"]);
    let rows = scratch.table("o/results.csv");
    let [columns, ports, bus, time] =
        ["chip.columns", "chip.ports", "memory.bus_bits", "time_mean_ns"].map(|name| numbers(&rows, name));
    let costs = |row: usize| [columns[row], columns[row] * ports[row], bus[row], time[row]];
    for (at, row) in rows.iter().enumerate() {
        let beats =
            |other| costs(other) != costs(at) && costs(other).iter().zip(costs(at)).all(|(a, b)| *a <= b);
        assert_eq!(row["pareto"] == "true", !(0..rows.len()).any(beats), "row {at}");
    }
    assert!(scratch.read("o/tts99.svg").contains("TTS99"));
}

#[test]
fn better_circuits_that_buy_nothing_are_dominated() {
    let scratch = inputs();
    let vary = "--vary analogue.converter_bits=12,6 --vary analogue.gain_error=0.1%,1%";
    scratch
        .run(&format!(
            "sweep map-colouring.toml {vary} --set chip.ties=lowest --trials 10 --deadline 1ms --out o"
        ))
        .ok();
    assert_eq!(column(&scratch.table("o/results.csv"), "smallest"), ["false", "false", "false", "true"]);
}

#[test]
fn a_colouring_counts_the_colours_that_it_uses() {
    let scratch = inputs();
    for command in ["run k.col", "solve k.col --solver genet"] {
        scratch.run(&format!("{command} --set problem.colours=9 --solution-out s")).ok();
        let mut lines: Vec<String> = scratch.read("s").lines().map(str::to_owned).collect();
        assert_eq!(lines.remove(0), "s col 2");
        assert!(lines == ["l 1 1", "l 2 2"] || lines == ["l 1 2", "l 2 1"], "{lines:?}");
    }
}

#[test]
fn xcsp3_that_has_no_one_meaning_is_refused_by_name() {
    let scratch = inputs();
    scratch.run("run element-hole.xml").refuses(&["element-hole.xml:6", "`x[1]`, which has no domain"]);
    scratch.run("run slide-dots.xml").refuses(&["slide-dots.xml:6", "`%...`"]);
}
