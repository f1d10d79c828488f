//! Car sequencing (CSPLib problem 1).
//!
//! Each slot of the line is a variable whose value is a class of car.

use super::ReadError;
use super::scanner::Scanner;
use crate::text::counted;
use crate::{Constraint, Domain, Operand, Origin, Problem, Relation, Rule, Value, Var, Variables, limits};

const SYNTAX_HELP: &str = "the lines are: cars, options and classes; each option's p; each option's q; \
                           then for each class its number, its demand and a 0 or 1 for each option";

/// At most `capacity` of any `window` cars in a row may have the option.
struct Station {
    capacity: u32,
    window: u32,
    classes: Vec<Value>,
}

pub(super) fn read(text: &str) -> Result<Problem, ReadError> {
    let scanner = &mut Scanner::new(text, SYNTAX_HELP);
    scanner.peek_past_percent_comments();
    let cars = scanner.number_in("the number of cars", 0..=limits::VARIABLES)?;
    let cars_span = scanner.span();
    let options = scanner.number_in("the number of options", 0..=limits::CONSTRAINTS)?;
    let classes = scanner.number_in("the number of classes", 1..=limits::DOMAIN)?;
    scanner.end_line()?;
    let capacities = read_row(scanner, options, "an option's p", 0)?;
    let windows = read_row(scanner, options, "an option's q", 1)?;
    let station =
        |(capacity, window): (u32, u32)| Station { capacity, window: window.min(cars), classes: Vec::new() };
    let mut stations: Vec<Station> = capacities.into_iter().zip(windows).map(station).collect();
    let (first, demands) = read_classes(scanner, classes, &mut stations)?;
    if scanner.peek_past_percent_comments().is_some() {
        return Err(scanner.unexpected("the end of the file after the last class"));
    }
    let demanded: u64 = demands.iter().copied().map(u64::from).sum();
    if demanded != u64::from(cars) {
        let message = format!(
            "the header says {}, but the demands add up to {demanded}",
            counted(cars as usize, "car")
        );
        return Err(ReadError::new(message, "correct the header or the demands").at(text, cars_span));
    }
    check_size(cars, classes, &stations).map_err(|cause| ReadError::from(cause).at(text, cars_span))?;
    let domain = Domain::Range { first, len: classes };
    let constraints = constraints(cars, &stations, domain.values().zip(demands));
    let description = format!(
        "sequencing of {} with {}",
        counted(cars as usize, "car"),
        counted(options as usize, "option")
    );
    let variables = Variables::Numbered { prefix: "slot", first: 1, count: cars, domain };
    Ok(Problem::new(variables, constraints, Origin::described(description)))
}

fn read_row(scanner: &mut Scanner, options: u32, what: &str, least: u64) -> Result<Vec<u32>, ReadError> {
    if options == 0 {
        return Ok(Vec::new());
    }
    scanner.peek_past_percent_comments();
    let row =
        (0..options).map(|_| scanner.number_in(what, least..=limits::VARIABLES)).collect::<Result<_, _>>()?;
    scanner.end_line()?;
    Ok(row)
}

/// Reads a line for each class. Gives the first class's number, which is 0 or 1, and every class's demand.
fn read_classes(
    scanner: &mut Scanner,
    classes: u32,
    stations: &mut [Station],
) -> Result<(i64, Vec<u32>), ReadError> {
    let (mut next, mut demands) = (0..=1, Vec::new());
    for _ in 0..classes {
        scanner.peek_past_percent_comments();
        let class = scanner.number_in("the next class's number", next)?;
        next = u64::from(class) + 1..=u64::from(class) + 1;
        demands.push(scanner.number_in("a demand", 0..=limits::VARIABLES)?);
        for station in stations.iter_mut() {
            if scanner.number_in("an option's flag", 0..=1)? == 1 {
                station.classes.push(Value::Int(class.into()));
            }
        }
        scanner.end_line()?;
    }
    Ok((*next.start() as i64 - i64::from(classes), demands))
}

fn check_size(cars: u32, classes: u32, stations: &[Station]) -> Result<(), limits::TooLarge> {
    let windows = |station: &Station| u128::from(cars - station.window + 1);
    limits::within("constraints", stations.iter().map(windows).sum(), limits::CONSTRAINTS)?;
    let terms =
        |station: &Station| windows(station) * (u128::from(station.window) + station.classes.len() as u128);
    limits::terms(stations.iter().map(terms).sum::<u128>() + u128::from(cars) * u128::from(classes))
}

fn constraints(
    cars: u32,
    stations: &[Station],
    demands: impl Iterator<Item = (Value, u32)>,
) -> Vec<Constraint> {
    let count = |relation, bound: u32, values: Vec<Value>, first: u32, slots: u32| Rule::Count {
        scope: (first..first + slots).map(Var).collect(),
        values,
        relation,
        operand: Operand::Number(bound.into()),
    };
    let mut constraints = Vec::new();
    for (option, Station { capacity, window, classes }) in (1..).zip(stations) {
        for first in 0..=cars - window {
            let name =
                format!("option {option} at most {capacity} in slots {} to {}", first + 1, first + window);
            constraints.push(count(Relation::AtMost, *capacity, classes.clone(), first, *window).named(name));
        }
    }
    // A demand is an equality. Upper bounds alone have the same solutions, but would not draw a slot towards
    // a class that has too few cars.
    for (class, demand) in demands {
        let name = format!("demand of {demand} for class {class}");
        constraints.push(count(Relation::Equal, demand, vec![class], 0, cars).named(name));
    }
    constraints
}
