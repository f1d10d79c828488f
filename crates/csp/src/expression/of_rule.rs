//! Clauses, sums and counts as expressions, for lowering and for writing. The checker never uses these.

use std::borrow::Cow;

use super::{Expression, Operator};
use crate::domain_cache::DomainCache;
use crate::limits::{self, TooLarge};
use crate::{Operand, Problem, Relation, Rule, Term, Value, Var};

impl Rule {
    /// The rule as an expression, or `None` for forbidden pairs, a table or an all-different.
    pub(crate) fn to_expression(
        &self,
        problem: &Problem,
        domains: &DomainCache,
    ) -> Result<Option<Cow<'_, Expression>>, TooLarge> {
        Ok(Some(Cow::Owned(match self {
            Rule::Forbidden { .. } | Rule::Table { .. } | Rule::AllDifferent(_) => return Ok(None),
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
