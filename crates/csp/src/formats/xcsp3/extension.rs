//! `<extension>`: tables of tuples.

use std::sync::Arc;

use super::cursor::Cursor;
use super::variables::{Declared, numbers};
use super::xml::Element;
use super::{Fault, Outcome, Posting};
use crate::expression::{Expression, Typed};
use crate::text::counted;
use crate::{Rule, Table, Value, Var};

pub(super) fn extension(posting: &mut Posting) -> Outcome<()> {
    let parts = posting.element.parts(&["list", "supports", "conflicts"])?;
    let (list, tuples) = (parts.one("list")?, parts.one_of(&["supports", "conflicts"])?);
    let scope = variables(&posting.terms.list(list, &[])?).filter(|scope| !scope.is_empty());
    let scope = scope
        .ok_or_else(|| list.fault("the <list> of <extension> must be of variables", "list only variables"))?;
    let key = (tuples.span().start, scope.len());
    let table = match posting.sink.last_table.take() {
        Some((known, table)) if known == key => table,
        _ => Arc::new(table(tuples, scope.len(), posting.terms.declared)?),
    };
    posting.sink.last_table = Some((key, Arc::clone(&table)));
    posting.add(Rule::Table { scope, table })
}

/// Nothing unless every item is a plain variable.
pub(super) fn variables(items: &[Typed]) -> Option<Vec<Var>> {
    items
        .iter()
        .map(|item| if let Expression::Variable(var) = item.expression { Some(var) } else { None })
        .collect()
}

fn table(element: Element, arity: usize, declared: &Declared) -> Outcome<Table> {
    let mut text = element.text(&[])?;
    let tuples = if arity == 1 && text.clone().word().is_numeric() {
        let words = text.each(|text| text.required("a value"))?;
        numbers(element, &words)?.into_iter().map(|value| [Some(value)].into()).collect()
    } else if arity == 1 && text.peek() != Some(b'(') {
        text.each(|text| Ok([cell(text, declared)?].into()))?
    } else {
        text.each(|text| tuple(text, arity, declared))?
    };
    Ok(Table { allowed: element.name() == "supports", tuples })
}

fn tuple(text: &mut Cursor, arity: usize, declared: &Declared) -> Outcome<Box<[Option<Value>]>> {
    let start = text.position();
    let cells = text.bracketed(*b"()", |text| cell(text, declared))?;
    if cells.len() != arity {
        let message =
            format!("this tuple has {}, for {}", counted(cells.len(), "value"), counted(arity, "variable"));
        return Err(Fault::new(start..text.position(), message, "give one value, or `*`, for each variable"));
    }
    Ok(cells.into())
}

fn cell(text: &mut Cursor, declared: &Declared) -> Outcome<Option<Value>> {
    match text.required("a value")? {
        word if word.text == "*" => Ok(None),
        word if word.is_numeric() => Ok(Some(Value::Int(word.number()?))),
        word => declared
            .symbol(word.text)
            .map(Some)
            .ok_or_else(|| word.unexpected("a number, a declared symbol or `*`")),
    }
}
