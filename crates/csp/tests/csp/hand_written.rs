//! Seeded random problems of the kinds that a config can state, with awkward names and values.

use std::sync::Arc;

use genet_csp::draws::{Purpose, Stream};
use genet_csp::expression::{Names, parse};
use genet_csp::{Domain, Operand, Origin, Problem, Relation, Rule, Table, Term, Value, Var, Variables};

use crate::common::words;
use crate::samples::pick;

const NAMES: &[&str] =
    &["A", "E", "PI", "log", "others", "add", "x[1]", "x_1", "2nd", "é", "a b", "red", "c_0", "_"];

/// Four variables and one constraint, or sometimes two. Expressions go through the parser, as a config's do.
pub fn hand_written(seed: u64) -> Problem {
    let mut stream = Stream::new(seed, Purpose::Test);
    let numbers = |numbers: &[i64]| Domain::list(numbers.iter().copied().map(Value::Int).collect());
    let domains = [
        numbers(&[0, 1]),
        numbers(&[0, 1]),
        numbers(&[0, 1, 2]),
        numbers(&[-2, -1, 0, 1]),
        numbers(&[3, -1, 200]),
        numbers(&[2]),
        words(&["red", "E", "sky blue"]),
        words(&["not", "red", "9am", "<\"&-->"]),
        Domain::list(vec![Value::Word("red".into()), Value::Int(1), Value::Word("4".into())]),
    ];
    // A problem has numbers only, words only, both, or also domains that mix the two.
    let domains = &domains[pick(&mut stream, &[0..6, 0..6, 6..8, 0..8, 0..9])];
    let first = stream.index(NAMES.len());
    let declare = |at: usize| (NAMES[(first + at) % NAMES.len()].to_string(), pick(&mut stream, domains));
    let variables = Vec::from_iter((0..4).map(declare));
    let count = 1 + usize::from(stream.chance(0.2));
    let mut maker = Maker { stream, variables: &variables };
    let constraints = std::iter::repeat_with(|| maker.rule()).flatten().take(count).map(Rule::into).collect();
    Problem::new(Variables::Named(variables), constraints, Origin::default())
}

struct Maker<'a> {
    stream: Stream,
    variables: &'a [(String, Domain)],
}

impl Maker<'_> {
    /// `None` if the rule that was drawn has a type error, for which a config would be refused.
    fn rule(&mut self) -> Option<Rule> {
        let (relation, scope) = (pick(&mut self.stream, &Relation::ALL), self.some(Maker::var));
        let operand = match self.var() {
            var if self.is_numeric(var) && self.stream.chance(0.3) => Operand::Variable(var),
            _ => Operand::Number(self.small()),
        };
        Some(match self.stream.below(20) {
            0 => Rule::AllDifferent(scope.into_iter().map(|var| (var, 0)).collect()),
            1 | 2 => {
                let tuple = |maker: &mut Self| {
                    scope.iter().map(|&var| maker.stream.chance(0.8).then(|| maker.value(var))).collect()
                };
                let tuples = self.some(tuple).split_off(usize::from(self.stream.chance(0.2)));
                Rule::Table { scope, table: Arc::new(Table { allowed: self.stream.chance(0.5), tuples }) }
            }
            3 => {
                let term = |var| self.is_numeric(var).then(|| Term { coefficient: self.small(), var });
                Rule::Sum { terms: scope.into_iter().map(term).collect::<Option<_>>()?, relation, operand }
            }
            4 => Rule::Count {
                values: scope.iter().map(|&var| self.value(var)).collect(),
                scope,
                relation,
                operand,
            },
            _ => {
                let depth = self.stream.below(4) as u32;
                Rule::Expression(parse(&self.truth(depth), &Names::new(self.variables)).ok()?)
            }
        })
    }

    fn truth(&mut self, depth: u32) -> String {
        let (inner, sign) = (depth.saturating_sub(1), pick(&mut self.stream, &Relation::ALL).sign());
        match self.stream.below(if depth == 0 { 3 } else { 13 }) {
            0 => self.name(),
            1 => format!("({} {} {})", self.name(), pick(&mut self.stream, &["==", "!="]), self.leaf()),
            2 => format!(
                "({} {} [{}])",
                self.name(),
                pick(&mut self.stream, &["in", "not in"]),
                self.some(Maker::leaf).join(", ")
            ),
            3 | 4 => format!("(not {})", self.truth(inner)),
            5 | 6 => format!(
                "({} {} {})",
                self.truth(inner),
                pick(&mut self.stream, &["and", "or", "implies", "*"]),
                self.truth(inner)
            ),
            7 => format!("({} {sign} {} {sign} {})", self.number(inner), self.number(inner), self.number(0)),
            8 => {
                let set = match self.stream.below(3) {
                    0 => format!("{}..{}", self.small(), self.number(inner)),
                    1 => "[]".into(),
                    _ => format!("[{}]", self.some(|maker| maker.number(inner)).join(", ")),
                };
                format!("({} {} {set})", self.number(inner), pick(&mut self.stream, &["in", "not in"]))
            }
            9 => format!("(if({}, {}, {}) == {})", self.truth(inner), self.leaf(), self.leaf(), self.leaf()),
            _ => format!("({} {sign} {})", self.number(depth), self.number(inner)),
        }
    }

    fn number(&mut self, depth: u32) -> String {
        let inner = depth.saturating_sub(1);
        match self.stream.below(if depth == 0 { 2 } else { 10 }) {
            0 => format!("({})", self.small()),
            1 => self.name(),
            2 => self.truth(inner),
            3 => format!("{}({})", pick(&mut self.stream, &["-", "abs"]), self.number(inner)),
            4 => format!(
                "{}({})",
                pick(&mut self.stream, &["min", "max", "sum"]),
                self.some(|maker| maker.number(inner)).join(", ")
            ),
            5 => format!("if({}, {}, {})", self.truth(inner), self.number(inner), self.number(inner)),
            _ => {
                let sign = pick(&mut self.stream, &["+", "-", "*", "*", "/", "%", "**"]);
                format!("({} {sign} {})", self.number(inner), self.number(inner))
            }
        }
    }

    /// A variable, or a value of one.
    fn leaf(&mut self) -> String {
        let var = self.var();
        match self.value(var) {
            _ if self.stream.chance(0.3) => self.name(),
            Value::Int(number) => (number + self.small() % 2).to_string(),
            Value::Word(word) => format!("'{word}'"),
        }
    }

    fn name(&mut self) -> String {
        format!("`{}`", self.variables[self.var().index()].0)
    }

    fn some<T>(&mut self, make: impl Fn(&mut Self) -> T) -> Vec<T> {
        (0..=self.stream.below(3)).map(|_| make(self)).collect()
    }

    fn small(&mut self) -> i64 {
        self.stream.below(6) as i64 - 2
    }

    fn var(&mut self) -> Var {
        Var(self.stream.index(self.variables.len()) as u32)
    }

    fn is_numeric(&self, var: Var) -> bool {
        self.variables[var.index()].1.words().next().is_none()
    }

    fn value(&mut self, var: Var) -> Value {
        let domain = &self.variables[var.index()].1;
        domain.value(self.stream.below(domain.len().into()) as u32)
    }
}
