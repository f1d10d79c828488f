//! Assignments as users read and write them: by variable name, in the problem's own values.

use std::collections::HashMap;

use genet_csp::text::nearest;
use genet_csp::{Domain, Problem, Value, Var};
use serde::{Serialize, Serializer};

use crate::config::{Field, Item, Node};
use crate::failure::{Failure, Result};
use crate::units::{counted, listed, printable};

/// Value indices with their problem. In JSON it is an object, in declaration order.
#[derive(Clone, Copy)]
pub struct Assignment<'a> {
    pub problem: &'a Problem,
    pub indices: &'a [u32],
}

impl Assignment<'_> {
    pub fn entries(&self) -> impl Iterator<Item = (std::borrow::Cow<'_, str>, Value)> {
        let entry = |(var, &index)| (self.problem.name(var), self.problem.domain(var).value(index));
        self.problem.variables().zip(self.indices).map(entry)
    }

    /// Each variable as `name=value`.
    pub fn words(&self) -> impl Iterator<Item = String> {
        self.entries().map(|(name, value)| printable(&format!("{name}={value}")))
    }
}

impl Serialize for Assignment<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.entries().map(|(name, value)| match value {
            Value::Int(number) => (name, serde_json::Value::from(number)),
            Value::Word(word) => (name, serde_json::Value::from(&*word)),
        }))
    }
}

/// The value indices that a list of values, or a table of them by name, stands for.
pub fn read(problem: &Problem, node: &Node, what: &str) -> Result<Vec<u32>> {
    let nodes = match node.fields() {
        Some(fields) => in_order(problem, fields, what).map_err(|failure| failure.at(&node.place))?,
        None => node.items().iter().collect(),
    };
    if nodes.len() != problem.variable_count() {
        let (values, variables) =
            (counted(nodes.len(), "value"), counted(problem.variable_count(), "variable"));
        let message = format!("{what} has {values}, and the problem has {variables}");
        return Err(Failure::new(message).at(&node.place).help("give one value for each variable, in order"));
    }
    problem
        .variables()
        .zip(nodes)
        .map(|(var, node)| index(&problem.name(var), problem.domain(var), node))
        .collect()
}

fn in_order<'a>(problem: &Problem, fields: &'a [Field], what: &str) -> Result<Vec<&'a Node>> {
    let names = || problem.variables().map(|var| problem.name(var));
    let vars: HashMap<_, Var> = names().zip(problem.variables()).collect();
    let mut nodes = vec![None; problem.variable_count()];
    for field in fields {
        let var = vars
            .get(field.name.as_str())
            .ok_or_else(|| unknown_variable(problem, &field.name).at(&field.place))?;
        nodes[var.index()] = Some(&field.node);
    }
    let lacking =
        |name| Failure::new(format!("{what} has no value for `{name}`")).help("give every variable a value");
    nodes.into_iter().zip(names()).map(|(node, name)| node.ok_or_else(|| lacking(name))).collect()
}

fn unknown_variable(problem: &Problem, name: &str) -> Failure {
    let known: Vec<_> = problem.variables().take(10_000).map(|var| problem.name(var)).collect();
    let cure = match nearest(name, known.iter().map(|name| &**name)) {
        Some(near) => format!("did you mean `{near}`?"),
        None => "use the names that the problem declares".to_owned(),
    };
    Failure::new(format!("the problem has no variable `{name}`")).help(cure)
}

/// A number or a word, as written.
pub fn value(node: &Node) -> Result<Value> {
    match &node.item {
        Item::Text(word) => Ok(Value::Word(word.as_str().into())),
        _ => node.whole().and_then(|number| i64::try_from(number).ok()).map(Value::Int).ok_or_else(|| {
            node.mismatch("a value", "a whole number or a word")
                .help("put anything else in quotes, as a word")
        }),
    }
}

/// The index of a written value in the domain of the variable `name`. Quotes on a number do not matter.
pub fn index(name: &str, domain: &Domain, node: &Node) -> Result<u32> {
    const SHOWN: usize = 12;
    let written = value(node)?;
    let as_number = || domain.index_of(&Value::Int(i64::try_from(node.whole()?).ok()?));
    let as_word = || domain.index_of(&Value::Word(written.to_string().into()));
    domain.index_of(&written).or_else(as_number).or_else(as_word).ok_or_else(|| {
        let values = match domain {
            Domain::Range { first, len: len @ 3.. } => format!("{first} to {}", domain.value(len - 1)),
            _ if domain.len() as usize > SHOWN => listed(
                domain.values().take(SHOWN).map(|value| value.to_string()).chain(["more".to_owned()]),
                "and",
            ),
            _ => listed(domain.values(), "and"),
        };
        Failure::new(format!("`{written}` is not a value of `{name}`"))
            .at(&node.place)
            .help(format!("its values are {values}"))
    })
}
