//! Judges an assignment against the constraints as they were written.

mod global;
mod running_cost;

pub use running_cost::RunningCost;

pub use crate::describe::{describe, describe_objective};
use crate::{Domain, Objective, Operand, PairSet, Problem, Rule, Value, Var};

/// The positions of the constraints that `assignment` violates.
pub fn violated(problem: &Problem, assignment: &[u32]) -> Vec<usize> {
    let constraints = problem.constraints();
    (0..constraints.len()).filter(|&at| !holds(problem, &constraints[at].rule, assignment)).collect()
}

pub fn is_solution(problem: &Problem, assignment: &[u32]) -> bool {
    problem.hard_constraints().all(|constraint| holds(problem, &constraint.rule, assignment))
}

/// The objective's value, if the problem has one and `assignment` is a solution.
pub fn objective(problem: &Problem, assignment: &[u32]) -> Option<i64> {
    match problem.objective().filter(|_| is_solution(problem, assignment))? {
        Objective::Expression(_, expression) => expression.evaluate(problem, assignment),
        Objective::Cost => cost(problem, assignment).try_into().ok(),
    }
}

/// Checks many assignments of one problem. It copies the forbidden pairs side by side, so that they stay in
/// the cache.
#[derive(Clone, Debug)]
pub struct Checker<'a> {
    problem: &'a Problem,
    /// The constraints whose forbidden pairs fit in 64 bits: the two variables, the size of the second's
    /// domain, and the pairs.
    small_pairs: Vec<(Var, Var, u32, u64)>,
    others: Vec<&'a Rule>,
}

impl<'a> Checker<'a> {
    pub fn new(problem: &'a Problem) -> Checker<'a> {
        let mut checker = Checker { problem, small_pairs: Vec::new(), others: Vec::new() };
        for constraint in problem.hard_constraints() {
            match &constraint.rule {
                Rule::Forbidden { x, y, pairs }
                    if u64::from(pairs.rows()) * u64::from(pairs.columns()) <= 64 =>
                {
                    let mut word = 0;
                    pairs.for_each(|a, b| word |= 1 << (a * pairs.columns() + b));
                    checker.small_pairs.push((*x, *y, pairs.columns(), word));
                }
                rule => checker.others.push(rule),
            }
        }
        checker
    }

    pub fn cost(&self, assignment: &[u32]) -> u64 {
        cost(self.problem, assignment)
    }

    pub fn objective(&self, assignment: &[u32]) -> Option<i64> {
        objective(self.problem, assignment)
    }

    pub fn is_solution(&self, assignment: &[u32]) -> bool {
        let value = |var: Var| assignment[var.index()];
        self.small_pairs.iter().all(|&(x, y, columns, word)| word >> (value(x) * columns + value(y)) & 1 == 0)
            && self.others.iter().all(|rule| holds(self.problem, rule, assignment))
    }
}

/// The total cost of the violated constraints.
pub fn cost(problem: &Problem, assignment: &[u32]) -> u64 {
    violated(problem, assignment).into_iter().map(|at| problem.constraints()[at].cost.unwrap_or(1)).sum()
}

/// Whether `assignment` satisfies `rule`. Every trial of an estimate is checked, so the two rules that make
/// up large binary problems have a fast path.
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
    let number = |var: Var| match problem.domain(var) {
        Domain::Range { first, .. } => Some(i128::from(*first) + i128::from(assignment[var.index()])),
        _ => value(var).as_int().map(i128::from),
    };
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
            let numbers = terms.iter().filter_map(|&(var, offset)| Some(number(var)? + i128::from(offset)));
            let words = terms.iter().map(|term| value(term.0)).filter(|value| value.as_int().is_none());
            distinct_numbers(numbers, terms.len()) && distinct(words.collect())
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
        Rule::Global(global) => global::holds(problem, global, assignment) == Some(true),
    }
}

/// Whether no number repeats. Numbers that lie close together, as those of millions of queens do, are marked
/// in a bit set instead of sorted.
fn distinct_numbers(mut numbers: impl Iterator<Item = i128> + Clone, count: usize) -> bool {
    let ends = numbers.clone().map(|number| (number, number)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    let (low, high) = ends.unwrap_or((0, 0));
    if high - low > 64 * count as i128 {
        return distinct(numbers.collect());
    }
    let mut seen = vec![0u64; (high - low) as usize / 64 + 1];
    numbers.all(|number| {
        let at = (number - low) as usize;
        seen[at / 64] ^= 1 << (at % 64);
        seen[at / 64] >> (at % 64) & 1 == 1
    })
}

fn distinct<T: Ord>(mut items: Vec<T>) -> bool {
    items.sort_unstable();
    items.windows(2).all(|pair| pair[0] != pair[1])
}
