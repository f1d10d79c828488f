//! Finds constraints such as `A == A`, which XCSP3's tools simplify until no variable is left, and then fail on.

use crate::expression::{Expression, Operator};
use crate::{Problem, Relation, Var};

/// A constraint that holds for this many assignments is treated as a tautology. A wrong guess only lengthens it.
const TRIES: u32 = 1024;

/// The same constraint with a further condition that always holds and keeps a variable in it, if it needs one.
///
/// `scratch` is an assignment to try values in.
pub(super) fn with_a_variable(
    problem: &Problem,
    expression: &Expression,
    scratch: &mut [u32],
) -> Option<Expression> {
    if !may_cancel(expression) {
        return None;
    }
    let scope = expression.variables();
    if !scope.is_empty() && !seems_always_true(problem, expression, &scope, scratch) {
        return None;
    }
    let var = scope.first().copied().or(problem.variables().next())?;
    let compare = |relation| {
        Operator::Compare(relation)
            .of([Expression::Variable(var), Expression::Constant(problem.domain(var).value(0))])
    };
    Some(
        Operator::And
            .of([expression.clone(), Operator::Or.of([Relation::Equal, Relation::NotEqual].map(compare))]),
    )
}

/// Whether every variable is in a comparison that can be decided without it, such as `A == A` or `2 * A == 1`.
fn may_cancel(expression: &Expression) -> bool {
    match expression {
        Expression::Variable(_) => false,
        Expression::Constant(_) => true,
        Expression::Apply(Operator::In, operands) if operands.len() == 1 => true,
        // An `if` whose branches are equal loses its condition.
        Expression::Apply(Operator::If, operands) => operands.iter().skip(1).all(may_cancel),
        Expression::Apply(operator, operands) => {
            let is_decidable = || {
                let distinct = expression.variables().len();
                let mentions = count(expression, &|part| matches!(part, Expression::Variable(_)));
                let products =
                    count(expression, &|part| matches!(part, Expression::Apply(Operator::Multiply, _)));
                mentions > distinct || distinct == 1 && products > 0
            };
            let compares = matches!(operator, Operator::Compare(_) | Operator::In | Operator::AllDifferent);
            compares && is_decidable() || operands.iter().all(may_cancel)
        }
    }
}

/// How many parts of the expression pass `test`.
fn count(expression: &Expression, test: &impl Fn(&Expression) -> bool) -> usize {
    let operands = if let Expression::Apply(_, operands) = expression { &operands[..] } else { &[] };
    usize::from(test(expression)) + operands.iter().map(|operand| count(operand, test)).sum::<usize>()
}

fn seems_always_true(problem: &Problem, expression: &Expression, scope: &[Var], scratch: &mut [u32]) -> bool {
    let size = |var: &Var| problem.domain(*var).len();
    (0..scope.iter().map(size).fold(1, u32::saturating_mul).min(TRIES)).all(|mut tuple| {
        for var in scope {
            scratch[var.index()] = tuple % size(var);
            tuple /= size(var);
        }
        expression.is_true(problem, scratch)
    })
}
