//! What converters that are not exact make of each node's connections, kept up to date.

use crate::analogue::Die;
use crate::components::{Converter, Learnt, WeightMemory};
use crate::ids::{NodeId, PerNode, WeightId};
use crate::{Schedule, Source};

/// Past this many outputs, the kept rows are dropped.
const MOST_KEPT: usize = 4_000_000;

pub struct Converted<'a> {
    schedule: &'a Schedule,
    converter: Converter,
    pub sums: PerNode<f64>,
    /// The outputs for the weights from each node that has been on, in order. They are slow to work out.
    rows: PerNode<Vec<Output>>,
    kept: usize,
}

#[derive(Clone, Copy)]
struct Output {
    to: NodeId,
    gain: f64,
    counts: f64,
}

impl<'a> Converted<'a> {
    pub fn new(schedule: &'a Schedule, converter: Converter) -> Converted<'a> {
        let nodes = schedule.network().node_count() as usize;
        Converted {
            schedule,
            converter,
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
                let gain = gain(die, self.schedule, from, to);
                row.push(Output { to, gain, counts: self.converter.convert(weight.into(), gain) });
            });
            row.sort_unstable_by_key(|output| output.to);
            self.kept += row.capacity();
        }
        let sums: &mut [f64] = &mut self.sums;
        self.rows[from].iter().for_each(|output| sums[output.to.index()] += sign * output.counts);
    }

    pub fn learnt(&mut self, die: &Die, learnt: Learnt) {
        let WeightId::Connection(a, b) = learnt.weight else { return };
        for (from, to) in [(a, b), (b, a)] {
            let row = &mut self.rows[from];
            let kept = row.binary_search_by_key(&to, |output| output.to).ok().map(|at| &mut row[at]);
            let gain = kept.as_ref().map_or_else(|| gain(die, self.schedule, from, to), |output| output.gain);
            let [before, after] =
                [learnt.before, learnt.after].map(|it| self.converter.convert(it.into(), gain));
            self.sums[to] += after - before;
            if let Some(output) = kept {
                output.counts = after;
            }
        }
    }
}

#[inline(always)]
fn gain(die: &Die, schedule: &Schedule, from: NodeId, to: NodeId) -> f64 {
    let network = schedule.network();
    let cluster = network.cluster_of(to);
    let position = schedule.position(cluster, Source::Cluster(network.cluster_of(from)));
    die.converter_gain(cluster, network.place_of(to), position.unwrap_or_default())
}
