//! What every fuzz target demands of the input that a parser accepts or refuses.

use std::time::{Duration, Instant};

use genet_csp::draws::{Purpose, Stream};
use genet_csp::formats::{self, Format, ReadError, ReadOptions, SolutionFile};
use genet_csp::{Lowered, Problem, check};
use libfuzzer_sys::Corpus;

#[path = "../../crates/csp/tests/csp/common.rs"]
pub mod common;
#[path = "../../crates/csp/tests/csp/corpus.rs"]
mod corpus;

/// A few bytes can describe a vast problem. One past these bounds is read, but not lowered.
const MOST_NODES: u64 = 300;
const MOST_CONSTRAINTS: usize = 300;
/// A slower input is still checked, but is not mutated further, as its offspring would be slow too.
const SLOW: Duration = Duration::from_millis(20);
const ASSIGNMENTS: usize = 8;

/// Keeps an input for further mutation only if its test wants that, and was quick.
pub fn unless_slow(test: impl FnOnce() -> Corpus) -> Corpus {
    let (start, verdict) = (Instant::now(), test());
    if start.elapsed() < SLOW { verdict } else { Corpus::Reject }
}

/// Reads a problem file, and exercises the problem. A graph gets three colours.
pub fn problem_file(bytes: &[u8], name: &str) -> Corpus {
    let read = |colours| formats::read(bytes, name, &ReadOptions { colours, ..ReadOptions::default() });
    unless_slow(|| {
        let loaded = match read(None) {
            Err(error) if error.option == Some("colours") => read(Some(3)),
            outcome => outcome,
        };
        match loaded {
            Ok(loaded) => exercise(&loaded.problem, Some(loaded.format)),
            Err(error) => {
                check_error(&error);
                Corpus::Keep
            }
        }
    })
}

/// An error must have a cure, and must mark text that can be shown.
pub fn check_error(error: &ReadError) {
    assert!(!error.message.is_empty() && !error.cure.is_empty(), "{error:?}");
    assert!(
        error.place.as_ref().is_none_or(|place| place.text.get(place.span.clone()).is_some()),
        "{error:?}"
    );
}

/// The lowered problem must agree with the checker, and so must the problem's XCSP3 file when it is read back.
pub fn exercise(problem: &Problem, format: Option<Format>) -> Corpus {
    let sizes = || problem.variables().map(|var| u64::from(problem.domain(var).len()));
    if problem.variable_count() as u64 > MOST_NODES
        || sizes().sum::<u64>() > MOST_NODES
        || problem.constraints().len() > MOST_CONSTRAINTS
    {
        return Corpus::Reject;
    }
    let lowered = Lowered::of(problem);
    let exported = formats::write(problem, "a.xml").ok().and_then(|written| {
        // Spelling a division out can take an expression past our own limits, of which the export must warn.
        let has_warned = |cause| written.warnings.iter().any(|warning| warning.contains(cause));
        match common::read(&written.bytes, "a.xml") {
            Ok(loaded) => Some(loaded.problem),
            Err(_) if has_warned("cannot read it back") || has_warned("32 bits") => None,
            Err(error) => panic!("{error}: {}", String::from_utf8_lossy(&written.bytes)),
        }
    });
    if sizes().any(|size| size == 0) {
        return Corpus::Keep;
    }
    let mut stream = Stream::new(0, Purpose::Test);
    for round in 0..ASSIGNMENTS {
        let assignment: Vec<u32> = sizes().map(|size| stream.below(size) as u32).collect();
        let solved = check::is_solution(problem, &assignment);
        if let Ok(lowered) = &lowered {
            assert_eq!(common::satisfies(lowered, &assignment), solved, "lowered, at {assignment:?}");
        }
        if let Some(exported) = exported.as_ref().filter(|exported| has_same_numbers(problem, exported)) {
            assert_eq!(check::is_solution(exported, &assignment), solved, "exported, at {assignment:?}");
        }
        if round == 0 {
            check::violated(problem, &assignment)
                .into_iter()
                .for_each(|at| drop(check::describe(problem, at)));
            check_solution_file(problem, format, &assignment);
        }
    }
    Corpus::Keep
}

/// Whether an assignment of one problem is one of the other. An export may rename words, but keeps their order.
fn has_same_numbers(problem: &Problem, other: &Problem) -> bool {
    let numbers =
        |problem: &Problem, var| Vec::from_iter(problem.domain(var).values().map(|value| value.as_int()));
    problem.variable_count() == other.variable_count()
        && problem.variables().all(|var| numbers(problem, var) == numbers(other, var))
}

/// The solution file of an assignment must read back as that assignment, or as a renumbering of its colours.
pub fn check_solution_file(problem: &Problem, format: Option<Format>, assignment: &[u32]) {
    let text = formats::solution(problem, format, assignment);
    match formats::read_solution(text.as_bytes(), problem) {
        Ok(SolutionFile::Values(found)) if format == Some(Format::Col) => {
            assert_eq!(check::violated(problem, &found), check::violated(problem, assignment));
        }
        found => assert_eq!(found, Ok(SolutionFile::Values(assignment.into())), "{text}"),
    }
}
