//! What a self-timed chip cannot have, as it needs a clock or a memory beside the chip.

use super::Design;
use crate::refusal::refuse;
use crate::{Fetch, Interval, Network, Refusal, Settings, When};

/// `accumulates` says that some cluster has more sources than its amplifiers have ports.
pub fn refuse_clocked_parts(
    network: &Network,
    settings: &Settings,
    design: &Design,
    accumulates: bool,
) -> Result<(), Refusal> {
    let shape_key = |key, is_given: bool| if is_given { key } else { "chip.parallelism" };
    let shared_parts = [
        (
            shape_key("chip.columns", settings.columns.is_some()),
            design.columns < network.cluster_count(),
            "clusters need a clock to take turns on a column",
        ),
        (
            shape_key("chip.ports", settings.ports.is_some()),
            accumulates,
            "sources need a clock to take turns on a port",
        ),
        (
            "chip.channels",
            design.width() < network.largest_cluster(),
            "nodes need a clock to take turns on a comparator channel",
        ),
    ];
    if let Some((key, _, why)) = shared_parts.into_iter().find(|row| row.1) {
        return refuse(
            key,
            format!("a self-timed chip has no clock, and {why}"),
            format!("remove {key}, so that each has its own, or choose another chip.update"),
        );
    }

    const MEMORY: &str = "keeps each weight on chip at its port, so it has no memory to wait for";
    const CASCADE: &str = "has no clock cycles to spend on a cascade, which is part of";
    let noise = settings.analogue.as_ref().is_some_and(|analogue| analogue.noise > 0.0);
    let needing = [
        ("memory.device", settings.device.is_some(), MEMORY.into()),
        ("memory.latency_ns", settings.latency.is_some_and(|latency| latency.0 > 0), MEMORY.into()),
        ("memory.bus_bits", settings.bus_bits.is_some(), MEMORY.into()),
        ("memory.gb_per_second", settings.gb_per_second.is_some(), MEMORY.into()),
        ("memory.pipelined", settings.pipelined, MEMORY.into()),
        ("memory.fetch", settings.fetch != Fetch::Always, MEMORY.into()),
        ("memory.cache_bits", settings.cache_bits > 0, MEMORY.into()),
        ("memory.count_load", settings.count_load, MEMORY.into()),
        (
            "timing.vertical_cascade_ns",
            design.vertical_delay.0 > 0,
            format!("{CASCADE} timing.cluster_delay_ns"),
        ),
        ("timing.horizontal_cascade_ns", design.horizontal_delay.0 > 0, format!("{CASCADE} timing.wire_ns")),
        ("analogue.noise", noise, "has no clock to sample noise by; timing.jitter stands for it".into()),
        (
            "learning.when",
            settings.learning.when == Some(When::EveryCycle),
            "has no clock, and so no convergence cycle to learn after".into(),
        ),
        (
            "run.restart_after",
            settings.restart_after != Interval::Never,
            "has no clock, and so no convergence cycles to count".into(),
        ),
        ("chip.replicas", settings.replicas > 1, "has no clock and no memory for replicas to share".into()),
    ];
    match needing.into_iter().find(|row: &(_, _, String)| row.1) {
        Some((key, _, why)) => refuse(
            key,
            format!("a self-timed chip {why}"),
            format!("remove {key}, or choose another chip.update"),
        ),
        None => Ok(()),
    }
}
