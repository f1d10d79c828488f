//! Why a file cannot be read, and where in it the fault lies.

use std::ops::Range;

use crate::generate::GenerateError;
use crate::limits::TooLarge;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{message}", place.as_ref().map(|place| format!("line {}: ", place.line)).unwrap_or_default())]
pub struct ReadError {
    pub message: String,
    pub cure: String,
    pub place: Option<SourceLine>,
    /// The key of `[problem]` that is at fault, if one is.
    pub option: Option<&'static str>,
}

/// The line that an error points at, ready to be shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceLine {
    /// The line's number, counted from 1.
    pub line: usize,
    /// The line without its control characters. A long line is cut down to the part around the span.
    pub text: String,
    /// The bytes of `text` that are at fault.
    pub span: Range<usize>,
}

impl ReadError {
    pub(super) fn new(message: impl Into<String>, cure: impl Into<String>) -> ReadError {
        ReadError { message: message.into(), cure: cure.into(), place: None, option: None }
    }

    /// Makes the error point at `span` of the file's text, unless it points somewhere already.
    pub(super) fn at(mut self, text: &str, span: Range<usize>) -> ReadError {
        self.place.get_or_insert_with(|| SourceLine::of(text, span));
        self
    }

    pub(super) fn of_option(self, option: &'static str) -> ReadError {
        ReadError { option: Some(option), ..self }
    }
}

impl From<TooLarge> for ReadError {
    fn from(cause: TooLarge) -> ReadError {
        ReadError::new(cause.to_string(), "correct the size if it is a slip, or use a smaller problem")
    }
}

impl From<GenerateError> for ReadError {
    fn from(cause: GenerateError) -> ReadError {
        ReadError::new(cause.message, cause.cure).of_option(cause.key)
    }
}

impl SourceLine {
    fn of(text: &str, span: Range<usize>) -> SourceLine {
        const CONTEXT: usize = 60;
        // The end of a file is shown at the end of its last line.
        let start = text.floor_char_boundary(span.start.min(text.trim_end().len()));
        let before = &text[..start];
        let line_start = before.rfind(['\n', '\r']).map_or(0, |at| at + 1);
        let line_end = text[start..].find(['\n', '\r']).map_or(text.len(), |at| start + at);
        let end = text.floor_char_boundary(span.end.min(line_end).min(start + CONTEXT)).max(start);
        let from = text.floor_char_boundary(line_start.max(start.saturating_sub(CONTEXT)));
        let to = text.floor_char_boundary(line_end.min(end + CONTEXT));
        let shown = |range: Range<usize>| text[range].replace(char::is_control, " ");
        let lead = format!("{}{}", if from > line_start { "…" } else { "" }, shown(from..start));
        let marked = shown(start..end);
        SourceLine {
            line: 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count(),
            span: lead.len()..lead.len() + marked.len(),
            text: format!("{lead}{marked}{}{}", shown(end..to), if to < line_end { "…" } else { "" }),
        }
    }
}
