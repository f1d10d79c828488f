//! The names that a hand-written expression may use.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use super::{ParseError, Typed};
use crate::domain_cache::{DomainCache, DomainSummary};
use crate::text::{excerpt, nearest};
use crate::{Domain, Value, Var};

/// A problem's variables, and the words in their domains.
pub struct Names<'a> {
    declared: &'a [(String, Domain)],
    summaries: Vec<DomainSummary>,
    variables: HashMap<&'a str, Var>,
    words: BTreeSet<&'a Arc<str>>,
}

impl<'a> Names<'a> {
    pub fn new(declared: &'a [(String, Domain)]) -> Names<'a> {
        let variables = (0..).zip(declared).map(|(at, (name, _))| (name.as_str(), Var(at))).collect();
        let cache = DomainCache::default();
        let summaries = Vec::from_iter(declared.iter().map(|(_, domain)| cache.summary(domain)));
        let (mut words, mut seen) = (BTreeSet::new(), HashSet::new());
        for ((_, domain), summary) in declared.iter().zip(&summaries) {
            if summary.has_words && seen.insert(cache.key(domain)) {
                words.extend(domain.words());
            }
        }
        Names { declared, summaries, variables, words }
    }

    /// Looks up a variable. An error's span is the whole of `name`.
    pub fn variable(&self, name: &str) -> Result<Var, ParseError> {
        self.variables.get(name).copied().ok_or_else(|| {
            let cure =
                suggestion(name, self.variable_names()).unwrap_or_else(|| "declare it as a variable".into());
            ParseError::new(0..name.len(), format!("there is no variable `{}`", excerpt(name)), cure)
        })
    }

    pub(super) fn domain(&self, var: Var) -> DomainSummary {
        self.summaries[var.index()]
    }

    /// Where a variable and a word share a name, quotes mean the word.
    pub(super) fn resolve(&self, name: &str, quoted: bool, span: &Range<usize>) -> Option<Typed> {
        let variable =
            || self.variables.get(name).map(|&var| Typed::variable(var, self.domain(var), span.clone()));
        let word = || {
            let word = self.words.get(&Arc::from(name))?;
            Some(Typed::constant(Value::Word(Arc::clone(word)), span.clone()))
        };
        if quoted { word().or_else(variable) } else { variable().or_else(word) }
    }

    pub(super) fn unknown(&self, name: &str, span: Range<usize>) -> ParseError {
        let known = || self.variable_names().chain(self.words.iter().map(|word| &***word));
        let longer = known()
            .find(|known| known.strip_prefix(name).is_some_and(|rest| rest.starts_with([' ', '-', ':'])));
        let cure = longer
            .map(|longer| {
                format!("put quotes round a name with a space or a sign in it: '{}'", excerpt(longer))
            })
            .or_else(|| suggestion(name, known()))
            .unwrap_or_else(|| "declare it as a variable, or add it to a domain".into());
        ParseError::new(span, format!("`{}` is neither a variable nor a value of one", excerpt(name)), cure)
    }

    fn variable_names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.declared.iter().map(|(name, _)| name.as_str())
    }
}

pub(super) fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    nearest(name, known).map(|near| format!("did you mean `{near}`?"))
}
