//! One fixed part, on many problems.

use serde_json::Value;

use crate::common::{Scratch, column, genet, numbers, repo};
use crate::{scratch, with};

#[test]
fn the_shipped_part_has_the_same_hardware_for_every_problem_and_solves_each() {
    let hardware = ["queens", "map-colouring", "sudoku", "car-sequencing", "full"].map(|name| {
        let problem = format!("configs/{name}.toml");
        let report = genet(&["run", "configs/part.toml", "--problem", &problem, "--json"]).ok().json();
        let fields =
            ["registers", "amplifier_ports", "on_chip_bits", "storage_bits", "constraint_logic", "capacity"];
        fields.map(|field| report["chip"][field].clone())
    });
    assert!(hardware.iter().all(|it| *it == hardware[0] && !it.contains(&Value::Null)));
}

#[test]
fn a_problem_that_does_not_fit_is_refused_at_the_line_with_all_that_it_needs() {
    let scratch = Scratch::new();
    scratch.write(
        "part.toml",
        "problem = { kind = 'queens', variables = 9 }\n[chip]\nmax_clusters = 8\nmax_nodes = 64",
    );
    for command in ["check", "run", "estimate"] {
        scratch.run(&format!("{command} part.toml")).refuses(&[
            "part.toml:3",
            "9 clusters",
            "chip.max_nodes to 81",
        ]);
    }
    scratch.run("sweep part.toml --vary problem.variables=8,9 --trials 5 --out out").ok();
    assert_eq!(column(&scratch.table("out/results.csv"), "status"), ["ok", "refused"]);
}

#[test]
fn every_command_counts_the_same_bits_and_they_add_up() {
    let scratch = Scratch::new();
    let (config, settings) =
        (repo("configs/cryptarithm.toml"), "memory.fetch=incremental run.max_convergence_cycles=9");
    scratch.write("sum.toml", std::fs::read(config).unwrap());
    let chip = with(&scratch, "check sum.toml --json", settings).ok().json()["chip"].take();
    let kinds = chip["storage_bits"].as_object().unwrap();
    assert_eq!(chip["on_chip_bits"], kinds.values().map(|bits| bits.as_u64().unwrap()).sum::<u64>());
    for kind in ["state", "held_sums", "constraint_links", "constraint_coefficients", "constraint_weights"] {
        assert!(kinds[kind].as_u64() > Some(0), "{kind}");
    }
    for command in ["run sum.toml --json", "estimate sum.toml --trials 2 --json"] {
        let other = with(&scratch, command, settings).json()["chip"].take();
        ["on_chip_bits", "storage_bits", "constraint_logic"]
            .into_iter()
            .for_each(|it| assert_eq!(other[it], chip[it]));
    }
    with(&scratch, "sweep sum.toml --vary run.seed=1 --trials 2 --out out", settings);
    let rows = scratch.table("out/results.csv");
    assert_eq!(chip["on_chip_bits"], numbers(&rows, "on_chip_bits")[0]);
    assert_eq!(chip["constraint_logic"]["excess_units"], numbers(&rows, "excess_units")[0]);
    kinds
        .iter()
        .for_each(|(kind, bits)| assert_eq!(*bits, numbers(&rows, &format!("storage_{kind}_bits"))[0]));
}

#[test]
fn a_setting_that_cannot_apply_is_refused() {
    for (settings, said) in [
        ("chip.max_neighbours=9", "no table of neighbours"),
        ("chip.coefficient_bits=9", "no links"),
        ("memory.channels=2", "set memory.device"),
        ("memory.device=hbm2 memory.latency_ns=5", "a timing of its own"),
        ("memory.device=hbm2 memory.bus_bits=8", "a timing of its own"),
        ("memory.device=hbm2 memory.gb_per_second=8", "a timing of its own"),
        ("memory.bus_bits=8 memory.gb_per_second=8", "the same bus"),
        ("memory.cache_bits=63", "smaller than a word"),
        ("memory.fetch=incremental analogue.noise=0.1", "no analogue amplifiers"),
        ("memory.fetch=incremental chip.update=asynchronous", "held sums take clock cycles"),
        ("memory.device=ddr4-3200 memory.capacity_bits=1e12", "holds only 137438953472 bits"),
        ("memory.device=hbm2 problem.variables=400 chip.channels=10000", "raise memory.channels"),
        ("energy.cache_hit_pj=1", "no cache"),
        ("energy.burst_pj=1", "no memory device"),
        ("energy.row_miss_pj=1 memory.device=on-chip", "no DRAM"),
    ] {
        with(&scratch(), "check small.toml", settings).refuses(&[said]);
    }
}
