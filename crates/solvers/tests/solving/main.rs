//! The solvers against brute force, and against what their authors published.
#![allow(clippy::unwrap_used)]

mod agreement;
#[path = "../../../csp/tests/csp/instances.rs"]
mod instances;
mod limits;
mod models;
mod optimum;
mod options;
mod public_files;
mod published;
mod samples;

use genet_csp::generate::{self, Random};
use genet_csp::{Lowered, Problem};
use genet_solvers::{Answer, Limits, Options, Outcome, Prepared, Solver};

fn lower(problem: &Problem) -> Lowered {
    Lowered::of(problem).unwrap()
}

fn queens(n: u64) -> Lowered {
    lower(&generate::queens(n).unwrap())
}

fn random(variables: u64, density: f64, compatibility: f64, seed: u64) -> Lowered {
    lower(&generate::random(&Random { variables, density, compatibility, ..Random::paper(seed) }).unwrap())
}

fn solve(lowered: &Lowered, solver: Solver, options: &Options, seed: u64, steps: u64) -> Answer {
    let limits = Limits { steps: Some(steps), ..Limits::default() };
    Prepared::new(lowered, solver, options).unwrap().run(seed, limits).unwrap()
}

/// The steps of one run for each seed below `runs`, in rising order. Every run must find a solution.
fn steps_to_solve(lowered: &Lowered, solver: Solver, options: &Options, runs: u64) -> Vec<u64> {
    let prepared = Prepared::new(lowered, solver, options).unwrap();
    let steps = |seed| {
        let answer = prepared.run(seed, Limits { steps: Some(50_000_000), ..Limits::default() }).unwrap();
        assert_eq!(answer.outcome, Outcome::Solved, "{solver} with {options:?} and seed {seed}");
        answer.steps
    };
    let mut steps: Vec<u64> = (0..runs).map(steps).collect();
    steps.sort_unstable();
    steps
}

/// Run lengths have a long tail, which makes this steadier than their mean. A run of no step counts as one.
fn geometric_mean(steps: &[u64]) -> f64 {
    libm::exp(steps.iter().map(|&steps| libm::log(steps.max(1) as f64)).sum::<f64>() / steps.len() as f64)
}

fn takes_only_clauses(solver: Solver) -> bool {
    solver.about().starts_with("Clauses only")
}

fn counting() -> Options {
    Options { count: true, ..Options::default() }
}
