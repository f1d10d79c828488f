//! XCSP3 (Boussemart, Lecoutre, Audemard and Piette). Any element or attribute that is not supported is refused by name.

mod comparing;
mod counting;
mod cursor;
mod error;
mod extension;
mod hybrid;
mod languages;
mod linking;
mod objective;
mod ordering;
mod packing;
mod reader;
mod size;
mod templates;
mod terms;
mod variables;
mod xml;

pub(super) use cursor::is_identifier;
pub(super) use terms::{DERIVED_FUNCTIONS, FUNCTIONS};

use super::ReadError;
use crate::expression::ParseError;
use crate::text::counted;
use crate::{Origin, Problem};
use error::Parsed;
use reader::{Collected, ConstraintReader, columns, largest_size};
use variables::Declarations;
use xml::Element;

type ReadFunction = fn(&mut ConstraintReader) -> Parsed<()>;

/// The supported constraint elements, each with its attributes and the function that reads it.
const READERS: [(&str, &[&str], ReadFunction); 24] = [
    ("extension", &["type"], extension::extension),
    ("intension", &[], comparing::intension),
    ("clause", &[], comparing::clause),
    ("regular", &[], languages::regular),
    ("mdd", &[], languages::mdd),
    ("allDifferent", &[], comparing::all_different),
    ("allEqual", &[], comparing::all_equal),
    ("ordered", &[], comparing::ordered),
    ("instantiation", &[], comparing::instantiation),
    ("lex", &[], ordering::lex),
    ("precedence", &[], ordering::precedence),
    ("sum", &[], counting::sum),
    ("count", &[], counting::count),
    ("nValues", &[], counting::n_values),
    ("cardinality", &[], counting::cardinality),
    ("element", &[], linking::element),
    ("minimum", &[], linking::extreme),
    ("maximum", &[], linking::extreme),
    ("channel", &[], linking::channel),
    ("circuit", &["startIndex"], linking::circuit),
    ("noOverlap", &["zeroIgnored"], packing::no_overlap),
    ("cumulative", &[], packing::cumulative),
    ("binPacking", &[], packing::bin_packing),
    ("knapsack", &[], packing::knapsack),
];

pub(super) fn read(text: &str, warnings: &mut Vec<String>) -> Result<Problem, ReadError> {
    // An XML declaration has to come first, but people leave blank lines before it.
    let body = text.trim_start();
    let skipped = text.len() - body.len();
    read_document(body, warnings).map_err(|ParseError { message, cure, span }| {
        ReadError::new(message, cure).at(text, span.start + skipped..span.end + skipped)
    })
}

fn read_document(text: &str, warnings: &mut Vec<String>) -> Parsed<Problem> {
    let prepared = xml::prepare(text)?;
    let document = xml::parse(&prepared)?;
    let instance = Element::root(&document);
    check_kind(instance)?;
    let parts = instance.parts(&["variables", "constraints", "objectives", "annotations"])?;
    let declared = Declarations::read(parts.one("variables")?)?;
    let mut collected = Collected::default();
    if let Some(constraints) = parts.optional("constraints")? {
        size::count(constraints, &declared, &mut collected.terms)?;
        templates::block(constraints, &declared, &mut collected)?;
    }
    let is_optimisation = instance.choice("type", &["CSP", "COP"])? == 1;
    let objectives =
        if is_optimisation { Some(parts.one("objectives")?) } else { parts.optional("objectives")? };
    let objective = objectives.map(|it| objective::read(it, &declared, &mut collected)).transpose()?;
    if parts.optional("annotations")?.is_some() {
        warnings.push("<annotations> are hints for a solver's search, and are passed over".into());
    }
    let description = format!("XCSP3 instance of {}", counted(collected.constraints.len(), "constraint"));
    let origin = Origin { array_sizes: declared.sizes_with_gaps(), ..Origin::described(description) };
    Ok(Problem::with_objective(declared.variables(), collected.constraints, objective, origin))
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
    instance.only_attributes(&["format", "type"]).map(drop)
}

impl ConstraintReader<'_> {
    fn read(&mut self) -> Parsed<()> {
        let Some((_, attributes, read)) = READERS.iter().find(|reader| reader.0 == self.element.name())
        else {
            let cure = "state it with the constraints of XCSP3-core, which docs/problems.md lists";
            return Err(self.element.unsupported(cure));
        };
        self.element.only_attributes(attributes)?;
        read(self)
    }
}
