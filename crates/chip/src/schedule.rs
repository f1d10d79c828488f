//! Groups, passes and steps, and which physical column, channel and port serves what.

use std::ops::Range;
use std::sync::Arc;

use crate::ids::ClusterId;
use crate::sources::{Source, cluster_source_count, source_count};
use crate::{Design, Fetch, Network, Scan, effort};

#[derive(Clone, Debug)]
pub struct Schedule {
    network: Arc<Network>,
    /// The columns in use. A chip may have more columns than the problem has clusters.
    columns: u32,
    ports: u32,
    width: u32,
    scan: Scan,
    fetch: Fetch,
}

impl Schedule {
    pub(crate) fn new(network: Arc<Network>, design: &Design) -> Schedule {
        let columns = design.columns.min(network.cluster_count()).max(1);
        let Design { ports, scan, fetch, .. } = *design;
        Schedule { network, columns, ports, width: design.width(), scan, fetch }
    }

    #[inline(always)]
    pub fn network(&self) -> &Network {
        &self.network
    }

    pub(crate) fn shared_network(&self) -> Arc<Network> {
        self.network.clone()
    }

    /// The columns that ever serve a cluster.
    #[inline(always)]
    pub fn columns(&self) -> u32 {
        self.columns
    }

    pub fn groups(&self) -> u32 {
        self.network.cluster_count().div_ceil(self.columns)
    }

    /// The numbers of a group's clusters.
    #[inline(always)]
    pub fn group(&self, group: u32) -> Range<u32> {
        group * self.columns..((group + 1) * self.columns).min(self.network.cluster_count())
    }

    #[inline(always)]
    pub fn group_of(&self, cluster: ClusterId) -> u32 {
        cluster.0 / self.columns
    }

    #[inline(always)]
    pub fn column_of(&self, cluster: ClusterId) -> u32 {
        cluster.0 % self.columns
    }

    /// The amplifier and comparator channel, within its column, that serves a node.
    #[inline(always)]
    pub fn lane_of(&self, place: u32) -> u32 {
        // Few clusters need a second pass, and dividing is slow.
        if place < self.width { place } else { place % self.width }
    }

    /// How many of a column's lanes ever serve a node.
    pub fn lanes_used(&self, column: u32) -> u32 {
        let served = (column..self.network.cluster_count()).step_by(self.columns as usize);
        served.map(|cluster| self.network.size(ClusterId(cluster))).max().unwrap_or(0).min(self.width)
    }

    #[inline]
    pub fn passes(&self, cluster: ClusterId) -> u32 {
        self.network.size(cluster).div_ceil(self.width)
    }

    #[inline]
    pub fn pass_of(&self, place: u32) -> u32 {
        if place < self.width { 0 } else { place / self.width }
    }

    /// The places of the nodes that a pass handles.
    #[inline]
    pub fn places(&self, cluster: ClusterId, pass: u32) -> Range<u32> {
        let first = pass * self.width;
        first..first.saturating_add(self.width).min(self.network.size(cluster))
    }

    /// The steps in each pass of a cluster with this many sources.
    #[inline]
    pub fn steps(&self, sources: u32) -> u32 {
        sources.div_ceil(self.ports).max(1)
    }

    /// The clock cycles that a cluster needs when nothing stalls.
    pub fn sum_clocks(&self, cluster: ClusterId) -> u64 {
        u64::from(self.passes(cluster)) * u64::from(self.steps(self.sources(cluster)))
    }

    /// How many sources each of a cluster's passes adds up. They are other clusters in order, and then the
    /// constraint nodes that it feeds. Held sums leave it none to add.
    #[inline]
    pub fn sources(&self, cluster: ClusterId) -> u32 {
        if self.fetch == Fetch::Incremental { 0 } else { source_count(&self.network, self.scan, cluster) }
    }

    /// How many other clusters have words for a cluster.
    #[inline]
    pub fn cluster_sources(&self, cluster: ClusterId) -> u32 {
        cluster_source_count(&self.network, self.scan, cluster)
    }

    /// The positions of the sources that a step takes.
    #[inline(always)]
    pub fn positions(&self, sources: u32, step: u32) -> Range<u32> {
        let first = step * self.ports;
        first..first.saturating_add(self.ports).min(sources)
    }

    #[inline]
    pub fn source(&self, cluster: ClusterId, position: u32) -> Source {
        effort::note(1);
        match (position.checked_sub(self.cluster_sources(cluster)), self.scan) {
            (Some(feed), _) => Source::Constraint(self.network.feeds(cluster)[feed as usize].node),
            (None, Scan::All) => Source::Cluster(ClusterId(position + u32::from(position >= cluster.0))),
            (None, Scan::Neighbours) => Source::Cluster(self.network.neighbours(cluster)[position as usize]),
        }
    }

    /// Where a source comes among a cluster's sources, if it is one.
    #[inline]
    pub fn position(&self, cluster: ClusterId, source: Source) -> Option<u32> {
        effort::note(1);
        match (source, self.scan) {
            (Source::Cluster(other), Scan::All) => {
                (other != cluster).then(|| other.0 - u32::from(other > cluster))
            }
            (Source::Cluster(other), Scan::Neighbours) => {
                self.network.neighbours(cluster).binary_search(&other).ok().map(|at| at as u32)
            }
            (Source::Constraint(node), _) => {
                let feed = self.network.feeds(cluster).binary_search_by_key(&node, |feed| feed.node).ok()?;
                Some(self.cluster_sources(cluster) + feed as u32)
            }
        }
    }

    /// With `scan = "all"`, the numbers of the clusters at these positions: those before `cluster`, and those
    /// after.
    pub(crate) fn clusters_at(&self, cluster: ClusterId, positions: Range<u32>) -> Option<[Range<u32>; 2]> {
        let [start, end] = [positions.start, positions.end].map(|at| at.min(self.cluster_sources(cluster)));
        (self.scan == Scan::All).then(|| {
            [start.min(cluster.0)..end.min(cluster.0), start.max(cluster.0) + 1..end.max(cluster.0) + 1]
        })
    }

    /// The position of a cluster's `nth` neighbour, which is `neighbour`.
    #[inline(always)]
    pub(crate) fn neighbour_position(&self, cluster: ClusterId, nth: usize, neighbour: ClusterId) -> u32 {
        match self.scan {
            Scan::All => neighbour.0 - u32::from(neighbour > cluster),
            Scan::Neighbours => nth as u32,
        }
    }

    /// The step that takes the source at a position.
    #[inline]
    pub fn step_of(&self, position: u32) -> u32 {
        position / self.ports
    }

    #[inline]
    pub fn port_of(&self, position: u32) -> u32 {
        position % self.ports
    }

    /// The numbers of the clusters that keep their words on chip. Each has a column to itself, so all are
    /// in the first group.
    #[inline]
    pub fn residents(&self) -> Range<u32> {
        let sharing = self.network.cluster_count().saturating_sub(self.columns).min(self.columns);
        match self.fetch {
            Fetch::OnChange => sharing..self.columns.min(self.network.cluster_count()),
            Fetch::Always | Fetch::Incremental => 0..0,
        }
    }
}
