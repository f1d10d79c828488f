//! XCSP3 (Boussemart, Lecoutre, Audemard and Piette). Any element or attribute that is not supported is refused by name.

mod comparing;
mod counting;
mod cursor;
mod error;
mod extension;
mod linking;
mod size;
mod templates;
mod terms;
mod variables;
mod xml;

use std::sync::Arc;

pub(super) use cursor::is_identifier;
pub(super) use terms::{DERIVED_FUNCTIONS, FUNCTIONS};

use super::ReadError;
use crate::expression::{Operator, ParseError, Typed};
use crate::limits;
use crate::text::counted;
use crate::{Constraint, Origin, Problem, Rule, Table, Value};
use error::{Parsed, too_large, within};
use terms::TermReader;
use variables::Declarations;
use xml::Element;

type ReadFunction = fn(&mut ConstraintReader) -> Parsed<()>;

/// The supported constraint elements, each with the function that reads it.
const READERS: [(&str, ReadFunction); 12] = [
    ("extension", extension::extension),
    ("intension", comparing::intension),
    ("clause", comparing::clause),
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
    read_document(body).map_err(|ParseError { message, cure, span }| {
        ReadError::new(message, cure).at(text, span.start + skipped..span.end + skipped)
    })
}

fn read_document(text: &str) -> Parsed<Problem> {
    let prepared = xml::prepare(text)?;
    let document = xml::parse(&prepared)?;
    let instance = Element::root(&document);
    check_kind(instance)?;
    let parts = instance.parts(&["variables", "constraints"])?;
    let declared = Declarations::read(parts.one("variables")?)?;
    let mut collected = Collected::default();
    if let Some(constraints) = parts.optional("constraints")? {
        size::count(constraints, &declared, &mut collected.terms)?;
        templates::block(constraints, &declared, &mut collected)?;
    }
    let origin = Origin::described(format!(
        "XCSP3 instance of {}",
        counted(collected.constraints.len(), "constraint")
    ));
    Ok(Problem::new(declared.variables(), collected.constraints, origin))
}

fn check_kind(instance: Element) -> Parsed<()> {
    let is_of_version_2 = |child: &Element| matches!(child.name(), "presentation" | "domains");
    if instance.name() == "instance"
        && instance.attribute("format") != Some("XCSP3")
        && let Some(part) = instance.children()?.into_iter().find(is_of_version_2)
    {
        let cure = "rewrite it in XCSP3, with a <var> for each <variable> and an <extension> or <intension> for each \
                    <constraint>; docs/problems.md shows how";
        return Err(part.error("this is an XCSP 2 instance, and only XCSP3 is read", cure));
    }
    if instance.name() != "instance" || instance.attribute("format") != Some("XCSP3") {
        let cure = "an XCSP3 file begins with <instance format=\"XCSP3\" type=\"CSP\">";
        return Err(instance.error("this is not an XCSP3 instance", cure));
    }
    if let Some(objectives) = instance.children()?.into_iter().find(|child| child.name() == "objectives") {
        return Err(objectives
            .unsupported("replace the objective by a constraint that bounds it, and set type=\"CSP\""));
    }
    instance.only_attributes(&["format", "type"])?.choice("type", &["CSP"]).map(drop)
}

/// The constraints that have been read so far, and what they count towards the limits.
#[derive(Default)]
struct Collected {
    constraints: Vec<Constraint>,
    terms: u128,
    value_pairs: u128,
    /// The last table read, keyed by its offset in the file and its arity, so that a group parses its table once.
    last_table: Option<((usize, usize), Arc<Table>)>,
}

/// Reads one constraint element, which may become several constraints.
struct ConstraintReader<'a> {
    element: Element<'a>,
    terms: TermReader<'a>,
    name: Option<&'a str>,
    collected: &'a mut Collected,
}

impl ConstraintReader<'_> {
    fn read(&mut self) -> Parsed<()> {
        let Some((_, read)) = READERS.iter().find(|reader| reader.0 == self.element.name()) else {
            return Err(self
                .element
                .unsupported(format!("state it with {}", READERS.map(|reader| reader.0).join(", "))));
        };
        self.element.only_attributes(&[])?;
        read(self)
    }

    fn add(&mut self, rule: Rule) -> Parsed<()> {
        within(
            self.element.span(),
            "constraints",
            self.collected.constraints.len() as u128 + 1,
            limits::CONSTRAINTS,
        )?;
        self.collected.constraints.push(Constraint { rule, name: self.name.map(Box::from), cost: None });
        Ok(())
    }

    fn require(&mut self, truth: Typed) -> Parsed<()> {
        let expression = truth.finish(&|var| self.terms.declared.summary_of(var))?;
        self.add(Rule::Expression(expression))
    }

    fn apply(&self, operator: Operator, operands: impl Into<Vec<Typed>>) -> Parsed<Typed> {
        Typed::apply(operator, operands.into(), self.element.span())
    }

    fn number(&self, number: i64) -> Typed {
        Typed::constant(Value::Int(number), self.element.span())
    }

    /// Checks the limit before `copies` of `terms` terms are made.
    fn reserve(&mut self, copies: usize, terms: usize) -> Parsed<()> {
        self.collected.terms += copies as u128 * terms as u128;
        within(self.element.span(), limits::TERMS_NOUN, self.collected.terms, limits::TERMS)
    }

    /// Checks the limits before `pairs` expressions are made, each on two of `items`.
    fn reserve_pairs(&mut self, pairs: usize, items: &[Typed], more_terms: usize) -> Parsed<()> {
        let variables = items.iter().flat_map(|item| item.expression.variables());
        let values = variables.map(|var| self.terms.declared.domain_of(var).len()).max().unwrap_or(0);
        self.collected.value_pairs += pairs as u128 * u128::from(values).pow(2);
        limits::value_pairs(self.collected.value_pairs)
            .map_err(|cause| too_large(self.element.span(), cause))?;
        self.reserve(pairs, 2 * largest_size(items) + more_terms)
    }

    fn same_length(&self, part: Element, found: usize, expected: usize) -> Parsed<()> {
        if found == expected {
            return Ok(());
        }
        let message = format!(
            "<{}> has {}, where <{}> needs {expected}",
            part.name(),
            counted(found, "item"),
            self.element.name()
        );
        Err(part.error(message, "make the lengths agree"))
    }
}

/// The number of terms in the largest of `items`.
fn largest_size(items: &[Typed]) -> usize {
    items.iter().map(|item| item.expression.size()).max().unwrap_or(0)
}
