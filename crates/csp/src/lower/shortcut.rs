//! Ways to find an expression's forbidden pairs without trying each pair of values.

use crate::domain_cache::{DomainCache, DomainKey};
use crate::expression::{Expression, Operator};
use crate::{PairSet, Problem, Relation, Var};

/// With fewer pairs of values than this, trying them all is quicker than a shortcut.
const FEW_PAIRS: u128 = 256;

pub(super) enum Shortcut<'a> {
    /// A clause such as `x != 3 or y == 5`, which channels are made of. It forbids the pairs where both literals fail.
    Clause([Literal<'a>; 2]),
    /// Expressions with equal shapes forbid the same pairs, as a group's often do.
    Shape(Shape),
}

pub(super) struct Literal<'a> {
    var: Var,
    test: &'a Expression,
    /// The most values for which it fails.
    failures: u32,
}

/// An expression with its two variables renamed in order, and their domains.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Shape(Expression, [DomainKey; 2]);

impl<'a> Shortcut<'a> {
    /// The shortcut for an expression on the two variables of `scope`, which must be in order.
    pub fn of(
        problem: &Problem,
        cache: &DomainCache,
        expression: &'a Expression,
        scope: [Var; 2],
    ) -> Option<Shortcut<'a>> {
        let domains = scope.map(|var| problem.domain(var));
        if u128::from(domains[0].len()) * u128::from(domains[1].len()) < FEW_PAIRS {
            return None;
        }
        if let Expression::Apply(Operator::Or, operands) = expression
            && let [left, right] = &operands[..]
            && let Some((left, right)) = Literal::of(problem, left).zip(Literal::of(problem, right))
        {
            return Some(Shortcut::Clause(if left.var < right.var { [left, right] } else { [right, left] }));
        }
        Some(Shortcut::Shape(Shape(renamed(expression, scope[0]), domains.map(|domain| cache.key(domain)))))
    }
}

impl<'a> Literal<'a> {
    fn of(problem: &Problem, test: &'a Expression) -> Option<Literal<'a>> {
        let Expression::Apply(Operator::Compare(relation), operands) = test else { return None };
        let [Expression::Variable(var), Expression::Constant(_)] = operands[..] else { return None };
        let failures = match relation {
            Relation::Equal => problem.domain(var).len(),
            Relation::NotEqual => 1,
            _ => return None,
        };
        Some(Literal { var, test, failures })
    }
}

/// The most work that [`clause_pairs`] does, in evaluations.
pub(super) fn clause_work(problem: &Problem, [x, y]: &[Literal; 2]) -> u128 {
    let values = |literal: &Literal| u128::from(problem.domain(literal.var).len());
    values(x) + values(y) + u128::from(x.failures) * u128::from(y.failures)
}

pub(super) fn clause_pairs(problem: &Problem, literals: [Literal; 2], scratch: &mut [u32]) -> PairSet {
    let [rows, columns] = literals.each_ref().map(|literal| problem.domain(literal.var).len());
    let [xs, ys] = literals.map(|literal| {
        let fails = |&index: &u32| {
            scratch[literal.var.index()] = index;
            !literal.test.is_true(problem, scratch)
        };
        (0..problem.domain(literal.var).len()).filter(fails).collect::<Vec<_>>()
    });
    let mut pairs = PairSet::empty(rows, columns);
    xs.iter().for_each(|&a| ys.iter().for_each(|&b| pairs.insert(a, b)));
    pairs
}

fn renamed(expression: &Expression, first: Var) -> Expression {
    match expression {
        Expression::Constant(_) => expression.clone(),
        Expression::Variable(var) => Expression::Variable(Var((*var != first).into())),
        Expression::Apply(operator, operands) => {
            operator.of(operands.iter().map(|operand| renamed(operand, first)).collect::<Vec<_>>())
        }
    }
}
