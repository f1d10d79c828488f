//! Watching a run from outside.

use super::Value;
use crate::setup::Setup;

/// Hears of a run's events in order. Implement the methods that you need.
pub trait Observer {
    /// A cluster turned another node on.
    fn changed(&mut self, _change: &Change<'_>) {}
    /// A convergence cycle is over, and so is any learning after it.
    fn convergence_cycle_ended(&mut self, _progress: &Progress) {}
}

/// A variable took another value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change<'a> {
    /// The convergence cycle in which it did, counted from 1.
    pub convergence_cycle: u64,
    /// The variable's name.
    pub variable: &'a str,
    /// The value that it had.
    pub from: Value,
    /// The value that it has now.
    pub to: Value,
}

/// How far a run has come. The counts are from its start.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// Visits of every cluster.
    pub convergence_cycles: u64,
    /// How often the chip has learnt.
    pub learning_cycles: u64,
    /// Ticks of the chip's clock.
    pub clock_cycles: u64,
    /// Chip time.
    pub time_ns: f64,
    /// Whether no cluster wanted to change in this convergence cycle.
    pub quiet: bool,
    /// Connections with both nodes on, and constraint nodes with an excess.
    pub violations: u64,
}

/// Passes the chip's events on, in the problem's own names and values.
pub(super) struct Relay<'a, 'o> {
    pub setup: &'a Setup,
    pub observer: &'o mut dyn Observer,
}

impl genet_chip::Observer for Relay<'_, '_> {
    fn changed(&mut self, change: &genet_chip::Change) {
        let (problem, var) = (&self.setup.problem, change.cluster.var());
        let [from, to] = [change.from, change.to].map(|index| Value::of(problem.domain(var).value(index)));
        self.observer.changed(&Change {
            convergence_cycle: change.after.0 + 1,
            variable: &problem.name(var),
            from,
            to,
        });
    }

    fn cycle_ended(&mut self, end: &genet_chip::CycleEnd) {
        self.observer.convergence_cycle_ended(&Progress {
            convergence_cycles: end.counters.convergence_cycles.0,
            learning_cycles: end.counters.learning_cycles,
            clock_cycles: end.clock_cycles.0,
            time_ns: end.clock_cycles.ns(self.setup.chip.design().cycle),
            quiet: end.quiet,
            violations: end.violations,
        });
    }
}
