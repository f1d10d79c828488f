//! Local search over a tally of conflicts.

mod annealing;
mod landscape;
mod learning;
mod partial;
mod repair;
mod tally;
mod weights;

pub use landscape::Landscape;
pub use repair::start_greedily;
pub use tally::Tally;

use genet_csp::draws::Stream;

use crate::budget::Budget;
use crate::run::Run;
use crate::set::Set;
use crate::{Solver, Stop, UNASSIGNED};

/// One local search. The shared loop owns limits, restarts and the best state.
trait Method {
    /// Makes the first state from one in which no variable has a value.
    fn start(&mut self, tally: &mut Tally, stream: &mut Stream, budget: &mut Budget) -> Result<(), Stop> {
        start_randomly(tally, stream, budget)
    }

    /// The state is not a solution.
    fn step(&mut self, tally: &mut Tally, stream: &mut Stream, budget: &mut Budget) -> Result<(), Stop>;
}

fn start_randomly(tally: &mut Tally, stream: &mut Stream, budget: &mut Budget) -> Result<(), Stop> {
    for var in 0..tally.values().len() {
        budget.tick()?;
        tally.set(var, tally.landscape().draw_value(var, stream));
    }
    Ok(())
}

pub fn search(landscape: &Landscape, run: &mut Run) -> Result<(), Stop> {
    let options = run.options;
    let repair = |rule| repair::Repair { rule, walk: options.walk.unwrap_or(0.0) };
    match run.solver {
        Solver::HeuristicRepair => iterate(landscape, repair(repair::Rule::GreedyMinConflicts), run),
        Solver::HillClimbing => iterate(landscape, repair(repair::Rule::NoWorse), run),
        Solver::Genet => iterate(landscape, learning::Genet { sideways: options.sideways }, run),
        Solver::Breakout => iterate(landscape, learning::Breakout, run),
        Solver::Annealing => iterate(landscape, annealing::Annealing::new(landscape, options), run),
        Solver::Gds => iterate(landscape, partial::Gds, run),
        Solver::Hybrid => iterate(landscape, partial::Hybrid::new(options), run),
        _ => iterate(landscape, repair(repair::Rule::MinConflicts), run),
    }
}

fn iterate(landscape: &Landscape, method: impl Method + Clone, run: &mut Run) -> Result<(), Stop> {
    let mut best = Best { values: vec![UNASSIGNED; landscape.variables()], distance: u64::MAX };
    let end = (|| loop {
        let (mut method, mut tally) = (method.clone(), Tally::new(landscape));
        method.start(&mut tally, &mut run.stream, &mut run.budget)?;
        let mut steps_left = run.options.restart_after.unwrap_or(u64::MAX);
        while !best.note(&mut tally) && steps_left > 0 {
            run.budget.step()?;
            method.step(&mut tally, &mut run.stream, &mut run.budget)?;
            steps_left -= 1;
        }
        if best.distance == 0 {
            return Ok(());
        }
    })();
    run.findings.assignment = (best.distance < u64::MAX).then_some(best.values);
    end
}

/// The state so far with the fewest violations and variables without a value.
struct Best {
    values: Vec<u32>,
    distance: u64,
}

impl Best {
    /// Says whether the state is a solution. It copies only what moved since the last best.
    #[inline]
    fn note(&mut self, tally: &mut Tally) -> bool {
        if tally.distance() < self.distance {
            self.distance = tally.distance();
            while let Some(var) = tally.take_moved() {
                self.values[var] = tally.values()[var];
            }
        }
        self.distance == 0
    }
}

/// A uniform position among those whose score `fits`. There must be one.
#[inline]
fn draw_where(scores: &[u64], stream: &mut Stream, fits: impl Fn(u64) -> bool) -> u32 {
    let fitting = scores.iter().filter(|&&score| fits(score)).count();
    let chosen = if fitting > 1 { stream.index(fitting) } else { 0 };
    scores.iter().enumerate().filter(|&(_, &score)| fits(score)).nth(chosen).map_or(0, |(at, _)| at as u32)
}

#[inline]
fn lowest(scores: &[u64]) -> u64 {
    scores.iter().copied().min().unwrap_or(0)
}

/// The places of a set, from a random one round to the one before it.
fn places_from_random(set: &Set, stream: &mut Stream) -> impl Iterator<Item = usize> + use<> {
    let first = stream.index(set.len());
    (first..set.len()).chain(0..first)
}
