//! Inputs for analogue circuits: exact sums, seen through a die.

mod channels;
mod converted;
mod lagging;
mod noise;

use std::ops::Range;

use channels::{Channels, higher};
use converted::ConvertedSums;
use lagging::LaggingAmplifiers;

use super::{ExactSums, Inputs, Kernel, Move};
use crate::analogue::{Circuit, Die};
use crate::bit_set::BitSet;
use crate::components::{Comparator, Decayed, Decision, Learnt, TieBreaker, Violations};
use crate::ground_truth::ComparatorReadings;
use crate::ids::{ClusterId, NodeId, PerCluster, WeightId};
use crate::stop::MidCycleStop;
use crate::{Chip, Network, RunSettings, Weight};

pub struct AnalogueInputs<'a> {
    network: &'a Network,
    pub sums: ExactSums<'a>,
    on: PerCluster<u32>,
    channels: Channels<'a>,
    /// The sums of the converters' outputs, or `None` if the converters are exact.
    converted: Option<ConvertedSums<'a>>,
    /// `None` if a level follows from the whole sum alone.
    lagging: Option<LaggingAmplifiers<'a>>,
    /// For one cluster: what reaches each amplifier, or what its comparator channel sees.
    levels: Vec<f64>,
    /// The clusters that signal a violation.
    flagging: BitSet,
    watch: bool,
    exact: Comparator<i64>,
    /// Whether each cluster's latest winner and flag were wrong. A cluster that is not evaluated again
    /// repeats its faults, so `standing` totals them and is added to `readings` in every cycle.
    faults: PerCluster<(bool, bool)>,
    standing: ComparatorReadings,
    pub readings: ComparatorReadings,
}

/// An exact sum as it reaches an amplifier.
#[inline(always)]
fn counts(sum: &u64) -> f64 {
    (*sum).min(i64::MAX as u64) as i64 as f64
}

impl<'a> AnalogueInputs<'a> {
    pub fn new(chip: &'a Chip, circuit: &'a Circuit, kernel: Kernel) -> AnalogueInputs<'a> {
        let network = chip.network();
        let is_clocked = !chip.design().is_self_timed();
        AnalogueInputs {
            network,
            sums: ExactSums::new(chip, kernel),
            on: PerCluster::filled(network.cluster_count() as usize, 0),
            channels: Channels::new(chip, circuit),
            converted: circuit.converter.map(|converter| ConvertedSums::new(chip.schedule(), converter)),
            lagging: circuit.lag.filter(|_| is_clocked).map(|_| LaggingAmplifiers::new(chip.schedule())),
            levels: vec![0.0; network.largest_cluster() as usize],
            flagging: BitSet::empty(network.cluster_count()),
            watch: false,
            exact: Comparator::default(),
            faults: PerCluster::filled(network.cluster_count() as usize, (false, false)),
            standing: ComparatorReadings::default(),
            readings: ComparatorReadings::default(),
        }
    }

    #[inline(always)]
    pub fn die(&self) -> &Die<'a> {
        &self.channels.die
    }

    /// What reaches each of a cluster's amplifiers, in counts of a weight.
    #[inline]
    pub fn at_amplifiers(&mut self, cluster: ClusterId) -> (&[f64], &Die<'a>) {
        let levels = &mut self.levels[..self.network.size(cluster) as usize];
        match &mut self.converted {
            Some(converted) => {
                levels.copy_from_slice(converted.of(cluster, self.sums.sparse(), &self.channels.die))
            }
            None => levels
                .iter_mut()
                .zip(self.sums.inhibitions(cluster))
                .for_each(|(level, sum)| *level = counts(sum)),
        }
        (levels, &self.channels.die)
    }

    /// A cluster's `no_change` and `no_violation` with the node at place `on` in its register, if it has no noise.
    #[inline]
    pub fn settled_flags(&mut self, cluster: ClusterId, on: u32) -> (bool, bool) {
        let highest = self.see_settled(cluster);
        let (margins, own) = (self.die().circuit.margins, self.levels[on as usize]);
        (margins.keeps(own, highest), margins.no_violation(own))
    }

    /// Puts what a cluster's channels see once settled in `levels`, without their noise, and gives the highest.
    #[inline(always)]
    fn see_settled(&mut self, cluster: ClusterId) -> f64 {
        let (die, nodes) = (&self.channels.die, self.network.nodes(cluster));
        let mut highest = f64::MIN;
        let mut see = |((node, sum), level): ((u32, f64), &mut f64)| {
            *level = die.channel(NodeId(node)).seen(sum);
            highest = higher(highest, *level);
        };
        match &mut self.converted {
            Some(converted) => {
                nodes
                    .zip(converted.of(cluster, self.sums.sparse(), die).iter().copied())
                    .zip(&mut self.levels)
                    .for_each(&mut see);
            }
            None => nodes
                .zip(self.sums.inhibitions(cluster).iter().map(counts))
                .zip(&mut self.levels)
                .for_each(&mut see),
        }
        highest
    }

    /// As [`AnalogueInputs::see_settled`], after amplifiers that lag have summed for the cluster.
    #[inline(always)]
    fn see_lagging(&mut self, cluster: ClusterId) -> f64 {
        let Some(amplifiers) = &mut self.lagging else { return self.see_settled(cluster) };
        let (sums, die) = (self.sums.sparse(), &self.channels.die);
        let levels = &mut self.levels[..self.network.size(cluster) as usize];
        match &mut self.converted {
            _ if !amplifiers.sums_at_once(cluster) => amplifiers.sum_in_steps(cluster, sums, die, levels),
            Some(converted) => {
                amplifiers.sum_at_once(cluster, converted.of(cluster, sums, die).iter().copied(), levels)
            }
            None => amplifiers.sum_at_once(cluster, sums.inhibitions(cluster).iter().map(counts), levels),
        }
    }

    #[inline(always)]
    fn decide(&mut self, cluster: ClusterId, highest: f64, ties: &TieBreaker) -> Decision {
        let levels = &mut self.levels[..self.network.size(cluster) as usize];
        self.channels.decide(cluster, self.on[cluster], (levels, highest), ties)
    }

    /// Notes a decision, and gives the move that it asks for.
    #[inline(always)]
    fn take(&mut self, cluster: ClusterId, decision: Decision) -> Option<Move> {
        self.flagging.set(cluster.0, !decision.no_violation);
        if self.watch {
            self.judge(cluster, decision);
        }
        (!decision.no_change).then_some(Move { cluster, to: decision.winner, by_chance: decision.by_chance })
    }

    #[inline(never)]
    fn judge(&mut self, cluster: ClusterId, decision: Decision) {
        self.exact.begin(self.on[cluster]);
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

    #[inline(never)]
    fn next_lagging_move(
        &mut self,
        clusters: Range<u32>,
        ties: &TieBreaker,
        stop: MidCycleStop,
    ) -> Option<Move> {
        for cluster in clusters.map(ClusterId).take_while(|_| !stop.is_set()) {
            let highest = self.see_lagging(cluster);
            let decision = self.decide(cluster, highest, ties);
            if let Some(wanted) = self.take(cluster, decision) {
                return Some(wanted);
            }
        }
        None
    }

    fn convert_all(&mut self) {
        self.converted.iter_mut().for_each(ConvertedSums::clear);
        self.network.clusters().for_each(|cluster| self.spread_converted(cluster, 1.0));
    }

    /// Adds the converted weights from a cluster's node that is on, times `sign`.
    #[inline]
    fn spread_converted(&mut self, cluster: ClusterId, sign: f64) {
        if let Some(converted) = &mut self.converted {
            let from = self.network.node(cluster, self.on[cluster]);
            converted.spread(&self.channels.die, &self.sums.sparse().memory, from, sign);
        }
    }
}

impl Inputs for AnalogueInputs<'_> {
    fn begin_run(&mut self, run: &RunSettings, watch: bool) {
        self.sums.begin_run(run, watch);
        self.channels.begin_run(run);
        self.lagging.iter_mut().for_each(|amplifiers| amplifiers.begin_run(&self.channels.die));
        self.faults.fill((false, false));
        (self.watch, self.standing, self.readings) = (watch, Default::default(), Default::default());
    }

    fn start(&mut self, on: &[u32]) {
        self.on.copy_from_slice(on);
        self.sums.start(on);
        self.network.clusters().for_each(|cluster| self.sums.make_stale(cluster));
        self.convert_all();
    }

    fn carry(&mut self, weights: &[Weight]) {
        self.sums.carry(weights);
        self.convert_all();
    }

    #[inline]
    fn begin_cycle(&mut self, number: u64) {
        self.channels.draw_noise(number);
        if self.lagging.is_none() {
            self.channels.find_disturbed(&self.on, |cluster| self.sums.make_stale(cluster));
        }
    }

    fn next_move(&mut self, mut clusters: Range<u32>, ties: &TieBreaker, stop: MidCycleStop) -> Option<Move> {
        if self.lagging.is_some() {
            return self.next_lagging_move(clusters, ties, stop);
        }
        let is_told = self.sums.tells_every_change();
        while let Some(cluster) = self.sums.next_stale(&mut clusters).filter(|_| !stop.is_set()) {
            let on = self.on[cluster];
            let rests = self.channels.may_rest(cluster, on) && self.sums.is_content(cluster);
            let decision = if rests {
                Decision::keeping(on, true)
            } else {
                let highest = self.see_settled(cluster);
                self.decide(cluster, highest, ties)
            };
            // Any other cluster repeats its decision until its sums or the noise make it stale.
            let may_differ = if is_told { !rests && self.channels.is_noisy() } else { !rests || self.watch };
            if may_differ || !decision.no_change {
                self.sums.make_stale(cluster);
            }
            if let Some(wanted) = self.take(cluster, decision) {
                return Some(wanted);
            }
        }
        None
    }

    fn switch(&mut self, cluster: ClusterId, to: u32) {
        self.spread_converted(cluster, -1.0);
        self.on[cluster] = to;
        self.sums.switch(cluster, to);
        self.spread_converted(cluster, 1.0);
    }

    #[inline]
    fn end_cycle(&mut self) {
        self.sums.end_cycle();
        self.readings.wrong_decisions += self.standing.wrong_decisions;
        self.readings.wrong_flags += self.standing.wrong_flags;
    }

    fn check_pass(&mut self, stop: MidCycleStop) {
        if self.lagging.is_some() {
            self.network.clusters().take_while(|_| !stop.is_set()).for_each(|it| _ = self.see_lagging(it));
        }
    }

    fn find_violations(&mut self, _: bool) -> (bool, Violations) {
        (self.flagging.iter().next().is_none(), self.sums.find_violations())
    }

    fn tighten(&mut self, bound: i64) {
        self.sums.sparse().tighten(bound);
    }

    fn learn(&mut self, mut tell: impl FnMut(Learnt)) {
        self.sums.learn(|learnt| {
            if let Some(converted) = &mut self.converted {
                converted
                    .rewritten(&self.channels.die, learnt.weight, [learnt.before, learnt.after], |_| true);
            }
            tell(learnt);
        });
    }

    fn marked(&mut self) -> &[(WeightId, u32)] {
        self.sums.marked()
    }

    fn decay(&mut self, mut tell: impl FnMut(Decayed)) {
        self.sums.decay(|decayed| {
            if let Some(converted) = &mut self.converted {
                let (magnitudes, is_on) =
                    ([decayed.before, decayed.after], |node| self.network.is_on(&self.on, node));
                converted.rewritten(&self.channels.die, decayed.weight, magnitudes, is_on);
            }
            tell(decayed);
        });
    }
}
