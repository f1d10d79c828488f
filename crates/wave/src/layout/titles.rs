//! What a layout calls the parts of a chip and the values of their signals.

use genet_chip::{ClusterId, ConstraintId, Network, NodeId, Outcome, Phase, WeightId};

use super::RULE_IN_ROW;
use super::gtkw::{Colour, GtkwWriter, TranslateFile};
use crate::names::caption;
use crate::probes::{ObjectiveProbe, ValueSignal, WeightSignals};

pub struct Titles<'a>(pub &'a Network);

impl Titles<'_> {
    /// The translations of the controller's `phase` and `outcome`.
    pub fn phases_and_outcomes(gtkw: &mut GtkwWriter) -> [Option<usize>; 2] {
        let phases = TranslateFile::new("phase.txt", Phase::ALL.iter().map(|&phase| shaded(phase)));
        let outcomes = ["running".to_owned()].into_iter().chain(Outcome::ALL.iter().map(Outcome::to_string));
        [phases, TranslateFile::new("outcome.txt", outcomes)].map(|file| gtkw.translation(file))
    }

    /// A row for a weight, after one for its excess if it has any.
    pub fn weight_rows(&self, gtkw: &mut GtkwWriter, signals: &WeightSignals) {
        let title = self.weight(signals.of);
        if let Some(excess) = signals.excess {
            gtkw.in_colour(Colour::Red, |gtkw| gtkw.row(excess, &format!("excess({title})")));
        }
        gtkw.in_colour(Colour::Orange, |gtkw| gtkw.row(signals.weight, &format!("w({title})")));
    }

    /// A row that shows a variable's words in place of their positions.
    pub fn value(&self, gtkw: &mut GtkwWriter, cluster: ClusterId, signal: ValueSignal, title: &str) {
        let words = self.0.problem().domain(cluster.var()).values();
        let file = format!("values_{}.txt", cluster.0);
        let translation =
            signal.has_words.then(|| TranslateFile::new(file, words.map(|word| caption(&word.to_string()))));
        let translation = translation.and_then(|translation| gtkw.translation(translation));
        gtkw.named(signal.id, title, translation);
    }

    pub fn cluster(&self, cluster: ClusterId) -> String {
        caption(&self.0.problem().name(cluster.var()))
    }

    pub fn constraint(&self, node: ConstraintId, longest: usize) -> String {
        let network = self.0;
        let rule = genet_csp::check::describe(network.problem(), network.wiring(node).constraint);
        let cut = if rule.chars().count() > longest { "…" } else { "" };
        caption(&format!("{}: {}{cut}", node.0, rule.chars().take(longest).collect::<String>()))
    }

    pub fn node(&self, node: NodeId) -> String {
        let network = self.0;
        let cluster = network.cluster_of(node);
        let index = network.value(cluster, network.place_of(node));
        format!("{}:{}", self.cluster(cluster), network.problem().domain(cluster.var()).value(index))
    }

    pub fn weight(&self, weight: WeightId) -> String {
        match weight {
            WeightId::Connection(a, b) => format!("{}, {}", self.node(a), self.node(b)),
            WeightId::Constraint(node) => self.constraint(node, RULE_IN_ROW),
            WeightId::Link(from, to) => {
                format!("{}, {}", self.constraint(from, RULE_IN_ROW), self.node(to))
            }
        }
    }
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

impl GtkwWriter<'_> {
    /// The group of an objective's signals, if the problem has one.
    pub fn objective(&mut self, probe: Option<ObjectiveProbe>) {
        let Some(ObjectiveProbe { bound, solutions }) = probe else { return };
        self.group("Objective", true, |gtkw| gtkw.rows([bound, solutions]));
    }
}
