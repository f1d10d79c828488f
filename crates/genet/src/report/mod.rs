//! Reports: output schemas for scripts, and the same facts in words for people.

mod problem;
mod sheet;

pub use problem::ProblemFacts;
pub use sheet::Sheet;
