//! Builds expressions whose types agree and whose depth is within the limit, for both parsers.

use std::ops::Range;

use super::{Expression, Operator, ParseError};
use crate::domain_cache::DomainSummary;
use crate::{Relation, Value, Var, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// A number that is 0 or 1.
    Truth,
    Number,
    Word,
    /// A number or a word.
    Either,
}

impl Kind {
    fn of(value: &Value) -> Kind {
        match value {
            Value::Int(0 | 1) => Kind::Truth,
            Value::Int(_) => Kind::Number,
            Value::Word(_) => Kind::Word,
        }
    }

    fn is_numeric(self) -> bool {
        matches!(self, Kind::Truth | Kind::Number)
    }

    fn or(self, other: Kind) -> Kind {
        match (self, other) {
            _ if self == other => self,
            _ if self.is_numeric() && other.is_numeric() => Kind::Number,
            _ => Kind::Either,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Typed {
    pub expression: Expression,
    pub span: Range<usize>,
    kind: Kind,
    depth: usize,
}

impl Typed {
    pub fn constant(value: Value, span: Range<usize>) -> Typed {
        Typed { kind: Kind::of(&value), expression: Expression::Constant(value), span, depth: 0 }
    }

    pub fn variable(var: Var, domain: DomainSummary, span: Range<usize>) -> Typed {
        let kind = match (domain.has_words, domain.bounds) {
            (true, Some(_)) => Kind::Either,
            (true, None) => Kind::Word,
            (false, None | Some((0.., ..=1))) => Kind::Truth,
            (false, Some(_)) => Kind::Number,
        };
        Typed { expression: Expression::Variable(var), span, kind, depth: 0 }
    }

    /// Checks the operands' types and the depth. The caller must have checked their number.
    pub fn apply(operator: Operator, operands: Vec<Typed>, span: Range<usize>) -> Result<Typed, ParseError> {
        if let (Operator::Negate, [only]) = (operator, &operands[..])
            && let Expression::Constant(Value::Int(number)) = only.expression
            && let Some(negated) = number.checked_neg()
        {
            return Ok(Typed::constant(Value::Int(negated), span));
        }
        let kind = result_kind(operator, &operands)?;
        let depth = 1 + operands.iter().map(|operand| operand.depth).max().unwrap_or(0);
        Typed::check_depth(depth, &span)?;
        let expression =
            Expression::Apply(operator, operands.into_iter().map(|operand| operand.expression).collect());
        Ok(Typed { expression, span, kind, depth })
    }

    pub fn check_depth(depth: usize, span: &Range<usize>) -> Result<(), ParseError> {
        if depth <= limits::NESTING {
            return Ok(());
        }
        let message =
            format!("the expression is nested more than {} deep, which is the limit", limits::NESTING);
        Err(ParseError::new(
            span.clone(),
            message,
            "drop needless brackets, or split it into several constraints",
        ))
    }

    /// Checks that the expression can be a whole constraint: it is true or false, and cannot overflow.
    pub fn finish(self, domain_of: &impl Fn(Var) -> DomainSummary) -> Result<Expression, ParseError> {
        self.require_truth()?;
        self.finish_number(domain_of)
    }

    /// Checks that the expression is a number, and cannot overflow.
    pub fn finish_number(self, domain_of: &impl Fn(Var) -> DomainSummary) -> Result<Expression, ParseError> {
        self.require_number()?;
        match self.expression.bounds(domain_of) {
            Some(_) => Ok(self.expression),
            None => Err(self
                .error("this can grow past the 64-bit limit on numbers", "use smaller numbers or domains")),
        }
    }

    fn require_number(&self) -> Result<(), ParseError> {
        if self.kind.is_numeric() {
            return Ok(());
        }
        let cure = "words can only be equal or not; for order or arithmetic, use numbers as values";
        Err(self.error("this stands for a word, where a number is needed", cure))
    }

    pub fn require_truth(&self) -> Result<(), ParseError> {
        if self.kind == Kind::Truth {
            return Ok(());
        }
        Err(self.error(
            "this is a value, where something true or false is needed",
            "compare it with another value",
        ))
    }

    fn require_comparable(&self, other: &Typed) -> Result<(), ParseError> {
        if self.kind.or(other.kind) != Kind::Either || self.kind == Kind::Either || other.kind == Kind::Either
        {
            return Ok(());
        }
        Err(other
            .error("this compares a word with a number, and they are never equal", "compare like with like"))
    }

    fn error(&self, message: &str, cure: &str) -> ParseError {
        ParseError::new(self.span.clone(), message, cure)
    }
}

fn result_kind(operator: Operator, operands: &[Typed]) -> Result<Kind, ParseError> {
    let all = |require: fn(&Typed) -> Result<(), ParseError>| operands.iter().try_for_each(require);
    match (operator, operands) {
        (
            Operator::Compare(Relation::Equal | Relation::NotEqual) | Operator::AllDifferent | Operator::In,
            [first, rest @ ..],
        ) => rest.iter().try_for_each(|other| first.require_comparable(other)).map(|()| Kind::Truth),
        (Operator::Distinct, _) => Ok(Kind::Number),
        (Operator::Compare(_), _) => all(Typed::require_number).map(|()| Kind::Truth),
        (Operator::Not | Operator::And | Operator::Or | Operator::Xor, _) => {
            all(Typed::require_truth).map(|()| Kind::Truth)
        }
        (Operator::If, [condition, then, otherwise]) => {
            condition.require_truth().map(|()| then.kind.or(otherwise.kind))
        }
        (Operator::Multiply | Operator::Min | Operator::Max, [_, ..])
            if operands.iter().all(|operand| operand.kind == Kind::Truth) =>
        {
            Ok(Kind::Truth)
        }
        _ => all(Typed::require_number).map(|()| Kind::Number),
    }
}
