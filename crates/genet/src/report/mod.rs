//! Reports: each part is a schema for scripts, which can also describe itself to people.

mod chip;
mod costs;
mod diagnosis;
mod energy;
mod mistakes;
mod problem;
mod run;
mod sheet;
mod verdict;

pub use chip::ChipFacts;
pub use energy::{Prices, left_out};
pub use mistakes::MistakeFacts;
pub use problem::ProblemFacts;
pub use run::RunReport;
pub use sheet::Sheet;
pub use verdict::Verdict;
