//! What a cluster's amplifiers add up: other clusters, and constraint nodes.

use crate::ids::{ClusterId, ConstraintId};
use crate::{Network, Scan};

/// What an amplifier's port takes a word from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Cluster(ClusterId),
    Constraint(ConstraintId),
}

#[inline]
pub fn source_count(network: &Network, scan: Scan, cluster: ClusterId) -> u32 {
    cluster_source_count(network, scan, cluster) + network.feeds(cluster).len() as u32
}

#[inline]
pub fn cluster_source_count(network: &Network, scan: Scan, cluster: ClusterId) -> u32 {
    match scan {
        Scan::All => network.cluster_count() - 1,
        Scan::Neighbours => network.neighbours(cluster).len() as u32,
    }
}
