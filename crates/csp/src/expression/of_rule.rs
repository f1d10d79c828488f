//! Rules as expressions, for lowering and for writing. The checker never uses these.

use std::borrow::Cow;

use super::{Expression, Operator};
use crate::domain_cache::DomainCache;
use crate::limits::{self, TooLarge};
use crate::{Operand, Problem, Relation, Rule, Term, Value, Var};

impl Rule {
    /// The rule as an expression, or `None` for forbidden pairs, a table, an all-different or a global constraint.
    pub(crate) fn to_expression(
        &self,
        problem: &Problem,
        domains: &DomainCache,
    ) -> Result<Option<Cow<'_, Expression>>, TooLarge> {
        Ok(Some(Cow::Owned(match self {
            Rule::Forbidden { .. } | Rule::Table { .. } | Rule::AllDifferent(_) | Rule::Global(_) => {
                return Ok(None);
            }
            Rule::Expression(expression) => return Ok(Some(Cow::Borrowed(expression))),
            Rule::Clause(literals) => {
                let literal = |&(var, index): &(Var, u32)| {
                    among(problem, domains, var, &[problem.domain(var).value(index)])
                };
                Operator::Or.of(Vec::from_iter(literals.iter().map(literal)))
            }
            Rule::Sum { terms, relation, operand } => {
                let product = |term: &Term| {
                    Operator::Multiply
                        .of([Expression::number(term.coefficient), Expression::Variable(term.var)])
                };
                total(terms.iter().map(product).collect(), *relation, *operand)
            }
            Rule::Count { scope, values, relation, operand } => {
                limits::terms(scope.len() as u128 * values.len() as u128)?;
                total(
                    scope.iter().map(|&var| among(problem, domains, var, values)).collect(),
                    *relation,
                    *operand,
                )
            }
        })))
    }

    /// A soft constraint as an expression, even if that is a poor form for it. No format has a soft `regular`,
    /// `precedence` or `circuit`, which have no such form.
    pub(crate) fn to_condition(
        &self,
        problem: &Problem,
        domains: &DomainCache,
    ) -> Result<Expression, TooLarge> {
        Ok(match self {
            Rule::Forbidden { x, y, pairs } => {
                let takes =
                    |var: Var, index| among(problem, domains, var, &[problem.domain(var).value(index)]);
                let mut forbidden = Vec::new();
                pairs.for_each(|a, b| forbidden.push(Operator::And.of([takes(*x, a), takes(*y, b)])));
                Operator::Not.of([Operator::Or.of(forbidden)])
            }
            Rule::Table { scope, table } => {
                let takes = |(&var, cell): (&Var, &Option<Value>)| {
                    Some(among(problem, domains, var, std::slice::from_ref(cell.as_ref()?)))
                };
                let row =
                    |cells: &[_]| Operator::And.of(Vec::from_iter(scope.iter().zip(cells).filter_map(takes)));
                let is_listed = Operator::Or.of(Vec::from_iter(table.tuples.iter().map(|cells| row(cells))));
                if table.allowed { is_listed } else { Operator::Not.of([is_listed]) }
            }
            Rule::AllDifferent(terms) => {
                let shifted = |&(var, offset): &(Var, i64)| match offset {
                    0 => Expression::Variable(var),
                    _ => Operator::Add.of([Expression::Variable(var), Expression::number(offset)]),
                };
                Operator::AllDifferent.of(Vec::from_iter(terms.iter().map(shifted)))
            }
            Rule::Global(global) => {
                let mut parts = Vec::new();
                global.conditions(&|var| domains.summary(problem.domain(var)), &mut |part| {
                    parts.push(part);
                    Ok(())
                })?;
                Operator::And.of(parts)
            }
            _ => self.to_expression(problem, domains)?.map_or(Expression::number(1), Cow::into_owned),
        })
    }
}

/// Builds `var in values`, without the values that the variable cannot take, which may be of another type.
fn among(problem: &Problem, domains: &DomainCache, var: Var, values: &[Value]) -> Expression {
    let members = values
        .iter()
        .filter(|value| domains.index_of(problem.domain(var), value).is_some())
        .cloned()
        .map(Expression::Constant);
    Operator::In.of(Vec::from_iter([Expression::Variable(var)].into_iter().chain(members)))
}

fn total(terms: Vec<Expression>, relation: Relation, operand: Operand) -> Expression {
    let bound = match operand {
        Operand::Number(number) => Expression::number(number),
        // A sum of one term is undefined where the variable is a word, so the rule is violated there.
        Operand::Variable(var) => Operator::Add.of([Expression::Variable(var)]),
    };
    Operator::Compare(relation).of([Operator::Add.of(terms), bound])
}
