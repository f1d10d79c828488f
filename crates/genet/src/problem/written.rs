//! A problem written by hand in `[problem]`.

use std::collections::HashSet;
use std::sync::Arc;

use genet_csp::{Domain, Origin, Problem, Value, Variables, limits};

use super::assignment;
use super::constraints::Reader;
use super::pattern::{self, Allowance};
use crate::config::{Config, Item, Node};
use crate::failure::{Failure, Result};

pub fn read(config: &Config) -> Result<Problem> {
    let mut allowance = Allowance::new();
    let variables = variables(&*config.require::<Arc<Node>>("problem.variables")?, &mut allowance)?;
    let mut reader = Reader::new(&variables, allowance);
    let mut constraints = Vec::new();
    for node in config.get::<Arc<Node>>("problem.constraints").iter().flat_map(|list| list.items()) {
        constraints.extend(reader.constraints(node)?);
    }
    let description = config.get("problem.name").unwrap_or_else(|| "written by hand".to_owned());
    Ok(Problem::new(Variables::Named(variables), constraints, Origin { description, ..Origin::default() }))
}

fn variables(node: &Node, allowance: &mut Allowance) -> Result<Vec<(String, Domain)>> {
    const CURE: &str = "under [problem.variables], write a line for each, such as A = [1, 2, 3]";
    let fields =
        node.fields().ok_or_else(|| node.mismatch("`problem.variables`", "a table of names").help(CURE))?;
    if fields.is_empty() {
        return Err(Failure::new("the problem has no variables").at(&node.place).help(CURE));
    }
    let (mut variables, mut seen, mut nodes) = (Vec::new(), HashSet::new(), 0);
    let mut gapped = 0;
    for field in fields {
        limits::gapped(values_in_ranges(&field.node), &mut gapped)
            .map_err(|error| Failure::from(error).at(&field.node.place))?;
    }
    for field in fields {
        let here = |failure: Failure| failure.at(&field.place);
        if field.name == "constraints" {
            let misplaced = Failure::new("`constraints` is among the variables");
            return Err(here(misplaced).help("move it above [problem.variables], under [problem]"));
        }
        let domain = domain(&field.name, &field.node)?;
        let names = allowance.expand(&field.name).map_err(here)?;
        nodes += names.len() as u128 * u128::from(domain.len());
        limits::within("nodes", nodes, limits::NODES).map_err(|error| here(error.into()))?;
        for name in names {
            if name.is_empty() || !seen.insert(name.clone()) {
                let why = if name.is_empty() {
                    "a variable has no name".to_owned()
                } else {
                    format!("`{name}` is declared twice")
                };
                return Err(here(Failure::new(why)).help("give each variable a name of its own"));
            }
            variables.push((name, domain.clone()));
        }
    }
    Ok(variables)
}

fn domain(name: &str, node: &Node) -> Result<Domain> {
    if let Some(range) = node.text().and_then(pattern::range).filter(|range| !range.is_empty()) {
        return Domain::range(*range.start(), *range.end())
            .map_err(|error| Failure::from(error).at(&node.place));
    }
    let Item::List(nodes) = &node.item else {
        let failure = node.mismatch(&format!("the values of `{name}`"), "a list or a rising range");
        return Err(failure.help("for example [1, 2, 3], [\"red\", \"green\"] or \"1..9\""));
    };
    let (mut values, mut seen) = (Vec::new(), HashSet::new());
    for node in nodes {
        let first = values.len();
        match node.text().and_then(pattern::range) {
            Some(range) if range.is_empty() => {
                return Err(Failure::new("this range counts downwards")
                    .at(&node.place)
                    .help("swap its ends"));
            }
            Some(range) => values.extend(range.map(Value::Int)),
            None => values.push(assignment::value(node)?),
        }
        if let Some(twice) = values[first..].iter().find(|&value| !seen.insert(value.clone())) {
            let failure = Failure::new(format!("`{name}` has the value `{twice}` twice"));
            return Err(failure.at(&node.place).help("remove one"));
        }
    }
    Ok(Domain::list(values))
}

/// How many values the ranges in one variable's list stand for.
fn values_in_ranges(node: &Node) -> u128 {
    let Item::List(items) = &node.item else { return 0 };
    let ranges =
        items.iter().filter_map(|item| pattern::range(item.text()?)).filter(|range| !range.is_empty());
    ranges.map(|range| u128::from(range.end().abs_diff(*range.start())) + 1).sum()
}
