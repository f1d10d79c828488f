//! Expressions as people read them.

use super::{Expression, Operator};
use crate::{Problem, Value};

impl Expression {
    /// Prints the expression in the syntax of hand-written problems.
    pub(crate) fn print(&self, problem: &Problem) -> String {
        match self {
            Expression::Constant(Value::Int(number)) => number.to_string(),
            Expression::Constant(Value::Word(word)) => format!("'{word}'"),
            Expression::Variable(var) => problem.name(*var).into_owned(),
            Expression::Apply(operator, operands) => print_applied(*operator, operands, problem),
        }
    }
}

fn print_applied(operator: Operator, operands: &[Expression], problem: &Problem) -> String {
    let (name, binding) = spelling(operator);
    let listed =
        |items: &[Expression]| items.iter().map(|item| item.print(problem)).collect::<Vec<_>>().join(", ");
    let bracketed = |operand: &Expression| match operand {
        Expression::Apply(inner, _) if spelling(*inner).1 <= binding => {
            format!("({})", operand.print(problem))
        }
        _ => operand.print(problem),
    };
    let [first, rest @ ..] = operands else { return format!("{name}()") };
    match operator {
        _ if binding == FUNCTION => format!("{name}({})", listed(operands)),
        Operator::Negate => format!("-{}", bracketed(first)),
        Operator::Not => format!("not {}", bracketed(first)),
        Operator::In => format!("{} in [{}]", bracketed(first), listed(rest)),
        _ => rest.iter().fold(bracketed(first), |so_far, operand| match (operator, operand) {
            (Operator::Add, Expression::Apply(Operator::Negate, inner)) if inner.len() == 1 => {
                so_far + " - " + &bracketed(&inner[0])
            }
            (Operator::Add, Expression::Constant(Value::Int(number @ ..0))) => {
                so_far + " - " + &number.unsigned_abs().to_string()
            }
            _ => so_far + " " + name + " " + &bracketed(operand),
        }),
    }
}

const FUNCTION: u8 = 9;

/// An operator's sign or name, and how tightly it binds.
fn spelling(operator: Operator) -> (&'static str, u8) {
    match operator {
        Operator::Or => ("or", 1),
        Operator::And => ("and", 2),
        Operator::Not => ("not", 3),
        Operator::Compare(relation) => (relation.sign(), 4),
        Operator::In => ("in", 4),
        Operator::Add => ("+", 5),
        Operator::Multiply => ("*", 6),
        Operator::Divide(_) => ("/", 6),
        Operator::Remainder(_) => ("%", 6),
        Operator::Negate => ("-", 7),
        Operator::Power => ("**", 8),
        Operator::Abs => ("abs", FUNCTION),
        Operator::Min => ("min", FUNCTION),
        Operator::Max => ("max", FUNCTION),
        Operator::AllDifferent => ("ne", FUNCTION),
        Operator::Xor => ("xor", FUNCTION),
        Operator::If => ("if", FUNCTION),
        Operator::Distinct => ("n_values", FUNCTION),
        Operator::Fails => ("fails", FUNCTION),
    }
}
