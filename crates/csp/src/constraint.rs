//! Constraints as they are written.

use std::sync::Arc;

use crate::expression::Expression;
use crate::{Global, PairSet, Relation, Value, Var};

#[derive(Clone, Debug)]
pub struct Constraint {
    pub rule: Rule,
    /// The name that the user or the file gave it.
    pub name: Option<Box<str>>,
    /// What violating it costs. A constraint without a cost costs 1, or removes values if it is on a single
    /// variable. It is from 1 to `limits::COST`, unless the cost is the problem's objective.
    pub cost: Option<u64>,
}

impl From<Rule> for Constraint {
    fn from(rule: Rule) -> Constraint {
        Constraint { rule, name: None, cost: None }
    }
}

#[derive(Clone, Debug)]
pub enum Rule {
    /// Pairs of value indices that two distinct variables may not take together.
    Forbidden {
        x: Var,
        y: Var,
        pairs: Arc<PairSet>,
    },
    /// Tuples that are the only ones allowed, or that are forbidden.
    Table {
        scope: Vec<Var>,
        table: Arc<Table>,
    },
    /// An expression that must be true.
    Expression(Expression),
    /// Each variable's value plus its offset differs from all the others'. Words have no offset.
    AllDifferent(Vec<(Var, i64)>),
    /// At least one variable has the value index beside it.
    Clause(Vec<(Var, u32)>),
    /// A weighted sum of numbers, compared with an operand.
    Sum {
        terms: Vec<Term>,
        relation: Relation,
        operand: Operand,
    },
    /// How many variables take one of `values`, compared with an operand.
    Count {
        scope: Vec<Var>,
        values: Vec<Value>,
        relation: Relation,
        operand: Operand,
    },
    Global(Arc<Global>),
}

/// Tuples of values, where `None` stands for any value.
#[derive(Clone, Debug)]
pub struct Table {
    pub allowed: bool,
    pub tuples: Vec<Box<[Option<Value>]>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub coefficient: i64,
    pub var: Var,
}

/// The right-hand side of a comparison.
#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Number(i64),
    Variable(Var),
}

impl Rule {
    pub fn named(self, name: impl Into<Box<str>>) -> Constraint {
        Constraint { rule: self, name: Some(name.into()), cost: None }
    }

    /// The distinct variables that the rule reads, in declaration order.
    pub fn scope(&self) -> Vec<Var> {
        let with = |operand: &Operand| match operand {
            Operand::Variable(var) => Some(*var),
            Operand::Number(_) => None,
        };
        let mut scope: Vec<Var> = match self {
            Rule::Forbidden { x, y, .. } => vec![*x, *y],
            Rule::Table { scope, .. } => scope.clone(),
            Rule::Expression(expression) => expression.variables(),
            Rule::AllDifferent(terms) => terms.iter().map(|term| term.0).collect(),
            Rule::Clause(literals) => literals.iter().map(|literal| literal.0).collect(),
            Rule::Sum { terms, operand, .. } => {
                terms.iter().map(|term| term.var).chain(with(operand)).collect()
            }
            Rule::Count { scope, operand, .. } => scope.iter().copied().chain(with(operand)).collect(),
            Rule::Global(global) => global.arguments().iter().flat_map(Expression::variables).collect(),
        };
        scope.sort_unstable();
        scope.dedup();
        scope
    }
}
