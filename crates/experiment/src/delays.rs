//! The delays of a self-timed chip, as sweeps store them.

use genet_chip::{Delays, Picoseconds};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
pub struct StoredDelays {
    /// The mean over the clusters, before any draw.
    pub cluster_ps: u64,
    pub spread: f64,
    pub jitter: f64,
    pub wire_ps: u64,
    pub quiet_ps: u64,
    pub learn_ps: u64,
}

impl StoredDelays {
    pub fn of(delays: &Delays) -> StoredDelays {
        StoredDelays {
            cluster_ps: delays.nominal().0,
            spread: delays.spread,
            jitter: delays.jitter,
            wire_ps: delays.wire.0,
            quiet_ps: delays.quiet.0,
            learn_ps: delays.learn.0,
        }
    }

    pub fn cluster(&self) -> Picoseconds {
        Picoseconds(self.cluster_ps)
    }
}
