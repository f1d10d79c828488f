//! Reports: each part is a schema for scripts, which can also describe itself to people.

mod chip;
pub mod compare;
mod costs;
mod diagnosis;
mod energy;
pub mod estimate;
mod mistakes;
mod problem;
pub mod run;
mod sheet;
pub mod sweep;
mod verdict;

pub use chip::ChipFacts;
pub use energy::{left_out, not_counted, prices};
pub use mistakes::MistakeFacts;
pub use problem::ProblemFacts;
pub use run::RunReport;
pub use sheet::Sheet;
pub use verdict::Verdict;
