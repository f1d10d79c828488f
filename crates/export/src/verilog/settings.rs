//! The header that gives the chip's parameters their values.

use std::io::{self, Write};

use genet_chip::{Fetch, Picoseconds, Scan, Update};

use super::design::Rtl;

/// A macro's name after `GENET_`, its value, and what it means.
type Setting = (&'static str, String, &'static str);

pub fn write(rtl: &Rtl, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "// The settings of this chip, written by `genet export verilog`.")?;
    writeln!(out, "`ifndef GENET_SETTINGS\n`define GENET_SETTINGS")?;
    let sections = [
        ("The .hex files depend on these. To change one, export again.", shape(rtl)),
        ("These may be changed here.", behaviour(rtl)),
    ];
    for (heading, settings) in sections {
        writeln!(out, "\n// {heading}")?;
        for (name, value, meaning) in settings {
            writeln!(out, "`define GENET_{name:<22} {value:<12} // {meaning}")?;
        }
    }
    writeln!(out, "\n`endif")
}

fn shape(Rtl { chip, layout, .. }: &Rtl) -> Vec<Setting> {
    let (network, design) = (chip.network(), chip.design());
    vec![
        ("CLUSTERS", network.cluster_count().to_string(), "one for each variable"),
        ("NODES", network.node_count().to_string(), "in all clusters"),
        ("LARGEST_CLUSTER", network.largest_cluster().to_string(), "nodes"),
        ("MOST_SOURCES", layout.most_sources.to_string(), "of any cluster, and at least 1"),
        ("MEMORY_WORDS", chip.hardware().memory_words.to_string(), "in all banks"),
        ("BANK_WORDS", layout.bank_words.to_string(), "in the fullest bank, and at least 1"),
        ("COLUMNS", chip.schedule().columns().to_string(), "those that ever serve a cluster"),
        ("PORTS", layout.ports.to_string(), "those that ever take a word"),
        ("CHANNELS", design.channels.to_string(), "of one chip's comparator"),
        ("ROWS", design.rows.to_string(), "chips in the vertical cascade"),
        ("SCAN_NEIGHBOURS", flag(design.scan == Scan::Neighbours), "or all other clusters"),
        ("ASYNCHRONOUS", flag(design.update == Update::Asynchronous), "changes ripple through a group"),
        ("ARBITRATED", flag(design.update == Update::Arbitrated), "with neither, the update is synchronous"),
        ("WEIGHT_BITS", design.weight_bits.to_string(), "of a weight's magnitude"),
    ]
}

fn behaviour(Rtl { chip, run, .. }: &Rtl) -> Vec<Setting> {
    let design = chip.design();
    let stage = |through: Picoseconds, chips: u32| long(through.0 / u64::from(chips - 1).max(1));
    vec![
        ("CYCLE_PS", long(design.cycle.0), "a clock cycle"),
        ("LEARN_CLOCKS", long(design.learn_clocks.into()), "between learning's reads and writes"),
        ("CHIPS_ACROSS", long(design.chips_across.into()), "chips in the horizontal cascade"),
        ("VERTICAL_CASCADE_PS", stage(design.vertical_delay, design.rows), "each stage"),
        ("HORIZONTAL_CASCADE_PS", stage(design.horizontal_delay, design.chips_across), "each stage"),
        ("LATENCY_PS", long(design.latency.0), "of the weight memory"),
        ("BUS_LIMITED", flag(design.bus_bits.is_some()), "whether BUS_BITS applies"),
        ("BUS_BITS", long(design.bus_bits.unwrap_or(design.word_bits())), "in a clock cycle"),
        ("PIPELINED", flag(design.pipelined), "the latency is paid once a pass"),
        (
            "FETCH_ON_CHANGE",
            flag(design.fetch == Fetch::OnChange),
            "a column with one cluster keeps its words",
        ),
        ("COUNT_LOAD", flag(design.count_load), "loading goes over the bus, and takes time"),
        ("MAX_CONVERGENCE_CYCLES", long(run.max_convergence_cycles), "then the outcome is `limit`"),
    ]
}

fn flag(set: bool) -> String {
    format!("1'b{}", u8::from(set))
}

fn long(number: u64) -> String {
    format!("64'd{number}")
}
