//! `<extension>`: tables of tuples.

use std::sync::Arc;

use super::ConstraintReader;
use super::cursor::Cursor;
use super::error::Parsed;
use super::variables::{Declarations, numbers};
use super::xml::Element;
use crate::expression::{Expression, ParseError, Typed};
use crate::text::counted;
use crate::{Rule, Table, Value, Var};

pub(super) fn extension(reader: &mut ConstraintReader) -> Parsed<()> {
    let parts = reader.element.parts(&["list", "supports", "conflicts"])?;
    let (list, tuples) = (parts.one("list")?, parts.one_of(&["supports", "conflicts"])?);
    let scope = variables(&reader.terms.positional(true).list(list, &[])?).filter(|scope| !scope.is_empty());
    let scope = scope
        .ok_or_else(|| list.error("the <list> of <extension> must be of variables", "list only variables"))?;
    let key = (tuples.span().start, scope.len());
    let table = match reader.collected.last_table.take() {
        Some((known, table)) if known == key => table,
        _ => Arc::new(table(tuples, scope.len(), reader.terms.declared)?),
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
        text.each(|text| tuple(text, arity, declared))?
    };
    Ok(Table { allowed: element.name() == "supports", tuples })
}

fn tuple(text: &mut Cursor, arity: usize, declared: &Declarations) -> Parsed<Box<[Option<Value>]>> {
    let start = text.position();
    let cells = text.bracketed(*b"()", |text| cell(text, declared))?;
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
        word if let Some(symbol) = declared.symbol(word.text) => Ok(Some(symbol)),
        word if word.is_numeric() => Ok(Some(Value::Int(word.number()?))),
        word => Err(word.unexpected("a number, a declared symbol or `*`")),
    }
}
