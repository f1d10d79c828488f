//! How large an expression can grow.

use super::{Expression, Operator};
use crate::domain_cache::DomainSummary;
use crate::{Value, Var};

/// The lowest and the highest value, both included.
pub(crate) type Bounds = (i64, i64);

impl Expression {
    /// Bounds on its numeric values, or nothing if some step of it might overflow.
    pub(crate) fn bounds(&self, domain_of: &impl Fn(Var) -> DomainSummary) -> Option<Bounds> {
        match self {
            Expression::Constant(Value::Int(number)) => Some((*number, *number)),
            Expression::Constant(Value::Word(_)) => Some((0, 0)),
            Expression::Variable(var) => Some(domain_of(*var).bounds.unwrap_or((0, 0))),
            Expression::Apply(operator, operands) => {
                let operands: Option<Vec<Bounds>> =
                    operands.iter().map(|operand| operand.bounds(domain_of)).collect();
                operator.bounds(&operands?)
            }
        }
    }
}

impl Operator {
    /// Bounds on its result, given those on its operands, or `None` if it might overflow.
    pub(crate) fn bounds(self, operands: &[Bounds]) -> Option<Bounds> {
        let magnitude = |(low, high): Bounds| Some(low.checked_abs()?.max(high.checked_abs()?));
        let up_to = |most: i64| (if operands.iter().all(|operand| operand.0 >= 0) { 0 } else { -most }, most);
        let mut each = operands.iter().copied();
        match (self, operands) {
            (Operator::Negate, &[(low, high)]) => Some((high.checked_neg()?, low.checked_neg()?)),
            (Operator::Abs, &[a]) => Some((0, magnitude(a)?)),
            (Operator::Add, _) => {
                each.try_fold((0i64, 0i64), |a, b| Some((a.0.checked_add(b.0)?, a.1.checked_add(b.1)?)))
            }
            (Operator::Multiply, _) => {
                each.try_fold(1i64, |most, a| most.checked_mul(magnitude(a)?)).map(up_to)
            }
            (Operator::Divide(_), &[a, _]) => magnitude(a).map(up_to),
            (Operator::Remainder(_), &[a, b]) => magnitude(a).and(magnitude(b)).map(up_to),
            (Operator::Power, &[a, b]) => {
                magnitude(a)?.max(1).checked_pow(b.1.max(0).try_into().ok()?).map(up_to)
            }
            (Operator::Min | Operator::Max | Operator::If, _) => {
                each.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            }
            _ => Some((0, 1)),
        }
    }
}
