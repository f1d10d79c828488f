//! Reports: output schemas for scripts, and the same facts in words for people.

mod sheet;

pub use sheet::Sheet;
