//! A run that has just ended, whether it was a quick trial or a full run that measured the ripple depth.

use genet_chip::{
    Activity, Best, ClocksByPhase, Counters, Outcome, RunResult, RunSettings, Timing, Trial, Work,
};
use genet_csp::check::Checker;

use crate::runs::{CostHistory, Run};

pub(crate) struct EndedRun<'a> {
    pub outcome: Outcome,
    pub activity: Activity,
    counters: Counters,
    assignment: &'a [u32],
    best: Option<&'a Best>,
    clocks: Clocks<'a>,
}

enum Clocks<'a> {
    /// The work of the whole run and until each improvement, which gives the clock cycles at any cycle time.
    FromWork(Work, &'a [Work]),
    /// A chip that ripples waits for no memory and no cascade, so these hold at any cycle time.
    Counted(ClocksByPhase),
}

impl<'a> EndedRun<'a> {
    #[inline]
    pub fn of(trial: Trial<'a>) -> EndedRun<'a> {
        let Trial { outcome, counters, work, activity, assignment, best } = trial;
        let clocks = Clocks::FromWork(work, best.map_or(&[], |(_, work)| work));
        EndedRun { outcome, activity, counters, assignment, best: best.map(|(best, _)| best), clocks }
    }

    /// `result` must be from a chip whose columns settle asynchronously.
    pub fn measured(result: &'a RunResult) -> EndedRun<'a> {
        let RunResult { outcome, counters, clocks, activity, ref assignment, ref best, .. } = *result;
        EndedRun {
            outcome,
            activity,
            counters,
            assignment,
            best: best.as_ref(),
            clocks: Clocks::Counted(clocks),
        }
    }

    /// The outcome, once what it claims is checked against the problem as it was written.
    pub fn verdict(&self, checker: &Checker, run: &RunSettings) -> Outcome {
        let holds = match self.outcome {
            Outcome::Solved => checker.is_solution(self.assignment),
            Outcome::TargetReached => {
                let claim = self.best.zip(run.target_cost);
                claim.is_some_and(|(best, target)| checker.cost(&best.assignment) <= target)
            }
            _ => true,
        };
        if holds { self.outcome } else { Outcome::FalseSolution }
    }

    #[inline]
    pub fn record(&self, outcome: Outcome, timing: &Timing) -> Run {
        let clocks = match &self.clocks {
            Clocks::FromWork(work, _) => timing.clocks(work),
            Clocks::Counted(clocks) => *clocks,
        };
        Run {
            outcome,
            convergence_cycles: self.counters.convergence_cycles.0,
            learning_cycles: self.counters.learning_cycles,
            clocks_by_phase: clocks.by_phase(),
            restart_clocks: timing.restart(self.counters.learnt_words).0,
            best_cost: self.best.and_then(Best::last).map(|step| step.cost),
        }
    }

    /// How the best cost fell, if the chip kept its best state.
    pub fn history(&self, timing: &Timing) -> Option<CostHistory> {
        let steps = self.best?.improvements.iter();
        Some(match self.clocks {
            Clocks::FromWork(_, until) => until
                .iter()
                .zip(steps)
                .map(|(work, step)| (timing.clocks(work).total().0, step.cost))
                .collect(),
            Clocks::Counted(_) => steps.map(|step| (step.clock_cycles.0, step.cost)).collect(),
        })
    }
}
