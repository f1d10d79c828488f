//! Connections that are computed instead of stored, as there would be too many: those of large
//! all-different sets. Two nodes of a set are connected where their values plus their offsets are equal.

use std::collections::{HashMap, HashSet};

use genet_csp::Rows;
use genet_csp::lower::Different;

use super::nodes::Nodes;
use crate::ids::{ClusterId, NodeId, PerCluster};

#[derive(Debug)]
pub struct ComputedConnections {
    /// Each set's clusters and offsets.
    members: Rows<(ClusterId, i64)>,
    /// Each cluster's sets in order, with its offset in each.
    sets: Rows<(u32, i64)>,
    connections: u64,
}

impl ComputedConnections {
    /// Takes those of `candidates` that could not give a connection twice, and returns the rest.
    pub fn choose<'a>(
        nodes: &Nodes,
        mut candidates: Vec<&'a Different>,
    ) -> (ComputedConnections, Vec<&'a Different>) {
        // A graph has far too many edges to try each against all that it touches, so sets of two come last
        // and are looked up whole.
        candidates.sort_by_key(|set| set.terms.len() == 2);
        let mut larger_sets: HashMap<u32, Vec<(usize, i64)>> = HashMap::new();
        let (mut edges, mut shifts) = (HashSet::new(), HashSet::new());
        let (mut taken, mut rest) = (Vec::new(), Vec::new());
        for set in candidates {
            shifts.clear();
            let mut apart = set.terms.iter().all(|&(var, offset)| {
                let mut others = larger_sets.get(&var.0).into_iter().flatten();
                others.all(|&(other, other_offset)| shifts.insert((other, offset - other_offset)))
            });
            if let [a, b] = set.terms[..] {
                let (low, high) = (a.min(b), a.max(b));
                apart &= edges.insert((low.0, high.0, high.1 - low.1));
            } else if apart {
                for &(var, offset) in &set.terms {
                    larger_sets.entry(var.0).or_default().push((taken.len(), offset));
                }
            }
            if apart { taken.push(set) } else { rest.push(set) }
        }
        let mut members = Rows::none();
        for set in &taken {
            members.push_row(set.terms.iter().map(|&(var, offset)| (var.into(), offset)));
        }
        let memberships = (0..).zip(&taken).flat_map(|(number, set)| {
            set.terms.iter().map(move |&(var, offset)| (var.index(), (number, offset)))
        });
        let sets = Rows::grouped(nodes.clusters() as usize, memberships);
        let connections = taken.iter().map(|set| connections_in(nodes, set)).sum();
        (ComputedConnections { members, sets, connections }, rest)
    }

    #[inline]
    pub fn connections(&self) -> u64 {
        self.connections
    }

    #[inline]
    pub fn for_each_joined(&self, nodes: &Nodes, node: NodeId, mut visit: impl FnMut(NodeId)) {
        let (cluster, value) = value_of(nodes, node);
        for &(set, offset) in self.sets.row(cluster.index()) {
            for &(other, other_offset) in self.members.row(set as usize) {
                if let Some(joined) = nodes.with_value(other, value + offset - other_offset)
                    && other != cluster
                {
                    visit(joined);
                }
            }
        }
    }

    /// The nodes of `other` that are connected to `node`.
    pub fn joined_in(&self, nodes: &Nodes, node: NodeId, other: ClusterId) -> impl Iterator<Item = NodeId> {
        let (cluster, value) = value_of(nodes, node);
        let others = self.sets.row(other.index());
        self.sets.row(cluster.index()).iter().filter_map(move |&(set, offset)| {
            let shared = others.binary_search_by_key(&set, |other| other.0).ok()?;
            nodes.with_value(other, value + offset - others[shared].1)
        })
    }

    /// Adds the clusters that share a computed connection with `cluster`. `last_met` has, for each cluster,
    /// the last one whose neighbours it was added to.
    pub fn add_neighbours(
        &self,
        nodes: &Nodes,
        cluster: ClusterId,
        last_met: &mut PerCluster<Option<ClusterId>>,
        neighbours: &mut Vec<ClusterId>,
    ) {
        for &(set, offset) in self.sets.row(cluster.index()) {
            for &(other, other_offset) in self.members.row(set as usize) {
                let meets = |(_, value)| nodes.with_value(other, value + offset - other_offset).is_some();
                if other != cluster && last_met[other] != Some(cluster) && nodes.values(cluster).any(meets) {
                    last_met[other] = Some(cluster);
                    neighbours.push(other);
                }
            }
        }
    }
}

fn value_of(nodes: &Nodes, node: NodeId) -> (ClusterId, i64) {
    let cluster = nodes.cluster_of(node);
    (cluster, i64::from(nodes.value_at(cluster, node.0 - nodes.range(cluster).start)))
}

/// The connections of one set, counted without visiting them.
pub fn connections_in(nodes: &Nodes, set: &Different) -> u64 {
    // Each run of consecutive keys raises the number of nodes on a key at its start, and lowers it at its
    // end.
    let mut edges: Vec<(i64, i64)> = Vec::new();
    for &(var, offset) in &set.terms {
        for (_, value) in nodes.values(var.into()) {
            match edges.last_mut() {
                Some((end, -1)) if *end == value + offset => *end += 1,
                _ => edges.extend([(value + offset, 1), (value + offset + 1, -1)]),
            }
        }
    }
    edges.sort_unstable();
    let (mut sharing, mut connections) = (0i64, 0);
    for pair in edges.windows(2) {
        sharing += pair[0].1;
        if sharing > 1 {
            connections += (sharing * (sharing - 1) / 2 * (pair[1].0 - pair[0].0)) as u64;
        }
    }
    connections
}
