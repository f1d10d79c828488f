//! `<element>` and `<channel>`, as one implication for each position, so that they become connections where they can.

use super::comparing::{EQUAL, UNEQUAL};
use super::terms::Condition;
use super::xml::Element;
use super::{Outcome, Posting, largest};
use crate::Relation;
use crate::expression::{Operator, Typed};

/// How the positions of a list, or of one dimension of a matrix, are numbered.
#[derive(Clone, Copy)]
struct Axis {
    start: i64,
    len: usize,
}

impl Axis {
    fn of(element: Element, attribute: &str, len: usize) -> Outcome<Axis> {
        let start = element.number(attribute)?.unwrap_or(0);
        if len == 0 || start.checked_add(len as i64).is_none() {
            return Err(
                element.fault("this list is empty, or starts at too high an index", "list at least one item")
            );
        }
        Ok(Axis { start, len })
    }

    /// That `index` is, or is not, the position `at`.
    fn test(self, posting: &Posting, index: &Typed, comparison: Operator, at: usize) -> Outcome<Typed> {
        posting.apply(comparison, [index.clone(), posting.number(self.start + at as i64)])
    }

    fn confine(self, posting: &mut Posting, index: &Typed) -> Outcome<()> {
        let positions =
            Condition::Between(posting.number(self.start), posting.number(self.start + self.len as i64 - 1));
        posting.require(positions.of(index.clone())?)
    }
}

fn indexed_list(posting: &Posting, list: Element) -> Outcome<(Vec<Typed>, Axis)> {
    let items = posting.terms.list(list, &["startIndex"])?;
    let axis = Axis::of(list, "startIndex", items.len())?;
    Ok((items, axis))
}

pub(super) fn element(posting: &mut Posting) -> Outcome<()> {
    let parts = posting.element.parts(&["list", "matrix", "index", "value", "condition"])?;
    let condition = match parts.one_of(&["value", "condition"])? {
        value if value.name() == "value" => {
            Condition::Compare(Relation::Equal, posting.terms.single(value, &[])?)
        }
        condition => posting.terms.condition(condition)?,
    };
    let (items, axes) = match parts.one_of(&["list", "matrix"])? {
        list if list.name() == "list" => {
            indexed_list(posting, list).map(|(items, axis)| (items, vec![axis]))?
        }
        matrix => {
            let rows = posting.terms.matrix(matrix, &["startRowIndex", "startColIndex"])?;
            let axes = vec![
                Axis::of(matrix, "startRowIndex", rows.len())?,
                Axis::of(matrix, "startColIndex", rows[0].len())?,
            ];
            (rows.concat(), axes)
        }
    };
    posting.reserve(items.len(), condition.size())?;
    let Some(index) = parts.optional("index")? else {
        let hits = items.into_iter().map(|item| condition.of(item)).collect::<Outcome<Vec<_>>>()?;
        return posting.require(posting.apply(Operator::Or, hits)?);
    };
    index.choice("rank", &["any"])?;
    let indices = posting.terms.list(index, &["rank"])?;
    posting.same_length(index, indices.len(), axes.len())?;
    posting.reserve(items.len(), indices.len() * largest(&indices))?;
    axes.iter().zip(&indices).try_for_each(|(axis, index)| axis.confine(posting, index))?;
    for (mut at, item) in items.into_iter().enumerate() {
        let mut ways = Vec::new();
        for (axis, index) in axes.iter().zip(&indices).rev() {
            ways.push(axis.test(posting, index, UNEQUAL, at % axis.len)?);
            at /= axis.len;
        }
        ways.push(condition.of(item)?);
        posting.require(posting.apply(Operator::Or, ways)?)?;
    }
    Ok(())
}

pub(super) fn channel(posting: &mut Posting) -> Outcome<()> {
    let element = posting.element;
    if !element.has_children() {
        let list = indexed_list(posting, element)?;
        return points_back(posting, &list, &list);
    }
    let parts = element.parts(&["list", "value"])?;
    if let Some(value) = parts.optional("value")? {
        let (flags, axis) = indexed_list(posting, parts.one("list")?)?;
        return one_hot(posting, flags, axis, &posting.terms.single(value, &[])?);
    }
    let [first, second] = parts.all("list")[..] else {
        let list = indexed_list(posting, parts.one("list")?)?;
        return points_back(posting, &list, &list);
    };
    let (from, to) = (indexed_list(posting, first)?, indexed_list(posting, second)?);
    if from.0.len() > to.0.len() {
        return Err(first.fault("the first list of <channel> is longer than the second", "swap them"));
    }
    points_back(posting, &from, &to)?;
    if from.0.len() == to.0.len() { points_back(posting, &to, &from) } else { Ok(()) }
}

/// Each item of `from` is a position in `to`, where the item is its own position.
fn points_back(
    posting: &mut Posting,
    (from, from_axis): &(Vec<Typed>, Axis),
    (to, to_axis): &(Vec<Typed>, Axis),
) -> Outcome<()> {
    posting.reserve_pairs(from.len().saturating_mul(to.len()), &[&from[..], to].concat(), 2)?;
    for (own, pointer) in from.iter().enumerate() {
        to_axis.confine(posting, pointer)?;
        for (other, target) in to.iter().enumerate() {
            let elsewhere = to_axis.test(posting, pointer, UNEQUAL, other)?;
            let returns = from_axis.test(posting, target, EQUAL, own)?;
            posting.require(posting.apply(Operator::Or, [elsewhere, returns])?)?;
        }
    }
    Ok(())
}

/// The one flag that is 1 is at position `value`.
fn one_hot(posting: &mut Posting, flags: Vec<Typed>, axis: Axis, value: &Typed) -> Outcome<()> {
    posting.reserve(flags.len(), value.expression.size())?;
    axis.confine(posting, value)?;
    for (at, flag) in flags.into_iter().enumerate() {
        let is_set = posting.apply(EQUAL, [flag, posting.number(1)])?;
        posting.require(posting.apply(EQUAL, [is_set, axis.test(posting, value, EQUAL, at)?])?)?;
    }
    Ok(())
}
