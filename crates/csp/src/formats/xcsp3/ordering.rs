//! `<lex>` and `<precedence>`.

use std::collections::BTreeSet;

use super::error::Parsed;
use super::terms::relation;
use super::{ConstraintReader, columns};
use crate::expression::Expression;
use crate::{Global, Relation, Value, Var};

pub(super) fn lex(reader: &mut ConstraintReader) -> Parsed<()> {
    let parts = reader.element.parts(&["list", "matrix", "operator"])?;
    let operator = parts.one("operator")?;
    let order = operator.text(&[])?.whole(|text| relation(text.word()))?;
    if matches!(order, Relation::Equal | Relation::NotEqual) {
        return Err(operator.error("this is no order", "write lt, le, ge or gt"));
    }
    let series = if parts.all("matrix").is_empty() {
        vec![reader.rows(&parts.all("list"))?]
    } else {
        let rows = reader.terms.matrix(parts.one_of(&["list", "matrix"])?, &[])?;
        vec![rows.clone(), columns(&rows)]
    };
    for pair in series.iter().flat_map(|lists| lists.windows(2)) {
        let mut lists = [reader.numbers(pair[0].clone())?, reader.numbers(pair[1].clone())?];
        if matches!(order, Relation::AtLeast | Relation::Greater) {
            lists.reverse();
        }
        reader
            .add_global(Global::Lex { lists, strict: matches!(order, Relation::Less | Relation::Greater) })?;
    }
    Ok(())
}

pub(super) fn precedence(reader: &mut ConstraintReader) -> Parsed<()> {
    let (list, parts) = reader.list_and_parts(&["list", "values"])?;
    let scope = reader.numeric_scope(list, &[])?;
    let Some(given) = parts.optional("values")? else {
        let values = all_numbers(reader, &scope)?;
        return reader.add_global(Global::Precedence { scope, values, covered: false });
    };
    let number =
        |item: &Expression| if let Expression::Constant(value) = item { value.as_int() } else { None };
    let values = reader.numbers(reader.terms.positional(true).list(given, &["covered"])?)?;
    let values: Option<Vec<i64>> = values.iter().map(number).collect();
    let values = values.filter(|values| BTreeSet::from_iter(values).len() == values.len());
    let values =
        values.ok_or_else(|| given.error("these must be numbers that differ", "list each number once"))?;
    reader.add_global(Global::Precedence { scope, values, covered: given.flag("covered")? })
}

/// The numbers that any of the variables can take, in rising order.
pub(super) fn all_numbers(reader: &mut ConstraintReader, scope: &[Var]) -> Parsed<Vec<i64>> {
    let declared = reader.terms.declared;
    let mut domains = Vec::from_iter(scope.iter().map(|&var| declared.domain_of(var)));
    domains.dedup();
    reader.reserve(1, domains.iter().map(|domain| domain.len() as usize).sum())?;
    let values = BTreeSet::from_iter(domains.into_iter().flat_map(|domain| domain.values()));
    Ok(values.iter().filter_map(Value::as_int).collect())
}
