//! Breaks a rule into the smallest parts that say the same together.

use std::collections::HashSet;
use std::sync::Arc;

use crate::expression::{Expression, Operator};
use crate::limits::{self, TooLarge};
use crate::{Domain, PairSet, Problem, Relation, Rule, Table, Var};

pub(super) enum Part<'a> {
    Forbidden(Var, Var, &'a Arc<PairSet>),
    /// Distinct variables whose keys can stand for their values.
    Different(&'a [(Var, i64)]),
    /// Two values with offsets must differ, where keys cannot say so.
    Differ([(Var, i64); 2]),
    Table(&'a [Var], &'a Arc<Table>),
    Expression(&'a Expression),
}

/// A table with a key stays whole if the key and another column have more pairs of values than this.
const KEYED_PAIRS: u64 = 1 << 16;

type Visit<'v> = dyn FnMut(Part) -> Result<(), TooLarge> + 'v;

pub(super) fn split(problem: &Problem, rule: &Rule, visit: &mut Visit) -> Result<(), TooLarge> {
    match rule {
        Rule::Forbidden { x, y, pairs } => visit(Part::Forbidden(*x, *y, pairs)),
        Rule::Table { scope, table } => split_table(problem, scope, table, visit),
        Rule::AllDifferent(terms) => split_different(problem, terms, visit),
        _ => rule.to_expression(problem)?.map_or(Ok(()), |whole| split_expression(problem, &whole, visit)),
    }
}

/// Where one column's value picks the row, as a car's class does its options, a table of allowed rows says no
/// more than that column does with each other.
fn split_table(
    problem: &Problem,
    scope: &[Var],
    table: &Arc<Table>,
    visit: &mut Visit,
) -> Result<(), TooLarge> {
    let size = |var: Var| u64::from(problem.domain(var).len());
    let largest = scope.iter().map(|&var| size(var)).max().unwrap_or(0);
    let is_key = |&column: &usize| {
        let (values, mut seen) = (size(scope[column]), HashSet::new());
        table.tuples.len() as u64 <= values
            && values * largest <= KEYED_PAIRS
            && table.tuples.iter().all(|row| row[column].as_ref().is_some_and(|value| seen.insert(value)))
    };
    let whole = Part::Table(scope, table);
    let may_split = table.allowed && scope.len() > 2 && whole.scope().len() == scope.len();
    let Some(key) = (0..scope.len()).filter(|_| may_split).find(is_key) else { return visit(whole) };
    (0..scope.len()).filter(|&other| other != key).try_for_each(|other| {
        let tuples = table.tuples.iter().map(|row| [row[key].clone(), row[other].clone()].into()).collect();
        visit(Part::Table(&[scope[key], scope[other]], &Arc::new(Table { allowed: true, tuples })))
    })
}

fn split_expression(problem: &Problem, expression: &Expression, visit: &mut Visit) -> Result<(), TooLarge> {
    let Expression::Apply(operator, operands) = expression else {
        return visit(Part::Expression(expression));
    };
    let is_wide = || expression.variables().len() > 2;
    match (operator, &operands[..]) {
        (Operator::And, _) if is_wide() => {
            operands.iter().try_for_each(|part| split_expression(problem, part, visit))
        }
        (Operator::Compare(_), [_, _, _, ..]) if is_wide() => {
            operands.windows(2).try_for_each(|link| split_expression(problem, &operator.of(link), visit))
        }
        (Operator::Compare(Relation::NotEqual), [left, right]) => {
            let term = |side: &Expression| {
                let is_plain = matches!(side, Expression::Variable(_));
                side.as_shifted().filter(|term| is_plain || problem.domain(term.0).words().next().is_none())
            };
            match term(left).zip(term(right)) {
                Some((left, right)) => split_different(problem, &[left, right], visit),
                None => visit(Part::Expression(expression)),
            }
        }
        _ => visit(Part::Expression(expression)),
    }
}

fn split_different(problem: &Problem, terms: &[(Var, i64)], visit: &mut Visit) -> Result<(), TooLarge> {
    match terms {
        [] | [_] => Ok(()),
        [first, ..]
            if terms.iter().all(|term| key_offset(problem, first, term).is_some()) && distinct(terms) =>
        {
            visit(Part::Different(terms))
        }
        &[left, right] => visit(Part::Differ([left, right])),
        _ => {
            let count = terms.len() as u128;
            limits::within("constraints", count * (count - 1) / 2, limits::CONSTRAINTS)?;
            for (at, &left) in terms.iter().enumerate() {
                terms[at + 1..]
                    .iter()
                    .try_for_each(|&right| split_different(problem, &[left, right], visit))?;
            }
            Ok(())
        }
    }
}

/// What to add to a term's value indices, so that they meet those of the set's first term where the values do.
#[inline]
pub(super) fn key_offset(problem: &Problem, first: &(Var, i64), term: &(Var, i64)) -> Option<i64> {
    match (problem.domain(first.0), problem.domain(term.0)) {
        (Domain::Range { first: base, .. }, Domain::Range { first: own, .. }) => {
            let offset = own.checked_sub(*base)?.checked_add(term.1)?;
            // Engines keep a table over the keys, so those stay close together.
            (offset.unsigned_abs() <= limits::DOMAIN).then_some(offset)
        }
        (base, own) => (first.1 == term.1 && base == own).then_some(0),
    }
}

fn distinct(terms: &[(Var, i64)]) -> bool {
    terms.is_sorted_by(|a, b| a.0 < b.0) || Rule::AllDifferent(terms.to_vec()).scope().len() == terms.len()
}

impl Part<'_> {
    /// Its distinct variables, in order.
    pub fn scope(&self) -> Vec<Var> {
        let mut scope = match self {
            Part::Forbidden(x, y, _) | Part::Differ([(x, _), (y, _)]) => vec![*x, *y],
            Part::Different(terms) => terms.iter().map(|term| term.0).collect(),
            Part::Table(scope, _) => scope.to_vec(),
            Part::Expression(expression) => return expression.variables(),
        };
        scope.sort_unstable();
        scope.dedup();
        scope
    }
}
