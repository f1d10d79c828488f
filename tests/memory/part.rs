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

#[test]
fn a_part_names_what_still_follows_the_problem() {
    let open = |settings: &str| {
        let command = format!("check {} --json {settings}", repo("configs/queens.toml"));
        Scratch::new().run(&command).ok().json()["chip"]["follows_problem"].to_string()
    };
    assert_eq!(open(""), "[]");
    assert_eq!(open("--set chip.max_nodes=99"), r#"["chip.channels","chip.max_clusters"]"#);
    assert_eq!(open("--set chip.max_nodes=99 --set chip.max_clusters=9 --set chip.channels=4"), "[]");
    genet(&["check", "configs/queens.toml", "--set", "chip.max_nodes=99"])
        .says(&["still sized for this problem: chip.channels and chip.max_clusters"]);
}

#[test]
fn a_part_warns_of_a_problem_on_which_it_can_keep_no_words() {
    let warnings = |columns: &str| {
        let args =
            ["check", "configs/part.toml", "--json", "--set", "memory.fetch=on-change", "--set", columns];
        genet(&args).ok().json()["warnings"].to_string()
    };
    assert!(warnings("chip.columns=85").contains("keeps nothing"));
    assert_eq!(warnings("chip.columns=86"), "[]");
}

#[test]
fn links_and_constraint_nodes_are_refused_without_each_other() {
    for (nodes, links) in [(100, 0), (0, 100)] {
        let settings = format!("--set chip.max_constraint_nodes={nodes} --set chip.max_links={links}");
        Scratch::new()
            .run(&format!("run {} {settings}", repo("configs/queens.toml")))
            .refuses(&["change nothing"]);
    }
}

#[test]
fn what_a_memory_takes_to_be_free_is_named() {
    for (setting, words) in [
        ("memory.cache_bits=4096", "a cache that answers all ports at once"),
        ("memory.device=on-chip", "no delay along the SRAM's wires"),
        ("memory.device=hbm2", "marking of violated weights"),
    ] {
        let assumed = |setting| {
            let report = genet(&["check", "configs/queens.toml", "--json", "--set", setting]).ok().json();
            report["assumptions"].to_string().contains(words)
        };
        assert!(assumed(setting) && !assumed("memory.bus_bits=64"), "{setting}");
    }
}
