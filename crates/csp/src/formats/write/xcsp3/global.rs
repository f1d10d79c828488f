//! Global constraints and objectives, as the elements that they were read from.

use super::{Writer, joined, tag};
use crate::expression::{Expression, Operator};
use crate::formats::write::WriteResult;
use crate::formats::write::xcsp3::intension::function_name;
use crate::{Automaton, Global, Relation, Sense, Span, Var};

impl Writer<'_> {
    pub(super) fn global(&self, global: &Global) -> WriteResult<String> {
        let list = |scope: &[Var]| self.list(scope.iter().copied());
        let (mut attribute, name) = (String::new(), global.name());
        let content = match global {
            Global::Formula(expression) => return self.intension(expression),
            Global::Lex { lists: [left, right], strict } => {
                let order =
                    function_name(Operator::Compare(if *strict { Relation::Less } else { Relation::AtMost }));
                tag("list", self.terms(left, " ")?)
                    + &tag("list", self.terms(right, " ")?)
                    + &tag("operator", order)
            }
            Global::Regular { scope, automaton } => list(scope) + &self.automaton(automaton),
            Global::Precedence { scope, values, covered } => {
                let values = joined(values.iter().map(|&value| self.number(value)), " ");
                format!("{}<values covered=\"{covered}\"> {values} </values>", list(scope))
            }
            Global::NoOverlap { boxes, .. } if mixes_lengths(boxes) => {
                let mut pairs = Vec::new();
                global.conditions(&|var| self.domains.summary(self.problem.domain(var)), &mut |apart| {
                    pairs.push(apart);
                    Ok(())
                })?;
                return self.intension(&Operator::And.of(pairs));
            }
            Global::NoOverlap { boxes, zero_ignored } => {
                attribute = format!(" zeroIgnored=\"{zero_ignored}\"");
                tag("origins", self.sides(boxes, |span| &span.origin)?)
                    + &tag("lengths", self.sides(boxes, |span| &span.length)?)
            }
            Global::Cumulative { tasks, relation, limit } => {
                let condition =
                    format!("({},{})", function_name(Operator::Compare(*relation)), self.term(limit)?);
                tag("origins", self.terms(tasks.iter().map(|task| &task.0.origin), " ")?)
                    + &tag("lengths", self.terms(tasks.iter().map(|task| &task.0.length), " ")?)
                    + &tag("heights", self.terms(tasks.iter().map(|task| &task.1), " ")?)
                    + &tag("condition", condition)
            }
            Global::Circuit { successors, first } => {
                list(successors).replacen('>', &format!(" startIndex=\"{first}\">"), 1)
            }
        };
        Ok(format!("<{name}{attribute}> {content} </{name}>"))
    }

    pub(super) fn objective(&self, sense: Sense, value: &Expression) -> WriteResult<String> {
        let name = if sense == Sense::Minimise { "minimize" } else { "maximize" };
        let (kind, text) = match value {
            Expression::Apply(Operator::Distinct, items)
                if items.iter().all(|it| matches!(it, Expression::Variable(_))) =>
            {
                (" type=\"nValues\"", self.terms(items, " ")?)
            }
            // XCSP3's tools want an objective to have a variable.
            _ if value.variables().is_empty() => {
                let first = Expression::Variable(Var(0));
                let takes = |relation| {
                    first
                        .clone()
                        .compared(relation, Expression::Constant(self.problem.domain(Var(0)).value(0)))
                };
                let one = [Relation::Equal, Relation::NotEqual].map(takes).into_iter();
                (
                    "",
                    self.term(
                        &Operator::Add.of(Vec::from_iter(one.chain([value.clone(), Expression::number(-1)]))),
                    )?,
                )
            }
            _ => ("", self.term(value)?),
        };
        Ok(format!("<{name}{kind}> {text} </{name}>"))
    }

    fn terms<'e>(
        &self,
        items: impl IntoIterator<Item = &'e Expression>,
        separator: &str,
    ) -> WriteResult<String> {
        Ok(items.into_iter().map(|item| self.term(item)).collect::<WriteResult<Vec<_>>>()?.join(separator))
    }

    /// A plain list for boxes of one dimension, and otherwise a tuple for each.
    fn sides(&self, boxes: &[Vec<Span>], side: fn(&Span) -> &Expression) -> WriteResult<String> {
        if boxes.iter().all(|spans| spans.len() == 1) {
            return self.terms(boxes.iter().flatten().map(side), " ");
        }
        boxes.iter().map(|spans| Ok(format!("({})", self.terms(spans.iter().map(side), ",")?))).collect()
    }

    fn automaton(&self, automaton: &Automaton) -> String {
        let transitions = automaton.transitions.iter().enumerate().flat_map(|(from, leaving)| {
            leaving
                .iter()
                .filter_map(move |(on, to)| Some(format!("(q{from},{},q{to})", self.ids.value(on)?)))
        });
        let finals =
            automaton.is_final.iter().enumerate().filter(|it| *it.1).map(|(state, _)| format!("q{state}"));
        tag("transitions", joined(transitions, ""))
            + &tag("start", format!("q{}", automaton.start))
            + &tag("final", joined(finals, " "))
    }
}

/// XCSP3's checker cannot read lengths of which some are numbers and some variables.
fn mixes_lengths(boxes: &[Vec<Span>]) -> bool {
    let are_numbers = || boxes.iter().flatten().map(|span| matches!(span.length, Expression::Constant(_)));
    are_numbers().any(|it| it) && !are_numbers().all(|it| it)
}
