//! Processes: the built-in files, and the reading of any process file.

use std::sync::Arc;

use genet_plot::words::figure as in_words;
use genet_technology::{Basis, Figure, Process, Quantity};

use super::catalogue::Catalogue;
use super::figures::Figures;
use super::literal::Literal;
use super::spelling::spells;
use crate::error::{Error, Result, Warning};
use crate::text::listed;

macro_rules! built_in {
    ($($name:literal),+) => {
        /// The words of `technology.process`.
        pub const WORDS: &[&str] = &[$($name),+];
        /// Each built-in process's name and text. Its figures set the fastest clock, and so a run's chip time.
        pub const PROCESSES: &[(&str, &str)] =
            &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/processes/", $name, ".toml")))),+];
    };
}

built_in!("sky130", "asap7");

pub static CATALOGUE: Catalogue<Arc<Process>> = Catalogue {
    key: "technology.process",
    noun: "process",
    words: WORDS,
    files: PROCESSES,
    model: "sky130",
    parse,
};

/// The one section that a process may lack.
const ANALOGUE: &str = "analogue";

fn parse(name: &str, root: &Literal, _: &mut Vec<Warning>) -> Result<Arc<Process>> {
    let figures: Vec<_> = Process::SECTIONS.concat().into_iter().map(|it| (it.name, it)).collect();
    let is_none_of = |section: &str| format!("is no figure of [{section}]");
    let file =
        Figures::read(root, &figures, "a process file", is_none_of, |_, figure, it| quantity(figure, it))?;
    let given = |key| file.require(key, "--process sky130").copied();
    Process::read(name, file.header(ANALOGUE).is_some(), given).map(Arc::new)
}

/// Reads `{ value = 1.2, unit = "ns", assumed = "why" }`.
fn quantity(figure: &Figure, literal: &Literal) -> Result<Quantity> {
    let Figure { name, unit, least, most } = *figure;
    let sources = listed(Basis::WORDS, "or");
    let form = format!(
        "write {{ value = …, unit = \"{unit}\", assumed = \"why\" }}; the source is one of {sources}"
    );
    let fields = literal.fields().ok_or_else(|| {
        literal.mismatch(&format!("`{name}`"), "a table of its value, its unit and its source").help(&form)
    })?;
    let (mut value, mut written_unit, mut basis) = (None, None, None);
    for field in fields {
        let source = Basis::ALL.iter().find(|basis| spells(&field.name, basis.word()));
        let is_second = match source {
            Some(&source) => basis.replace((source, &field.literal)).is_some(),
            None if spells(&field.name, "value") => value.replace(&field.literal).is_some(),
            None if spells(&field.name, "unit") => written_unit.replace(&field.literal).is_some(),
            None => {
                let message = format!("`{}` is no part of a figure", field.name);
                return Err(Error::refusal(message).at(&field.location).help(form));
            }
        };
        if is_second {
            let message = format!("`{name}` has one value, one unit and one source");
            return Err(Error::refusal(message).at(&field.location).help(format!("remove `{}`", field.name)));
        }
    }
    let lacks =
        |what: &str| Error::refusal(format!("`{name}` has no {what}")).at(&literal.location).help(&form);
    let (value, written_unit) =
        (value.ok_or_else(|| lacks("value"))?, written_unit.ok_or_else(|| lacks("unit"))?);
    let has_details =
        |(_, details): &(Basis, &Literal)| details.text().is_some_and(|text| !text.trim().is_empty());
    let (basis, _) = basis.filter(has_details).ok_or_else(|| lacks("source"))?;
    if written_unit.text().map(in_ascii).as_deref() != Some(unit) {
        let error = written_unit.mismatch(&format!("the unit of `{name}`"), &format!("\"{unit}\""));
        return Err(error.help(format!("convert the value to {unit}")));
    }
    value.number().filter(|number| (least..=most).contains(number)).map(|number| basis.of(number)).ok_or_else(
        || {
            let range = format!("a number from {} to {}", in_words(least), in_words(most));
            value.mismatch(&format!("`{name}`"), &range).help(format!("check that it is in {unit}"))
        },
    )
}

fn in_ascii(unit: &str) -> String {
    unit.trim().replace(['µ', 'μ'], "u").replace('²', "2")
}
