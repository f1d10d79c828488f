//! A tap on one column's ports, which keeps what its amplifiers were given.

use super::SteppedEngine;

/// A weight on its way to a converter. A port that has none carries 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arrival {
    /// Of the node in its cluster.
    pub place: u32,
    /// Of the source among the cluster's.
    pub position: u32,
    /// A magnitude, in counts. A constraint node's is multiplied by its excess.
    pub weight: u64,
}

impl SteppedEngine<'_> {
    /// What has reached a column's ports since the last call. The first call attaches the tap.
    pub fn tap(&mut self, column: u32) -> Vec<Arrival> {
        self.columns[column as usize].tap.replace(Vec::new()).unwrap_or_default()
    }
}
