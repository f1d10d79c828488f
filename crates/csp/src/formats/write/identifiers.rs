//! Names that XCSP3 accepts, for variables and for word values.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::formats::xcsp3::{DERIVED_FUNCTIONS, FUNCTIONS, is_identifier};
use crate::text::excerpt;
use crate::{Problem, Value, Var};

pub(super) struct Identifiers {
    variables: Vec<String>,
    words: HashMap<Arc<str>, String>,
    /// Says what was renamed, if anything was.
    pub warning: Option<String>,
}

impl Identifiers {
    pub fn of(problem: &Problem) -> Identifiers {
        let mut seen = HashSet::new();
        let words = problem.variables().flat_map(|var| problem.domain(var).words());
        let words: Vec<Arc<str>> = words.filter(|&word| seen.insert(word)).cloned().collect();
        let names = problem.variables().map(|var| problem.name(var).into_owned());
        let mut names: Vec<String> = names.chain(words.iter().map(ToString::to_string)).collect();
        let warning = make_acceptable(&mut names);
        let words = words.into_iter().zip(names.split_off(problem.variable_count())).collect();
        Identifiers { variables: names, words, warning }
    }

    pub fn variable(&self, var: Var) -> &str {
        &self.variables[var.index()]
    }

    /// The value as it is written, or `None` for a word that is in no domain.
    pub fn value(&self, value: &Value) -> Option<String> {
        match value {
            Value::Int(number) => Some(number.to_string()),
            Value::Word(word) => self.words.get(word).cloned(),
        }
    }
}

/// Keeps the valid names, and gives each other name a valid one that is still free. Returns a warning if any changed.
fn make_acceptable(names: &mut [String]) -> Option<String> {
    let mut taken: HashSet<String> =
        FUNCTIONS.iter().map(|known| known.0).chain(DERIVED_FUNCTIONS).map(String::from).collect();
    let refused: Vec<usize> = (0..names.len())
        .filter(|&at| !(is_identifier(&names[at]) && taken.insert(names[at].clone())))
        .collect();
    let example = excerpt(&names[*refused.first()?]);
    for &at in &refused {
        let plain = names[at].replace(']', "").replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
        let mut name = if is_identifier(&plain) { plain } else { format!("v{plain}") };
        while !taken.insert(name.clone()) {
            name = format!("{name}_{at}");
        }
        names[at] = name;
    }
    Some(format!(
        "XCSP3 does not allow {} of the names, so `{example}` is `{}`, and so on",
        refused.len(),
        excerpt(&names[refused[0]])
    ))
}
