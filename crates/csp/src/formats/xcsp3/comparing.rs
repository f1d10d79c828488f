//! `<intension>`, `<allDifferent>`, `<allEqual>`, `<ordered>` and `<instantiation>`.

use super::terms::{Condition, relation};
use super::{ConstraintReader, Parsed};
use crate::expression::{Operator, Typed};
use crate::{Relation, Rule};

pub(super) const EQUAL: Operator = Operator::Compare(Relation::Equal);
pub(super) const UNEQUAL: Operator = Operator::Compare(Relation::NotEqual);

pub(super) fn intension(reader: &mut ConstraintReader) -> Parsed<()> {
    let element = reader.element;
    let function =
        if element.has_children() { element.parts(&["function"])?.one("function")? } else { element };
    reader.require(reader.terms.single(function, &[])?)
}

pub(super) fn all_different(reader: &mut ConstraintReader) -> Parsed<()> {
    let ConstraintReader { element, terms, .. } = *reader;
    if !element.has_children() {
        return distinct(reader, &terms.list(element, &[])?, None);
    }
    let parts = element.parts(&["list", "matrix", "except"])?;
    let (lists, except) = (parts.all("list"), parts.optional("except")?);
    if lists.len() > 1 && parts.all("matrix").is_empty() {
        if let Some(except) = except {
            return Err(except.unsupported("it is honoured only with one <list> or a <matrix>"));
        }
        let rows: Vec<_> = lists.iter().map(|&list| terms.list(list, &[])).collect::<Parsed<_>>()?;
        lists
            .iter()
            .zip(&rows)
            .try_for_each(|(&list, row)| reader.same_length(list, row.len(), rows[0].len()))?;
        return distinct_rows(reader, &rows);
    }
    let except = except.map(|except| terms.list(except, &[])).transpose()?.map(Condition::Among);
    let items = parts.one_of(&["list", "matrix"])?;
    if items.name() == "list" {
        return distinct(reader, &terms.list(items, &[])?, except.as_ref());
    }
    let rows = terms.matrix(items, &[])?;
    let columns = (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column].clone()).collect());
    rows.iter()
        .cloned()
        .chain(columns)
        .try_for_each(|line: Vec<Typed>| distinct(reader, &line, except.as_ref()))
}

fn distinct(reader: &mut ConstraintReader, items: &[Typed], except: Option<&Condition>) -> Parsed<()> {
    if let (None, Some(terms)) = (except, items.iter().map(|item| item.expression.as_shifted()).collect()) {
        return reader.add(Rule::AllDifferent(terms));
    }
    reader.reserve_pairs(pair_count(items), items, except.map_or(0, Condition::size))?;
    for (left, right) in pairs(items) {
        let mut differ = reader.apply(UNEQUAL, [left.clone(), right.clone()])?;
        if let Some(except) = except {
            differ = reader.apply(Operator::Or, [differ, except.of(left.clone())?])?;
        }
        reader.require(differ)?;
    }
    Ok(())
}

/// Requires that any two rows differ in at least one position.
fn distinct_rows(reader: &mut ConstraintReader, rows: &[Vec<Typed>]) -> Parsed<()> {
    reader.reserve(pair_count(rows), 2 * rows[0].len() * super::largest_size(&rows.concat()))?;
    for (left, right) in pairs(rows) {
        let places = left.iter().zip(right).map(|(a, b)| reader.apply(UNEQUAL, [a.clone(), b.clone()]));
        reader.require(reader.apply(Operator::Or, places.collect::<Parsed<Vec<_>>>()?)?)?;
    }
    Ok(())
}

fn pair_count<T>(items: &[T]) -> usize {
    items.len().saturating_mul(items.len().saturating_sub(1)) / 2
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().enumerate().flat_map(|(at, left)| items[at + 1..].iter().map(move |right| (left, right)))
}

pub(super) fn all_equal(reader: &mut ConstraintReader) -> Parsed<()> {
    let element = reader.element;
    let list = if element.has_children() { element.parts(&["list"])?.one("list")? } else { element };
    let items = reader.terms.list(list, &[])?;
    items.windows(2).try_for_each(|link| reader.require(reader.apply(EQUAL, link)?))
}

pub(super) fn ordered(reader: &mut ConstraintReader) -> Parsed<()> {
    let parts = reader.element.parts(&["list", "lengths", "operator"])?;
    let items = reader.terms.list(parts.one("list")?, &[])?;
    let order = Operator::Compare(parts.one("operator")?.text(&[])?.whole(|text| relation(text.word()))?);
    let mut lengths = Vec::new();
    if let Some(part) = parts.optional("lengths")? {
        lengths = reader.terms.list(part, &[])?;
        reader.same_length(part, lengths.len(), items.len().saturating_sub(1))?;
    }
    for (at, link) in items.windows(2).enumerate() {
        let earlier = match lengths.get(at) {
            Some(length) => reader.apply(Operator::Add, [link[0].clone(), length.clone()])?,
            None => link[0].clone(),
        };
        reader.require(reader.apply(order, [earlier, link[1].clone()])?)?;
    }
    Ok(())
}

pub(super) fn instantiation(reader: &mut ConstraintReader) -> Parsed<()> {
    let parts = reader.element.parts(&["list", "values"])?;
    let items = reader.terms.list(parts.one("list")?, &[])?;
    let values = reader.terms.list(parts.one("values")?, &[])?;
    reader.same_length(parts.one("values")?, values.len(), items.len())?;
    items
        .into_iter()
        .zip(values)
        .try_for_each(|(item, value)| reader.require(reader.apply(EQUAL, [item, value])?))
}
