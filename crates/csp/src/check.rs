//! Judges an assignment against the constraints as they were written.

pub use crate::describe::describe;
use crate::{Operand, PairSet, Problem, Rule, Value, Var};

/// The positions of the constraints that `assignment` violates.
pub fn violated(problem: &Problem, assignment: &[u32]) -> Vec<usize> {
    let constraints = problem.constraints();
    (0..constraints.len()).filter(|&at| !holds(problem, &constraints[at].rule, assignment)).collect()
}

pub fn is_solution(problem: &Problem, assignment: &[u32]) -> bool {
    problem.constraints().iter().all(|constraint| holds(problem, &constraint.rule, assignment))
}

/// The total cost of the violated constraints.
pub fn cost(problem: &Problem, assignment: &[u32]) -> u64 {
    let costs =
        violated(problem, assignment).into_iter().map(|at| problem.constraints()[at].cost.unwrap_or(1));
    costs.map(u64::from).sum()
}

/// The rules that large binary problems are made of come first, as every trial of an estimate is checked.
#[inline]
pub fn holds(problem: &Problem, rule: &Rule, assignment: &[u32]) -> bool {
    match rule {
        Rule::Forbidden { x, y, pairs } => allows(pairs, *x, *y, assignment),
        Rule::AllDifferent(terms) if let [(x, 0), (y, 0)] = terms[..] => {
            problem.domain(x).value(assignment[x.index()]) != problem.domain(y).value(assignment[y.index()])
        }
        _ => holds_in_general(problem, rule, assignment),
    }
}

#[inline]
fn allows(forbidden: &PairSet, x: Var, y: Var, assignment: &[u32]) -> bool {
    !forbidden.contains(assignment[x.index()], assignment[y.index()])
}

fn holds_in_general(problem: &Problem, rule: &Rule, assignment: &[u32]) -> bool {
    let value = |var: Var| problem.domain(var).value(assignment[var.index()]);
    let number = |var: Var| value(var).as_int().map(i128::from);
    let right = |operand: &Operand| match *operand {
        Operand::Number(bound) => Some(i128::from(bound)),
        Operand::Variable(var) => number(var),
    };
    match rule {
        Rule::Forbidden { x, y, pairs } => allows(pairs, *x, *y, assignment),
        Rule::Table { scope, table } => {
            let fits = |(cell, &var): (&Option<Value>, &Var)| cell.as_ref().is_none_or(|v| *v == value(var));
            table.tuples.iter().any(|tuple| tuple.iter().zip(scope).all(fits)) == table.allowed
        }
        Rule::Expression(expression) => expression.is_true(problem, assignment),
        Rule::AllDifferent(terms) => {
            let (mut numbers, mut words) = (Vec::new(), Vec::new());
            for &(var, offset) in terms {
                match value(var) {
                    Value::Int(number) => numbers.push(i128::from(number) + i128::from(offset)),
                    Value::Word(word) => words.push(word),
                }
            }
            distinct(numbers) && distinct(words)
        }
        Rule::Clause(literals) => literals.iter().any(|&(var, index)| assignment[var.index()] == index),
        Rule::Sum { terms, relation, operand } => {
            let total = terms.iter().try_fold(0i128, |sum, term| {
                sum.checked_add(number(term.var)? * i128::from(term.coefficient))
            });
            total.zip(right(operand)).is_some_and(|(total, bound)| relation.holds(total, bound))
        }
        Rule::Count { scope, values, relation, operand } => {
            let count = scope.iter().filter(|&&var| values.contains(&value(var))).count();
            right(operand).is_some_and(|bound| relation.holds(count as i128, bound))
        }
    }
}

fn distinct<T: Ord>(mut items: Vec<T>) -> bool {
    items.sort_unstable();
    items.windows(2).all(|pair| pair[0] != pair[1])
}
