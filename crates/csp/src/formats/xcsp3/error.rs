//! Errors at a span of the file.

use std::ops::Range;

use crate::expression::ParseError;
use crate::formats::ReadError;
use crate::limits::{self, TooLarge};

pub(super) type Parsed<T> = Result<T, ParseError>;

pub(super) fn within(span: Range<usize>, what: &'static str, needed: u128, limit: u64) -> Parsed<()> {
    limits::within(what, needed, limit).map_err(|cause| too_large(span, cause))
}

pub(super) fn too_large(span: Range<usize>, cause: TooLarge) -> ParseError {
    let ReadError { message, cure, .. } = cause.into();
    ParseError { message, cure, span }
}
