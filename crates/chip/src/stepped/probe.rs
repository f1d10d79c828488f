//! What a logic analyser would see of the latest clock cycle, read from the components themselves.
//!
//! After the stepped engine has taken over, flags and levels are blank until their cluster is next served.

use super::{Column, Stage, Step, SteppedEngine};
use crate::analogue::Die;
use crate::components::{Cluster, Counters, Decision, Learnt};
use crate::ids::{ClusterId, ConstraintId, NodeId, WeightId};
use crate::{ClocksByPhase, Fetches, Outcome, Source, Strobe, Word};

/// An access to the weight memory. A wide bus moves several words at once, and this is the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bus {
    pub strobe: Strobe,
    pub word: Word,
    /// Whether data is crossing the bus, which it is not while the latency lasts.
    pub moving: bool,
    /// How many words the whole step, load or learning cycle moves.
    pub words: u64,
    cursor: Cursor,
}

/// The column whose word is on the bus, and how many words the columns before it read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Cursor {
    column: usize,
    words_before: u64,
}

impl<'a> SteppedEngine<'a> {
    /// How the run ended, once its last clock cycle has ticked.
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

    /// The largest magnitude, in counts, that any weight has.
    pub fn heaviest(&self) -> u32 {
        let initial = self.chip.design().weight_rule.initial(self.chip.network().highest_cost());
        self.state.controller.heaviest.max(initial)
    }

    pub fn excess(&self, node: ConstraintId) -> u64 {
        self.layer.excess(node)
    }

    /// The magnitude of a constraint node's weight, in counts.
    pub fn constraint_weight(&self, node: ConstraintId) -> u32 {
        self.memory.constraint_weight(node)
    }

    pub fn die(&self) -> Option<&Die<'a>> {
        self.die.as_ref()
    }

    /// An amplifier's output as its comparator channel sees it, with that channel's offset and noise.
    pub fn seen(&self, node: NodeId, output: f64) -> f64 {
        self.die.as_ref().map_or(output, |die| die.seen(node, output, self.state.ties.convergence_cycle))
    }

    /// The winners so far that an ideal comparator could not have chosen.
    pub fn wrong_decisions(&self) -> u64 {
        self.readings.wrong_decisions
    }

    /// The memory access of the latest clock cycle. Passing the `previous` one spares a search through the
    /// columns.
    #[inline]
    pub fn bus(&self, previous: Option<&Bus>) -> Option<Bus> {
        let on_bus = self.latest_wait.word_on_bus(self.chip.design());
        let nth = on_bus.unwrap_or(0);
        let mut cursor = previous.filter(|_| nth > 0).map(|bus| bus.cursor).unwrap_or_default();
        let listed = |strobe, addresses: &[u64]| {
            Some((strobe, self.chip.addresses().word(*addresses.get(nth as usize)?), addresses.len() as u64))
        };
        let fetcher = self.state.fetcher.as_deref();
        let (strobe, word, words) = match self.latest {
            Stage::Fetch | Stage::Sum | Stage::FetchRows | Stage::AddRows if let Some(fetcher) = fetcher => {
                listed(Strobe::Read, fetcher.misses(self.step))?
            }
            Stage::LearnWrite if let Some(fetcher) = fetcher => {
                listed(Strobe::Write, fetcher.violated_words())?
            }
            Stage::Load => {
                (Strobe::Write, self.chip.addresses().word(nth), self.chip.hardware().memory_words)
            }
            Stage::Fetch | Stage::Sum if self.words_in_step > 0 => {
                (Strobe::Read, self.word_to_sum(nth, &mut cursor)?, self.words_in_step)
            }
            Stage::LearnRead => (Strobe::Read, self.word_to_learn(nth)?, self.to_learn.words()),
            Stage::LearnWrite => (Strobe::Write, self.word_to_learn(nth)?, self.to_learn.words()),
            _ => return None,
        };
        // Without a limit on the bus, loading and learning move their words as the latency ends.
        let is_stalled = matches!(self.latest, Stage::Fetch | Stage::FetchRows);
        let moving = on_bus.is_some() || !is_stalled && self.latest_wait.is_over();
        Some(Bus { strobe, word, moving, words, cursor })
    }

    /// What the cache and the device did for the step or the burst that the latest clock cycle was spent on.
    #[inline]
    pub fn fetches(&self) -> Fetches {
        match self.latest {
            Stage::Fetch
            | Stage::Sum
            | Stage::FetchRows
            | Stage::AddRows
            | Stage::LearnRead
            | Stage::LearnWrite => self.latest_fetches,
            _ => Fetches::default(),
        }
    }

    /// Whether the latest clock cycle belonged to an update of the held sums.
    #[inline]
    pub fn is_updating(&self) -> bool {
        matches!(self.latest, Stage::FetchRows | Stage::AddRows)
    }

    /// Tells the lanes that are not 0 of the word on the bus: as it was read, or as it is being written.
    #[inline]
    pub fn bus_data(&self, bus: &Bus, mut tell: impl FnMut(u32, u32)) {
        // The memory changes only as a learning cycle ends, which may be before or after this access.
        let (ahead, behind) = match bus.strobe {
            Strobe::Write => (self.latest == Stage::LearnWrite && !self.learning_ended, false),
            Strobe::Read => (false, self.learning_ended),
        };
        self.read_word(bus.word, |lane, held| {
            let violated = if ahead || behind { self.violated_in(bus.word, lane) } else { None };
            tell(
                lane,
                match violated {
                    Some((weight, cost)) if ahead => {
                        self.chip.design().weight_rule.learn(weight, held, cost).after
                    }
                    Some((weight, _)) => {
                        self.learnt.iter().find(|it| it.weight == weight).map_or(held, |it| it.before)
                    }
                    None => held,
                },
            );
        });
    }

    /// The weight in a lane of a word whose source is on, and its cost, if the lane's node is on too.
    fn violated_in(&self, word: Word, lane: u32) -> Option<(WeightId, u32)> {
        let network = self.chip.network();
        match word {
            Word::Constraint(node) => Some((WeightId::Constraint(node), network.wiring(node).cost)),
            Word::Weights { cluster, pass, from } => {
                let place = self.chip.schedule().places(cluster, pass).start + lane;
                let (to, mut cost) = (network.node(cluster, place), 0);
                network.for_each_joined_in(from, to.0..to.0 + 1, |_, found| cost = found);
                let weight = WeightId::Connection(from.min(to), from.max(to));
                (place == self.state.on[cluster]).then_some((weight, cost))
            }
        }
    }

    /// Tells the lanes of a word that are not 0, with the magnitude in counts that the memory holds now.
    #[inline]
    fn read_word(&self, word: Word, mut tell: impl FnMut(u32, u32)) {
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

    #[inline]
    fn word_to_sum(&self, nth: u64, cursor: &mut Cursor) -> Option<Word> {
        let (schedule, network) = (self.chip.schedule(), self.chip.network());
        let (step, source) = loop {
            let column = self.columns.get(cursor.column)?;
            let took_part =
                |step: &&Step| column.decision.is_none() || self.decided.binary_search(&step.cluster).is_ok();
            if let Some(step) = column.step.as_ref().filter(took_part) {
                let reads = || Column::sources_to_read(step, schedule, &self.stale);
                match reads().nth((nth - cursor.words_before) as usize) {
                    Some(source) => break (step, source),
                    None => cursor.words_before += reads().count() as u64,
                }
            }
            cursor.column += 1;
        };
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
        let (addresses, connections) = (self.chip.addresses(), self.to_learn.connections);
        let weight = if nth < 2 * connections { nth / 2 } else { nth - connections };
        Some(match self.memory.violated().nth(weight as usize)? {
            WeightId::Connection(a, b) if nth.is_multiple_of(2) => addresses.word_between(a, b),
            WeightId::Connection(a, b) => addresses.word_between(b, a),
            WeightId::Constraint(node) => Word::Constraint(node),
        })
    }
}
