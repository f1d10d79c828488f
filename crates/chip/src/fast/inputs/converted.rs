//! What converters that are not exact make of each node's connections, kept up to date.

use crate::analogue::Die;
use crate::components::{Learnt, WeightMemory};
use crate::ids::{NodeId, PerNode, WeightId};
use crate::{Schedule, Source};

/// Past this many outputs, the kept rows are dropped.
const MOST_KEPT: usize = 4_000_000;

pub struct Converted<'a> {
    schedule: &'a Schedule,
    pub sums: PerNode<f64>,
    /// The outputs for the weights from each node that has been on, as they are slow to work out.
    rows: PerNode<Vec<(NodeId, f64)>>,
    kept: usize,
}

impl<'a> Converted<'a> {
    pub fn new(schedule: &'a Schedule) -> Converted<'a> {
        let nodes = schedule.network().node_count() as usize;
        Converted {
            schedule,
            sums: PerNode::filled(nodes, 0.0),
            rows: PerNode::filled(nodes, Vec::new()),
            kept: 0,
        }
    }

    /// Turns every node off, ready for another die and fresh weights.
    pub fn clear(&mut self) {
        self.sums.fill(0.0);
        self.rows.iter_mut().for_each(Vec::clear);
    }

    /// Adds the outputs for a node's weights, times `sign`.
    pub fn spread(&mut self, die: &Die, memory: &WeightMemory, from: NodeId, sign: f64) {
        if self.rows[from].is_empty() {
            if self.kept > MOST_KEPT {
                self.rows.fill_with(Vec::new);
                self.kept = 0;
            }
            let row = &mut self.rows[from];
            self.kept -= row.capacity();
            memory.for_each_weight(from, |to, weight| {
                row.push((to, output(die, self.schedule, from, to, weight)))
            });
            self.kept += row.capacity();
        }
        self.rows[from].iter().for_each(|&(to, output)| self.sums[to] += sign * output);
    }

    pub fn learnt(&mut self, die: &Die, learnt: Learnt) {
        let WeightId::Connection(a, b) = learnt.weight else { return };
        for (from, to) in [(a, b), (b, a)] {
            let at = |weight| output(die, self.schedule, from, to, weight);
            let after = at(learnt.after);
            let before = match self.rows[from].iter_mut().find(|kept| kept.0 == to) {
                Some(kept) => std::mem::replace(&mut kept.1, after),
                None => at(learnt.before),
            };
            self.sums[to] += after - before;
        }
    }
}

fn output(die: &Die, schedule: &Schedule, from: NodeId, to: NodeId, weight: u32) -> f64 {
    let network = schedule.network();
    let cluster = network.cluster_of(to);
    let position = schedule.position(cluster, Source::Cluster(network.cluster_of(from)));
    die.convert(cluster, network.place_of(to), position.unwrap_or_default(), weight.into())
}
