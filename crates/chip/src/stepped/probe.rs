//! What a logic analyser would see of the latest clock cycle, read from the components themselves.
//!
//! After the stepped engine has taken over, flags and levels are blank until their cluster is next served.

use super::{Column, Stage, Step, SteppedEngine};
use crate::analogue::Die;
use crate::components::{Cluster, Counters, Decision, Learnt};
use crate::ids::{ClusterId, ConstraintId, NodeId, WeightId};
use crate::{ClocksByPhase, Outcome, Source, Word};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strobe {
    Read,
    Write,
}

/// An access to the weight memory. A wide bus moves several words at once, and this is the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bus {
    pub strobe: Strobe,
    pub word: Word,
    /// False while the latency lasts.
    pub moving: bool,
    /// In the whole step, load or learning cycle.
    pub words: u64,
}

impl<'a> SteppedEngine<'a> {
    /// Present from the last clock cycle of a run.
    #[inline]
    pub fn outcome(&self) -> Option<Outcome> {
        self.state.controller.outcome.filter(|_| self.stage == Stage::Done)
    }

    #[inline]
    pub fn counters(&self) -> &Counters {
        &self.state.controller.counters
    }

    #[inline]
    pub fn clocks(&self) -> &ClocksByPhase {
        &self.clocks
    }

    /// The place of each cluster's node that is on.
    #[inline]
    pub fn on(&self) -> &[u32] {
        &self.state.on
    }

    #[inline]
    pub fn cluster(&self, cluster: ClusterId) -> &Cluster {
        &self.clusters[cluster]
    }

    /// Connections with both nodes on, and constraint nodes with an excess.
    pub fn violations(&self) -> u64 {
        self.state.violations()
    }

    /// The group that is being served, or was last.
    #[inline]
    pub fn group(&self) -> u32 {
        self.group
    }

    /// The step that a column took or waited for. A column that is done stays at its last.
    #[inline]
    pub fn step(&self, column: u32) -> Option<&Step> {
        self.columns[column as usize].step.as_ref()
    }

    /// What a column's comparator decided, once it has taken its last step for the group.
    #[inline]
    pub fn decision(&self, column: u32) -> Option<Decision> {
        self.columns[column as usize].decision
    }

    /// The outputs of a column's amplifiers, in weight steps.
    #[inline]
    pub fn levels(&self, column: u32) -> impl ExactSizeIterator<Item = f64> + '_ {
        let (rule, analogue) = (self.chip.design().weight_rule, self.die.is_some());
        let amplifiers = self.columns[column as usize].amplifiers.iter();
        amplifiers.map(move |it| if analogue { it.output() } else { rule.steps(it.inhibition()).as_f64() })
    }

    /// The exact sums behind [`SteppedEngine::levels`], as magnitudes in counts.
    #[inline]
    pub fn inhibitions(&self, column: u32) -> impl ExactSizeIterator<Item = u64> + '_ {
        self.columns[column as usize].amplifiers.iter().map(|amplifier| amplifier.inhibition())
    }

    /// The clusters whose comparison ended in this clock cycle.
    #[inline]
    pub fn decided(&self) -> &[ClusterId] {
        &self.decided
    }

    /// The clusters whose latch was enabled in this clock cycle, so that they changed.
    #[inline]
    pub fn latched(&self) -> &[ClusterId] {
        &self.latched
    }

    /// What learning did, if a learning cycle ended in this clock cycle.
    #[inline]
    pub fn learnt(&self) -> Option<&[Learnt]> {
        self.learning_ended.then_some(&self.learnt)
    }

    pub fn excess(&self, node: ConstraintId) -> u64 {
        self.layer.excess(node)
    }

    /// A magnitude, in counts.
    pub fn constraint_weight(&self, node: ConstraintId) -> u32 {
        self.memory.constraint_weight(node)
    }

    pub fn die(&self) -> Option<&Die<'a>> {
        self.die.as_ref()
    }

    pub fn bus(&self) -> Option<Bus> {
        let on_bus = self.latest_wait.word_on_bus(self.chip.design());
        let nth = on_bus.unwrap_or(0);
        let (strobe, word, words) = match self.latest {
            Stage::Load => {
                (Strobe::Write, self.chip.addresses().word(nth), self.chip.hardware().memory_words)
            }
            Stage::Fetch | Stage::Sum => (Strobe::Read, self.word_to_sum(nth)?, self.words_in_step),
            Stage::LearnRead => (Strobe::Read, self.word_to_learn(nth)?, self.to_learn.words()),
            Stage::LearnWrite => (Strobe::Write, self.word_to_learn(nth)?, self.to_learn.words()),
            _ => return None,
        };
        Some(Bus { strobe, word, moving: on_bus.is_some(), words })
    }

    /// Tells the lanes of a word that are not 0, with the magnitude in counts that the memory holds now.
    pub fn read_word(&self, word: Word, mut tell: impl FnMut(u32, u32)) {
        match word {
            Word::Constraint(node) => tell(0, self.memory.constraint_weight(node)),
            Word::Weights { cluster, pass, from } => {
                let places = self.chip.schedule().places(cluster, pass);
                let first = self.chip.network().node(cluster, places.start).0;
                self.memory
                    .read(from, first..first + places.len() as u32, |to, weight| tell(to.0 - first, weight));
            }
        }
    }

    fn word_to_sum(&self, nth: u64) -> Option<Word> {
        let (schedule, network) = (self.chip.schedule(), self.chip.network());
        let took_part = |column: &&Column| {
            column.step.as_ref().is_some_and(|step| {
                column.decision.is_none() || self.decided.binary_search(&step.cluster).is_ok()
            })
        };
        let steps = self.columns.iter().filter(took_part).filter_map(|column| column.step.as_ref());
        let mut reads = steps.flat_map(|step| {
            Column::sources_to_read(step, schedule, &self.stale).map(move |source| (step, source))
        });
        let (step, source) = reads.nth(nth as usize)?;
        Some(match source {
            Source::Constraint(node) => Word::Constraint(node),
            Source::Cluster(source) => {
                let from = network.node(source, self.on_while_summing(source, step.cluster));
                Word::Weights { cluster: step.cluster, pass: step.pass, from }
            }
        })
    }

    /// The node of `source` that `cluster` saw, though `source` may have latched since.
    fn on_while_summing(&self, source: ClusterId, cluster: ClusterId) -> u32 {
        let seen = self.chip.design().update == crate::Update::Asynchronous && source < cluster;
        match self.latched.binary_search(&source) {
            Ok(_) if !seen => self.columns[self.chip.schedule().column_of(source) as usize].was_on(),
            _ => self.state.on[source],
        }
    }

    fn word_to_learn(&self, nth: u64) -> Option<Word> {
        let (network, connections) = (self.chip.network(), self.to_learn.connections);
        let weight = if nth < 2 * connections { nth / 2 } else { nth - connections };
        let word = |from: NodeId, to: NodeId| {
            let pass = network.place_of(to) / self.chip.design().width();
            Word::Weights { cluster: network.cluster_of(to), pass, from }
        };
        Some(match self.memory.violated().nth(weight as usize)? {
            WeightId::Connection(a, b) if nth.is_multiple_of(2) => word(a, b),
            WeightId::Connection(a, b) => word(b, a),
            WeightId::Constraint(node) => Word::Constraint(node),
        })
    }
}
