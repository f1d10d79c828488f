//! `<intension>`, `<allDifferent>`, `<allEqual>`, `<ordered>` and `<instantiation>`.

use super::terms::{Condition, relation};
use super::{Outcome, Posting};
use crate::expression::{Operator, Typed};
use crate::{Relation, Rule};

pub(super) const EQUAL: Operator = Operator::Compare(Relation::Equal);
pub(super) const UNEQUAL: Operator = Operator::Compare(Relation::NotEqual);

pub(super) fn intension(posting: &mut Posting) -> Outcome<()> {
    let element = posting.element;
    let function =
        if element.has_children() { element.parts(&["function"])?.one("function")? } else { element };
    posting.require(posting.terms.single(function, &[])?)
}

pub(super) fn all_different(posting: &mut Posting) -> Outcome<()> {
    let Posting { element, terms, .. } = *posting;
    if !element.has_children() {
        return distinct(posting, &terms.list(element, &[])?, None);
    }
    let parts = element.parts(&["list", "matrix", "except"])?;
    let (lists, except) = (parts.all("list"), parts.optional("except")?);
    if lists.len() > 1 && parts.all("matrix").is_empty() {
        if let Some(except) = except {
            return Err(except.unsupported("it is honoured only with one <list> or a <matrix>"));
        }
        let rows: Vec<_> = lists.iter().map(|&list| terms.list(list, &[])).collect::<Outcome<_>>()?;
        lists
            .iter()
            .zip(&rows)
            .try_for_each(|(&list, row)| posting.same_length(list, row.len(), rows[0].len()))?;
        return distinct_rows(posting, &rows);
    }
    let except = except.map(|except| terms.list(except, &[])).transpose()?.map(Condition::Among);
    let items = parts.one_of(&["list", "matrix"])?;
    if items.name() == "list" {
        return distinct(posting, &terms.list(items, &[])?, except.as_ref());
    }
    let rows = terms.matrix(items, &[])?;
    let columns = (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column].clone()).collect());
    rows.iter()
        .cloned()
        .chain(columns)
        .try_for_each(|line: Vec<Typed>| distinct(posting, &line, except.as_ref()))
}

fn distinct(posting: &mut Posting, items: &[Typed], except: Option<&Condition>) -> Outcome<()> {
    if let (None, Some(terms)) = (except, items.iter().map(|item| item.expression.as_shifted()).collect()) {
        return posting.add(Rule::AllDifferent(terms));
    }
    posting.reserve_pairs(pair_count(items), items, except.map_or(0, Condition::size))?;
    for (left, right) in pairs(items) {
        let mut differ = posting.apply(UNEQUAL, [left.clone(), right.clone()])?;
        if let Some(except) = except {
            differ = posting.apply(Operator::Or, [differ, except.of(left.clone())?])?;
        }
        posting.require(differ)?;
    }
    Ok(())
}

/// Any two rows differ somewhere.
fn distinct_rows(posting: &mut Posting, rows: &[Vec<Typed>]) -> Outcome<()> {
    posting.reserve(pair_count(rows), 2 * rows[0].len() * super::largest(&rows.concat()))?;
    for (left, right) in pairs(rows) {
        let places = left.iter().zip(right).map(|(a, b)| posting.apply(UNEQUAL, [a.clone(), b.clone()]));
        posting.require(posting.apply(Operator::Or, places.collect::<Outcome<Vec<_>>>()?)?)?;
    }
    Ok(())
}

fn pair_count<T>(items: &[T]) -> usize {
    items.len().saturating_mul(items.len().saturating_sub(1)) / 2
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().enumerate().flat_map(|(at, left)| items[at + 1..].iter().map(move |right| (left, right)))
}

pub(super) fn all_equal(posting: &mut Posting) -> Outcome<()> {
    let element = posting.element;
    let list = if element.has_children() { element.parts(&["list"])?.one("list")? } else { element };
    let items = posting.terms.list(list, &[])?;
    items.windows(2).try_for_each(|link| posting.require(posting.apply(EQUAL, link)?))
}

pub(super) fn ordered(posting: &mut Posting) -> Outcome<()> {
    let parts = posting.element.parts(&["list", "lengths", "operator"])?;
    let items = posting.terms.list(parts.one("list")?, &[])?;
    let order = Operator::Compare(parts.one("operator")?.text(&[])?.whole(|text| relation(text.word()))?);
    let mut lengths = Vec::new();
    if let Some(part) = parts.optional("lengths")? {
        lengths = posting.terms.list(part, &[])?;
        posting.same_length(part, lengths.len(), items.len().saturating_sub(1))?;
    }
    for (at, link) in items.windows(2).enumerate() {
        let earlier = match lengths.get(at) {
            Some(length) => posting.apply(Operator::Add, [link[0].clone(), length.clone()])?,
            None => link[0].clone(),
        };
        posting.require(posting.apply(order, [earlier, link[1].clone()])?)?;
    }
    Ok(())
}

pub(super) fn instantiation(posting: &mut Posting) -> Outcome<()> {
    let parts = posting.element.parts(&["list", "values"])?;
    let items = posting.terms.list(parts.one("list")?, &[])?;
    let values = posting.terms.list(parts.one("values")?, &[])?;
    posting.same_length(parts.one("values")?, values.len(), items.len())?;
    items
        .into_iter()
        .zip(values)
        .try_for_each(|(item, value)| posting.require(posting.apply(EQUAL, [item, value])?))
}
