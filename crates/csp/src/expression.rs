//! Expressions over variables.

use crate::{Relation, Value, Var};

#[derive(Clone, Debug)]
pub enum Expression {
    Constant(Value),
    Variable(Var),
    Add(Box<Expression>, Box<Expression>),
    Compare(Relation, Box<Expression>, Box<Expression>),
}

impl Expression {
    /// The variables that it reads, with repeats.
    pub fn variables(&self) -> Vec<Var> {
        match self {
            Expression::Constant(_) => Vec::new(),
            Expression::Variable(var) => vec![*var],
            Expression::Add(a, b) | Expression::Compare(_, a, b) => [a.variables(), b.variables()].concat(),
        }
    }

    /// Whether it is defined, and not zero.
    pub fn is_true(&self, value_of: &dyn Fn(Var) -> Value) -> bool {
        matches!(self.evaluate(value_of), Some(Value::Int(number)) if number != 0)
    }

    fn evaluate(&self, value_of: &dyn Fn(Var) -> Value) -> Option<Value> {
        Some(match self {
            Expression::Constant(value) => value.clone(),
            Expression::Variable(var) => value_of(*var),
            Expression::Add(a, b) => {
                Value::Int(a.evaluate(value_of)?.as_int()?.checked_add(b.evaluate(value_of)?.as_int()?)?)
            }
            Expression::Compare(relation, a, b) => {
                Value::Int(relation.holds(a.evaluate(value_of)?, b.evaluate(value_of)?).into())
            }
        })
    }
}
