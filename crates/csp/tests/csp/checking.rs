//! The quick ways to judge many assignments agree with judging each constraint as it was written.

use genet_csp::check::{self, Checker, RunningCost};
use genet_csp::draws::{Purpose, Stream};
use genet_csp::generate::{self, Random};
use genet_csp::{Problem, Var};

use crate::samples::mixed_problem;

/// Walks at random, mostly from what is violated, and gives how many of its states were solutions.
fn walk(problem: &Problem, seed: u64, steps: usize) -> usize {
    let (mut draws, mut solutions) = (Stream::new(seed, Purpose::Test), 0);
    let (checker, mut running) = (Checker::new(problem), RunningCost::new(problem));
    let mut values: Vec<u32> =
        problem.variables().map(|var| draws.below(problem.domain(var).len().into()) as u32).collect();
    running.start(&values);
    for _ in 0..steps {
        let violated = check::violated(problem, &values);
        assert_eq!(checker.is_solution(&values), violated.is_empty(), "seed {seed}");
        assert_eq!(running.cost(), check::cost(problem, &values), "seed {seed}");
        solutions += usize::from(violated.is_empty());
        let scope = violated.first().map_or(Vec::new(), |&at| problem.constraints()[at].rule.scope());
        let var = if scope.is_empty() {
            Var(draws.index(values.len()) as u32)
        } else {
            scope[draws.index(scope.len())]
        };
        values[var.index()] = draws.below(problem.domain(var).len().into()) as u32;
        running.set(var, values[var.index()]);
    }
    solutions
}

#[test]
fn on_every_kind_of_rule() {
    let solutions: usize = (0..1_500).map(|seed| walk(&mixed_problem(seed), seed, 20)).sum();
    assert!((3_000..27_000).contains(&solutions), "{solutions}");
}

#[test]
fn on_pairs_that_fit_in_a_word_and_on_those_that_do_not() {
    for (variables, domain) in [(20, 3), (100, 8), (100, 9)] {
        let random = Random { variables, domain, density: 3.0 / variables as f64, ..Random::paper(1) };
        let solutions = walk(&generate::random(&random).unwrap(), 1, 3_000);
        assert!((100..2_900).contains(&solutions), "{variables} variables: {solutions}");
    }
}
