//! Counts and optima of small XCSP3 instances, against brute force.

use genet_csp::draws::{Purpose, Stream};
use genet_csp::formats::{self, ReadOptions};
use genet_csp::{Problem, check};
use genet_solvers::{Count, Options, Outcome, Solver};

use crate::agreement::{any_options, attempt};
use crate::instances::{Drawer, KINDS};
use crate::samples::{brute_force, brute_force_count};
use crate::{counting, lower, solve};

fn drawn(seed: u64, kinds: &[&str], has_objective: bool) -> Problem {
    let xml = Drawer::new(seed, false).instance(kinds, has_objective);
    formats::read(xml.as_bytes(), "a.xml", &ReadOptions::default()).unwrap().problem
}

#[test]
fn each_global_constraint_has_as_many_solutions_as_brute_force_finds() {
    for (kind, seed) in KINDS.iter().flat_map(|kind| (0..40).map(move |seed| (kind, seed))) {
        let problem = drawn(seed, &[kind], false);
        let (lowered, count) = (lower(&problem), brute_force_count(&problem));
        for solver in [Solver::Backtracking, Solver::ForwardChecking, Solver::Mac] {
            let counted = solve(&lowered, solver, &counting(), seed, u64::MAX).solutions;
            assert_eq!(counted, Some(Count::Exactly(count)), "{solver} on {kind} {seed}");
        }
    }
}

#[test]
fn branch_and_bound_proves_the_optimum_that_brute_force_finds() {
    let mut with_solutions = 0;
    for seed in 0..600 {
        let stream = &mut Stream::new(seed, Purpose::Resample);
        let problem = drawn(seed, &[(); 2].map(|()| KINDS[stream.index(KINDS.len())]), true);
        let values = brute_force(&problem).map(|solution| check::objective(&problem, &solution).unwrap());
        let (optimum, lowered) = (problem.objective().unwrap().sense().best(values), lower(&problem));
        with_solutions += usize::from(optimum.is_some());
        for solver in [Solver::Backtracking, Solver::ForwardChecking, Solver::Mac] {
            let options =
                Options { count: false, backjump: false, nogoods: None, ..any_options(solver, stream) };
            let answer = attempt(&lowered, solver, &options, seed).unwrap();
            let outcome = if optimum.is_some() { Outcome::Solved } else { Outcome::Unsatisfiable };
            assert_eq!(
                (answer.outcome, answer.objective, answer.is_optimal),
                (outcome, optimum, optimum.is_some()),
                "{solver} {seed}"
            );
        }
    }
    assert!((200..550).contains(&with_solutions), "{with_solutions}");
}

#[test]
fn a_search_that_is_cut_short_gives_its_best_and_proves_nothing() {
    let xml = "<instance format=\"XCSP3\" type=\"COP\"><variables><array id=\"x\" size=\"[12]\"> 0..19 </array></variables>\
        <constraints><allDifferent>x[]</allDifferent></constraints>\
        <objectives><minimize type=\"sum\">x[]</minimize></objectives></instance>";
    let problem = formats::read(xml.as_bytes(), "a.xml", &ReadOptions::default()).unwrap().problem;
    let answer = solve(&lower(&problem), Solver::Mac, &Options::default(), 0, 200);
    assert_eq!((answer.objective, answer.is_optimal), (Some(66), false));
}
