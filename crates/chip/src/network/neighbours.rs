//! Which clusters share a connection.

use genet_csp::Rows;

use super::computed::ComputedConnections;
use super::nodes::Nodes;
use crate::bit_set::BitSet;
use crate::ids::{ClusterId, PerCluster};

#[derive(Debug)]
pub struct Neighbours {
    lists: Rows<ClusterId>,
    /// The same lists as bit sets, kept only for networks so dense that a set is the smaller.
    sets: Option<PerCluster<BitSet>>,
}

impl Neighbours {
    pub fn of(
        nodes: &Nodes,
        stored: &[(ClusterId, ClusterId)],
        computed: &ComputedConnections,
    ) -> Neighbours {
        let count = nodes.clusters();
        let both_ways = stored.iter().flat_map(|&(x, y)| [(x.index(), y), (y.index(), x)]);
        let mut lists = Rows::grouped(count as usize, both_ways);
        if computed.connections() > 0 {
            let stored = std::mem::replace(&mut lists, Rows::none());
            let mut last_met = PerCluster::filled(count as usize, None);
            for cluster in (0..count).map(ClusterId) {
                let mut list = stored.row(cluster.index()).to_vec();
                computed.add_neighbours(nodes, cluster, &mut last_met, &mut list);
                list.sort_unstable();
                list.dedup();
                lists.push_row(list);
            }
        }
        let as_set = |cluster| {
            let mut set = BitSet::empty(count);
            lists.row(cluster).iter().for_each(|other| set.insert(other.0));
            set
        };
        let dense = u64::from(count) * u64::from(count.div_ceil(64)) <= lists.items().len() as u64;
        Neighbours { sets: dense.then(|| (0..count as usize).map(as_set).collect()), lists }
    }

    #[inline(always)]
    pub fn list(&self, cluster: ClusterId) -> &[ClusterId] {
        self.lists.row(cluster.index())
    }

    #[inline(always)]
    pub fn count_among(&self, cluster: ClusterId, others: &BitSet) -> usize {
        match &self.sets {
            Some(sets) => sets[cluster].count_shared(others),
            None => self.list(cluster).iter().filter(|other| others.contains(other.0)).count(),
        }
    }

    #[inline(always)]
    pub fn mark(&self, cluster: ClusterId, marks: &mut BitSet) {
        match &self.sets {
            Some(sets) => marks.insert_all(&sets[cluster]),
            None => self.list(cluster).iter().for_each(|other| marks.insert(other.0)),
        }
    }
}
