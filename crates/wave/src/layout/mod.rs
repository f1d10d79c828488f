//! The GTKWave layout of a dump: what a reader of the paper should see first, and the rest folded away.

mod sheet;
mod view;

use std::cmp::Reverse;

use genet_chip::{Chip, ClusterId, ConstraintId, NodeId, Outcome, Phase, WeightId};
use sheet::{Colour, Sheet, Table};
pub use view::View;

use crate::names::caption;
use crate::probes::{ClusterSignals, ColumnSignals, MemoryProbe, Probes, WeightSignals};
use crate::signals::Signals;

/// The window, the list of names and what is left for the waves, in pixels.
const WINDOW: (u32, u32) = (1400, 1000);
const NAMES_WIDTH: u32 = 290;
const WAVES_WIDTH: f64 = 1040.0;
/// At zoom z, GTKWave draws 2^−z ps in this many pixels.
const FRAME_WIDTH: f64 = 200.0;

/// A layout lists no more than this of each kind of part. The dump holds the others too.
const MOST_LISTED: usize = 256;
/// How many of the busiest weights and clusters come first, and how many lanes are worth a screen.
const FIRST_WEIGHTS: usize = 4;
const FIRST_CLUSTERS: usize = 5;
const OPEN_LANES: usize = 8;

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
        self.controller(&mut sheet);
        self.learning(&mut sheet);
        self.datapath(&mut sheet, clusters.first().map(|signals| signals.cluster));
        self.clusters(&mut sheet, &clusters);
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

    fn controller(&self, sheet: &mut Sheet) {
        let (probe, sequence) = (&self.probes.controller, &self.probes.controller.sequence);
        let phases = sheet.table(Table::new("phase.txt", Phase::ALL.iter().map(|&phase| shaded(phase))));
        let outcomes = sheet.table(Table::new("outcome.txt", Outcome::ALL.iter().map(Outcome::to_string)));
        sheet.rows([self.probes.clk]);
        sheet.group("Controller", true, |sheet| {
            sheet.named(sequence.phase, "phase", phases);
            sheet.rows([sequence.convergence_cycles]);
            sheet.rows((self.chip.schedule().groups() > 1).then_some(sequence.group));
            sheet.rows([probe.no_change, probe.no_violation]);
            sheet.named(sequence.outcome, "outcome", outcomes);
            sheet.colour = Colour::Red;
            sheet.analogue(probe.violations, "violations", 2);
            sheet.rows(probe.wrong_decisions);
        });
    }

    fn learning(&self, sheet: &mut Sheet) {
        let (probe, learning) = (&self.probes.controller, &self.probes.controller.learning);
        let weights = busiest(&self.probes.weights.weights, |signals| self.view.lessons(signals.of));
        let first = weights.iter().take(FIRST_WEIGHTS);
        sheet.colour = Colour::Orange;
        sheet.group("Learning", true, |sheet| {
            sheet.rows([learning.enable, probe.sequence.learning_cycles]);
            for signals in first.filter(|signals| self.view.lessons(signals.of) > 0) {
                sheet.row(signals.weight, &self.weight_title(signals.of));
            }
            sheet.group("Totals and every weight", false, |sheet| {
                sheet.rows([learning.weights, learning.saturated, learning.saturations, learning.min_weight]);
                weights
                    .iter()
                    .filter(|it| it.excess.is_none())
                    .for_each(|signals| self.weight(sheet, signals));
            });
        });
        let nodes: Vec<_> = weights.iter().filter_map(|signals| Some((*signals, signals.excess?))).collect();
        if !nodes.is_empty() {
            sheet.group("Constraint nodes: excess", true, |sheet| {
                for (signals, excess) in nodes.iter().take(FIRST_WEIGHTS) {
                    sheet.row(*excess, &self.weight_title(signals.of));
                }
                sheet.group("Every constraint node", false, |sheet| {
                    nodes.iter().for_each(|(signals, _)| self.weight(sheet, signals));
                });
            });
        }
    }

    fn weight(&self, sheet: &mut Sheet, signals: &WeightSignals) {
        sheet.group(&self.weight_title(signals.of), true, |sheet| {
            sheet.rows(signals.excess.into_iter().chain([signals.weight, signals.saturated]));
        });
    }

    /// The memory, then the column that serves the busiest cluster, then the other columns.
    fn datapath(&self, sheet: &mut Sheet, busiest: Option<ClusterId>) {
        let (Some(memory), Some(busiest)) = (&self.probes.memory, busiest) else { return };
        sheet.colour = Colour::Violet;
        self.memory(sheet, memory);
        let network = self.chip.network();
        let sources = network.clusters().map(|cluster| self.cluster_title(cluster));
        let sources = sources.chain(network.constraint_nodes().map(|node| self.constraint_title(node)));
        let sources = sheet.table(Table::new("sources.txt", sources));
        let columns = self.probes.columns.columns.iter();
        let (first, others): (Vec<_>, Vec<_>) =
            columns.partition(|it| it.column == self.chip.schedule().column_of(busiest));
        first.iter().for_each(|signals| self.column(sheet, signals, sources, true));
        if !others.is_empty() {
            sheet.group("Other columns", false, |sheet| {
                others
                    .iter()
                    .take(MOST_LISTED)
                    .for_each(|signals| self.column(sheet, signals, sources, false));
            });
        }
    }

    /// A free memory that moves many words at once has little to show.
    fn memory(&self, sheet: &mut Sheet, memory: &MemoryProbe) {
        let design = self.chip.design();
        let word_by_word = design.ports == 1 && self.chip.schedule().columns() == 1;
        sheet.group("Weight memory", word_by_word || !design.memory_is_free(), |sheet| {
            sheet.rows([memory.read, memory.write, memory.valid, memory.address]);
            sheet.group("Data", word_by_word && memory.data.len() <= OPEN_LANES, |sheet| {
                sheet.rows(memory.data.iter().copied().take(MOST_LISTED));
                sheet.rows((!word_by_word).then_some(memory.words));
            });
        });
    }

    fn column(&self, sheet: &mut Sheet, signals: &ColumnSignals, sources: Option<usize>, open: bool) {
        let (schedule, network) = (self.chip.schedule(), self.chip.network());
        let served =
            || (signals.column..network.cluster_count()).step_by(schedule.columns() as usize).map(ClusterId);
        let height = if open && signals.levels.len() <= OPEN_LANES { 2 } else { 1 };
        let lanes = if open { MOST_LISTED } else { OPEN_LANES * 4 };
        sheet.group(&format!("Column {}", signals.column), open, |sheet| {
            sheet.colour = Colour::Blue;
            sheet.named(signals.cluster, "cluster", sources);
            sheet.rows(served().any(|cluster| schedule.passes(cluster) > 1).then_some(signals.pass));
            if served().any(|cluster| schedule.steps(schedule.sources(cluster)) > 1) {
                sheet.named(signals.source, "source", sources);
            }
            sheet.rows([signals.winner]);
            sheet.colour = Colour::Yellow;
            let draw = |sheet: &mut Sheet, id: &_| sheet.analogue(*id, &self.signals.get(*id).name, height);
            signals.levels.iter().take(OPEN_LANES).for_each(|id| draw(sheet, id));
            for (title, rest) in [
                ("More levels", signals.levels.get(OPEN_LANES..)),
                ("As the comparator sees them", signals.seen.get(..)),
            ] {
                if let Some(rest @ [_, ..]) = rest {
                    sheet.group(title, false, |sheet| rest.iter().take(lanes).for_each(|id| draw(sheet, id)));
                }
            }
        });
    }

    /// The busiest cluster whole, the values of the next few, and then all in their order.
    fn clusters(&self, sheet: &mut Sheet, busiest: &[&ClusterSignals]) {
        let Some(first) = busiest.first() else { return };
        sheet.colour = Colour::Green;
        self.cluster(sheet, first, true);
        let in_order = |count: usize| {
            let mut some: Vec<_> = busiest.iter().take(count).collect();
            some.sort_by_key(|signals| signals.cluster);
            some
        };
        sheet.group("Values", true, |sheet| {
            in_order(FIRST_CLUSTERS)
                .iter()
                .for_each(|it| self.value(sheet, it, &self.cluster_title(it.cluster)));
        });
        sheet.group("Every cluster", false, |sheet| {
            sheet.rows([self.probes.controller.sequence.state_changes]);
            in_order(MOST_LISTED).iter().for_each(|signals| self.cluster(sheet, signals, true));
        });
    }

    fn cluster(&self, sheet: &mut Sheet, signals: &ClusterSignals, open: bool) {
        sheet.group(&format!("Cluster {}", self.cluster_title(signals.cluster)), open, |sheet| {
            sheet.rows([signals.no_change, signals.no_violation, signals.latch_enable, signals.state]);
            self.value(sheet, signals, "value");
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
        const LONGEST: usize = 24;
        let network = self.chip.network();
        let rule = genet_csp::check::describe(network.problem(), network.wiring(node).constraint);
        let cut = if rule.chars().count() > LONGEST { "…" } else { "" };
        caption(&format!("{}: {}{cut}", node.0, rule.chars().take(LONGEST).collect::<String>()))
    }

    fn weight_title(&self, weight: WeightId) -> String {
        let network = self.chip.network();
        let end = |node: NodeId| {
            let cluster = network.cluster_of(node);
            let value =
                network.problem().domain(cluster.var()).value(network.value(cluster, network.place_of(node)));
            format!("{}:{value}", self.cluster_title(cluster))
        };
        match weight {
            WeightId::Connection(a, b) => format!("w({}, {})", end(a), end(b)),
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
