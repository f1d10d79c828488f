//! A problem written by hand in `[problem]`.

use std::collections::HashSet;

use genet_csp::{Domain, Origin, Problem, Value, Variables, limits};

use super::constraints::Reader;
use super::pattern::{self, NameBudget};
use super::{assignment, objective};
use crate::config::{Field, Item, Literal};
use crate::error::{Error, Result, Warning, too_large};
use crate::request::WrittenProblem;

/// The same slip is often made for every variable, and a few warnings make the point.
const MOST_WARNINGS: usize = 3;

pub fn read(written: &WrittenProblem) -> Result<(Problem, Vec<Warning>)> {
    let mut budget = NameBudget::new();
    let variables = variables(&written.variables, &mut budget)?;
    let mut reader = Reader::new(&variables, budget);
    let items = written.constraints.iter().flat_map(|list| list.items()).map(|literal| reader.item(literal));
    let items = items.collect::<Result<_>>()?;
    let given =
        written.objective.as_ref().map(|(sense, literal)| reader.objective(*sense, literal)).transpose()?;
    let (constraints, objective, of_costs) = objective::weigh(items, given)?;
    let origin = Origin::described(written.name.as_deref().unwrap_or("written by hand"));
    let problem = Problem::with_objective(Variables::Named(variables), constraints, objective, origin);
    Ok((problem, warnings(written).into_iter().chain(of_costs).collect()))
}

/// Warns of each variable that has one word which looks like a range or a list, such as `"1-9"`. Several such
/// words in one list are more likely names, as of the hours `"9-10"` and `"10-11"`.
fn warnings(written: &WrittenProblem) -> Vec<Warning> {
    let warning = |field: &Field| {
        let mut suspects =
            field.literal.items().iter().filter_map(|item| Some((item, meant_as(item.text()?)?)));
        let (item, meant) = suspects.next().filter(|_| suspects.next().is_none())?;
        let message = format!("\"{}\" is one word, and so one value of `{}`", item.text()?, field.name);
        Some(Warning::new(message).at(&item.location).help(meant))
    };
    written.variables.fields().into_iter().flatten().filter_map(warning).take(MOST_WARNINGS).collect()
}

/// How to write the several values that a word may have been meant for.
fn meant_as(word: &str) -> Option<String> {
    let number = |text: &str| text.trim().parse::<i64>().ok();
    let ends = |mark: &str| {
        let at = word.match_indices(mark).map(|(at, _)| at).find(|&at| at > 0)?;
        number(&word[..at]).zip(number(&word[at + mark.len()..])).filter(|(first, last)| first < last)
    };
    if let Some((first, last)) = ["...", "…", "..=", " to ", "-", "–", "—"].into_iter().find_map(ends) {
        return Some(format!("for the numbers from {first} to {last}, write \"{first}..{last}\""));
    }
    let items: Vec<&str> = word.split([',', ';']).map(str::trim).collect();
    let quoted =
        |item: &&str| if number(item).is_some() { (*item).to_owned() } else { format!("\"{item}\"") };
    (items.len() > 1).then(|| {
        format!("for several values, write [{}]", items.iter().map(quoted).collect::<Vec<_>>().join(", "))
    })
}

fn variables(literal: &Literal, budget: &mut NameBudget) -> Result<Vec<(String, Domain)>> {
    const CURE: &str = "under [problem.variables], write a line for each, such as A = [1, 2, 3]";
    let fields = literal
        .fields()
        .ok_or_else(|| literal.mismatch("`problem.variables`", "a table of names").help(CURE))?;
    if fields.is_empty() {
        return Err(Error::refusal("the problem has no variables").at(&literal.location).help(CURE));
    }
    let (mut variables, mut seen, mut nodes) = (Vec::new(), HashSet::new(), 0);
    let mut gapped = 0;
    for field in fields {
        limits::gapped(values_in_ranges(&field.literal), &mut gapped)
            .map_err(|error| too_large(error).at(&field.literal.location))?;
    }
    for field in fields {
        let here = |error: Error| error.at(&field.location);
        if field.name == "constraints" {
            let misplaced = Error::refusal("`constraints` is among the variables");
            return Err(here(misplaced).help("move it above [problem.variables], under [problem]"));
        }
        let domain = domain(&field.name, &field.literal)?;
        let names = budget.expand(&field.name).map_err(here)?;
        nodes += names.len() as u128 * u128::from(domain.len());
        limits::within("nodes", nodes, limits::NODES).map_err(|error| here(too_large(error)))?;
        for name in names {
            if name.is_empty() || !seen.insert(name.clone()) {
                let why = if name.is_empty() {
                    "a variable has no name".to_owned()
                } else {
                    format!("`{name}` is declared twice")
                };
                return Err(here(Error::refusal(why)).help("give each variable a name of its own"));
            }
            variables.push((name, domain.clone()));
        }
    }
    Ok(variables)
}

fn domain(name: &str, literal: &Literal) -> Result<Domain> {
    if let Some(range) = literal.text().and_then(pattern::range).filter(|range| !range.is_empty()) {
        return Domain::range(*range.start(), *range.end())
            .map_err(|error| too_large(error).at(&literal.location));
    }
    let Item::List(items) = &literal.item else {
        let error = literal.mismatch(&format!("the values of `{name}`"), "a list or a rising range");
        return Err(error.help("for example [1, 2, 3], [\"red\", \"green\"] or \"1..9\""));
    };
    let (mut values, mut seen) = (Vec::new(), HashSet::new());
    for literal in items {
        let first = values.len();
        match literal.text().and_then(pattern::range) {
            Some(range) if range.is_empty() => {
                return Err(Error::refusal("this range counts downwards")
                    .at(&literal.location)
                    .help("swap its ends"));
            }
            Some(range) => values.extend(range.map(Value::Int)),
            None => values.push(assignment::value(literal)?),
        }
        if let Some(twice) = values[first..].iter().find(|&value| !seen.insert(value.clone())) {
            let error = Error::refusal(format!("`{name}` has the value `{twice}` twice"));
            return Err(error.at(&literal.location).help("remove one"));
        }
    }
    Ok(Domain::list(values))
}

/// How many values the ranges in one variable's list stand for.
fn values_in_ranges(literal: &Literal) -> u128 {
    let Item::List(items) = &literal.item else { return 0 };
    let ranges =
        items.iter().filter_map(|item| pattern::range(item.text()?)).filter(|range| !range.is_empty());
    ranges.map(|range| u128::from(range.end().abs_diff(*range.start())) + 1).sum()
}
