//! The part of a run that a netlist replays.

use genet_chip::ClusterId;

/// Which of a run's decisions to replay.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    /// The cluster that decides first. Clusters that share its column take their turns after it.
    pub cluster: ClusterId,
    /// The convergence cycles to skip.
    pub after: u64,
    /// How many decisions to replay, if the run lasts. `None` takes as many as ngspice simulates in seconds.
    pub patterns: Option<u32>,
}
