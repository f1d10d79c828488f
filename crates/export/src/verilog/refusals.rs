//! What the RTL cannot express, each with the nearest setting that it can.

use genet_chip::{Chip, Refusal, RunSettings, Scan, Ties, Update};

use super::layout::Layout;

/// Beyond these, a simulator of Verilog needs gigabytes or hours before its first clock cycle.
const MOST_NODES: u64 = 1 << 16;
const MOST_COLUMNS: u64 = 1 << 10;
const MOST_LANES: u64 = 1 << 10;
const MOST_PORT_BITS: u64 = 1 << 20;
const MOST_WORDS: u64 = 1 << 24;
const MOST_BITS: u64 = 1 << 30;

fn refuse(key: &'static str, message: impl Into<String>, cure: &str) -> Result<(), Refusal> {
    Err(Refusal { key, message: message.into(), cure: cure.into() })
}

/// Gives the first reason that applies. Faults of the problem come first, as no setting cures them, and
/// random ties come last, as they are only the default.
pub fn inexpressible(chip: &Chip, run: &RunSettings) -> Result<(), Refusal> {
    let (network, design) = (chip.network(), chip.design());
    let has_costs = network.problem().has_costs();
    let table = [
        (
            "problem",
            network.is_unsatisfiable(),
            "a domain or a clause is empty from the start, so there is no chip to build",
            "loosen the constraints on single variables",
        ),
        (
            "problem",
            network.cluster_count() == 0,
            "it has no variable, so there is no chip to build",
            "give it at least one",
        ),
        (
            "problem",
            network.constraint_count() > 0,
            "the RTL has no constraint nodes, which a constraint on more than two variables needs",
            "export a problem whose constraints are all-different sets, or on one or two variables",
        ),
        (
            "problem.constraints",
            has_costs,
            "the RTL has no costs: every weight starts at −1 and learns by 1",
            "remove each constraint's `cost`",
        ),
        (
            "analogue",
            design.circuit.is_some(),
            "the RTL has integer sums in place of analogue circuits",
            "remove [analogue]; chip.ties = \"deviation\" decides as small comparator offsets do, \
             and `genet export spice` writes the circuit",
        ),
        (
            "chip.update",
            design.update == Update::Random,
            "the RTL has no source of chance for the \"random\" update",
            "use --set chip.update=arbitrated",
        ),
        (
            "run.deadline_ns",
            run.deadline.is_some(),
            "the RTL has no deadline",
            "remove it, and set run.max_convergence_cycles",
        ),
        (
            "run.target_cost",
            run.target_cost.is_some(),
            "the RTL does not count the cost of its state",
            "remove it, and set run.max_convergence_cycles",
        ),
        ("run.keep_best", run.keep_best, "the RTL keeps no best state", "use --set run.keep_best=false"),
        (
            "chip.ties",
            design.ties == Ties::Random,
            "the RTL has no source of chance for \"random\" ties, which are the default",
            "use --set chip.ties=deviation, as in the paper's circuit, or --set chip.ties=lowest",
        ),
    ];
    table.into_iter().find(|row| row.1).map_or(Ok(()), |(key, _, why, cure)| refuse(key, why, cure))
}

pub fn too_large(chip: &Chip, layout: &Layout) -> Result<(), Refusal> {
    let design = chip.design();
    let columns = u64::from(chip.schedule().columns());
    // Every bank is as large as the fullest.
    let words = columns.saturating_mul(layout.bank_words);
    let (memory_key, smaller) = match design.scan {
        Scan::All => ("chip.scan", "use --set chip.scan=neighbours, fewer weight bits, or a smaller problem"),
        Scan::Neighbours => ("problem", "use fewer weight bits, or a smaller problem"),
    };
    let listed = match design.scan {
        Scan::All => 0,
        Scan::Neighbours => u64::from(chip.network().cluster_count()) * u64::from(layout.most_sources),
    };
    let table = [
        ("problem", "nodes", chip.network().node_count().into(), MOST_NODES, "export a smaller problem"),
        ("problem", "entries in its table of neighbours", listed, MOST_WORDS, "export a smaller problem"),
        (memory_key, "words of memory", words, MOST_WORDS, smaller),
        (
            "chip.channels",
            "lanes in a column",
            design.width().into(),
            MOST_LANES,
            "use fewer channels or rows",
        ),
        (memory_key, "bits of memory", words.saturating_mul(design.word_bits()), MOST_BITS, smaller),
        ("chip.columns", "columns", columns, MOST_COLUMNS, "use fewer columns"),
        (
            "chip.ports",
            "bits at the ports of a column",
            u64::from(layout.ports).saturating_mul(design.word_bits()),
            MOST_PORT_BITS,
            "use fewer ports",
        ),
    ];
    table.into_iter().find(|row| row.2 > row.3).map_or(Ok(()), |(key, what, amount, most, cure)| {
        refuse(key, format!("the RTL would have {amount} {what}, and the most is {most}"), cure)
    })
}
