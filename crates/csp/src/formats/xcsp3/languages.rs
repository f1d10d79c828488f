//! `<regular>` and `<mdd>`, which are both read as automata.

use std::collections::HashMap;
use std::sync::Arc;

use super::ConstraintReader;
use super::cursor::Cursor;
use super::error::Parsed;
use super::extension::value;
use super::variables::Declarations;
use super::xml::Element;
use crate::{Automaton, Global, Value};

pub(super) fn regular(reader: &mut ConstraintReader) -> Parsed<()> {
    let parts = reader.element.parts(&["list", "transitions", "start", "final"])?;
    let (transitions, start, finals) = (parts.one("transitions")?, parts.one("start")?, parts.one("final")?);
    add(reader, parts.one("list")?, transitions, |mut graph| {
        let start = start.text(&[])?.whole(|text| graph.state(text))?;
        let finals = finals.text(&[])?.each(|text| graph.state(text))?;
        let mut is_final = vec![false; graph.transitions.len()];
        finals.into_iter().for_each(|state| is_final[state as usize] = true);
        Ok(Automaton { start, is_final, transitions: graph.transitions })
    })
}

/// The root is the node that no arc enters, and a terminal is one that none leaves.
pub(super) fn mdd(reader: &mut ConstraintReader) -> Parsed<()> {
    let parts = reader.element.parts(&["list", "transitions"])?;
    let arcs = parts.one("transitions")?;
    add(reader, parts.one("list")?, arcs, |Graph { transitions, .. }| {
        let mut is_entered = vec![false; transitions.len()];
        transitions.iter().flatten().for_each(|&(_, to)| is_entered[to as usize] = true);
        let [start] =
            Vec::from_iter((0..transitions.len() as u32).filter(|&node| !is_entered[node as usize]))[..]
        else {
            return Err(arcs
                .error("this diagram has no root, or several", "leave exactly one node that no arc enters"));
        };
        Ok(Automaton { start, is_final: transitions.iter().map(Vec::is_empty).collect(), transitions })
    })
}

fn add<'a>(
    reader: &mut ConstraintReader<'a>,
    list: Element,
    transitions: Element<'a>,
    finish: impl FnOnce(Graph<'a>) -> Parsed<Automaton>,
) -> Parsed<()> {
    let (scope, place) = (reader.scope(list, &[])?, transitions.span().start);
    let automaton = match reader.collected.last_automaton.take() {
        Some((known, automaton)) if known == place => automaton,
        _ => Arc::new(finish(Graph::read(transitions, reader.terms.declared)?)?),
    };
    reader.collected.last_automaton = Some((place, automaton.clone()));
    reader.add_global(Global::Regular { scope, automaton })
}

/// States are numbered in the order in which they are first named.
#[derive(Default)]
struct Graph<'a> {
    numbers: HashMap<&'a str, u32>,
    transitions: Vec<Vec<(Value, u32)>>,
}

impl<'a> Graph<'a> {
    fn read(transitions: Element<'a>, declared: &Declarations) -> Parsed<Graph<'a>> {
        let mut graph = Graph::default();
        transitions.text(&[])?.each(|text| {
            text.expect(b'(')?;
            let from = graph.state(text)?;
            text.expect(b',')?;
            let on = value(text.required("a value")?, declared, "a number or a declared symbol")?;
            text.expect(b',')?;
            let to = graph.state(text)?;
            graph.transitions[from as usize].push((on, to));
            text.expect(b')')
        })?;
        Ok(graph)
    }

    fn state(&mut self, text: &mut Cursor<'a>) -> Parsed<u32> {
        let word = text.required("a state")?;
        if word.text.starts_with('%') {
            return Err(word.unexpected("a state's own name"));
        }
        Ok(*self.numbers.entry(word.text).or_insert_with(|| {
            self.transitions.push(Vec::new());
            self.transitions.len() as u32 - 1
        }))
    }
}
