//! How the solvers' work grows with the problem. The other tests need only the public API, and are in
//! `tests/`.

use genet_csp::{
    Constraint, Domain, Lowered, Operand, Origin, Problem, Relation, Rule, Term, Var, Variables, generate,
};

use crate::effort::assert_nearly_linear;
use crate::{Limits, Options, Outcome, Prepared, Solver, ValueOrder, VariableOrder};

/// Variables of 0 or 1, whose sum is compared with a third of their number.
fn long_sum(count: u32, relation: Relation) -> Problem {
    let terms = (0..count).map(|var| Term { coefficient: 1, var: Var(var) }).collect();
    let sum = Rule::Sum { terms, relation, operand: Operand::Number((count / 3).into()) };
    let variables =
        Variables::Numbered { prefix: "v", first: 0, count, domain: Domain::Range { first: 0, len: 2 } };
    Problem::new(variables, vec![Constraint::from(sum)], Origin::default())
}

fn assert_solves_in_linear_work(problem: impl Fn(u32) -> Problem, solver: Solver, options: &Options) {
    assert_nearly_linear(&format!("{solver} with {options:?}"), 1_100, |size| {
        let lowered = Lowered::of(&problem(size)).unwrap();
        let answer = Prepared::new(&lowered, solver, options).unwrap().run(1, Limits::default()).unwrap();
        assert_eq!(answer.outcome, Outcome::Solved);
    });
}

#[test]
fn a_long_sum_takes_work_in_proportion_to_its_length() {
    let jumping = Options { value_order: Some(ValueOrder::Random), backjump: true, ..Options::default() };
    // An equality becomes two sum nodes, and `!=` one table node, of which `mac` tries thousands of tuples.
    for relation in [Relation::Equal, Relation::NotEqual] {
        let problem = |size| long_sum(size, relation);
        let mac = (relation == Relation::Equal).then_some(Solver::Mac);
        for solver in [Solver::Backtracking, Solver::ForwardChecking].into_iter().chain(mac) {
            assert_solves_in_linear_work(problem, solver, &Options::default());
            assert_solves_in_linear_work(problem, solver, &jumping);
        }
        assert_solves_in_linear_work(problem, Solver::LasVegas, &Options::default());
    }
    assert_solves_in_linear_work(
        |size| long_sum(size, Relation::NotEqual),
        Solver::HeuristicRepair,
        &Options::default(),
    );
}

#[test]
fn choosing_the_next_variable_does_not_read_them_all() {
    let star = |size| generate::colouring(size, (1..size).map(|leaf| (0, leaf)).collect(), 3);
    let chain = |size| generate::colouring(size, (1..size).map(|at| (at - 1, at)).collect(), 3);
    for order in [VariableOrder::FailFirst, VariableOrder::WeightedDegree, VariableOrder::Degree] {
        let options = Options { variable_order: Some(order), ..Options::default() };
        for solver in [Solver::Mac, Solver::Components] {
            assert_solves_in_linear_work(star, solver, &options);
            assert_solves_in_linear_work(chain, solver, &options);
        }
    }
}
