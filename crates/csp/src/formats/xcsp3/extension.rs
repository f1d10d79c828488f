//! `<extension>`: tables of tuples.

use std::sync::Arc;

use super::cursor::{Cursor, Word};
use super::error::Parsed;
use super::variables::{Declarations, numbers};
use super::xml::Element;
use super::{ConstraintReader, hybrid};
use crate::expression::{Expression, ParseError, Typed};
use crate::text::counted;
use crate::{Rule, Table, Value, Var};

pub(super) fn extension(reader: &mut ConstraintReader) -> Parsed<()> {
    let parts = reader.element.parts(&["list", "supports", "conflicts"])?;
    let (list, tuples) = (parts.one("list")?, parts.one_of(&["supports", "conflicts"])?);
    reader.element.choice("type", &["hybrid-1"])?;
    let (scope, declared) = (reader.scope(list, &[])?, reader.terms.declared);
    let key = (tuples.span().start, scope.len());
    let table = match reader.collected.last_table.take() {
        Some((known, table)) if known == key => table,
        _ if hybrid::is_hybrid(tuples.text(&[])?, |word| declared.symbol(word).is_some()) => {
            return hybrid::extension(reader, &reader.terms.list(list, &[])?, tuples);
        }
        _ => Arc::new(table(tuples, scope.len(), declared)?),
    };
    reader.collected.last_table = Some((key, Arc::clone(&table)));
    reader.add(Rule::Table { scope, table })
}

/// The items as variables, or `None` if any is a value or an expression.
pub(super) fn variables(items: &[Typed]) -> Option<Vec<Var>> {
    items
        .iter()
        .map(|item| if let Expression::Variable(var) = item.expression { Some(var) } else { None })
        .collect()
}

fn table(element: Element, arity: usize, declared: &Declarations) -> Parsed<Table> {
    let mut text = element.text(&[])?;
    let first = text.clone().word();
    let tuples = if arity == 1 && first.is_numeric() && declared.symbol(first.text).is_none() {
        let words = text.each(|text| text.required("a value"))?;
        numbers(element, &words)?.into_iter().map(|value| [Some(value)].into()).collect()
    } else if arity == 1 && text.peek() != Some(b'(') {
        text.each(|text| Ok([cell(text, declared)?].into()))?
    } else {
        text.each(|text| tuple(text, arity, |text| cell(text, declared)))?
    };
    Ok(Table { allowed: element.name() == "supports", tuples })
}

pub(super) fn tuple<'a, T>(
    text: &mut Cursor<'a>,
    arity: usize,
    cell: impl FnMut(&mut Cursor<'a>) -> Parsed<T>,
) -> Parsed<Box<[T]>> {
    let start = text.position();
    let cells = text.bracketed(*b"()", cell)?;
    if cells.len() != arity {
        let message =
            format!("this tuple has {}, for {}", counted(cells.len(), "value"), counted(arity, "variable"));
        return Err(ParseError::new(
            start..text.position(),
            message,
            "give one value, or `*`, for each variable",
        ));
    }
    Ok(cells.into())
}

fn cell(text: &mut Cursor, declared: &Declarations) -> Parsed<Option<Value>> {
    match text.required("a value")? {
        word if word.text == "*" => Ok(None),
        word => value(word, declared, "a number, a declared symbol or `*`").map(Some),
    }
}

pub(super) fn value(word: Word, declared: &Declarations, expected: &str) -> Parsed<Value> {
    match declared.symbol(word.text) {
        Some(symbol) => Ok(symbol),
        None if word.is_numeric() => Ok(Value::Int(word.number()?)),
        None => Err(word.unexpected(expected)),
    }
}
