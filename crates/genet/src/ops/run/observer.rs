//! Watching a run from outside.

use genet_chip::Watching;

use crate::report::assignment::Value;
use crate::report::run::figure::RunPlot;
use crate::setup::Setup;

/// Hears of a run's events in order. Implement the methods that you need.
pub trait Observer {
    /// A cluster turned another node on.
    fn changed(&mut self, _change: &Change<'_>) {}
    /// A convergence cycle is over, and so is any learning and decay after it. A self-timed chip has none.
    fn convergence_cycle_ended(&mut self, _progress: &Progress) {}
    /// The chip has restarted from this state: each variable's name and value, in declaration order.
    fn restarted(&mut self, _assignment: &[(String, Value)]) {}
}

/// A variable took another value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change<'a> {
    /// The convergence cycle in which it did, counted from 1. It is 0 on a self-timed chip, which has none.
    pub convergence_cycle: u64,
    /// The chip time at which it did, on a self-timed chip.
    pub time_ps: Option<u64>,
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

/// Passes the chip's events on to the run's plot, and in the problem's own names and values to the user's observer.
pub(super) struct Relay<'a, 'o, 'd> {
    pub setup: &'a Setup,
    pub observer: Option<&'o mut (dyn Observer + 'd)>,
    pub plot: Option<RunPlot<'a>>,
}

impl Relay<'_, '_, '_> {
    /// An observer slows the engines, so a run that nobody watches has none.
    pub fn if_needed(&mut self) -> Watching<'_, '_> {
        (self.observer.is_some() || self.plot.is_some()).then_some(self)
    }
}

impl genet_chip::Observer for Relay<'_, '_, '_> {
    fn started(&mut self, assignment: &[u32], violations: u64) {
        self.plot.iter_mut().for_each(|plot| plot.started(assignment, violations));
    }

    fn changed(&mut self, change: &genet_chip::Change) {
        self.plot.iter_mut().for_each(|plot| plot.changed(change));
        let Some(observer) = &mut self.observer else { return };
        let (problem, var) = (&self.setup.problem, change.cluster.var());
        let [from, to] = [change.from, change.to].map(|index| Value::of(problem.domain(var).value(index)));
        observer.changed(&Change {
            convergence_cycle: if change.time.is_some() { 0 } else { change.after.0 + 1 },
            time_ps: change.time.map(u64::from),
            variable: &problem.name(var),
            from,
            to,
        });
    }

    fn restarted(&mut self, assignment: &[u32], _: u64) {
        let Some(observer) = &mut self.observer else { return };
        let problem = &self.setup.problem;
        let named =
            |(var, &index)| (problem.name(var).into_owned(), Value::of(problem.domain(var).value(index)));
        observer.restarted(&problem.variables().zip(assignment).map(named).collect::<Vec<_>>());
    }

    fn instant_ended(&mut self, instant: &genet_chip::Instant) {
        self.plot.iter_mut().for_each(|plot| plot.instant_ended(instant));
    }

    fn cycle_ended(&mut self, end: &genet_chip::CycleEnd) {
        self.plot.iter_mut().for_each(|plot| plot.cycle_ended(end));
        let Some(observer) = &mut self.observer else { return };
        observer.convergence_cycle_ended(&Progress {
            convergence_cycles: end.counters.convergence_cycles.0,
            learning_cycles: end.counters.learning_cycles,
            clock_cycles: end.clock_cycles.0,
            time_ns: end.clock_cycles.ns(self.setup.chip.design().cycle),
            quiet: end.quiet,
            violations: end.violations,
        });
    }
}
