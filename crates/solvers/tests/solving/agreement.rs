use genet_csp::draws::{Purpose, Stream};
use genet_csp::{Domain, Lowered, check};
use genet_solvers::*;

use crate::samples::{brute_force_count, different, problem, sample};
use crate::{counting, lower, queens, random, solve, takes_only_clauses};

const SAMPLES: u64 = 4000;

/// A random choice among the options that `solver` takes.
pub fn any_options(solver: Solver, stream: &mut Stream) -> Options {
    fn any<T: Copy>(all: &[T], stream: &mut Stream) -> T {
        all[stream.index(all.len())]
    }
    let mut options = Options::default();
    for option in solver.options() {
        match option {
            _ if stream.chance(0.5) => {}
            SolverOption::RestartAfter => options.restart_after = Some(50),
            SolverOption::Walk => options.walk = Some(0.1),
            SolverOption::Sideways => options.sideways = Some(any(genet_solvers::Sideways::ALL, stream)),
            SolverOption::Temperature => options.temperature = Some(1.0),
            SolverOption::Cooling => options.cooling = Some(0.9),
            SolverOption::BreakFunction => options.break_function = Some(any(BreakFunction::ALL, stream)),
            SolverOption::Cb => options.cb = Some(3.0),
            SolverOption::Eps => options.eps = Some(0.5),
            SolverOption::MaxInc => options.max_inc = Some(2),
            SolverOption::Flat => options.flat = Some(0.5),
            SolverOption::Tenure => options.tenure = Some(3),
            SolverOption::TenureFactor => options.tenure_factor = Some(2.0),
            SolverOption::VariableOrder => {
                options.variable_order = Some(any(genet_solvers::VariableOrder::ALL, stream))
            }
            SolverOption::ValueOrder => {
                options.value_order = Some(any(genet_solvers::ValueOrder::ALL, stream))
            }
            SolverOption::Backjump => options.backjump = true,
            SolverOption::Nogoods => options.nogoods = Some(1 + stream.below(8) as u32),
            SolverOption::Consistency => {
                options.consistency = Some(any(genet_solvers::Consistency::ALL, stream))
            }
            SolverOption::Count => options.count = true,
        }
    }
    options
}

/// `None` where the solver does not suit the problem.
pub fn attempt(lowered: &Lowered, solver: Solver, options: &Options, seed: u64) -> Option<Answer> {
    let limits = Limits { steps: (!solver.is_complete()).then_some(400), ..Limits::default() };
    match Prepared::new(lowered, solver, options) {
        Err(Error::Unsuited { .. }) => None,
        prepared => Some(prepared.unwrap().run(seed, limits).unwrap()),
    }
}

/// Runs each complete solver that suits, with random options, and gives those that ran.
fn assert_complete_solvers_find(solutions: u64, lowered: &Lowered, seed: u64) -> Vec<Solver> {
    let mut stream = Stream::new(seed, Purpose::Resample);
    let mut agrees = |&solver: &Solver| {
        let options = any_options(solver, &mut stream);
        let Some(answer) = attempt(lowered, solver, &options, seed) else { return false };
        let case = format!("{solver} with {options:?} on problem {seed}");
        assert_eq!(
            answer.outcome,
            if solutions > 0 { Outcome::Solved } else { Outcome::Unsatisfiable },
            "{case}"
        );
        assert_eq!(answer.solutions, options.count.then_some(Count::Exactly(solutions)), "{case}");
        assert!(
            answer.assignment.is_none_or(|values| check::is_solution(&lowered.problem, &values)),
            "{case}"
        );
        true
    };
    Solver::ALL.iter().copied().filter(|solver| solver.is_complete() && agrees(solver)).collect()
}

#[test]
fn complete_solvers_agree_with_brute_force() {
    let (mut ran, mut unsatisfiable) = (Vec::new(), 0);
    for seed in 0..SAMPLES {
        let problem = sample(seed);
        let solutions = brute_force_count(&problem);
        unsatisfiable += u64::from(solutions == 0);
        ran.extend(assert_complete_solvers_find(solutions, &lower(&problem), seed));
    }
    assert!((SAMPLES / 5..SAMPLES * 3 / 5).contains(&unsatisfiable), "{unsatisfiable}");
    for solver in Solver::ALL.iter().filter(|solver| solver.is_complete()) {
        assert!(ran.iter().filter(|&each| each == solver).count() >= 1000, "{solver}");
    }
}

/// Deep enough for long jumps and for nogoods to recur, which the tiny problems are not.
#[test]
fn complete_solvers_agree_with_each_other_on_deeper_trees() {
    for seed in 0..150 {
        let lowered = random(13, 0.3, 0.5, seed);
        let Some(Count::Exactly(solutions)) =
            solve(&lowered, Solver::Backtracking, &counting(), 0, u64::MAX).solutions
        else {
            panic!("backtracking did not finish");
        };
        assert_complete_solvers_find(solutions, &lowered, seed);
    }
}

#[test]
fn local_solvers_report_only_true_solutions_and_find_most() {
    let mut scores = vec![(0, 0); Solver::ALL.len()];
    for seed in 0..SAMPLES / 2 {
        let problem = sample(seed);
        let (lowered, solvable) = (lower(&problem), brute_force_count(&problem) > 0);
        let mut stream = Stream::new(seed, Purpose::Resample);
        for (&solver, score) in
            Solver::ALL.iter().zip(&mut scores).filter(|(solver, _)| !solver.is_complete())
        {
            let Some(answer) = attempt(&lowered, solver, &any_options(solver, &mut stream), seed) else {
                continue;
            };
            let solved = answer.outcome == Outcome::Solved;
            assert!(!(solvable && answer.outcome == Outcome::Unsatisfiable), "{solver} on problem {seed}");
            if let Some(values) = answer.assignment.filter(|values| !values.contains(&UNASSIGNED)) {
                assert_eq!(check::is_solution(&problem, &values), solved, "{solver} on problem {seed}");
                assert_eq!(answer.violations == Some(0), solved, "{solver} on problem {seed}");
            }
            *score = (score.0 + u32::from(solved), score.1 + u32::from(solvable));
        }
    }
    for (solver, (solved, solvable)) in Solver::ALL.iter().zip(scores) {
        assert!(10 * solved >= 8 * solvable, "{solver} solved {solved} of {solvable}");
    }
}

#[test]
fn queens_have_their_known_numbers_of_solutions() {
    for (n, solutions) in [(1, 1), (2, 0), (3, 0), (4, 2), (8, 92)] {
        for seed in 0..6 {
            assert!(assert_complete_solvers_find(solutions, &queens(n), seed).len() >= 7);
        }
    }
    for solver in [Solver::Backtracking, Solver::ForwardChecking, Solver::Mac, Solver::InformedBacktracking] {
        assert_eq!(solve(&queens(10), solver, &counting(), 1, u64::MAX).solutions, Some(Count::Exactly(724)));
    }
}

#[test]
fn every_local_solver_but_those_for_clauses_places_queens() {
    for &solver in Solver::ALL.iter().filter(|&&solver| !solver.is_complete() && !takes_only_clauses(solver))
    {
        let answer = solve(&queens(30), solver, &Options::default(), 1, 5_000_000);
        assert_eq!(answer.outcome, Outcome::Solved, "{solver}");
    }
}

#[test]
fn structural_solvers_count_long_chains_without_listing_them() {
    let chain = |length: u32, colours| {
        let domains = vec![Domain::Range { first: 0, len: colours }; length as usize];
        lower(&problem(domains, (1..length).map(|at| different(at - 1, at)).collect()))
    };
    for solver in [Solver::Tree, Solver::Cutset, Solver::TreeDecomposition] {
        let count = |lowered| solve(&lowered, solver, &counting(), 1, 1_000_000).solutions;
        assert_eq!(count(chain(60, 3)), Some(Count::Exactly(3 << 59)), "{solver}");
        assert_eq!(count(chain(100, 3)), Some(Count::AtLeast(u64::MAX)), "{solver}");
    }
    // Far deeper than any stack.
    for &solver in Solver::ALL.iter().filter(|solver| solver.is_complete() && **solver != Solver::Dpll) {
        assert_eq!(
            solve(&chain(50_000, 2), solver, &Options::default(), 1, u64::MAX).outcome,
            Outcome::Solved
        );
    }
}

#[test]
fn independent_parts_multiply() {
    let pairs = (0..20).map(|pair| different(2 * pair, 2 * pair + 1)).collect();
    let lowered = lower(&problem(vec![Domain::Range { first: 0, len: 3 }; 40], pairs));
    let answer = solve(&lowered, Solver::Components, &counting(), 1, 1000);
    assert_eq!(answer.solutions, Some(Count::Exactly(6u64.pow(20))));
}
