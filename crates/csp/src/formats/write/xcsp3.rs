//! XCSP3 instances.

use super::identifiers::Identifiers;
use super::{WriteError, WriteResult, Written, check_size};
use crate::domain_cache::DomainCache;
use crate::expression::{Expression, Operator, Rounding};
use crate::formats::xcsp3::FUNCTIONS;
use crate::text::excerpt;
use crate::{Domain, Operand, Problem, Relation, Rule, Table, Value, Var};

struct Writer<'a> {
    problem: &'a Problem,
    ids: Identifiers,
    domains: DomainCache,
}

pub(super) fn write(problem: &Problem, out: &mut Written) -> WriteResult {
    let writer = Writer { problem, ids: Identifiers::of(problem), domains: DomainCache::default() };
    out.warnings.extend(writer.ids.warning.clone());
    writeln!(out, "<instance format=\"XCSP3\" type=\"CSP\">\n  <variables>");
    for var in problem.variables() {
        writeln!(out, "    <var id=\"{}\"{} </var>", writer.ids.variable(var), writer.domain(var)?);
        check_size(out.bytes.len() as u128)?;
    }
    let is_shuffled = |domain: &Domain| matches!(domain, Domain::List(values) if values.iter().any(|value| value.as_int().is_some()) && !values.is_sorted());
    if problem.variables().any(|var| is_shuffled(problem.domain(var))) {
        out.warnings
            .push("XCSP3 lists numbers in rising order, so the file orders some domains differently".into());
    }
    writeln!(out, "  </variables>\n  <constraints>");
    for constraint in problem.constraints() {
        writeln!(out, "    {}", writer.rule(&constraint.rule)?);
        check_size(out.bytes.len() as u128)?;
    }
    writeln!(out, "  </constraints>\n</instance>");
    Ok(())
}

fn tag(name: &str, content: impl AsRef<str>) -> String {
    format!("<{name}> {} </{name}>", content.as_ref())
}

fn joined(items: impl IntoIterator<Item = String>, separator: &str) -> String {
    Vec::from_iter(items).join(separator)
}

fn function_name(operator: Operator) -> &'static str {
    FUNCTIONS.iter().find(|known| known.1 == operator).map_or("", |known| known.0)
}

impl Writer<'_> {
    /// The end of the opening tag, and the values.
    fn domain(&self, var: Var) -> WriteResult<String> {
        let domain = self.problem.domain(var);
        let listed = |values: &[Value]| joined(values.iter().filter_map(|value| self.ids.value(value)), " ");
        match (domain, domain.bounds(), domain.words().next()) {
            (Domain::Range { .. }, Some((low, high)), _) if low < high => Ok(format!("> {low}..{high}")),
            (_, Some(_), None) => {
                let mut values = Vec::from_iter(domain.values());
                values.sort_unstable();
                Ok(format!("> {}", listed(&values)))
            }
            (Domain::List(words), None, Some(_)) => Ok(format!(" type=\"symbolic\"> {}", listed(words))),
            _ => {
                let message =
                    format!("XCSP3 cannot hold the domain of `{}`", excerpt(&self.problem.name(var)));
                Err(WriteError::new(message, "give it values that are all numbers or all words"))
            }
        }
    }

    fn rule(&self, rule: &Rule) -> WriteResult<String> {
        let problem = self.problem;
        let is_numeric = |var: &Var| problem.domain(*var).words().next().is_none();
        Ok(match rule {
            Rule::Forbidden { x, y, pairs } => {
                let mut tuples = Vec::new();
                pairs.for_each(|a, b| {
                    tuples.push(
                        [(x, a), (y, b)].map(|(var, index)| Some(problem.domain(*var).value(index))).into(),
                    )
                });
                self.extension(&[*x, *y], &Table { allowed: false, tuples })
            }
            Rule::Table { scope, table } => self.extension(scope, table),
            Rule::AllDifferent(terms) => {
                // XCSP3's tools want all variables or all expressions.
                let is_plain = terms.iter().all(|term| term.1 == 0);
                let term = |&(var, offset): &(Var, i64)| match self.ids.variable(var) {
                    id if is_plain || !is_numeric(&var) => id.to_string(),
                    id => format!("add({id},{offset})"),
                };
                tag("allDifferent", joined(terms.iter().map(term), " "))
            }
            Rule::Sum { terms, relation, operand } if !terms.is_empty() => {
                let coefficients =
                    tag("coeffs", joined(terms.iter().map(|term| term.coefficient.to_string()), " "));
                tag(
                    "sum",
                    self.list(terms.iter().map(|term| term.var))
                        + &coefficients
                        + &self.condition(*relation, *operand),
                )
            }
            Rule::Count { scope, values, relation, operand }
                if scope.iter().all(is_numeric) && values.iter().all(|value| value.as_int().is_some()) =>
            {
                let values = tag("values", joined(values.iter().map(Value::to_string), " "));
                tag(
                    "count",
                    self.list(scope.iter().copied()) + &values + &self.condition(*relation, *operand),
                )
            }
            _ => {
                let expression = rule.to_expression(problem, &self.domains)?;
                tag(
                    "intension",
                    expression.map_or(Ok(String::new()), |expression| self.expression(&expression))?,
                )
            }
        })
    }

    fn list(&self, scope: impl Iterator<Item = Var>) -> String {
        tag("list", joined(scope.map(|var| self.ids.variable(var).to_string()), " "))
    }

    fn condition(&self, relation: Relation, operand: Operand) -> String {
        let operand = match operand {
            Operand::Number(number) => number.to_string(),
            Operand::Variable(var) => self.ids.variable(var).to_string(),
        };
        tag("condition", format!("({},{operand})", function_name(Operator::Compare(relation))))
    }

    /// XCSP3 asks for tuples in order, and for a table on one variable as plain values.
    fn extension(&self, scope: &[Var], table: &Table) -> String {
        let mut tuples: Vec<&[Option<Value>]> = table.tuples.iter().map(|tuple| &tuple[..]).collect();
        let can_match = |(cell, &var): (&Option<Value>, &Var)| {
            cell.as_ref().is_none_or(|value| self.problem.domain(var).index_of(value).is_some())
        };
        tuples.retain(|tuple| tuple.iter().zip(scope).all(can_match));
        tuples.sort_unstable();
        tuples.dedup();
        let cell =
            |cell: &Option<Value>| cell.as_ref().map_or(Some("*".into()), |value| self.ids.value(value));
        let rows = tuples
            .iter()
            .filter_map(|tuple| Some(tuple.iter().map(cell).collect::<Option<Vec<_>>>()?.join(",")));
        let rows =
            if scope.len() == 1 { joined(rows, " ") } else { rows.map(|row| format!("({row})")).collect() };
        tag(
            "extension",
            self.list(scope.iter().copied())
                + &tag(if table.allowed { "supports" } else { "conflicts" }, rows),
        )
    }

    fn expression(&self, expression: &Expression) -> WriteResult<String> {
        match expression {
            Expression::Variable(var) => Ok(self.ids.variable(*var).to_string()),
            Expression::Constant(value) => self.ids.value(value).ok_or_else(|| {
                WriteError::new(
                    format!("`{}` is in no domain", excerpt(&value.to_string())),
                    "remove it from its constraint",
                )
            }),
            Expression::Apply(operator, operands) => {
                let texts = operands
                    .iter()
                    .map(|operand| self.expression(operand))
                    .collect::<WriteResult<Vec<_>>>()?;
                self.call(*operator, operands, &texts)
            }
        }
    }

    fn call(&self, operator: Operator, operands: &[Expression], texts: &[String]) -> WriteResult<String> {
        use Operator::{Add, And, Compare, Divide, In, Max, Min, Multiply, Or, Remainder, Xor};
        let name = function_name(operator);
        Ok(match (operator, texts) {
            (Add | Or | Xor, []) | (In, [_]) => "0".into(),
            (Multiply | And, []) => "1".into(),
            (Add | Multiply | Min | Max | And | Or | Xor, [only]) => only.clone(),
            (In, [wanted, only]) => format!("eq({wanted},{only})"),
            (In, [wanted, members @ ..]) => format!("in({wanted},set({}))", members.join(",")),
            (Compare(_), [_, _, _, ..]) => {
                format!(
                    "and({})",
                    joined(texts.windows(2).map(|link| format!("{name}({})", link.join(","))), ",")
                )
            }
            (Divide(Rounding::Down), [a, b]) if self.never_negative(operands) => format!("div({a},{b})"),
            (Remainder(Rounding::Down), [a, b]) if self.never_negative(operands) => format!("mod({a},{b})"),
            (Divide(Rounding::Down) | Remainder(Rounding::Down), [a, b]) => {
                // XCSP3 rounds towards zero. Rounding down repeats the operands, and nesting multiplies that.
                check_size(100 * (a.len() + b.len()) as u128)?;
                let remainder = format!("mod(add(mod({a},{b}),{b}),{b})");
                if let Divide(_) = operator { format!("div(sub({a},{remainder}),{b})") } else { remainder }
            }
            _ => format!("{name}({})", texts.join(",")),
        })
    }

    fn never_negative(&self, operands: &[Expression]) -> bool {
        operands.iter().all(|operand| {
            operand
                .bounds(&|var| self.domains.summary(self.problem.domain(var)))
                .is_some_and(|bounds| bounds.0 >= 0)
        })
    }
}
