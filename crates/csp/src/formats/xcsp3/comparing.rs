//! `<intension>`, `<clause>`, `<allDifferent>`, `<allEqual>`, `<ordered>` and `<instantiation>`.

use super::error::Parsed;
use super::terms::{Condition, relation};
use super::xml::Element;
use super::{ConstraintReader, columns, largest_size};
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

pub(super) fn clause(reader: &mut ConstraintReader) -> Parsed<()> {
    let (list, _) = reader.list_and_parts(&["list"])?;
    reader.require(reader.apply(Operator::Or, reader.terms.list(list, &[])?)?)
}

pub(super) fn all_different(reader: &mut ConstraintReader) -> Parsed<()> {
    let ConstraintReader { element, terms, .. } = *reader;
    if !element.has_children() {
        return distinct(reader, &terms.list(element, &[])?, None);
    }
    let parts = element.parts(&["list", "matrix", "except"])?;
    let (lists, except) = (parts.all("list"), parts.optional("except")?);
    if lists.len() > 1 && parts.all("matrix").is_empty() {
        let (rows, excepted) = rows_and_excepted(reader, &lists, except)?;
        return distinct_rows(reader, &rows, &excepted);
    }
    let except = except.map(|except| terms.excepted(except)).transpose()?.map(Condition::Among);
    let items = parts.one_of(&["list", "matrix"])?;
    if items.name() == "list" {
        return distinct(reader, &terms.list(items, &[])?, except.as_ref());
    }
    let rows = terms.matrix(items, &[])?;
    rows.iter().chain(&columns(&rows)).try_for_each(|line| distinct(reader, line, except.as_ref()))
}

type Rows = Vec<Vec<Typed>>;

fn rows_and_excepted(
    reader: &ConstraintReader,
    lists: &[Element],
    except: Option<Element>,
) -> Parsed<(Rows, Rows)> {
    let (rows, mut excepted) = (reader.rows(lists)?, Vec::new());
    if let Some(except) = except {
        excepted = reader.terms.matrix(except, &[])?;
        reader.same_length(except, excepted[0].len(), rows[0].len())?;
    }
    Ok((rows, excepted))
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

/// Requires that any two rows differ in at least one position, unless they equal one of the rows of `excepted`.
fn distinct_rows(reader: &mut ConstraintReader, rows: &[Vec<Typed>], excepted: &[Vec<Typed>]) -> Parsed<()> {
    reserve_rows(reader, rows, excepted)?;
    for (left, right) in pairs(rows) {
        let ways = [compare_each(reader, UNEQUAL, left, right)?, equal_to_any(reader, left, excepted)?];
        reader.require(reader.apply(Operator::Or, ways.concat())?)?;
    }
    Ok(())
}

/// Requires that any two rows are equal, unless either is one of `excepted`.
fn equal_rows(reader: &mut ConstraintReader, rows: &[Vec<Typed>], excepted: &[Vec<Typed>]) -> Parsed<()> {
    reserve_rows(reader, rows, excepted)?;
    for (left, right) in pairs(rows) {
        let ways = [
            equal_to_any(reader, left, std::slice::from_ref(right))?,
            equal_to_any(reader, left, excepted)?,
            equal_to_any(reader, right, excepted)?,
        ];
        reader.require_formula(reader.apply(Operator::Or, ways.concat())?)?;
    }
    Ok(())
}

fn reserve_rows(reader: &mut ConstraintReader, rows: &[Vec<Typed>], excepted: &[Vec<Typed>]) -> Parsed<()> {
    let largest = rows.iter().chain(excepted).map(|row| largest_size(row)).max().unwrap_or(0);
    reader.reserve(pair_count(rows).saturating_mul(1 + excepted.len()), 2 * rows[0].len() * largest)
}

fn compare_each(
    reader: &ConstraintReader,
    comparison: Operator,
    left: &[Typed],
    right: &[Typed],
) -> Parsed<Vec<Typed>> {
    left.iter().zip(right).map(|(a, b)| reader.apply(comparison, [a.clone(), b.clone()])).collect()
}

/// For each of `others`, the condition that the row equals it.
fn equal_to_any(reader: &ConstraintReader, row: &[Typed], others: &[Vec<Typed>]) -> Parsed<Vec<Typed>> {
    others.iter().map(|other| reader.apply(Operator::And, compare_each(reader, EQUAL, row, other)?)).collect()
}

fn pair_count<T>(items: &[T]) -> usize {
    items.len().saturating_mul(items.len().saturating_sub(1)) / 2
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().enumerate().flat_map(|(at, left)| items[at + 1..].iter().map(move |right| (left, right)))
}

pub(super) fn all_equal(reader: &mut ConstraintReader) -> Parsed<()> {
    let ConstraintReader { element, terms, .. } = *reader;
    let (mut list, mut except) = (element, None);
    if element.has_children() {
        let parts = element.parts(&["list", "except"])?;
        except = parts.optional("except")?;
        if let lists @ [_, _, ..] = &parts.all("list")[..] {
            let (rows, excepted) = rows_and_excepted(reader, lists, except)?;
            return equal_rows(reader, &rows, &excepted);
        }
        list = parts.one("list")?;
    }
    let items = terms.list(list, &[])?;
    let Some(except) = except else {
        return items.windows(2).try_for_each(|link| reader.require(reader.apply(EQUAL, link)?));
    };
    // An excepted item between two others would break a chain of equalities, so every pair is constrained.
    let except = Condition::Among(terms.excepted(except)?);
    reader.reserve_pairs(pair_count(&items), &items, 2 * (largest_size(&items) + except.size()))?;
    for (left, right) in pairs(&items) {
        let equal = reader.apply(EQUAL, [left.clone(), right.clone()])?;
        reader.require(
            reader.apply(Operator::Or, [equal, except.of(left.clone())?, except.of(right.clone())?])?,
        )?;
    }
    Ok(())
}

pub(super) fn ordered(reader: &mut ConstraintReader) -> Parsed<()> {
    let parts = reader.element.parts(&["list", "lengths", "operator"])?;
    let terms = reader.terms.positional(parts.optional("lengths")?.is_some());
    let items = terms.list(parts.one("list")?, &[])?;
    let order = Operator::Compare(parts.one("operator")?.text(&[])?.whole(|text| relation(text.word()))?);
    let mut lengths = Vec::new();
    if let Some(part) = parts.optional("lengths")? {
        lengths = reader.beside(part, items.len().saturating_sub(1))?;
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
    let terms = reader.terms.positional(true);
    let items = terms.list(parts.one("list")?, &[])?;
    let values = reader.beside(parts.one("values")?, items.len())?;
    items
        .into_iter()
        .zip(values)
        .try_for_each(|(item, value)| reader.require(reader.apply(EQUAL, [item, value])?))
}
