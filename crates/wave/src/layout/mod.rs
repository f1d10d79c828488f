//! The GTKWave layout of a dump: what a reader of the paper should see first, and the rest folded away.

mod sheet;
mod view;

use std::cmp::Reverse;

use genet_chip::{Chip, ClusterId, ConstraintId, NodeId, Outcome, Phase, WeightId};
use sheet::{Colour, Sheet, Table};
pub use view::View;

use crate::names::caption;
use crate::probes::{ClusterSignals, ColumnSignals, MemoryProbe, Probes, WeightSignals};
use crate::signals::{Id, Signals};

/// The window, the list of names and what is left for the waves, in pixels.
const WINDOW: (u32, u32) = (1400, 1000);
const NAMES_WIDTH: u32 = 330;
const WAVES_WIDTH: f64 = 995.0;
/// At zoom z, GTKWave draws 2^−z ps in this many pixels.
const FRAME_WIDTH: f64 = 200.0;

/// A layout lists no more than this of each kind of part. The dump holds the others too.
const MOST_LISTED: usize = 256;
/// How many of the busiest weights and clusters come first, and how many lanes are worth a screen.
const FIRST_WEIGHTS: usize = 4;
const FIRST_CLUSTERS: usize = 4;
const OPEN_LANES: usize = 8;
const LEVEL_ROWS: usize = 2;

/// The names, within one folder, of a dump, its layout, and the folder that names its values.
#[derive(Clone, Debug)]
pub struct Paths {
    pub dump: String,
    pub layout: String,
    pub names: String,
}

pub struct Layout<'a> {
    chip: &'a Chip,
    signals: Signals,
    probes: Probes<'a>,
    view: View,
}

impl<'a> Layout<'a> {
    pub(crate) fn new(chip: &'a Chip, signals: Signals, probes: Probes<'a>, view: View) -> Layout<'a> {
        Layout { chip, signals, probes, view }
    }

    /// The layout and the files that it needs, each as its path within the dump's folder and its text.
    pub fn files(&self, paths: &Paths) -> Vec<(String, String)> {
        let mut sheet = Sheet::new(&self.signals, &paths.names);
        let clusters = busiest(&self.probes.clusters.clusters, |signals| self.view.changes(signals.cluster));
        let weights = busiest(&self.probes.weights.weights, |signals| self.view.lessons(signals.of));
        self.overview(&mut sheet, &clusters, &weights);
        self.catalogue(&mut sheet, &clusters, &weights);
        let tables =
            sheet.tables.into_iter().map(|table| (format!("{}/{}", paths.names, table.file), table.text));
        tables.chain([(paths.layout.clone(), self.preamble(paths) + &sheet.text)]).collect()
    }

    /// GTKWave looks for each file where it lies relative to `savefile`, so the folder can move.
    fn preamble(&self, paths: &Paths) -> String {
        let (cycle, clocks) = (self.chip.design().cycle.0, &self.view.clocks);
        let zoom = -((clocks.end - clocks.start) as f64 * cycle as f64 * FRAME_WIDTH / WAVES_WIDTH).log2();
        let marker = self.view.trigger.unwrap_or(clocks.start) * cycle;
        let lines = [
            format!("[dumpfile] \"{}\"", paths.dump),
            format!("[savefile] \"{}\"", paths.layout),
            format!("[timestart] {}", clocks.start * cycle),
            format!("[size] {} {}", WINDOW.0, WINDOW.1),
            format!("*{:.3} {marker}", zoom.min(0.0)),
            "[treeopen] genet.\n[sst_expanded] 0\n[sst_width] 1".to_owned(),
            format!("[signals_width] {NAMES_WIDTH}\n"),
        ];
        lines.join("\n")
    }

    /// What opens unfolded. The memory comes early if the chip waits for it.
    fn overview(&self, sheet: &mut Sheet, clusters: &[&ClusterSignals], weights: &[&WeightSignals]) {
        let memory_first = !self.chip.design().memory_is_free();
        self.controller(sheet);
        self.probes.memory.iter().filter(|_| memory_first).for_each(|memory| self.memory(sheet, memory));
        if let Some(first) = clusters.first() {
            let column = self.chip.schedule().column_of(first.cluster);
            let column = self.probes.columns.columns.iter().find(|signals| signals.column == column);
            column.iter().for_each(|signals| self.column(sheet, signals, true));
            self.busiest_clusters(sheet, clusters);
        }
        self.busiest_weights(sheet, weights);
        self.probes.memory.iter().filter(|_| !memory_first).for_each(|memory| self.memory(sheet, memory));
    }

    /// Each kind of part in its own order, folded away.
    fn catalogue(&self, sheet: &mut Sheet, clusters: &[&ClusterSignals], weights: &[&WeightSignals]) {
        let (probe, learning) = (&self.probes.controller, &self.probes.controller.learning);
        sheet.group("Counters", false, |sheet| {
            sheet.rows([probe.sequence.state_changes, probe.sequence.learning_cycles, learning.weights]);
            sheet.rows([learning.saturated, learning.saturations, learning.min_weight]);
        });
        let (mut clusters, mut weights) = (clusters.to_vec(), weights.to_vec());
        clusters.sort_by_key(|signals| signals.cluster);
        weights.sort_by_key(|signals| signals.of);
        sheet.list("Every cluster", clusters, |sheet, signals| {
            sheet.group(&self.cluster_title(signals.cluster), true, |sheet| {
                sheet.rows([signals.no_change, signals.no_violation, signals.latch_enable, signals.state]);
                self.value(sheet, signals, "value");
            });
        });
        let columns = self
            .probes
            .columns
            .columns
            .iter()
            .take(MOST_LISTED)
            .filter(|_| self.chip.schedule().columns() > 1);
        sheet.list("Every column", columns, |sheet, signals| self.column(sheet, signals, false));
        let (nodes, connections): (Vec<_>, Vec<_>) = weights.into_iter().partition(|it| it.excess.is_some());
        for (title, weights) in [("Every connection", connections), ("Every constraint node", nodes)] {
            sheet.list(title, weights, |sheet, signals| {
                sheet.group(&self.weight_title(signals.of), true, |sheet| {
                    sheet.rows(signals.excess.into_iter().chain([signals.weight, signals.saturated]));
                });
            });
        }
    }

    fn controller(&self, sheet: &mut Sheet) {
        let (probe, sequence) = (&self.probes.controller, &self.probes.controller.sequence);
        let phases = sheet.table(Table::new("phase.txt", Phase::ALL.iter().map(|&phase| shaded(phase))));
        let outcomes = ["running".to_owned()].into_iter().chain(Outcome::ALL.iter().map(Outcome::to_string));
        let outcomes = sheet.table(Table::new("outcome.txt", outcomes));
        let schedule = self.chip.schedule();
        let column_tells_group = schedule.columns() == 1 && !self.probes.columns.columns.is_empty();
        sheet.group("Controller", true, |sheet| {
            sheet.rows([self.probes.clk]);
            sheet.named(sequence.phase, "phase", phases);
            sheet.rows([sequence.convergence_cycles]);
            sheet.floating((schedule.groups() > 1 && !column_tells_group).then_some(sequence.group));
            sheet.rows([probe.no_change, probe.no_violation]);
            sheet.named(sequence.outcome, "outcome", outcomes);
            sheet.in_colour(Colour::Orange, |sheet| sheet.row(probe.learning.enable, "learning"));
            sheet.in_colour(Colour::Red, |sheet| {
                sheet.rows([probe.violations].into_iter().chain(probe.wrong_decisions))
            });
        });
    }

    /// A free memory that moves many words at once has little to show.
    fn memory(&self, sheet: &mut Sheet, memory: &MemoryProbe) {
        let design = self.chip.design();
        let word_by_word = design.ports == 1 && self.chip.schedule().columns() == 1;
        sheet.group("Weight memory", word_by_word || !design.memory_is_free(), |sheet| {
            sheet.rows([memory.read, memory.write, memory.valid]);
            sheet.floating([memory.address]);
            sheet.group("Data", word_by_word && design.memory_is_free(), |sheet| {
                sheet.floating(memory.data.iter().copied().take(MOST_LISTED).chain([memory.words]));
            });
        });
    }

    fn column(&self, sheet: &mut Sheet, signals: &ColumnSignals, open: bool) {
        let (schedule, network) = (self.chip.schedule(), self.chip.network());
        let served =
            || (signals.column..network.cluster_count()).step_by(schedule.columns() as usize).map(ClusterId);
        let has_passes = served().any(|cluster| schedule.passes(cluster) > 1);
        // An amplifier that serves one node for ever can bear its name.
        let own = Some(ClusterId(signals.column)).filter(|_| served().count() == 1 && !has_passes);
        let draw = |sheet: &mut Sheet, (lane, &id): (usize, &Id)| {
            let node =
                own.map(|cluster| format!(" ({})", self.node_title(network.node(cluster, lane as u32))));
            sheet.analogue(id, &(self.signals.get(id).name.clone() + &node.unwrap_or_default()), LEVEL_ROWS);
        };
        let sources = sheet.table_once("sources.txt", || {
            let clusters = network.clusters().map(|cluster| self.cluster_title(cluster));
            clusters.chain(network.constraint_nodes().map(|node| self.constraint_title(node)))
        });
        sheet.group(&format!("Column {}", signals.column), open, |sheet| {
            if own.is_none() {
                sheet.named(signals.cluster, "cluster", sources);
            }
            sheet.floating(has_passes.then_some(signals.pass));
            if served().any(|cluster| schedule.steps(schedule.sources(cluster)) > 1) {
                sheet.named(signals.source, "source", sources);
            }
            sheet.in_colour(Colour::Yellow, |sheet| {
                let levels =
                    signals.levels.iter().enumerate().take(if open { MOST_LISTED } else { OPEN_LANES });
                levels.clone().take(OPEN_LANES).for_each(|level| draw(sheet, level));
                sheet.list("More levels", levels.clone().skip(OPEN_LANES), draw);
                sheet.list("As compared", signals.seen.iter().enumerate().take(levels.len()), draw);
            });
            sheet.floating([signals.winner]);
        });
    }

    /// The busiest cluster whole, and the values of the next few.
    fn busiest_clusters(&self, sheet: &mut Sheet, busiest: &[&ClusterSignals]) {
        sheet.group("Busiest clusters", true, |sheet| {
            for (rank, signals) in busiest.iter().take(FIRST_CLUSTERS).enumerate() {
                let name = self.cluster_title(signals.cluster);
                if rank == 0 {
                    for id in [signals.no_change, signals.no_violation, signals.latch_enable, signals.state] {
                        sheet.row(id, &format!("{name} {}", self.signals.get(id).name));
                    }
                }
                self.value(sheet, signals, &format!("{name} value"));
            }
        });
    }

    fn busiest_weights(&self, sheet: &mut Sheet, busiest: &[&WeightSignals]) {
        let matters =
            |signals: &&&WeightSignals| signals.excess.is_some() || self.view.lessons(signals.of) > 0;
        let first: Vec<_> = busiest.iter().filter(matters).take(FIRST_WEIGHTS).collect();
        if first.is_empty() {
            return;
        }
        sheet.group("Busiest weights", true, |sheet| {
            for signals in first {
                let title = self.weight_title(signals.of);
                if let Some(excess) = signals.excess {
                    sheet.in_colour(Colour::Red, |sheet| sheet.row(excess, &format!("excess({title})")));
                }
                sheet.in_colour(Colour::Orange, |sheet| sheet.row(signals.weight, &format!("w({title})")));
            }
        });
    }

    fn value(&self, sheet: &mut Sheet, signals: &ClusterSignals, title: &str) {
        let words = self.chip.network().problem().domain(signals.cluster.var()).values();
        let file = format!("values_{}.txt", signals.cluster.0);
        let table = signals.has_words.then(|| Table::new(file, words.map(|word| caption(&word.to_string()))));
        let table = table.and_then(|table| sheet.table(table));
        sheet.named(signals.value, title, table);
    }

    fn cluster_title(&self, cluster: ClusterId) -> String {
        caption(&self.chip.network().problem().name(cluster.var()))
    }

    fn constraint_title(&self, node: ConstraintId) -> String {
        const LONGEST: usize = 16;
        let network = self.chip.network();
        let rule = genet_csp::check::describe(network.problem(), network.wiring(node).constraint);
        let cut = if rule.chars().count() > LONGEST { "…" } else { "" };
        caption(&format!("{}: {}{cut}", node.0, rule.chars().take(LONGEST).collect::<String>()))
    }

    fn node_title(&self, node: NodeId) -> String {
        let network = self.chip.network();
        let cluster = network.cluster_of(node);
        let index = network.value(cluster, network.place_of(node));
        format!("{}:{}", self.cluster_title(cluster), network.problem().domain(cluster.var()).value(index))
    }

    fn weight_title(&self, weight: WeightId) -> String {
        match weight {
            WeightId::Connection(a, b) => format!("{}, {}", self.node_title(a), self.node_title(b)),
            WeightId::Constraint(node) => self.constraint_title(node),
        }
    }
}

/// The [`MOST_LISTED`] parts with the most events, the busiest first.
fn busiest<T>(parts: &[T], events: impl Fn(&T) -> u64) -> Vec<&T> {
    let mut ranked: Vec<&T> = parts.iter().collect();
    ranked.sort_by_cached_key(|part| Reverse(events(part)));
    ranked.truncate(MOST_LISTED);
    ranked
}

/// A phase's name, after the colour that it is shaded in. Summing is the usual one, and stays plain.
fn shaded(phase: Phase) -> String {
    let shade = match phase {
        Phase::Sum => "",
        Phase::Load => "?DarkSlateGray?",
        Phase::Stall => "?DarkRed?",
        Phase::Cascade => "?DarkBlue?",
        Phase::Learn => "?DarkOrange4?",
    };
    format!("{shade}{phase}")
}
