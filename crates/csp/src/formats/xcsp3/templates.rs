//! `<block>`, `<group>` and `<slide>`, which hold and repeat constraints.

use super::size::Size;
use super::terms::{Argument, Terms};
use super::variables::Declared;
use super::xml::Element;
use super::{Outcome, Posting, Sink};
use crate::expression::Typed;
use crate::text::counted;

pub(super) fn block(parent: Element, declared: &Declared, sink: &mut Sink) -> Outcome<()> {
    let terms = Terms { declared, arguments: &[], numbered: 0 };
    for element in parent.with(&[])?.children()? {
        match element.name() {
            "block" => block(element, declared, sink)?,
            "group" => group(element, terms, sink)?,
            "slide" => slide(element, terms, sink)?,
            _ => Posting { element, terms, name: element.attribute("id"), sink }.read()?,
        }
    }
    Ok(())
}

/// A constraint with parameters.
struct Template<'a> {
    parent: Element<'a>,
    element: Element<'a>,
    size: Size,
    declared: &'a Declared<'a>,
}

impl<'a> Template<'a> {
    /// The one constraint in `parent`, and the children called `lists` that hold its arguments.
    fn of(
        parent: Element<'a>,
        lists: &str,
        declared: &'a Declared,
    ) -> Outcome<(Template<'a>, Vec<Element<'a>>)> {
        let (given, constraints): (Vec<_>, Vec<_>) =
            parent.children()?.into_iter().partition(|child| child.name() == lists);
        let shape = format!("<{}> holds one constraint and at least one <{lists}>", parent.name());
        match constraints[..] {
            [_, second, ..] => Err(second.unsupported(shape)),
            [element] if !given.is_empty() => {
                Ok((Template { parent, element, size: Size::of(element, declared), declared }, given))
            }
            _ => Err(parent.fault(format!("<{}> is incomplete", parent.name()), shape)),
        }
    }

    /// Its use number `at`, whose arguments come from `source`.
    fn post(&self, at: usize, source: Element, arguments: &[Argument], sink: &mut Sink) -> Outcome<()> {
        let numbered = self.size.numbered;
        if arguments.len() < numbered || arguments.len() > numbered && self.size.open_ended == 0 {
            let message = format!(
                "this gives {}, but <{}> takes {numbered}",
                counted(arguments.len(), "argument"),
                self.element.name()
            );
            return Err(source.fault(message, "give one argument for each parameter"));
        }
        let name =
            self.parent.attribute("id").or(self.element.attribute("id")).map(|id| format!("{id}[{at}]"));
        let terms = Terms { declared: self.declared, arguments, numbered };
        Posting { element: self.element, terms, name: name.as_deref(), sink }.read()
    }
}

fn group(group: Element, terms: Terms, sink: &mut Sink) -> Outcome<()> {
    let (template, lists) = Template::of(group.with(&[])?, "args", terms.declared)?;
    lists
        .into_iter()
        .enumerate()
        .try_for_each(|(at, args)| template.post(at, args, &terms.arguments(args)?, sink))
}

/// A list that a window moves along.
struct Track {
    items: Vec<Typed>,
    collect: usize,
    offset: usize,
}

fn slide(slide: Element, terms: Terms, sink: &mut Sink) -> Outcome<()> {
    let circular = slide.with(&["circular"])?.flag("circular")?;
    let (template, lists) = Template::of(slide, "list", terms.declared)?;
    let track = |&list: &Element| {
        let items = terms.list(list, &["collect", "offset"])?;
        let collect = positive(list, "collect")?.unwrap_or(if lists.len() == 1 {
            template.size.numbered.max(1)
        } else {
            1
        });
        if items.len() < collect {
            return Err(list.fault("this list is shorter than its window", "lengthen it, or lower `collect`"));
        }
        Ok(Track { items, collect, offset: positive(list, "offset")?.unwrap_or(1) })
    };
    let tracks: Vec<Track> = lists.iter().map(track).collect::<Outcome<_>>()?;
    let windows =
        |track: &Track| (track.items.len() - if circular { 1 } else { track.collect }) / track.offset + 1;
    if let Some(odd) = tracks.iter().position(|track| windows(track) != windows(&tracks[0])) {
        return Err(lists[odd]
            .fault("the lists of <slide> give different numbers of windows", "make their lengths agree"));
    }
    for at in 0..windows(&tracks[0]) {
        let mut arguments = Vec::new();
        for Track { items, collect, offset } in &tracks {
            let window = (0..*collect).map(|step| items[(at * offset + step) % items.len()].clone());
            arguments.extend(window.map(Argument::Term));
        }
        template.post(at, lists[0], &arguments, sink)?;
    }
    Ok(())
}

fn positive(list: Element, attribute: &str) -> Outcome<Option<usize>> {
    let refusal = || list.fault(format!("`{attribute}` is not above 0"), "give a positive number");
    let check = |number: i64| usize::try_from(number).ok().filter(|&number| number > 0).ok_or_else(refusal);
    list.number(attribute)?.map(check).transpose()
}
