//! The synthesised RTL is no larger than its design says.

use rayon::prelude::*;
use serde_json::Value;

use crate::common::Scratch;
use crate::tools::on_sources;

/// The kinds of storage that are constants, unless the part is fixed.
const TABLES: [&str; 5] =
    ["cluster_table", "neighbour_table", "arbitration_table", "constraint_links", "constraint_coefficients"];

fn exported(variables: u32, settings: &str) -> Scratch {
    let scratch = Scratch::new();
    let problem =
        format!("kind = 'random', variables = {variables}, domain = 4, density = 0.3, compatibility = 0.8");
    let config =
        format!("problem = {{ {problem} }}\nmemory.weight_bits = 4\n{}", settings.replace(' ', "\n"));
    scratch.genet(&["export", "verilog", &scratch.write("chip.toml", config), "--out", "."]).ok();
    scratch
}

/// The cells that a script leaves, and the flip-flops among them.
fn cells(folder: &Scratch, script: &str) -> (u64, u64) {
    let script =
        format!("{script}; tee -o all.txt select -count t:*; tee -o flops.txt select -count t:*DFF*");
    on_sources(folder.root(), "yosys", &["-f", "verilog -sv", "-p", &script]).ok();
    let count = |file| folder.read(file).split_whitespace().next().unwrap().parse().unwrap();
    (count("all.txt"), count("flops.txt"))
}

#[test]
#[ignore = "needs yosys"]
fn the_flip_flops_are_within_a_fifth_of_the_storage_count() {
    let fixed =
        "chip.max_clusters=8 chip.max_nodes=32 chip.channels=4 chip.max_neighbours=6 chip.scan='neighbours'";
    let designs = [
        "chip.columns=2 chip.ports=2",
        "chip.columns=2 chip.ports=3 chip.channels=2 memory.bus_bits=8",
        "chip.columns=1 chip.ports=1 memory.fetch='incremental'",
        &format!("chip.columns=2 chip.ports=1 {fixed}"),
    ];
    designs.par_iter().for_each(|design| {
        let folder = exported(8, &format!("chip.ties='lowest' {design}"));
        let report = folder.genet(&["run", "chip.toml", "--json"]).json();
        let bits = |value: &Value| value.as_u64().unwrap();
        let mut stored = bits(&report["chip"]["on_chip_bits"]);
        if !design.contains(fixed) {
            // Of the cluster table, the node that is on remains: 2 bits in each of 8 clusters.
            stored += 2 * 8;
            stored -= TABLES.iter().map(|&kind| bits(&report["chip"]["storage_bits"][kind])).sum::<u64>();
        }
        let (_, flip_flops) = cells(&folder, "synth -flatten -noabc -top genet_chip");
        println!("{design}: {flip_flops} flip-flops for {stored} bits");
        assert!(
            flip_flops.abs_diff(stored) * 5 <= stored,
            "{design}: {flip_flops} flip-flops, {stored} bits"
        );
    });
}

#[test]
#[ignore = "needs yosys"]
fn the_state_registers_have_under_two_gates_for_each_flip_flop() {
    let folder = exported(24, "chip.columns=2 chip.ports=4");
    let script = "hierarchy -top genet_chip; delete *genet_registers* %n; synth";
    let (cells, flip_flops) = cells(&folder, script);
    // One for each node, and the 2 bits that tell each cluster's nodes apart.
    assert_eq!(flip_flops, 96 + 24 * 2);
    assert!(cells - flip_flops < 2 * flip_flops, "{cells} cells");
}
