//! `<block>`, `<group>` and `<slide>`, which hold and repeat constraints.

use std::ops::Range;

use super::cursor::Word;
use super::error::Parsed;
use super::size::TermCount;
use super::terms::{Argument, TermReader};
use super::variables::Declarations;
use super::xml::Element;
use super::{Collected, ConstraintReader};
use crate::expression::{ParseError, Typed};
use crate::text::counted;

pub(super) fn block(parent: Element, declared: &Declarations, collected: &mut Collected) -> Parsed<()> {
    let terms = TermReader::new(declared);
    for element in parent.only_attributes(&[])?.children()? {
        match element.name() {
            "block" => block(element, declared, collected)?,
            "group" => group(element, terms, collected)?,
            "slide" => slide(element, terms, collected)?,
            _ => ConstraintReader { element, terms, name: element.attribute("id"), collected }.read()?,
        }
    }
    Ok(())
}

/// The constraint of a group or a slide, which has parameters such as `%0`.
struct Template<'a> {
    parent: Element<'a>,
    element: Element<'a>,
    size: TermCount,
    declared: &'a Declarations<'a>,
}

impl<'a> Template<'a> {
    /// The one constraint in `parent`, and the children called `lists` that hold its arguments.
    fn of(
        parent: Element<'a>,
        lists: &str,
        declared: &'a Declarations,
    ) -> Parsed<(Template<'a>, Vec<Element<'a>>)> {
        let (given, constraints): (Vec<_>, Vec<_>) =
            parent.children()?.into_iter().partition(|child| child.name() == lists);
        let shape = format!("<{}> holds one constraint and at least one <{lists}>", parent.name());
        match constraints[..] {
            [_, second, ..] => Err(second.unsupported(shape)),
            [element] if !given.is_empty() => {
                Ok((Template { parent, element, size: TermCount::of(element, declared), declared }, given))
            }
            _ => Err(parent.error(format!("<{}> is incomplete", parent.name()), shape)),
        }
    }

    /// Where `%...` first occurs in the template, if it does.
    fn first_ellipsis(&self) -> Option<Range<usize>> {
        self.element
            .leaves()
            .flat_map(|(_, text)| text.words())
            .find(|word| word.text == "%...")
            .map(Word::span)
    }

    /// Reads the template with one set of arguments. `at` numbers the result, and errors point at `source`.
    fn instantiate(
        &self,
        at: usize,
        source: Element,
        arguments: &[Argument],
        collected: &mut Collected,
    ) -> Parsed<()> {
        let numbered = self.size.numbered;
        // Only `%...` can skip a cell that has no domain.
        let by_position = if self.size.ellipses == 0 { arguments.len() } else { numbered };
        for argument in arguments.iter().take(by_position) {
            if let Argument::UndefinedCell(error) = argument {
                return Err(ParseError::clone(error));
            }
        }
        if arguments.len() < numbered || arguments.len() > numbered && self.size.ellipses == 0 {
            let message = format!(
                "this gives {}, but <{}> takes {numbered}",
                counted(arguments.len(), "argument"),
                self.element.name()
            );
            return Err(source.error(message, "give one argument for each parameter"));
        }
        let name =
            self.parent.attribute("id").or(self.element.attribute("id")).map(|id| format!("{id}[{at}]"));
        let terms = TermReader { arguments, numbered, ..TermReader::new(self.declared) };
        ConstraintReader { element: self.element, terms, name: name.as_deref(), collected }.read()
    }
}

fn group(group: Element, terms: TermReader, collected: &mut Collected) -> Parsed<()> {
    let (template, lists) = Template::of(group.only_attributes(&[])?, "args", terms.declared)?;
    lists
        .into_iter()
        .enumerate()
        .try_for_each(|(at, args)| template.instantiate(at, args, &terms.arguments(args)?, collected))
}

/// A list of a slide. Each window takes `collect` items, and starts `offset` after the one before.
struct SlidingList {
    items: Vec<Typed>,
    collect: usize,
    offset: usize,
}

fn slide(slide: Element, terms: TermReader, collected: &mut Collected) -> Parsed<()> {
    let circular = slide.only_attributes(&["circular"])?.flag("circular")?;
    let (template, lists) = Template::of(slide, "list", terms.declared)?;
    if let [list] = lists[..]
        && list.attribute("collect").is_none()
        && let Some(span) = template.first_ellipsis()
    {
        let cure = "write `%0 %1` and so on, with a parameter for each item of a window";
        return Err(ParseError::new(span, "`%...` does not say how long the windows of <slide> are", cure));
    }
    let read_list = |&list: &Element| {
        let items = terms.positional(true).list(list, &["collect", "offset"])?;
        let collect = positive(list, "collect")?.unwrap_or(if lists.len() == 1 {
            template.size.numbered.max(1)
        } else {
            1
        });
        if items.len() < collect {
            return Err(list.error("this list is shorter than its window", "lengthen it, or lower `collect`"));
        }
        Ok(SlidingList { items, collect, offset: positive(list, "offset")?.unwrap_or(1) })
    };
    let sliding: Vec<SlidingList> = lists.iter().map(read_list).collect::<Parsed<_>>()?;
    let windows = |moving: &SlidingList| {
        (moving.items.len() - if circular { 1 } else { moving.collect }) / moving.offset + 1
    };
    if let Some(odd) = sliding.iter().position(|moving| windows(moving) != windows(&sliding[0])) {
        return Err(lists[odd]
            .error("the lists of <slide> give different numbers of windows", "make their lengths agree"));
    }
    for at in 0..windows(&sliding[0]) {
        let mut arguments = Vec::new();
        for SlidingList { items, collect, offset } in &sliding {
            let window = (0..*collect).map(|step| items[(at * offset + step) % items.len()].clone());
            arguments.extend(window.map(Argument::Term));
        }
        template.instantiate(at, lists[0], &arguments, collected)?;
    }
    Ok(())
}

fn positive(list: Element, attribute: &str) -> Parsed<Option<usize>> {
    let refusal = || list.error(format!("`{attribute}` is not above 0"), "give a positive number");
    let check = |number: i64| usize::try_from(number).ok().filter(|&number| number > 0).ok_or_else(refusal);
    list.number(attribute)?.map(check).transpose()
}
