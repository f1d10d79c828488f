//! Reports: output schemas for scripts, and the same facts in words for people.

mod mistakes;
mod problem;
mod sheet;

pub use mistakes::MistakeFacts;
pub use problem::ProblemFacts;
pub use sheet::Sheet;
