//! Amplifiers that settle, droop or leak. Each output depends on all earlier clock cycles, so every cluster is followed in every
//! convergence cycle.

use std::ops::Range;

use fearless_simd::Level;

use super::converted::ConvertedSums;
use crate::Schedule;
use crate::analogue::{Circuit, Die};
use crate::components::Margins;
use crate::fast::inputs::SparseInputs;
use crate::fast::inputs::vector::{Amplifiers, OCTET};
use crate::ids::{ClusterId, NodeId, PerCluster};

pub struct LaggingAmplifiers<'a> {
    schedule: &'a Schedule,
    /// Every column's amplifiers, from the start of an octet on.
    amplifiers: Amplifiers,
    /// Those that each cluster uses in its first pass.
    wiring: PerCluster<Range<u32>>,
    /// Each amplifier, with a node that it serves.
    served: Vec<(usize, NodeId)>,
    /// From each cluster on, the first that vectors cannot take, as it needs several steps or its converters are not exact.
    next_by_weight: Vec<u32>,
    /// What has reached each amplifier of a pass since its last step.
    inflows: Vec<f64>,
}

impl<'a> LaggingAmplifiers<'a> {
    pub fn new(schedule: &'a Schedule, circuit: &Circuit, level: Level) -> LaggingAmplifiers<'a> {
        let (network, mut served, mut firsts, mut octets) = (schedule.network(), Vec::new(), Vec::new(), 0);
        for column in 0..schedule.columns() {
            let clusters = (column..network.cluster_count()).step_by(schedule.columns() as usize).map(ClusterId);
            let (largest, lanes) = (clusters.max_by_key(|&cluster| network.size(cluster)), schedule.lanes_used(column) as usize);
            let nodes = largest.into_iter().flat_map(|cluster| network.nodes(cluster));
            served.extend((octets * OCTET..).zip(nodes.take(lanes).map(NodeId)));
            firsts.push((octets * OCTET) as u32);
            octets += lanes.div_ceil(OCTET);
        }
        let mut next_by_weight = vec![u32::MAX; network.cluster_count() as usize + 1];
        for cluster in (0..network.cluster_count()).rev() {
            let is_by_weight = circuit.converter.is_some() || schedule.sum_clocks(ClusterId(cluster)) > 1;
            next_by_weight[cluster as usize] = if is_by_weight { cluster } else { next_by_weight[cluster as usize + 1] };
        }
        let used = |cluster| {
            let first = firsts[schedule.column_of(cluster) as usize];
            first..first + schedule.places(cluster, 0).len() as u32
        };
        LaggingAmplifiers {
            schedule,
            amplifiers: Amplifiers::new(level, octets, circuit.summer.rails),
            wiring: network.clusters().map(used).collect(),
            served,
            next_by_weight,
            inflows: Vec::new(),
        }
    }

    /// Takes on a die's amplifiers, with every output at 0.
    pub fn begin_run(&mut self, die: &Die) {
        self.served.iter().for_each(|&(at, node)| self.amplifiers.install(at, die.channel(node)));
    }

    /// Sums for the next of these clusters, and goes on while `margins` are given and show that it keeps its node. Gives the one at
    /// which it stops, if any, with what its channels see in `levels`. Also says whether one before it signalled a violation.
    #[inline]
    pub fn sum_while_keeping(
        &mut self,
        clusters: Range<u32>,
        (sums, converted): (&mut SparseInputs, Option<&mut ConvertedSums>),
        (die, margins): (&Die, Option<Margins<f64>>),
        levels: &mut [f64],
    ) -> (Option<ClusterId>, bool) {
        let by_weight = Some(self.next_by_weight[clusters.start as usize]).filter(|&it| it < clusters.end);
        let at_once = clusters.start..by_weight.unwrap_or(clusters.end);
        let (stopped, any_violation) = self.amplifiers.sum_while_keeping(at_once, &self.wiring, sums, margins);
        let Some(cluster) = stopped.or(by_weight.map(ClusterId)) else { return (None, any_violation) };
        let used = self.wiring[cluster].start as usize..self.wiring[cluster].end as usize;
        match converted {
            _ if stopped.is_some() => {}
            Some(converted) if self.schedule.sum_clocks(cluster) == 1 => {
                for (at, &inflow) in used.clone().zip(converted.of(cluster, sums, die)) {
                    self.amplifiers.step(at, false, inflow);
                }
            }
            _ => {
                self.sum_in_steps(cluster, sums, die, levels);
                return (Some(cluster), any_violation);
            }
        }
        levels.iter_mut().zip(used).for_each(|(level, at)| *level = self.amplifiers.level(at));
        (Some(cluster), any_violation)
    }

    /// It reads each weight, as the step in which it arrives matters.
    #[inline(never)]
    fn sum_in_steps(&mut self, cluster: ClusterId, sums: &mut SparseInputs, die: &Die, levels: &mut [f64]) {
        let (schedule, network) = (self.schedule, self.schedule.network());
        for places in (0..schedule.passes(cluster)).map(|pass| schedule.places(cluster, pass)) {
            self.inflows.resize(places.len(), 0.0);
            let first_amplifier = self.wiring[cluster].start as usize;
            let mut pass = Pass { amplifiers: &mut self.amplifiers, first: first_amplifier, inflows: &mut self.inflows, steps_taken: 0 };
            let mut arrive = |place: u32, position: u32, weight: u64| {
                pass.take_steps_until(schedule.step_of(position));
                pass.inflows[(place - places.start) as usize] +=
                    die.convert(cluster, place, position, weight);
            };
            let first = network.node(cluster, 0).0;
            let nodes: Range<u32> = first + places.start..first + places.end;
            for (nth, &source) in network.neighbours(cluster).iter().enumerate() {
                let position = schedule.neighbour_position(cluster, nth, source);
                let from = network.node(source, sums.on[source]);
                sums.memory.read(from, nodes.clone(), |node, weight| {
                    arrive(node.0 - first, position, weight.into())
                });
            }
            for (nth, feed) in network.feeds(cluster).iter().enumerate() {
                let position = schedule.cluster_sources(cluster) + nth as u32;
                sums.memory.read_feed(
                    &mut sums.layer,
                    (cluster, nth, feed),
                    places.clone(),
                    |place, input| {
                        arrive(place, position, input);
                    },
                );
            }
            pass.take_steps_until(schedule.steps(schedule.sources(cluster)));
            for (place, at) in places.zip(first_amplifier..) {
                levels[place as usize] = self.amplifiers.level(at);
            }
        }
    }
}

/// The amplifiers of one pass, which hold their outputs from step to step.
struct Pass<'p> {
    amplifiers: &'p mut Amplifiers,
    first: usize,
    inflows: &'p mut [f64],
    steps_taken: u32,
}

impl Pass<'_> {
    /// The first step takes the inflows, and nothing arrives in the others.
    #[inline(always)]
    fn take_steps_until(&mut self, end: u32) {
        if end == self.steps_taken {
            return;
        }
        for (at, inflow) in (self.first..).zip(&mut *self.inflows) {
            self.amplifiers.step(at, self.steps_taken > 0, std::mem::take(inflow));
        }
        // Once an empty step moves no output, no later one can.
        for _ in self.steps_taken + 1..end {
            let used = self.first..self.first + self.inflows.len();
            if !used.fold(false, |has_moved, at| has_moved | self.amplifiers.step(at, true, 0.0)) {
                break;
            }
        }
        self.steps_taken = end;
    }
}
