//! Small files of each format, and small random problems of every kind of rule.

use std::sync::Arc;

use genet_csp::draws::{Purpose, Stream};
use genet_csp::expression::{Expression, Operator, Rounding};
use genet_csp::{
    Domain, Operand, Origin, PairSet, Problem, Relation, Rule, Table, Term, Value, Var, Variables,
};

use crate::common::words;

/// A name, the text, and the number of solutions.
pub const FILES: [(&str, &str, usize); 5] = [
    ("a.col", "c a triangle, café, and a lone vertex\np edge 4 3\ne 1 2\ne 2 3\ne 3 1\n", 18),
    ("a.csp", "0 1: (0 0) (1 2)\n2 1: (2 2) (0 1)\n", 16),
    ("a.cnf", "c café\np cnf 3 2\n1 -2 0\n-1 2 3 0\n", 5),
    ("a.txt", "# café\n4 1 2\n1\n2\n0 2 1\n1 2 0\n", 3),
    (
        "a.xml",
        "<?xml version=\"1.0\"?>\n<instance format=\"XCSP3\" type=\"CSP\">\n<!-- café -->\n<variables>\n\
         <array id=\"x\" size=\"[3]\"> 0..2 </array>\n</variables>\n<constraints>\n<group>\n\
         <intension> ne(%0,%1) </intension>\n<args> x[0]\nx[1] </args>\n</group>\n</constraints>\n</instance>\n",
        18,
    ),
];

pub fn pick<T: Clone>(stream: &mut Stream, items: &[T]) -> T {
    items[stream.index(items.len())].clone()
}

/// Four variables of numbers, then two of words.
pub fn mixed_problem(seed: u64) -> Problem {
    let mut stream = Stream::new(seed, Purpose::Test);
    let list = |numbers: &[i64]| Domain::list(numbers.iter().copied().map(Value::Int).collect());
    let numeric = [list(&[0, 1]), list(&[1, 2, 3]), list(&[-2, -1, 0]), list(&[-1, 2, 4]), list(&[2])];
    let symbolic = [words(&["red", "sky blue"]), words(&["sky blue", "add", "red"])];
    let domains: Vec<Domain> =
        (0..6).map(|at| pick(&mut stream, if at < 4 { &numeric } else { &symbolic })).collect();
    let count = 1 + stream.below(2);
    let mut maker = Maker { stream, domains: &domains };
    let constraints = (0..count).map(|_| maker.rule().into()).collect();
    let names = ["a", "b[1]", "b_1", "2 <&>", "red", "é"].map(String::from);
    Problem::new(Variables::Named(names.into_iter().zip(domains).collect()), constraints, Origin::default())
}

struct Maker<'a> {
    stream: Stream,
    domains: &'a [Domain],
}

impl Maker<'_> {
    fn rule(&mut self) -> Rule {
        let (relation, scope) = (pick(&mut self.stream, &Relation::ALL), self.some(Maker::numeric));
        let operand = if self.stream.chance(0.3) {
            Operand::Variable(self.numeric())
        } else {
            Operand::Number(self.small())
        };
        match self.stream.below(10) {
            0 => {
                let (x, y) = (self.numeric(), Var(4));
                let pairs = PairSet::from_fn(self.domains[x.index()].len(), self.domains[4].len(), |_, _| {
                    self.stream.chance(0.3)
                });
                Rule::Forbidden { x, y, pairs: Arc::new(pairs) }
            }
            1 => self.table(),
            2 => Rule::AllDifferent(scope.into_iter().map(|var| (var, self.small() % 2)).collect()),
            3 => Rule::AllDifferent(self.some(|maker| (maker.any(), 0))),
            4 => Rule::Clause(self.some(|maker| {
                let var = maker.any();
                (var, maker.index(var))
            })),
            5 => Rule::Sum {
                terms: scope.into_iter().map(|var| Term { coefficient: self.small(), var }).collect(),
                relation,
                operand,
            },
            6 => {
                let scope = self.some(Maker::any);
                Rule::Count {
                    values: scope.iter().map(|&var| self.value(var)).collect(),
                    scope,
                    relation,
                    operand,
                }
            }
            _ => Rule::Expression(self.truth(3)),
        }
    }

    fn table(&mut self) -> Rule {
        let scope = self.some(Maker::any);
        let tuples = self.some(|maker| {
            let cell = |&var: &Var| match maker.stream.below(8) {
                0 => None,
                1 => Some(Value::Int(99)),
                _ => Some(maker.value(var)),
            };
            scope.iter().map(cell).collect()
        });
        Rule::Table { scope, table: Arc::new(Table { allowed: self.stream.chance(0.5), tuples }) }
    }

    fn truth(&mut self, depth: u32) -> Expression {
        let comparison = Operator::Compare(pick(&mut self.stream, &Relation::ALL));
        match self.stream.below(if depth == 0 { 1 } else { 10 }) {
            0 => comparison.of([self.number(0), self.number(0)]),
            1 => comparison.of([self.number(depth - 1), self.number(depth - 1), self.number(0)]),
            2 | 3 => pick(&mut self.stream, &[Operator::And, Operator::Or, Operator::Xor])
                .of(self.some(|maker| maker.truth(depth / 2))),
            4 => Operator::Not.of([self.truth(depth - 1)]),
            5 => Operator::In.of([self.number(depth - 1), self.number(0), self.number(0)]),
            6 => Operator::Compare(Relation::NotEqual)
                .of([Expression::Variable(Var(4)), Expression::Variable(Var(5))]),
            _ => comparison.of([self.number(depth - 1), self.number(depth - 1)]),
        }
    }

    fn number(&mut self, depth: u32) -> Expression {
        use Operator::{Abs, Add, Divide, If, Max, Min, Multiply, Negate, Power, Remainder};
        let rounding = pick(&mut self.stream, &[Rounding::Down, Rounding::TowardsZero]);
        match self.stream.below(if depth == 0 { 3 } else { 11 }) {
            0 => Expression::number(self.small()),
            1 | 2 => Expression::Variable(self.numeric()),
            3 => pick(&mut self.stream, &[Negate, Abs]).of([self.number(depth - 1)]),
            4 => pick(&mut self.stream, &[Divide(rounding), Remainder(rounding), Power])
                .of([self.number(depth - 1), self.number(0)]),
            5 => If.of([self.truth(0), self.number(depth - 1), self.number(depth - 1)]),
            6 | 7 => pick(&mut self.stream, &[Multiply, Multiply, Min, Max])
                .of([self.number(0), self.number(depth - 1)]),
            _ => Add.of(self.some(|maker| maker.number(depth - 1))),
        }
    }

    fn some<T>(&mut self, make: impl Fn(&mut Self) -> T) -> Vec<T> {
        (0..=self.stream.below(4)).map(|_| make(self)).collect()
    }

    fn small(&mut self) -> i64 {
        self.stream.below(6) as i64 - 2
    }

    fn numeric(&mut self) -> Var {
        Var(self.stream.below(4) as u32)
    }

    fn any(&mut self) -> Var {
        Var(self.stream.below(6) as u32)
    }

    fn index(&mut self, var: Var) -> u32 {
        self.stream.below(self.domains[var.index()].len().into()) as u32
    }

    fn value(&mut self, var: Var) -> Value {
        self.domains[var.index()].value(self.index(var))
    }
}
