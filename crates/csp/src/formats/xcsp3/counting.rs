//! `<sum>`, `<count>` and `<cardinality>`.

use super::extension::variables;
use super::terms::Condition;
use super::{Outcome, Posting, largest};
use crate::expression::{Expression, Operator, Typed};
use crate::{Operand, Relation, Rule, Term, Value};

pub(super) fn sum(posting: &mut Posting) -> Outcome<()> {
    let parts = posting.element.parts(&["list", "coeffs", "condition"])?;
    let items = posting.terms.list(parts.one("list")?, &[])?;
    let condition = posting.terms.condition(parts.one("condition")?)?;
    let mut coefficients = vec![posting.number(1); items.len()];
    if let Some(part) = parts.optional("coeffs")? {
        coefficients = posting.terms.list(part, &[])?;
        posting.same_length(part, coefficients.len(), items.len())?;
    }
    let term = |(item, coefficient): (&Typed, &Typed)| match (&item.expression, &coefficient.expression) {
        (&Expression::Variable(var), &Expression::Constant(Value::Int(coefficient))) => {
            Some(Term { coefficient, var })
        }
        _ => None,
    };
    let plain = items.iter().zip(&coefficients).map(term).collect::<Option<_>>().zip(comparison(&condition));
    let product = |(item, coefficient)| posting.apply(Operator::Multiply, [coefficient, item]);
    let products = items.into_iter().zip(coefficients).map(product).collect::<Outcome<Vec<_>>>()?;
    let truth = condition.of(posting.apply(Operator::Add, products)?)?;
    post(posting, truth, plain.map(|(terms, (relation, operand))| Rule::Sum { terms, relation, operand }))
}

pub(super) fn count(posting: &mut Posting) -> Outcome<()> {
    let parts = posting.element.parts(&["list", "values", "condition"])?;
    let items = posting.terms.list(parts.one("list")?, &[])?;
    let values = posting.terms.list(parts.one("values")?, &[])?;
    let condition = posting.terms.condition(parts.one("condition")?)?;
    posting.reserve(items.len(), values.len() * largest(&values))?;
    count_among(posting, &items, values, &condition)
}

pub(super) fn cardinality(posting: &mut Posting) -> Outcome<()> {
    let parts = posting.element.parts(&["list", "values", "occurs"])?;
    let (values_part, occurs_part) = (parts.one("values")?, parts.one("occurs")?);
    let items = posting.terms.list(parts.one("list")?, &[])?;
    let values = posting.terms.list(values_part, &["closed"])?;
    let occurs = posting.terms.occurrences(occurs_part)?;
    posting.same_length(occurs_part, occurs.len(), values.len())?;
    posting.reserve(items.len(), values.len() * (largest(&items) + largest(&values)))?;
    for (value, condition) in values.iter().zip(&occurs) {
        count_among(posting, &items, vec![value.clone()], condition)?;
    }
    if values_part.flag("closed")? {
        let among = Condition::Among(values);
        items.into_iter().try_for_each(|item| posting.require(among.of(item)?))?;
    }
    Ok(())
}

fn count_among(
    posting: &mut Posting,
    items: &[Typed],
    values: Vec<Typed>,
    condition: &Condition,
) -> Outcome<()> {
    let constant = |value: &Typed| {
        if let Expression::Constant(value) = &value.expression { Some(value.clone()) } else { None }
    };
    let plain = variables(items).zip(values.iter().map(constant).collect()).zip(comparison(condition));
    let among = Condition::Among(values);
    let hits = items.iter().map(|item| among.of(item.clone())).collect::<Outcome<Vec<_>>>()?;
    let truth = condition.of(posting.apply(Operator::Add, hits)?)?;
    post(
        posting,
        truth,
        plain.map(|((scope, values), (relation, operand))| Rule::Count { scope, values, relation, operand }),
    )
}

/// Prefers the plain rule, which the checker judges without the evaluator. The expression vouches for its types.
fn post(posting: &mut Posting, truth: Typed, plain: Option<Rule>) -> Outcome<()> {
    let expression = truth.finish(&|var| posting.terms.declared.domain_of(var))?;
    posting.add(plain.unwrap_or(Rule::Expression(expression)))
}

fn comparison(condition: &Condition) -> Option<(Relation, Operand)> {
    let Condition::Compare(relation, other) = condition else { return None };
    match other.expression {
        Expression::Constant(Value::Int(number)) => Some((*relation, Operand::Number(number))),
        Expression::Variable(var) => Some((*relation, Operand::Variable(var))),
        _ => None,
    }
}
