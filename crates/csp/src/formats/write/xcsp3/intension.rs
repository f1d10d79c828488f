//! Expressions in XCSP3's functional notation, in forms that its own tools read rightly.
//!
//! Those tools evaluate every operand, and stop with an error at a division by zero. So each term is written to have
//! a value everywhere, beside the conditions under which the original is defined.

use std::borrow::Borrow;

use super::identifiers::Identifiers;
use crate::domain_cache::DomainCache;
use crate::expression::{Bounds, Expression, Operator, Rounding};
use crate::formats::write::{WriteError, WriteResult, check_size};
use crate::formats::xcsp3::FUNCTIONS;
use crate::text::excerpt;
use crate::{Problem, Relation, Value};

/// A division or a power repeats its operands, and nesting multiplies the copies. So that this is refused early, such
/// an operand counts this many times towards the size of a file.
const REPEATS: u128 = 100;

pub(super) struct IntensionWriter<'a> {
    pub problem: &'a Problem,
    pub domains: &'a DomainCache,
    pub ids: &'a Identifiers,
}

pub(super) struct Intension {
    pub text: String,
    /// The largest magnitude that any step of the evaluation can have.
    pub magnitude: u64,
}

/// A part of an expression, as it is written.
#[derive(Clone)]
struct Term {
    text: String,
    bounds: Bounds,
    /// The conditions under which the part is defined.
    guards: Vec<String>,
}

pub(super) fn function_name(operator: Operator) -> &'static str {
    FUNCTIONS.iter().find(|known| known.1 == operator).map_or("", |known| known.0)
}

impl IntensionWriter<'_> {
    pub fn write(&self, expression: &Expression) -> WriteResult<Intension> {
        let mut magnitude = 0;
        let Term { text, mut guards, .. } = self.term(expression, &mut magnitude)?;
        // A constraint has to be a function call, and not a bare variable or number.
        guards.push(if text.ends_with(')') { text } else { format!("eq({text},1)") });
        Ok(Intension { text: series("and", &guards), magnitude })
    }

    pub fn write_number(&self, expression: &Expression) -> WriteResult<Intension> {
        let mut magnitude = 0;
        Ok(Intension { text: self.term(expression, &mut magnitude)?.text, magnitude })
    }

    fn term(&self, expression: &Expression, magnitude: &mut u64) -> WriteResult<Term> {
        let leaf = |text, bounds: Option<Bounds>| Term {
            text,
            bounds: bounds.unwrap_or((0, 0)),
            guards: Vec::new(),
        };
        let term = match expression {
            Expression::Variable(var) => {
                leaf(self.ids.variable(*var).into(), self.domains.summary(self.problem.domain(*var)).bounds)
            }
            Expression::Constant(value) => {
                let written = self.ids.value(value).ok_or_else(|| unknown_word(value))?;
                leaf(written.to_string(), value.as_int().map(|number| (number, number)))
            }
            Expression::Apply(operator, operands) => {
                let operands = operands.iter().map(|operand| self.term(operand, magnitude));
                call(*operator, &operands.collect::<WriteResult<Vec<_>>>()?)?
            }
        };
        *magnitude = (*magnitude).max(term.bounds.0.unsigned_abs()).max(term.bounds.1.unsigned_abs());
        Ok(term)
    }
}

fn unknown_word(word: &Value) -> WriteError {
    WriteError::new(
        format!("`{}` is in no domain", excerpt(&word.to_string())),
        "remove it from its constraint",
    )
}

fn call(operator: Operator, operands: &[Term]) -> WriteResult<Term> {
    use Operator::{
        Add, AllDifferent, And, Compare, Distinct, Divide, Fails, In, Max, Min, Multiply, Not, Or, Power,
        Remainder, Xor,
    };
    let (name, texts) = (function_name(operator), Vec::from_iter(operands.iter().map(|term| &term.text[..])));
    let bounds = operator.bounds(&Vec::from_iter(operands.iter().map(|term| term.bounds)));
    let bounds = bounds.unwrap_or((i64::MIN, i64::MAX));
    let mut guards = guards(operator, operands)?;
    let text = match (operator, operands) {
        (Add | Or | Xor, []) | (In, [_]) => "0".into(),
        (Multiply | And, []) => "1".into(),
        (Add | Multiply | Min | Max | And | Or | Xor, _) => series(name, &texts),
        (Not, [only]) => negated(&only.text),
        (Fails, [only]) => {
            let holds = Vec::from_iter(guards.drain(..).chain([only.text.clone()]));
            format!("eq({},0)", without_not(&series("and", &holds)))
        }
        // Each operand counts unless an earlier one equals it.
        (Distinct, _) => {
            let (mut firsts, mut bytes) = (Vec::new(), 0);
            for (at, operand) in operands.iter().enumerate() {
                let earlier = operands[..at].iter().map(|earlier| (earlier, operand));
                firsts.push(in_pairs(And, Compare(Relation::NotEqual), earlier)?.text);
                bytes += firsts[at].len();
                check_size(bytes as u128)?;
            }
            if firsts.is_empty() { "0".into() } else { series("add", &firsts) }
        }
        // The tools negate a comparison as if it had two operands, so each is written with two.
        (Compare(_), [_, _, _, ..]) => return in_pairs(And, operator, operands.iter().zip(&operands[1..])),
        (AllDifferent, _) => {
            let pairs = operands
                .iter()
                .enumerate()
                .flat_map(|(at, left)| operands[at + 1..].iter().map(move |right| (left, right)));
            in_pairs(And, Compare(Relation::NotEqual), pairs)?.text
        }
        (In, [wanted, members @ ..])
            if members.len() == 1 || members.iter().any(|member| !member.guards.is_empty()) =>
        {
            return in_pairs(Or, Compare(Relation::Equal), members.iter().map(|member| (wanted, member)));
        }
        (In, [wanted, ..]) => format!("in({},set({}))", wanted.text, texts[1..].join(",")),
        (Compare(Relation::Equal | Relation::NotEqual), [a, b]) => {
            format!("{name}({},{})", without_not(&a.text), without_not(&b.text))
        }
        (Divide(_) | Remainder(_), [dividend, divisor]) => {
            division(operator, dividend, divisor, &mut guards)?
        }
        (Power, [base, exponent]) if exponent.bounds.0 < 0 => {
            check_repeated(&[exponent])?;
            guards.push(format!("ge({},0)", exponent.text));
            format!("pow({},max({},0))", base.text, exponent.text)
        }
        _ => format!("{name}({})", texts.join(",")),
    };
    Ok(Term { text, bounds, guards })
}

/// The operands' guards. Those of an operand that `and`, `or` or `if` can skip apply only where it is reached.
fn guards(operator: Operator, operands: &[Term]) -> WriteResult<Vec<String>> {
    let (mut guards, mut bytes) = (Vec::new(), 0);
    for (at, operand) in operands.iter().enumerate().filter(|(_, operand)| !operand.guards.is_empty()) {
        let mut ways: Vec<String> = match (operator, at) {
            (Operator::Or, _) => operands[..at].iter().map(|earlier| earlier.text.clone()).collect(),
            (Operator::And, _) => operands[..at].iter().map(|earlier| negated(&earlier.text)).collect(),
            (Operator::If, 1) => vec![negated(&operands[0].text)],
            (Operator::If, 2) => vec![operands[0].text.clone()],
            _ => Vec::new(),
        };
        ways.push(series("and", &operand.guards));
        bytes += ways.iter().map(String::len).sum::<usize>();
        check_size(bytes as u128)?;
        guards.push(series("or", &ways));
    }
    Ok(guards)
}

/// Compares each pair, and joins the comparisons with `connective`.
fn in_pairs<'a>(
    connective: Operator,
    comparison: Operator,
    pairs: impl Iterator<Item = (&'a Term, &'a Term)>,
) -> WriteResult<Term> {
    let (mut links, mut bytes) = (Vec::new(), 0);
    for (left, right) in pairs {
        let link = call(comparison, &[left.clone(), right.clone()])?;
        bytes += link.text.len() + link.guards.iter().map(String::len).sum::<usize>();
        check_size(bytes as u128)?;
        links.push(link);
    }
    call(connective, &links)
}

fn division(
    operator: Operator,
    dividend: &Term,
    divisor: &Term,
    guards: &mut Vec<String>,
) -> WriteResult<String> {
    let (a, mut b) = (&dividend.text, divisor.text.clone());
    if (divisor.bounds.0..=divisor.bounds.1).contains(&0) {
        check_repeated(&[divisor])?;
        guards.push(format!("ne({},0)", without_not(&b)));
        b = format!("if(eq({},0),1,{b})", without_not(&b));
    }
    let is_quotient = matches!(operator, Operator::Divide(_));
    let rounds_down =
        matches!(operator, Operator::Divide(Rounding::Down) | Operator::Remainder(Rounding::Down));
    if !rounds_down || dividend.bounds.0 >= 0 && divisor.bounds.0 >= 0 {
        return Ok(format!("{}({a},{b})", if is_quotient { "div" } else { "mod" }));
    }
    // XCSP3 rounds towards zero, so the remainder is moved to the divisor's side of zero.
    check_repeated(&[dividend, divisor])?;
    let remainder = format!("mod(add(mod({a},{b}),{b}),{b})");
    Ok(if is_quotient { format!("div(add({a},neg({remainder})),{b})") } else { remainder })
}

fn check_repeated(terms: &[&Term]) -> WriteResult {
    check_size(REPEATS * terms.iter().map(|term| term.text.len() as u128).sum::<u128>())
}

/// Applies a function that takes two or more operands. A single operand is returned as it is.
fn series(name: &str, operands: &[impl Borrow<str>]) -> String {
    if operands.len() == 1 { operands.concat() } else { format!("{name}({})", operands.join(",")) }
}

fn operand_of_not(text: &str) -> Option<&str> {
    text.strip_prefix("not(")?.strip_suffix(')')
}

/// Two negations cancel here. The tools would cancel them too, and then fail if a bare variable were left.
fn negated(text: &str) -> String {
    operand_of_not(text).map_or_else(|| format!("not({text})"), String::from)
}

/// The tools take `eq(not(a),b)` for `ne(a,b)`, which is wrong unless `b` is 0 or 1. So `not(a)` becomes `eq(a,0)`.
fn without_not(text: &str) -> String {
    operand_of_not(text).map_or_else(|| text.into(), |operand| format!("eq({operand},0)"))
}
