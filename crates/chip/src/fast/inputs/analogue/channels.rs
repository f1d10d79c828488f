//! What a die's comparator channels make of the amplifiers' outputs.

use super::noise::NoiseBounds;
use crate::analogue::{Circuit, Die};
use crate::bit_set::BitSet;
use crate::components::{Comparator, Decision, TieBreaker};
use crate::ids::{ClusterId, NodeId, PerNode};
use crate::{Chip, Network, RunSettings};

/// A rank that no noise has.
const NEVER: u16 = 256;

pub struct Channels<'a> {
    network: &'a Network,
    pub die: Die<'a>,
    noise: Option<NoiseBounds>,
    /// A cluster *rests* if it keeps its node and signals no violation. Inhibition only lowers a level, so it does while that node
    /// has none, its noise has at least this rank, and no rival is loud. Without noise it is 0 or `NEVER`.
    resting_ranks: PerNode<u16>,
    ranked_die: Option<u64>,
    /// The clusters that this convergence cycle's noise may keep from resting.
    disturbed: BitSet,
    comparator: Comparator<f64>,
}

impl<'a> Channels<'a> {
    pub fn new(chip: &'a Chip, circuit: &'a Circuit) -> Channels<'a> {
        let network = chip.network();
        Channels {
            network,
            die: Die::new(circuit, chip.design(), chip.schedule()),
            noise: NoiseBounds::of(circuit, network.node_count()),
            resting_ranks: PerNode::filled(network.node_count() as usize, NEVER),
            ranked_die: None,
            disturbed: BitSet::empty(network.cluster_count()),
            comparator: Comparator::default(),
        }
    }

    pub fn is_noisy(&self) -> bool {
        self.noise.is_some()
    }

    pub fn begin_run(&mut self, run: &RunSettings) {
        self.die.draw(run.die(), run.seed);
        let seed = if self.die.circuit.has_mismatch() { run.die() } else { 0 };
        if self.die.circuit.lag.is_none() && self.ranked_die.replace(seed) != Some(seed) {
            self.find_resting_ranks();
        }
    }

    fn find_resting_ranks(&mut self) {
        let (die, margins) = (&self.die, self.die.circuit.margins);
        let loudest = self.noise.as_ref().map_or(0.0, NoiseBounds::most_while_quiet);
        for cluster in self.network.clusters() {
            let nodes = self.network.nodes(cluster).map(NodeId);
            let ceiling =
                nodes.clone().map(|node| die.channel(node).seen(0.0)).fold(f64::MIN, higher) + loudest;
            for node in nodes {
                let level = die.channel(node).seen(0.0);
                let rests =
                    |noise: f64| margins.keeps(level + noise, ceiling) & margins.no_violation(level + noise);
                self.resting_ranks[node] = match &self.noise {
                    Some(noise) => noise.lowest_rank(rests),
                    None => NEVER * u16::from(!rests(0.0)),
                };
            }
        }
    }

    #[inline]
    pub fn draw_noise(&mut self, convergence_cycle: u64) {
        self.noise.iter_mut().for_each(|noise| noise.draw(&self.die, convergence_cycle));
    }

    /// Tells the clusters that the noise may keep from resting, with these nodes on.
    #[inline]
    pub fn find_disturbed(&mut self, on: &[u32], mut tell: impl FnMut(ClusterId)) {
        let (network, Some(noise)) = (self.network, &self.noise) else { return };
        self.disturbed.clear();
        let mut disturb = |cluster: ClusterId| {
            self.disturbed.insert(cluster.0);
            tell(cluster);
        };
        noise.for_each_loud(|node| disturb(network.cluster_of(node)));
        for (cluster, &place) in network.clusters().zip(on) {
            let node = network.node(cluster, place);
            if u16::from(noise.rank(node)) < self.resting_ranks[node] {
                disturb(cluster);
            }
        }
    }

    /// Whether a cluster is sure to rest in this convergence cycle, if its node at place `on` has no inhibition.
    #[inline(always)]
    pub fn may_rest(&self, cluster: ClusterId, on: u32) -> bool {
        match self.noise {
            Some(_) => !self.disturbed.contains(cluster.0),
            None => self.resting_ranks[self.network.node(cluster, on)] == 0,
        }
    }

    /// The decision on the levels that a cluster's channels see but for their noise, of which `highest` is the highest.
    #[inline(always)]
    pub fn decide(
        &mut self,
        cluster: ClusterId,
        on: u32,
        (levels, highest): (&mut [f64], f64),
        ties: &TieBreaker,
    ) -> Decision {
        if self.noise.is_some() {
            return self.decide_in_noise(cluster, on, levels, ties);
        }
        self.compare(cluster, on, (levels, highest), ties)
    }

    #[inline(always)]
    fn compare(
        &mut self,
        cluster: ClusterId,
        on: u32,
        (levels, highest): (&[f64], f64),
        ties: &TieBreaker,
    ) -> Decision {
        let (margins, own) = (self.die.circuit.margins, levels[on as usize]);
        if margins.keeps(own, highest) {
            return Decision::keeping(on, margins.no_violation(own));
        }
        self.comparator.begin(on);
        self.comparator.offer(on, own);
        let leaders = (0..).zip(levels).filter(|(_, level)| **level == highest);
        leaders.for_each(|(place, &level)| self.comparator.offer(place, level));
        self.comparator.decide(margins, ties, cluster)
    }

    #[inline(never)]
    fn decide_in_noise(
        &mut self,
        cluster: ClusterId,
        on: u32,
        levels: &mut [f64],
        ties: &TieBreaker,
    ) -> Decision {
        let (margins, nodes) = (self.die.circuit.margins, self.network.nodes(cluster).map(NodeId));
        let bounds = |node, level: f64| {
            self.noise.as_ref().map_or([level; 2], |it| it.at(node).map(|noise| level + noise))
        };
        let (own_node, own) =
            (self.network.node(cluster, on), std::mem::replace(&mut levels[on as usize], f64::MIN));
        let [mut least, mut most] = [f64::MIN; 2];
        for (node, &level) in nodes.clone().zip(&*levels) {
            let [low, high] = bounds(node, level);
            (least, most) = (higher(least, low), higher(most, high));
        }
        let [low, high] = bounds(own_node, own);
        if margins.keeps(low, most) && margins.no_violation(low) == margins.no_violation(high) {
            return Decision::keeping(on, margins.no_violation(low));
        }
        // A rival that is sure to be below another cannot win.
        let mut highest = f64::MIN;
        for (node, level) in nodes.zip(&mut *levels) {
            *level = if bounds(node, *level)[1] < least {
                f64::MIN
            } else {
                *level + self.die.noise(node, ties.round())
            };
            highest = higher(highest, *level);
        }
        levels[on as usize] = own + self.die.noise(own_node, ties.round());
        self.compare(cluster, on, (levels, highest), ties)
    }
}

/// As `f64::max`, which spends time on NaN. None can arise here.
#[inline(always)]
pub fn higher(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
