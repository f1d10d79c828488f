//! Writes a problem so that reading it gives the same solutions, or says why it cannot.

mod connections;
mod dimacs;

mod rb;
mod xcsp3;

use std::fmt;
use std::io::Write;

use flate2::{Compression, write::GzEncoder};

pub(super) use dimacs::as_clauses;
pub(super) use xcsp3::variables_as_written;

use super::Format;
use crate::limits::{self, TooLarge};
use crate::{Problem, check};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Written {
    pub bytes: Vec<u8>,
    /// How the file differs from the problem, as in its names.
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct WriteError {
    pub message: String,
    pub cure: String,
}

type WriteResult<T = ()> = Result<T, WriteError>;

/// The extension of `name` picks the format, and a further `.gz` compresses it.
pub fn write(problem: &Problem, name: &str) -> Result<Written, WriteError> {
    let name = name.to_lowercase();
    let plain = name.strip_suffix(".gz").unwrap_or(&name);
    let is_text = !super::unpack::EXTENSIONS.iter().chain(&[".b"]).any(|ending| plain.ends_with(ending));
    let writer = match Format::of_name(plain).filter(|_| is_text) {
        Some(Format::Csp) => rb::write,
        Some(Format::Col) => dimacs::write_graph,
        Some(Format::Cnf) => dimacs::write_formula,
        Some(Format::Wcnf) => dimacs::write_weighted_formula,
        Some(Format::Xcsp3) => xcsp3::write,
        Some(Format::Carseq) | None => {
            let cure = "end the name with .csp, .col, .cnf, .wcnf or .xml, and then .gz if you like";
            return Err(WriteError::new("the file's extension names no format that can be written", cure));
        }
    };
    let format = Format::of_name(plain);
    if problem.objective().is_some() && !matches!(format, Some(Format::Xcsp3 | Format::Wcnf)) {
        return Err(WriteError::cannot_hold(plain.rfind('.').map_or("", |at| &plain[at..]), "an objective"));
    }
    if let Some(at) = problem.constraints().iter().position(|it| it.cost.is_some() && !problem.is_soft(it)) {
        let message =
            format!("`{}` has a cost, which no file format here can hold", check::describe(problem, at));
        return Err(WriteError::new(
            message,
            "remove the costs, or keep the problem in its config; with `hard = true` on a constraint, they are an objective",
        ));
    }
    if problem.variable_count() == 0 && !matches!(format, Some(Format::Cnf | Format::Wcnf)) {
        let message = "a problem with no variable can be written only as a formula";
        return Err(WriteError::new(message, "end the name with .cnf"));
    }
    let mut out = Written::default();
    writer(problem, &mut out)?;
    check_size(out.bytes.len() as u128)?;
    if plain != name {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
        let packed = encoder.write_all(&out.bytes).and_then(|()| encoder.finish());
        out.bytes = packed.map_err(|cause| WriteError::new(cause.to_string(), "write it without .gz"))?;
    }
    Ok(out)
}

impl Written {
    /// Makes `write!` work, with no result to handle: memory does not fail.
    fn write_fmt(&mut self, text: fmt::Arguments) {
        let _ = self.bytes.write_fmt(text);
    }

    /// Warns unless the variables already have the names and values that the format gives them.
    fn warn_of_numbering(&mut self, problem: &Problem, prefix: &str, first: u32, first_value: i64) {
        let kept = problem.variables().all(|var| {
            let domain = problem.domain(var);
            *domain == crate::Domain::Range { first: first_value, len: domain.len() }
                && problem.name(var) == format!("{prefix}{}", first + var.0)
        });
        if !kept {
            self.warnings.push(format!("the file numbers the variables from {first} and the values from {first_value}, in their order"));
        }
    }
}

impl WriteError {
    fn new(message: impl Into<String>, cure: impl Into<String>) -> WriteError {
        WriteError { message: message.into(), cure: cure.into() }
    }

    fn cannot_hold(extension: &str, what: &str) -> WriteError {
        WriteError::new(
            format!("a {extension} file cannot hold {what}"),
            "write XCSP3 instead, with a name that ends in .xml",
        )
    }
}

impl From<TooLarge> for WriteError {
    fn from(cause: TooLarge) -> WriteError {
        WriteError::new(cause.to_string(), "use a smaller problem, or XCSP3 (.xml), which lists less")
    }
}

/// Refuses to write a file that would be too large to read back.
fn check_size(bytes: u128) -> WriteResult {
    Ok(limits::within("or more bytes as a file", bytes, limits::FILE_BYTES)?)
}

/// The size that all domains share.
fn one_domain_size(problem: &Problem, extension: &str) -> WriteResult<u32> {
    let mut sizes = problem.variables().map(|var| problem.domain(var).len());
    let first = sizes.next().filter(|&first| first > 0 && sizes.all(|size| size == first));
    first.ok_or_else(|| WriteError::cannot_hold(extension, "domains of different sizes"))
}
