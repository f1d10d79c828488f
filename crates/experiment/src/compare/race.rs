//! One contender's runs, and their statistics.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use genet_csp::draws::{Keyed, Purpose};
use genet_solvers::{Answer, Error, Limits, Outcome, Prepared, Solver, Stop};

use super::{PATIENCE, RaceRules, tuned};
use crate::statistics::{Grouping, Share, Summary};

/// A solver that draws nothing at random is repeated only to steady its time.
const REPEATS: usize = 5;

/// One run of a contender, with the time that it took.
#[derive(Clone, Copy, Debug)]
pub struct TimedRun {
    pub solved: bool,
    /// Whether the run proved that there is no solution.
    pub refuted: bool,
    pub steps: u64,
    pub ns: f64,
}

impl TimedRun {
    pub fn of(answer: &Answer) -> TimedRun {
        TimedRun {
            solved: answer.outcome == Outcome::Solved,
            refuted: answer.outcome == Outcome::Unsatisfiable,
            steps: answer.steps,
            ns: answer.search_seconds * 1e9,
        }
    }

    pub fn answered(&self) -> bool {
        self.solved || self.refuted
    }

    pub fn summary(runs: &[TimedRun], length: impl Fn(&TimedRun) -> f64) -> Summary {
        Summary::of(Grouping::independent(runs.len()), |run| length(&runs[run]), |run| runs[run].answered())
    }
}

#[derive(Clone, Debug)]
pub struct Contender {
    pub name: &'static str,
    /// The solver that ran. The chip and its simulator have none.
    pub solver: Option<Solver>,
    /// The flags with which `genet solve` runs the solver in the same way.
    pub flags: &'static str,
    pub step_unit: &'static str,
    pub runs: usize,
    pub solved: usize,
    /// Whether the contender proved that there is no solution. Its steps and times are then the proof's.
    pub refuted: bool,
    pub steps: Summary,
    pub time_ns: Summary,
}

impl Contender {
    pub(super) fn new(name: &'static str, step_unit: &'static str, runs: &[TimedRun]) -> Contender {
        Contender {
            name,
            solver: None,
            flags: "",
            step_unit,
            runs: runs.len(),
            solved: runs.iter().filter(|run| run.solved).count(),
            refuted: runs.iter().any(|run| run.refuted),
            steps: TimedRun::summary(runs, |run| run.steps as f64),
            time_ns: TimedRun::summary(runs, |run| run.ns),
        }
    }

    pub fn success(&self) -> Share {
        Share::independent(self.solved, self.runs)
    }
}

/// The seed of each run, for as long as another may start.
pub(super) fn seeds(rules: RaceRules) -> impl Iterator<Item = u64> {
    let started = Instant::now();
    let may_start = move |&trial: &u64| {
        !rules.stop.load(Relaxed) && (trial == 0 || started.elapsed() < rules.time_limit * PATIENCE)
    };
    (0..rules.trials as u64)
        .take_while(may_start)
        .map(move |trial| Keyed::new(rules.seed, Purpose::Trial).seed(0, trial))
}

pub(super) fn time_solver(solver: Solver, prepared: &Prepared, rules: RaceRules) -> Result<Contender, Error> {
    let repeats = solver.is_complete() && solver != Solver::InformedBacktracking;
    let limits = Limits { steps: None, time: Some(rules.time_limit), interrupt: Some(rules.stop) };
    let mut runs = Vec::new();
    for seed in seeds(rules).take(if repeats { REPEATS } else { usize::MAX }) {
        let answer = prepared.run(seed, limits)?;
        if answer.outcome != Outcome::Stopped(Stop::Interrupt) {
            runs.push(TimedRun::of(&answer));
        }
        if repeats && !TimedRun::of(&answer).answered() {
            break;
        }
    }
    Ok(Contender {
        solver: Some(solver),
        flags: tuned(solver).1,
        ..Contender::new(solver.word(), solver.step(), &runs)
    })
}
