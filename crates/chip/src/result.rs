//! What a run comes to.

use crate::{Activity, Best, ClocksByPhase, Counters, Mistakes, Outcome, WeightSteps, Work};

/// Everything about one run. Both engines give the same.
#[derive(Clone, Debug, PartialEq)]
pub struct RunResult {
    pub outcome: Outcome,
    pub counters: Counters,
    pub clocks: ClocksByPhase,
    pub activity: Activity,
    /// The place of each cluster's node that is on. Empty if the outcome is `unsatisfiable`.
    pub nodes: Vec<u32>,
    /// The same as value indices.
    pub assignment: Vec<u32>,
    /// Connections with both nodes on, and constraint nodes with an excess.
    pub violations: u64,
    /// 0 if there is no weight.
    pub min_weight: WeightSteps,
    /// The lowest exact input of any node, at the moments when its cluster was evaluated.
    pub min_input: WeightSteps,
    /// Present where several columns settle asynchronously.
    pub ripple_depth: Option<u32>,
    /// How often each cluster changed.
    pub changes: Vec<u64>,
    /// Present if the run kept its best state.
    pub best: Option<Best>,
    /// Present for analogue circuits.
    pub mistakes: Option<Mistakes>,
}

/// The little that statistics need of one run.
#[derive(Clone, Copy, Debug)]
pub struct Trial<'a> {
    pub outcome: Outcome,
    pub counters: Counters,
    /// For `Timing::clocks`.
    pub work: Work,
    pub activity: Activity,
    /// Value indices. Empty if the outcome is `unsatisfiable`.
    pub assignment: &'a [u32],
    /// Present if the run kept its best state, with the work done at each of its improvements.
    pub best: Option<(&'a Best, &'a [Work])>,
}
