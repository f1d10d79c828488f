//! Amplifiers that settle, droop or leak. Each output depends on all earlier clock cycles, so every cluster is followed in every
//! convergence cycle.

use std::ops::Range;

use super::channels::higher;
use crate::Schedule;
use crate::analogue::Die;
use crate::components::Transfer;
use crate::fast::inputs::SparseInputs;
use crate::ids::{ClusterId, NodeId, PerCluster};

/// One physical amplifier, with the offset of the channel that it drives.
#[derive(Clone, Copy, Debug)]
struct Lane {
    transfer: Transfer,
    comparator_offset: f64,
    output: f64,
}

pub struct LaggingAmplifiers<'a> {
    schedule: &'a Schedule,
    /// Every column's amplifiers, and for each cluster where those of its column begin.
    lanes: Vec<Lane>,
    first_lanes: PerCluster<u32>,
    /// A node that each amplifier serves.
    served: Vec<NodeId>,
    /// Whether each cluster is summed in one step of one pass.
    at_once: PerCluster<bool>,
    /// What has reached each amplifier of a pass since its last step.
    inflows: Vec<f64>,
}

impl<'a> LaggingAmplifiers<'a> {
    pub fn new(schedule: &'a Schedule) -> LaggingAmplifiers<'a> {
        let (network, mut served, mut firsts) = (schedule.network(), Vec::new(), Vec::new());
        for column in 0..schedule.columns() {
            firsts.push(served.len() as u32);
            let clusters =
                (column..network.cluster_count()).step_by(schedule.columns() as usize).map(ClusterId);
            let largest = clusters.max_by_key(|&cluster| network.size(cluster));
            let nodes = largest.into_iter().flat_map(|cluster| network.nodes(cluster));
            served.extend(nodes.take(schedule.lanes_used(column) as usize).map(NodeId));
        }
        LaggingAmplifiers {
            schedule,
            lanes: Vec::new(),
            first_lanes: network
                .clusters()
                .map(|cluster| firsts[schedule.column_of(cluster) as usize])
                .collect(),
            served,
            at_once: network.clusters().map(|cluster| schedule.sum_clocks(cluster) == 1).collect(),
            inflows: Vec::new(),
        }
    }

    /// Takes on a die's amplifiers, with every output at 0.
    pub fn begin_run(&mut self, die: &Die) {
        self.lanes.clear();
        self.lanes.extend(self.served.iter().map(|&node| {
            let channel = die.channel(node);
            Lane { transfer: channel.amplifier, comparator_offset: channel.comparator_offset, output: 0.0 }
        }));
    }

    #[inline(always)]
    pub fn sums_at_once(&self, cluster: ClusterId) -> bool {
        self.at_once[cluster]
    }

    /// Takes the one step of such a cluster. Gives the highest of the levels that its channels then see.
    #[inline(always)]
    pub fn sum_at_once(
        &mut self,
        cluster: ClusterId,
        sums: impl Iterator<Item = f64>,
        levels: &mut [f64],
    ) -> f64 {
        let (lanes, mut highest) = (&mut self.lanes[self.first_lanes[cluster] as usize..], f64::MIN);
        for ((sum, lane), level) in sums.zip(lanes).zip(levels) {
            lane.output = lane.transfer.after_step(lane.output, None, sum);
            *level = lane.output + lane.comparator_offset;
            highest = higher(highest, *level);
        }
        highest
    }

    /// As [`LaggingAmplifiers::sum_at_once`], for any cluster. It reads each weight, as the step in which it arrives matters.
    #[inline(never)]
    pub fn sum_in_steps(
        &mut self,
        cluster: ClusterId,
        sums: &mut SparseInputs,
        die: &Die,
        levels: &mut [f64],
    ) -> f64 {
        let (schedule, network) = (self.schedule, self.schedule.network());
        for places in (0..schedule.passes(cluster)).map(|pass| schedule.places(cluster, pass)) {
            self.inflows.resize(places.len(), 0.0);
            let lanes = &mut self.lanes[self.first_lanes[cluster] as usize..][..places.len()];
            let mut pass = Pass { lanes, inflows: &mut self.inflows, steps_taken: 0 };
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
            for (level, lane) in levels[places.start as usize..].iter_mut().zip(pass.lanes) {
                *level = lane.output + lane.comparator_offset;
            }
        }
        levels.iter().copied().fold(f64::MIN, higher)
    }
}

/// The amplifiers of one pass, which hold their outputs from step to step.
struct Pass<'p> {
    lanes: &'p mut [Lane],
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
        for (lane, inflow) in self.lanes.iter_mut().zip(&mut *self.inflows) {
            let held = (self.steps_taken > 0).then_some(lane.output);
            lane.output = lane.transfer.after_step(lane.output, held, std::mem::take(inflow));
        }
        // Once an empty step moves no output, no later one can.
        for _ in self.steps_taken + 1..end {
            let mut has_moved = false;
            for lane in &mut *self.lanes {
                let output = lane.transfer.after_step(lane.output, Some(lane.output), 0.0);
                has_moved |= output != std::mem::replace(&mut lane.output, output);
            }
            if !has_moved {
                break;
            }
        }
        self.steps_taken = end;
    }
}
