//! XCSP3 (Boussemart, Lecoutre, Audemard and Piette). Whatever is not honoured is refused by name.

mod comparing;
mod counting;
mod cursor;
mod extension;
mod linking;
mod size;
mod templates;
mod terms;
mod variables;
mod xml;

use std::ops::Range;
use std::sync::Arc;

pub(super) use cursor::is_identifier;
pub(super) use terms::{DERIVED, FUNCTIONS};

use super::ReadError;
use crate::expression::{Operator, ParseError as Fault, Typed};
use crate::limits::{self, TooLarge};
use crate::text::counted;
use crate::{Constraint, Origin, Problem, Rule, Table, Value};
use terms::Terms;
use variables::Declared;
use xml::Element;

type Outcome<T> = Result<T, Fault>;
type Reader = fn(&mut Posting) -> Outcome<()>;

/// The constraints that are honoured, and what reads each.
const READERS: [(&str, Reader); 11] = [
    ("extension", extension::extension),
    ("intension", comparing::intension),
    ("allDifferent", comparing::all_different),
    ("allEqual", comparing::all_equal),
    ("ordered", comparing::ordered),
    ("instantiation", comparing::instantiation),
    ("sum", counting::sum),
    ("count", counting::count),
    ("cardinality", counting::cardinality),
    ("element", linking::element),
    ("channel", linking::channel),
];

pub(super) fn read(text: &str) -> Result<Problem, ReadError> {
    // An XML declaration has to come first, but people leave blank lines before it.
    let body = text.trim_start();
    let skipped = text.len() - body.len();
    read_document(body).map_err(|Fault { message, cure, span }| {
        ReadError::new(message, cure).at(text, span.start + skipped..span.end + skipped)
    })
}

fn read_document(text: &str) -> Outcome<Problem> {
    let prepared = xml::prepare(text)?;
    let document = xml::parse(&prepared)?;
    let instance = Element::root(&document);
    check_kind(instance)?;
    let parts = instance.parts(&["variables", "constraints"])?;
    let declared = Declared::read(parts.one("variables")?)?;
    let mut sink = Sink::default();
    if let Some(constraints) = parts.optional("constraints")? {
        size::count(constraints, &declared, &mut sink.terms)?;
        templates::block(constraints, &declared, &mut sink)?;
    }
    let origin =
        Origin::described(format!("XCSP3 instance of {}", counted(sink.constraints.len(), "constraint")));
    Ok(Problem::new(declared.variables(), sink.constraints, origin))
}

fn check_kind(instance: Element) -> Outcome<()> {
    if instance.name() != "instance" || instance.attribute("format") != Some("XCSP3") {
        let cure =
            "an XCSP3 file begins with <instance format=\"XCSP3\" type=\"CSP\">; convert XCSP 2 files first";
        return Err(instance.fault("this is not an XCSP3 instance", cure));
    }
    if let Some(objectives) = instance.children()?.into_iter().find(|child| child.name() == "objectives") {
        return Err(objectives
            .unsupported("replace the objective by a constraint that bounds it, and set type=\"CSP\""));
    }
    instance.with(&["format", "type"])?.choice("type", &["CSP"]).map(drop)
}

/// The constraints so far.
#[derive(Default)]
struct Sink {
    constraints: Vec<Constraint>,
    terms: u128,
    value_pairs: u128,
    /// The last table, by its place in the file and its arity, as a group repeats it.
    last_table: Option<((usize, usize), Arc<Table>)>,
}

/// One constraint element on its way to becoming constraints.
struct Posting<'a> {
    element: Element<'a>,
    terms: Terms<'a>,
    name: Option<&'a str>,
    sink: &'a mut Sink,
}

impl Posting<'_> {
    fn read(&mut self) -> Outcome<()> {
        let Some((_, reader)) = READERS.iter().find(|reader| reader.0 == self.element.name()) else {
            return Err(self
                .element
                .unsupported(format!("state it with {}", READERS.map(|reader| reader.0).join(", "))));
        };
        self.element.with(&[])?;
        reader(self)
    }

    fn add(&mut self, rule: Rule) -> Outcome<()> {
        within(
            self.element.span(),
            "constraints",
            self.sink.constraints.len() as u128 + 1,
            limits::CONSTRAINTS,
        )?;
        self.sink.constraints.push(Constraint { rule, name: self.name.map(Box::from), cost: None });
        Ok(())
    }

    fn require(&mut self, truth: Typed) -> Outcome<()> {
        let expression = truth.finish(&|var| self.terms.declared.domain_of(var))?;
        self.add(Rule::Expression(expression))
    }

    fn apply(&self, operator: Operator, operands: impl Into<Vec<Typed>>) -> Outcome<Typed> {
        Typed::apply(operator, operands.into(), self.element.span())
    }

    fn number(&self, number: i64) -> Typed {
        Typed::constant(Value::Int(number), self.element.span())
    }

    /// Checks the limit before `copies` of `terms` terms are made.
    fn reserve(&mut self, copies: usize, terms: usize) -> Outcome<()> {
        self.sink.terms += copies as u128 * terms as u128;
        within(self.element.span(), limits::TERMS_NOUN, self.sink.terms, limits::TERMS)
    }

    /// Checks the limits before `pairs` expressions are made, each on two of `items`.
    fn reserve_pairs(&mut self, pairs: usize, items: &[Typed], more_terms: usize) -> Outcome<()> {
        let variables = items.iter().flat_map(|item| item.expression.variables());
        let values = variables.map(|var| self.terms.declared.domain_of(var).len()).max().unwrap_or(0);
        self.sink.value_pairs += pairs as u128 * u128::from(values).pow(2);
        limits::value_pairs(self.sink.value_pairs).map_err(|cause| too_large(self.element.span(), cause))?;
        self.reserve(pairs, 2 * largest(items) + more_terms)
    }

    fn same_length(&self, part: Element, found: usize, expected: usize) -> Outcome<()> {
        if found == expected {
            return Ok(());
        }
        let message = format!(
            "<{}> has {}, where <{}> needs {expected}",
            part.name(),
            counted(found, "item"),
            self.element.name()
        );
        Err(part.fault(message, "make the lengths agree"))
    }
}

/// The terms of the largest item.
fn largest(items: &[Typed]) -> usize {
    items.iter().map(|item| item.expression.size()).max().unwrap_or(0)
}

fn within(span: Range<usize>, what: &'static str, needed: u128, limit: u64) -> Outcome<()> {
    limits::within(what, needed, limit).map_err(|cause| too_large(span, cause))
}

fn too_large(span: Range<usize>, cause: TooLarge) -> Fault {
    let ReadError { message, cure, .. } = cause.into();
    Fault { message, cure, span }
}
