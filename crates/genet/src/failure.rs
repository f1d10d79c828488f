//! How a command ends: with a status, or with a failure that shows its place and its cure.

use std::fmt;
use std::io;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

pub type Result<T, E = Failure> = std::result::Result<T, E>;

/// The end of a command that did its work. The discriminant is the exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Done = 0,
    NoSolution = 1,
    Interrupted = 130,
}

/// The exit code of every [`Failure`].
pub const BAD_INPUT: u8 = 2;

const COMMAND_LINE: &str = "command line";

/// A text that the user wrote: a file, or an argument.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    /// The number of the text's first line.
    pub first_line: usize,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Source> {
        Arc::new(Source { name: name.into(), text: text.into(), first_line: 1 })
    }
}

/// Where something was written.
#[derive(Clone, Debug)]
pub struct Place {
    pub source: Arc<Source>,
    /// Bytes of the source's text. With none, only the source's name is known.
    pub span: Option<Range<usize>>,
}

impl Place {
    /// An argument such as `--set chip.rows=2`, given as its flag and its value.
    pub fn argument(flag: &str, value: &str) -> Place {
        let text = format!("{flag} {value}");
        Place { span: Some(flag.len() + 1..text.len()), source: Source::new(COMMAND_LINE, text) }
    }

    pub fn is_argument(&self) -> bool {
        self.source.name == COMMAND_LINE
    }

    pub fn file(path: &Path) -> Place {
        Place { source: Source::new(path.display().to_string(), ""), span: None }
    }

    /// Another span of the same source.
    pub fn narrowed(&self, span: Range<usize>) -> Place {
        Place { source: self.source.clone(), span: Some(span) }
    }
}

/// Bad input or an I/O error. It also carries warnings, which have the same three parts.
#[derive(Clone, Debug)]
pub struct Failure {
    message: String,
    place: Option<Place>,
    help: Option<String>,
}

impl Failure {
    pub fn new(message: impl fmt::Display) -> Failure {
        Failure { message: message.to_string(), place: None, help: None }
    }

    /// For example `Failure::io("write", path, &error)`.
    pub fn io(verb: &str, path: &Path, error: &io::Error) -> Failure {
        Failure::new(format!("cannot {verb} {}: {error}", path.display()))
    }

    /// Points at `place`, unless the failure already has one.
    pub fn at<'a>(mut self, place: impl Into<Option<&'a Place>>) -> Failure {
        self.place = self.place.or_else(|| place.into().cloned());
        self
    }

    pub fn help(mut self, cure: impl fmt::Display) -> Failure {
        self.help = Some(cure.to_string()).filter(|cure| !cure.is_empty());
        self
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    pub fn render(&self, level: Level<'static>, colour: bool) -> String {
        let mut group = Group::with_title(level.primary_title(self.message.as_str()));
        match &self.place {
            Some(Place { source, span: Some(span) }) => {
                let text = source.text.as_str();
                let span = text.floor_char_boundary(span.start)..text.ceil_char_boundary(span.end);
                let snippet = Snippet::source(text).line_start(source.first_line).path(source.name.as_str());
                group = group.element(snippet.annotation(AnnotationKind::Primary.span(span)));
            }
            Some(Place { source, span: None }) => group = group.element(Origin::path(source.name.as_str())),
            None => {}
        }
        // `message` takes its text as already styled, so the user's control characters must go first.
        let help = self.help.as_deref().map(crate::units::printable);
        let group = group.elements(help.map(|help| Level::HELP.message(help)));
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Level::ERROR, false))
    }
}

impl std::error::Error for Failure {}

impl From<genet_csp::limits::TooLarge> for Failure {
    fn from(error: genet_csp::limits::TooLarge) -> Failure {
        Failure::new(error).help("use a smaller problem; docs/limits.md lists the limits")
    }
}
