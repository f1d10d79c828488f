//! What a report tells, in figures and in words.

use serde_json::json;

use crate::common::{Scratch, genet};
use crate::{run, whole, with};

#[test]
fn the_papers_chip_is_described_in_the_papers_words() {
    genet(&["run", "configs/full.toml"]).ok().says(&[
        "170 clusters, 1,020 nodes, 7,185 connections",
        "fully parallel",
        "1,020 amplifiers, 1,020 comparator channels and 1,020 state registers",
        "16.5 Mbit",
        "checked against all 1,437 constraints",
        "clock cycles of 300 ns",
        "9.19 Tbit/s",
        "ideal circuits; free memory",
        "asynchronous settling",
    ]);
    genet(&["run", "configs/d-processors.toml"]).says(&["d processors"]);
    genet(&["run", "configs/one-port.toml"]).says(&["one input port"]);
}

#[test]
fn a_narrow_bus_is_the_bottleneck_and_loading_is_reported() {
    let settings = ["memory.bus_bits=64"];
    genet(&with("run", "configs/full.toml", &settings))
        .ok()
        .says(&["waiting for the weight memory", "(77.6 ms), on top of the chip time"]);
    let report = run("configs/full.toml", &settings);
    let phases = report["clocks_by_phase"].as_object().unwrap();
    assert_eq!(phases.keys().collect::<Vec<_>>(), ["load", "sum", "stall", "cascade", "learn"]);
    assert_eq!(report["clock_cycles"], phases.values().map(whole).sum::<u64>());
    assert_eq!([&report["bottleneck"], &phases["load"]], [&json!("stall"), &json!(0)]);
    assert_eq!(report["chip"]["load_clock_cycles"], 170 * 169 * 6 * 96 / 64);

    // A bus that is the bottleneck runs flat out, and the amplifiers work only in the summing phase.
    let near = |field: &str, wanted: f64| {
        (report.pointer(field).unwrap().as_f64().unwrap() / wanted - 1.0).abs() < 1e-3
    };
    assert!(near("/traffic/mean_bits_per_second", 64.0 / 300e-9));
    assert!(near("/traffic/needed_bits_per_second", 170.0 * 169.0 * 96.0 / 300e-9));
    assert!(near("/amplifier_use", whole(&phases["sum"]) as f64 / whole(&report["clock_cycles"]) as f64));
    assert_eq!(report["traffic"]["written_bits"], 96 * whole(&report["activity"]["writes"]));
}

#[test]
fn energy_appears_only_with_the_users_figures() {
    assert!(run("configs/queens.toml", &[])["energy"].is_null());
    assert!(!genet(&["run", "configs/queens.toml"]).stdout.contains("Energy"));
    genet(&with("run", "configs/queens.toml", &["energy.read_pj=10", "energy.write_pj=20"]))
        .says(&["nJ from your figures: reads", "leaves out summations, comparisons"]);
}

#[test]
fn each_way_of_failing_gets_its_own_reason() {
    let unsolvable = |setting| ["problem.variables=3", setting];
    for (config, settings, diagnosis, words) in [
        ("oscillator", &[][..], "never-converging", ["Changed most A (2), B (2)", "chip.update=arbitrated"]),
        (
            "queens",
            &unsolvable("memory.weight_bits=2"),
            "saturated",
            ["saturated at the limit of 2 bits", "memory.weight_bits"],
        ),
        (
            "queens",
            &unsolvable("run.max_convergence_cycles=50"),
            "still-learning",
            ["may have no solution", "genet solve"],
        ),
        (
            "full",
            &["analogue.comparator_offset=0.4", "run.max_convergence_cycles=400"],
            "misread",
            ["misjudge", "smaller errors"],
        ),
        (
            "full",
            &["analogue.converter_bits=2", "memory.weight_bits=8"],
            "converter-clipped",
            ["highest code", "analogue.converter_bits"],
        ),
        (
            "full",
            &["analogue.rail_volts=1", "analogue.volts_per_step=0.5", "run.max_convergence_cycles=400"],
            "rail-clipped",
            ["lower rail", "analogue.rail_volts"],
        ),
        (
            "full",
            &["run.max_convergence_cycles=1"],
            "still-settling",
            ["first settled", "run.max_convergence_cycles"],
        ),
    ] {
        let config = format!("configs/{config}.toml");
        let text = genet(&with("run", &config, settings)).exits(1).says(&words).stdout;
        assert!(!text.contains("unsatisfiable"), "{text}");
        assert_eq!(run(&config, settings)["diagnosis"], diagnosis);
    }
}

#[test]
fn the_papers_chip_fits_a_screen_of_24_lines_however_it_ends() {
    for (setting, outcome) in [
        ("run.seed=1", "solved"),
        ("memory.bus_bits=64", "solved"),
        ("chip.update=synchronous", "for ever; 11 violations left"),
        ("run.max_convergence_cycles=30", "after 30 convergence cycles; 3 violations left"),
        ("memory.weight_bits=1", "stalled"),
    ] {
        let text = genet(&with("run", "configs/full.toml", &[setting])).says(&[outcome]).stdout;
        assert!(text.lines().count() <= 24, "{text}");
    }
}

#[test]
fn a_single_phase_is_not_broken_down_and_the_counts_remain() {
    let ran = genet(&["run", "configs/oscillator.toml"]).says(&[
        "summing, in every clock cycle",
        "4 reads (128 bit), 0 writes (0 bit)",
        "8 summations, 8 comparisons, 8 register changes",
    ]);
    assert!(!ran.stdout.contains("By phase"));
    genet(&["run", "configs/cascade.toml"]).says(&["By phase sum 2,660 (49.4%)", "12 Gbit/s on average"]);
}

#[test]
fn a_best_state_points_only_to_what_holds_it() {
    let ran = genet(&with("run", "tests/golden/paper.csp", &["run.deadline_ns=1"]));
    ran.exits(1).says(&["more, which --json gives", "asynchronous settling Host time"]);
}

#[test]
fn cycles_are_never_bare_and_lines_fit() {
    for args in [
        ["run", "configs/cascade.toml"],
        ["run", "configs/oscillator.toml"],
        ["check", "configs/sudoku.toml"],
    ] {
        let text = genet(&args).stdout;
        assert!(text.lines().all(|line| line.chars().count() <= 100), "{text}");
        let words: Vec<_> = text.split_whitespace().collect();
        for pair in words.windows(2).filter(|pair| pair[1].starts_with("cycle") && !pair[1].contains('_')) {
            assert!(["clock", "convergence", "learning"].contains(&pair[0]), "{pair:?}");
        }
    }
}

#[test]
fn names_cannot_drive_the_terminal() {
    let scratch = Scratch::new();
    let config = scratch
        .write("p.toml", "[problem]\nname = \"\\u001b[2J\"\nvariables = { \"a\\nb\" = [\"\\u001b[31m\"] }");
    genet(&["run", &config]).ok().says(&["\\u{1b}[2J", "a\\nb=\\u{1b}[31m"]);
}
