//! From `[problem]` to a problem.

pub mod assignment;

use crate::config::Config;

/// Whether the config's sort of problem has a use for a key of `[problem]`.
pub fn uses(config: &Config, key: &str) -> bool {
    config.is_given(&format!("problem.{key}"))
}
