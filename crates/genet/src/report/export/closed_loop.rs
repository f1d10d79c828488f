//! The report of a self-timed chip's SPICE export, and the table of the simulator's own changes.

use std::io;

use genet_chip::{Change, Network, Outcome};
use genet_plot::words::{counted, duration};
use serde::Serialize;

use crate::config::Record;
use crate::context::Render;
use crate::report::caveats::Caveats;
use crate::report::json::{pretty, word};
use crate::report::layout::TextLayout;
use crate::text::{csv_cell, listed, printable, shell_word};

#[derive(Serialize)]
pub struct ClosedLoopReport {
    #[serde(flatten)]
    pub record: Record,
    pub netlist: String,
    pub expected: String,
    pub clusters: u32,
    pub amplifiers: u32,
    pub weights: usize,
    /// This and the next three are of the simulator's own run, up to where ngspice would give up.
    #[serde(serialize_with = "word")]
    pub outcome: Outcome,
    pub time_ns: f64,
    pub state_changes: u64,
    pub learning_cycles: u64,
    #[serde(flatten)]
    pub caveats: Caveats,
}

impl Render for ClosedLoopReport {
    fn text(&self) -> String {
        let mut out = TextLayout::default();
        let parts = [
            counted(self.clusters, "cluster"),
            counted(self.amplifiers, "amplifier"),
            counted(self.weights, "weight"),
        ];
        out.row("Circuit", format!("the whole chip in closed loop: {}", listed(parts, "and")));
        let (changes, learning) =
            (counted(self.state_changes, "state change"), counted(self.learning_cycles, "learning cycle"));
        out.row(
            "Our run",
            format!("{} at {}, after {changes} and {learning}", self.outcome, duration(self.time_ns)),
        );
        self.caveats.describe_assumptions(&mut out);
        out.verbatim("Run it", &format!("ngspice -b {}", shell_word(&self.netlist)));
        out.verbatim("Compare with", &self.expected);
        out.finish()
    }

    fn json(&self) -> String {
        pretty(self)
    }
}

pub fn write_changes(file: impl io::Write, changes: &[Change], network: &Network) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(file);
    table.write_record(["time_ns", "cluster", "node", "variable", "value"])?;
    for &Change { time, cluster, to, .. } in changes {
        let (problem, var) = (network.problem(), cluster.var());
        let value = problem.domain(var).value(to);
        table.write_record([
            time.unwrap_or_default().ns().to_string(),
            cluster.0.to_string(),
            network.place_with_value(cluster, to).unwrap_or_default().to_string(),
            csv_cell(&printable(&problem.name(var))),
            value
                .as_int()
                .map_or_else(|| csv_cell(&printable(&value.to_string())), |number| number.to_string()),
        ])?;
    }
    table.flush()
}
