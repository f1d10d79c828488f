//! Where each word lies in the weight memory.
//!
//! Words are ordered by the cluster that they feed, then by pass, then by source node. One word for each
//! constraint node follows.

use std::sync::OnceLock;

use genet_csp::Rows;

use crate::ids::{ClusterId, ConstraintId, NodeId};
use crate::{Scan, Schedule};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    /// The weights from one node to those that a pass of another cluster handles.
    Weights { cluster: ClusterId, pass: u32, from: NodeId },
    /// A constraint node's weight, in the lowest lane.
    Constraint(ConstraintId),
}

#[derive(Clone, Debug)]
pub struct AddressMap {
    schedule: Schedule,
    scan: Scan,
    /// Each cluster's first address, and then that of the constraint nodes.
    bases: Vec<u64>,
    /// For each cluster, how many nodes its first 0, 1, 2, … neighbours have. Only traces and exports look
    /// words up, so this is built when one first does.
    neighbour_nodes: OnceLock<Rows<u32>>,
}

impl AddressMap {
    pub(crate) fn new(schedule: &Schedule, scan: Scan) -> AddressMap {
        let mut map =
            AddressMap { schedule: schedule.clone(), scan, bases: vec![0], neighbour_nodes: OnceLock::new() };
        let mut next = 0;
        let network = schedule.network();
        for cluster in network.clusters() {
            let source_nodes = match scan {
                Scan::All => network.node_count() - network.size(cluster),
                Scan::Neighbours => {
                    network.neighbours(cluster).iter().map(|&other| network.size(other)).sum()
                }
            };
            next += u64::from(schedule.passes(cluster)) * u64::from(source_nodes);
            map.bases.push(next);
        }
        map
    }

    pub fn words(&self) -> u64 {
        self.constraint_base() + u64::from(self.schedule.network().constraint_count())
    }

    pub fn address(&self, word: Word) -> u64 {
        match word {
            Word::Weights { cluster, pass, from } => {
                let pass_base = self.bases[cluster.index()] + u64::from(pass) * self.words_in_pass(cluster);
                pass_base + self.source_nodes_before(cluster, from.0)
            }
            Word::Constraint(node) => self.constraint_base() + u64::from(node.0),
        }
    }

    /// The word at an address below [`AddressMap::words`].
    pub fn word(&self, address: u64) -> Word {
        if let Some(node) = address.checked_sub(self.constraint_base()) {
            return Word::Constraint(ConstraintId(node as u32));
        }
        let network = self.schedule.network();
        let cluster = ClusterId(self.bases.partition_point(|&base| base <= address) as u32 - 1);
        let (within, in_pass) = (address - self.bases[cluster.index()], self.words_in_pass(cluster));
        let nth = (within % in_pass) as u32;
        let from = match self.scan {
            Scan::All if nth < network.nodes(cluster).start => nth,
            Scan::All => nth + network.size(cluster),
            Scan::Neighbours => {
                let totals = self.neighbour_nodes(cluster);
                let neighbour = totals.partition_point(|&total| total <= nth) - 1;
                network.node(network.neighbours(cluster)[neighbour], nth - totals[neighbour]).0
            }
        };
        Word::Weights { cluster, pass: (within / in_pass) as u32, from: NodeId(from) }
    }

    fn constraint_base(&self) -> u64 {
        self.bases[self.bases.len() - 1]
    }

    fn words_in_pass(&self, cluster: ClusterId) -> u64 {
        self.source_nodes_before(cluster, self.schedule.network().node_count())
    }

    fn source_nodes_before(&self, cluster: ClusterId, node: u32) -> u64 {
        let network = self.schedule.network();
        let of = |cluster| node.saturating_sub(network.nodes(cluster).start).min(network.size(cluster));
        u64::from(match self.scan {
            Scan::All => node - of(cluster),
            Scan::Neighbours => {
                let neighbours = network.neighbours(cluster);
                let whole = neighbours.partition_point(|&other| network.nodes(other).end <= node);
                self.neighbour_nodes(cluster)[whole] + neighbours.get(whole).map_or(0, |&other| of(other))
            }
        })
    }

    fn neighbour_nodes(&self, cluster: ClusterId) -> &[u32] {
        let build = || {
            let (network, mut rows) = (self.schedule.network(), Rows::none());
            for cluster in network.clusters() {
                let totals = network.neighbours(cluster).iter().scan(0, |total, &other| {
                    *total += network.size(other);
                    Some(*total)
                });
                rows.push_row([0].into_iter().chain(totals));
            }
            rows
        };
        self.neighbour_nodes.get_or_init(build).row(cluster.index())
    }
}
