//! Inputs for analogue circuits that settle at once: sparse exact sums, seen through a die.

use std::ops::Range;

use super::converted::ConvertedSums;
use super::{Inputs, Move, SparseInputs};
use crate::analogue::{Circuit, Die};
use crate::bit_set::BitSet;
use crate::components::{Comparator, Decayed, Decision, Learnt, TieBreaker, Violations, WeightMemory};
use crate::ground_truth::ComparatorReadings;
use crate::ids::{ClusterId, NodeId, PerCluster, PerNode, WeightId};
use crate::stop::MidCycleStop;
use crate::{Chip, RunSettings, Schedule, Weight};

pub struct AnalogueInputs<'a> {
    pub sums: SparseInputs<'a>,
    schedule: &'a Schedule,
    pub die: Die<'a>,
    /// The sums of the converters' outputs, or `None` if the converters are exact.
    converted: Option<ConvertedSums<'a>>,
    /// For each node that no rival can beat while its input is 0: whether it then signals `no_violation`.
    unbeaten: PerNode<Option<bool>>,
    /// For one cluster: what reaches each amplifier, and then what its comparator channel sees.
    levels: Vec<f64>,
    exact: Comparator<i64>,
    comparator: Comparator<f64>,
    /// The clusters that signal a violation.
    flagging: BitSet,
    /// Whether each cluster's latest winner and flag were wrong. A cluster that is not evaluated again
    /// repeats its faults, so `standing` totals them and is added to `readings` in every cycle.
    faults: PerCluster<(bool, bool)>,
    standing: ComparatorReadings,
    readings: ComparatorReadings,
}

impl<'a> AnalogueInputs<'a> {
    pub fn new(chip: &'a Chip, circuit: &'a Circuit) -> AnalogueInputs<'a> {
        let network = chip.network();
        AnalogueInputs {
            sums: SparseInputs::new(chip),
            schedule: chip.schedule(),
            die: Die::new(circuit, chip.design(), chip.schedule()),
            converted: circuit.converter.map(|converter| ConvertedSums::new(chip.schedule(), converter)),
            unbeaten: PerNode::filled(network.node_count() as usize, None),
            levels: Vec::new(),
            exact: Comparator::default(),
            comparator: Comparator::default(),
            flagging: BitSet::empty(network.cluster_count()),
            faults: PerCluster::filled(network.cluster_count() as usize, (false, false)),
            standing: ComparatorReadings::default(),
            readings: ComparatorReadings::default(),
        }
    }

    pub fn readings(&self) -> ComparatorReadings {
        self.readings
    }

    pub fn weights(&self) -> WeightMemory<'a> {
        self.sums.weights()
    }

    /// What reaches each of a cluster's amplifiers, in counts of a weight.
    #[inline]
    pub fn at_amplifiers(&mut self, cluster: ClusterId) -> (&[f64], &Die<'a>) {
        self.gather(cluster);
        (&self.levels, &self.die)
    }

    /// A cluster's `no_change` and `no_violation` with the node at place `on` in its register, if it has no noise.
    #[inline]
    pub fn settled_flags(&mut self, cluster: ClusterId, on: u32) -> (bool, bool) {
        self.gather(cluster);
        let highest = self.die.see_settled(self.sums.network.nodes(cluster), &mut self.levels, 0);
        let (margins, own) = (self.die.circuit.margins, self.levels[on as usize]);
        (margins.keeps(own, highest), margins.no_violation(own))
    }

    /// Without noise, inhibition only lowers a level, so most clusters need no comparison.
    fn find_unbeaten(&mut self) {
        let (network, die) = (self.sums.network, &self.die);
        let margins = die.circuit.margins;
        let at_rest = |node: NodeId| die.seen(node, die.channel(node).amplifier.level(0.0), 0);
        for cluster in network.clusters() {
            let nodes = network.nodes(cluster).map(NodeId);
            let ceiling = nodes.clone().map(at_rest).fold(f64::MIN, f64::max);
            for (node, level) in nodes.map(|node| (node, at_rest(node))) {
                self.unbeaten[node] = margins.keeps(level, ceiling).then(|| margins.no_violation(level));
            }
        }
    }

    fn convert_all(&mut self) {
        self.converted.iter_mut().for_each(ConvertedSums::clear);
        self.sums.network.clusters().for_each(|cluster| self.spread_converted(cluster, 1.0));
    }

    /// Adds the converted weights from a cluster's node that is on, times `sign`.
    fn spread_converted(&mut self, cluster: ClusterId, sign: f64) {
        if let Some(converted) = &mut self.converted {
            let from = self.sums.network.node(cluster, self.sums.on[cluster]);
            converted.spread(&self.die, &self.sums.memory, from, sign);
        }
    }

    #[inline(always)]
    fn gather(&mut self, cluster: ClusterId) {
        self.levels.clear();
        let Some(converted) = &self.converted else {
            return self.levels.extend(
                self.sums.inhibitions(cluster).iter().map(|&sum| sum.min(i64::MAX as u64) as i64 as f64),
            );
        };
        let network = self.sums.network;
        let (nodes, sums): (_, &[f64]) = (network.nodes(cluster), &converted.sums);
        self.levels.extend(&sums[nodes.start as usize..nodes.end as usize]);
        for (nth, feed) in network.feeds(cluster).iter().enumerate() {
            let (position, places) =
                (self.schedule.cluster_sources(cluster) + nth as u32, 0..network.size(cluster));
            self.sums.memory.read_feed(&mut self.sums.layer, (cluster, nth, feed), places, |place, input| {
                self.levels[place as usize] += self.die.convert(cluster, place, position, input);
            });
        }
    }

    /// The decision of a cluster that needs no comparison, as its node that is on has an input of 0 and is
    /// unbeaten.
    #[inline(always)]
    fn decide_at_rest(&self, cluster: ClusterId) -> Option<Decision> {
        let on = self.sums.on[cluster];
        let no_violation = self.unbeaten[self.sums.network.node(cluster, on)]?;
        self.sums.is_content(cluster).then_some(Decision {
            winner: on,
            no_change: true,
            no_violation,
            by_chance: false,
        })
    }

    #[inline(always)]
    fn decide(&mut self, cluster: ClusterId, ties: &TieBreaker) -> Decision {
        let on = self.sums.on[cluster];
        self.gather(cluster);
        let die = &self.die;
        let highest = die.see_settled(self.sums.network.nodes(cluster), &mut self.levels, ties.round);
        self.comparator.begin(on);
        self.comparator.offer(on, self.levels[on as usize]);
        if !die.circuit.margins.keeps(self.levels[on as usize], highest) {
            let leaders = (0..).zip(&self.levels).filter(|(_, level)| **level == highest);
            leaders.for_each(|(place, &level)| self.comparator.offer(place, level));
        }
        self.comparator.decide(self.die.circuit.margins, ties, cluster)
    }

    fn judge(&mut self, cluster: ClusterId, decision: Decision) {
        self.exact.begin(self.sums.on[cluster]);
        for (place, &inhibition) in (0..).zip(self.sums.inhibitions(cluster)) {
            self.exact.offer_inhibition(place, inhibition);
            self.readings.deepest = self.readings.deepest.max(inhibition);
        }
        let now = self.exact.faults_in(decision);
        let before = std::mem::replace(&mut self.faults[cluster], now);
        self.standing.wrong_decisions =
            self.standing.wrong_decisions + u64::from(now.0) - u64::from(before.0);
        self.standing.wrong_flags = self.standing.wrong_flags + u64::from(now.1) - u64::from(before.1);
    }
}

impl Inputs for AnalogueInputs<'_> {
    fn begin_run(&mut self, run: &RunSettings, watch: bool) {
        self.sums.begin_run(run, watch);
        self.die.draw(run.die(), run.seed);
        if self.die.circuit.analogue.noise == 0.0 {
            self.find_unbeaten();
        }
        self.faults.fill((false, false));
        (self.standing, self.readings) = Default::default();
    }

    fn start(&mut self, on: &[u32]) {
        self.sums.start(on);
        self.convert_all();
    }

    fn carry(&mut self, weights: &[Weight]) {
        self.sums.carry(weights);
        self.convert_all();
    }

    fn next_move(&mut self, mut clusters: Range<u32>, ties: &TieBreaker, stop: MidCycleStop) -> Option<Move> {
        while let Some(cluster) = self.sums.next_dirty(&mut clusters) {
            let decision = match self.decide_at_rest(cluster) {
                Some(decision) => decision,
                None if stop.is_set() => break,
                None => self.decide(cluster, ties),
            };
            self.flagging.set(cluster.0, !decision.no_violation);
            if self.sums.watch {
                if stop.is_set() {
                    break;
                }
                self.judge(cluster, decision);
            }
            if !decision.no_change {
                self.sums.dirty.insert(cluster.0);
                return Some(Move { cluster, to: decision.winner, by_chance: decision.by_chance });
            }
        }
        None
    }

    fn switch(&mut self, cluster: ClusterId, to: u32) {
        self.spread_converted(cluster, -1.0);
        self.sums.switch(cluster, to);
        self.spread_converted(cluster, 1.0);
    }

    #[inline]
    fn end_cycle(&mut self) {
        self.sums.end_cycle();
        self.readings.wrong_decisions += self.standing.wrong_decisions;
        self.readings.wrong_flags += self.standing.wrong_flags;
        if self.die.circuit.analogue.noise > 0.0 {
            self.sums.dirty.fill();
        }
    }

    fn find_violations(&mut self, quiet: bool) -> (bool, Violations) {
        (self.flagging.iter().next().is_none(), self.sums.find_violations(quiet).1)
    }

    fn tighten(&mut self, bound: i64) {
        self.sums.tighten(bound);
    }

    fn learn(&mut self, mut tell: impl FnMut(Learnt)) {
        self.sums.learn(|learnt| {
            if let Some(converted) = &mut self.converted {
                converted.rewritten(&self.die, learnt.weight, [learnt.before, learnt.after], |_| true);
            }
            tell(learnt);
        });
    }

    fn marked(&mut self) -> &[(WeightId, u32)] {
        self.sums.marked()
    }

    fn decay(&mut self, tell: &mut dyn FnMut(Decayed)) {
        let network = self.sums.network;
        self.sums.decay_telling(|decayed, on| {
            if let Some(converted) = &mut self.converted {
                let magnitudes = [decayed.before, decayed.after];
                converted.rewritten(&self.die, decayed.weight, magnitudes, |node| network.is_on(on, node));
            }
            tell(decayed);
        });
    }
}
